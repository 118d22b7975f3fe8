//! How an error reads: the cause, an excerpt with the place underlined, a trace and hints.

use crate::error::{Error, ErrorKind};
use crate::source::Span;
use crate::text::{printable, printable_lines};
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files, Location};
use codespan_reporting::term::{self, termcolor};
use std::ops::Range;

/// Bytes of a long line that are shown on each side of the place.
const CONTEXT: usize = 70;

/// The one line of a source that is shown, cropped and made safe for a terminal.
struct Excerpt {
    name: String,
    text: String,
    marked: Range<usize>,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn new(span: &Span) -> Self {
        let (all, start) = (&span.source.text, span.range.start);
        let (line_start, (line, column)) = (span.line_start(), span.line_and_column());
        let line_end = all[start..].find(['\r', '\n']).map_or(all.len(), |length| start + length);
        let end = all.floor_char_boundary(span.range.end.min(line_end).min(start + CONTEXT));
        let from = all.floor_char_boundary(line_start.max(start.saturating_sub(CONTEXT)));
        let to = all.floor_char_boundary(line_end.min(end + CONTEXT));
        let cut = |is_cut| if is_cut { "…" } else { "" };
        let before = format!("{}{}", cut(from > line_start), printable_lines(&all[from..start]));
        let (within, after) = (printable_lines(&all[start..end]), printable_lines(&all[end..to]));
        let (text, marked) =
            (format!("{before}{within}{after}{}", cut(to < line_end)), before.len()..before.len() + within.len());
        Self { name: printable(&span.source.name).into(), text, marked, line, column }
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.name)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(&self.text)
    }

    fn line_index(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(0)
    }

    fn line_number(&'a self, (): (), _: usize) -> Result<usize, files::Error> {
        Ok(self.line)
    }

    fn location(&'a self, (): (), _: usize) -> Result<Location, files::Error> {
        Ok(Location { line_number: self.line, column_number: self.column })
    }

    fn line_range(&'a self, (): (), _: usize) -> Result<Range<usize>, files::Error> {
        Ok(0..self.text.len())
    }
}

impl Error {
    pub(crate) fn render(&self, colour: bool) -> String {
        let details = &self.0;
        let excerpt = details.span.as_ref().map(Excerpt::new);
        let trace = details.trace.iter().map(|call| printable(call).into_owned());
        let hints = details.hints.iter().map(|hint| format!("hint: {}", printable_lines(hint)));
        let diagnostic = if details.kind == ErrorKind::Interrupted { Diagnostic::note() } else { Diagnostic::error() };
        let diagnostic = diagnostic
            .with_message(printable_lines(&details.message))
            .with_labels_iter(excerpt.iter().map(|excerpt| Label::primary((), excerpt.marked.clone())))
            .with_notes_iter(trace.chain(hints));
        let nothing = Excerpt { name: String::new(), text: String::new(), marked: 0..0, line: 0, column: 0 };
        let mut buffer = if colour { termcolor::Buffer::ansi() } else { termcolor::Buffer::no_color() };
        let written =
            term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpt.unwrap_or(nothing), &diagnostic);
        let mut text = match written {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).trim_end().to_owned(),
            Err(_) => format!("error: {}", printable_lines(&details.message)),
        };
        details.others.iter().for_each(|other| text += &format!("\n\n{}", other.render(colour)));
        text
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.render(false))
    }
}
