//! Named text, and places in it.

use std::ops::Range;
use std::sync::Arc;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The text of a file or of a REPL entry.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into() })
    }

    /// Text pasted from macOS spells accents apart, so that names which look the same are not.
    /// If such text is refused, it gets a second chance with its accents composed.
    pub fn read_forgiving_accents<T, E>(self: &Arc<Self>, read: impl Fn(&Arc<Self>) -> Result<T, E>) -> Result<T, E> {
        read(self).or_else(|error| {
            let composed = (!is_nfc(&self.text)).then(|| Self::new(&self.name, self.text.nfc().collect::<String>()));
            composed.and_then(|source| read(&source).ok()).ok_or(error)
        })
    }

    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        let start = self.text.floor_char_boundary(range.start);
        let end = self.text.floor_char_boundary(range.end).max(start);
        Span { source: self.clone(), range: start..end }
    }

    /// The word or quoted text that starts at `offset`, or else one character.
    pub fn token_at(self: &Arc<Self>, offset: usize) -> Span {
        let start = self.text.floor_char_boundary(offset);
        let rest = &self.text[start..];
        let length = match rest.chars().next() {
            Some('"') => rest[1..].find(['"', '\n']).map_or(1, |end| end + 2),
            Some(first) if unicode_ident::is_xid_continue(first) => {
                rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len())
            }
            first => first.map_or(0, char::len_utf8),
        };
        self.span(start..start + length)
    }
}

/// A range of bytes in a source.
#[derive(Clone, Debug)]
pub struct Span {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    pub fn line_start(&self) -> usize {
        self.source.text[..self.range.start].rfind('\n').map_or(0, |end| end + 1)
    }

    /// Line and column, both from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let (text, start) = (&self.source.text, self.line_start());
        let line = text[..start].bytes().filter(|&byte| byte == b'\n').count();
        (line + 1, text[start..self.range.start].chars().count() + 1)
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.source.name)
    }
}
