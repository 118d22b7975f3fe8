//! Takes apart a list that the grammar has accepted as one token.

use crate::error::{Error, Result};
use crate::model::{Entry, Mention, Place};
use crate::source::Source;
use std::borrow::Cow;
use std::sync::Arc;

fn is_letter(c: char) -> bool {
    pest::unicode::XID_CONTINUE(c)
}

/// Whether the name can be written without quotes.
pub fn is_bare_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(is_letter) && !matches!(name, "none" | "for" | "or")
}

pub struct Word<'a> {
    name: Cow<'a, str>,
    offset: usize,
    tied: bool,
}

impl Word<'_> {
    pub fn mention(&self) -> Mention<'_> {
        Mention { name: &self.name, place: Place(self.offset) }
    }

    pub fn entry(&self) -> Entry<'_> {
        Entry { mention: self.mention(), tied: self.tied }
    }
}

/// The length of the comment that starts `text`, if one does.
pub fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find(['\r', '\n']).unwrap_or(text.len()));
    }
    let (mut depth, mut at) = (1, text.starts_with("/*").then_some(2)?);
    while depth > 0 && at < text.len() {
        match &text.as_bytes()[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of the name, bare or quoted, or else of the one character that starts `text`.
pub fn token_length(text: &str) -> usize {
    let mut chars = text.char_indices();
    match chars.next() {
        Some((_, '"')) => {
            while let Some((at, c)) = chars.next() {
                match c {
                    '"' => return at + 1,
                    '\\' => _ = chars.next(),
                    _ => {}
                }
            }
            text.len()
        }
        Some((_, first)) if first.is_ascii_alphanumeric() || is_letter(first) => {
            chars.find(|&(_, c)| !c.is_ascii_alphanumeric() && !is_letter(c)).map_or(text.len(), |(at, _)| at)
        }
        first => first.map_or(0, |(_, c)| c.len_utf8()),
    }
}

pub fn words<'a>(source: &'a Arc<Source>, pair: &super::Pair) -> Result<Vec<Word<'a>>> {
    let (mut offset, end) = (pair.as_span().start(), pair.as_span().end());
    let (mut words, mut tied) = (vec![], false);
    while offset < end {
        let rest = &source.text[offset..end];
        let token = &rest[..comment_length(rest).unwrap_or_else(|| token_length(rest))];
        match token {
            ">" | "=" => tied = token == "=",
            " " | "none" => {}
            "\"*\"" => {
                return Err(Error::new("`*` is no name")
                    .hint("a bare * is everybody else")
                    .at(source.token_at(offset)));
            }
            _ if token.starts_with('"') => words.push(Word { name: unquote(source, offset, token)?, offset, tied }),
            _ if token == "*" || token.starts_with(is_letter) => words.push(Word { name: token.into(), offset, tied }),
            _ => {}
        }
        offset += token.len();
    }
    Ok(words)
}

/// The text of a quoted token, whose escapes are Rhai's.
pub fn unquote<'a>(source: &Arc<Source>, offset: usize, token: &'a str) -> Result<Cow<'a, str>> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        let code = |digits: usize| {
            let hex = escape.get(1..=digits).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
            Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, digits + 1))
        };
        let meant = match escape.chars().next() {
            Some(same @ ('\\' | '"' | '\'')) => Some((same, 1)),
            Some('n') => Some(('\n', 1)),
            Some('r') => Some(('\r', 1)),
            Some('t') => Some(('\t', 1)),
            Some('x') => code(2),
            Some('u') => code(4),
            Some('U') => code(8),
            _ => None,
        };
        let Some((meant, length)) = meant else {
            let at = offset + token.len() - escape.len() - 2;
            return Err(Error::new("unknown escape in a quoted name")
                .hint("write a backslash as `\\\\`")
                .at(source.span(at..at + 2)));
        };
        text.push_str(before);
        text.push(meant);
        rest = &escape[length..];
    }
    Ok((text + rest).into())
}
