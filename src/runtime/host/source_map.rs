//! Rhai code put together from pieces of source, and the way back from a position in it.
//!
//! A Rhai position is only a line and a column. Each chunk is therefore compiled as if it began
//! on a line of its own range, so that the line also tells the chunk.

use crate::source::Span;
use rhai::Position;
use std::path::PathBuf;

#[derive(Default)]
pub struct Chunk {
    text: String,
    /// Where each piece starts in `text`, its origin, and whether it is that text word for word.
    pieces: Vec<(usize, Span, bool)>,
    pub first_line: usize,
    /// What paths in this code are relative to.
    pub folder: PathBuf,
}

impl Chunk {
    pub fn copy(&mut self, code: &Span) -> &mut Self {
        self.pieces.push((self.text.len(), code.clone(), true));
        self.text.push_str(code.text());
        self
    }

    /// Adds code of our own, whose errors point at `origin`.
    pub fn write(&mut self, origin: &Span, code: &str) -> &mut Self {
        self.pieces.push((self.text.len(), origin.clone(), false));
        self.text.push_str(code);
        self
    }

    /// The user's own code in it.
    pub fn copied(&self) -> impl Iterator<Item = &Span> {
        self.pieces.iter().filter(|piece| piece.2).map(|piece| &piece.1)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn lines(&self) -> usize {
        self.text.matches('\n').count() + 1
    }

    pub fn code(&self) -> String {
        "\n".repeat(self.first_line - 1) + self.text.as_str()
    }

    pub fn locate(&self, position: Position) -> Option<Span> {
        let lines_before = position.line()?.checked_sub(self.first_line)?;
        let start: usize = self.text.split_inclusive('\n').take(lines_before).map(str::len).sum();
        let before = self.text[start..].chars().take(position.position().unwrap_or(1) - 1);
        let offset = start + before.map(char::len_utf8).sum::<usize>();
        // A field's error is given the place of its dot.
        let offset = offset + usize::from(self.text[offset..].starts_with('.'));
        let (from, span, copied) = self.pieces.iter().rfind(|piece| piece.0 <= offset)?;
        let last = span.range.start + span.text().trim_end().len().saturating_sub(1);
        Some(if *copied { span.source.token_at((span.range.start + offset - from).min(last)) } else { span.clone() })
    }
}
