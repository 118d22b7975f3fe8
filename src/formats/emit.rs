//! JSON and YAML text: an entry a line, and each value within its line.
//!
//! A YAML library would leave `no` unquoted, which other readers take for false.

use super::Format;
use crate::text::is_unprintable;
use serde_json::Value;
use std::fmt::Write;

/// Quotes text so that JSON, YAML and `.spr` all read it back, and no terminal acts on it.
pub fn quote(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            _ if is_unprintable(c) || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}') => {
                _ = write!(out, "\\u{:04x}", c as u32)
            }
            _ => out.push(c),
        }
    }
    out.push('"');
}

fn is_plain(text: &str) -> bool {
    const WORDS: [&str; 11] = ["y", "n", "yes", "no", "on", "off", "true", "false", "null", "nan", "inf"];
    text.starts_with(char::is_alphabetic)
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | ' '))
        && !WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub struct Emitter {
    out: String,
    json: bool,
    depth: usize,
    /// Whether the innermost block or list has nothing in it yet.
    fresh: bool,
}

pub fn document(format: Format, write: impl FnOnce(&mut Emitter)) -> String {
    let mut emitter = Emitter { out: String::new(), json: format == Format::Json, depth: 0, fresh: true };
    emitter.block(write);
    emitter.out.drain(..usize::from(!emitter.json));
    emitter.out + "\n"
}

/// JSON with the keys of its first two levels on lines of their own.
pub fn json_text(value: &Value) -> String {
    fn spread(emitter: &mut Emitter, value: &Value, levels: usize) {
        match value {
            Value::Object(map) if levels > 0 => {
                emitter
                    .block(|emitter| map.iter().for_each(|(key, value)| spread(emitter.key(key), value, levels - 1)));
            }
            Value::Array(rows) if rows.iter().any(Value::is_object) => emitter.list(rows, |emitter, row| {
                emitter.out.truncate(emitter.out.trim_end().len());
                emitter.new_line(emitter.depth + 1);
                emitter.value(row);
            }),
            _ => emitter.value(value),
        }
    }
    let mut emitter = Emitter { out: String::new(), json: true, depth: 0, fresh: true };
    spread(&mut emitter, value, 2);
    emitter.out + "\n"
}

impl Emitter {
    fn new_line(&mut self, depth: usize) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n("  ", depth - usize::from(!self.json)));
    }

    /// A map with an entry a line.
    pub fn block(&mut self, write: impl FnOnce(&mut Self)) {
        self.out.push_str(if self.json { "{" } else { "" });
        (self.depth, self.fresh) = (self.depth + 1, true);
        write(self);
        self.depth -= 1;
        match (self.json, std::mem::take(&mut self.fresh)) {
            (true, false) => self.new_line(self.depth),
            (false, true) => self.out.push_str("{}"),
            _ => {}
        }
        self.out.push_str(if self.json { "}" } else { "" });
    }

    /// A list with an item a line, as the value of an entry.
    pub fn lines(&mut self, items: impl IntoIterator<Item = Value>) {
        if self.json {
            self.out.push('[')
        } else {
            _ = self.out.pop()
        }
        for (index, item) in items.into_iter().enumerate() {
            self.out.push_str(if self.json && index > 0 { "," } else { "" });
            self.new_line(self.depth + 1);
            self.out.push_str(if self.json { "" } else { "- " });
            self.value(&item);
        }
        if self.json {
            self.new_line(self.depth);
            self.out.push(']');
        }
    }

    /// Starts an entry of the enclosing block.
    pub fn key(&mut self, key: &str) -> &mut Self {
        match (self.json, std::mem::take(&mut self.fresh)) {
            (true, false) => self.out.push(','),
            (false, true) => _ = self.out.pop(),
            _ => {}
        }
        self.new_line(self.depth);
        self.inline_key(key, true)
    }

    fn inline_key(&mut self, key: &str, in_block: bool) -> &mut Self {
        // YAML allows a key 1024 characters unless it is marked, and an escape takes six.
        let marked = !self.json && key.len() > 150;
        self.out.push_str(if marked { "? " } else { "" });
        self.text(key);
        if marked && in_block {
            self.new_line(self.depth);
        }
        self.out.push_str(": ");
        self
    }

    pub fn text(&mut self, text: &str) {
        if !self.json && is_plain(text) { self.out.push_str(text) } else { quote(&mut self.out, text) }
    }

    pub fn optional(&mut self, text: Option<&str>) {
        match text {
            Some(text) => self.text(text),
            None => self.out.push_str("null"),
        }
    }

    fn joined<T>(
        &mut self,
        brackets: [char; 2],
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        self.out.push(brackets[0]);
        for (index, item) in items.into_iter().enumerate() {
            self.out.push_str(if index > 0 { ", " } else { "" });
            write(self, item);
        }
        self.out.push(brackets[1]);
    }

    pub fn list<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl FnMut(&mut Self, T)) {
        self.joined(['[', ']'], items, write);
    }

    pub fn value(&mut self, value: &Value) {
        match value {
            Value::String(text) => self.text(text),
            Value::Array(items) => self.list(items, Self::value),
            Value::Object(map) => {
                self.joined(['{', '}'], map, |emitter, (key, value)| emitter.inline_key(key, false).value(value))
            }
            plain => _ = write!(self.out, "{plain}"),
        }
    }
}
