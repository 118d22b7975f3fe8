//! The REPL: at a terminal with line editing, or on a pipe without.

mod commands;
mod complete;
mod editor;
mod help;
mod highlight;

use super::{Status, console, progress};
use crate::api::Session;
use crate::error::{Error, Result};
use crate::report::Layout;
use crate::source::Source;
use crate::syntax::Token;
use crate::{limits, syntax};
use std::io::{BufRead, BufReader, IsTerminal, Read};
use std::path::PathBuf;

/// Rows of a table that is shown unasked. `print` shows them all.
const ROWS: usize = 20;

/// Bytes beyond which a piped entry is taken to end only in a closing bracket.
const LONG_ENTRY: usize = 20_000;

/// Bytes of a pipe that are read ahead.
const LOOKAHEAD: usize = 1 << 20;

struct Repl<'a> {
    session: &'a mut Session,
    entries: usize,
    /// The entries as a script, for `:save`.
    typed: Vec<String>,
    loaded: Vec<PathBuf>,
    /// What `:save` has written, and so may replace.
    saved: Vec<PathBuf>,
    is_over: bool,
    /// What an entry has given to `exit`.
    exit_status: Option<Status>,
}

/// Whether the entry is whole. A command is one line, unless it holds code.
fn is_whole(entry: &str) -> bool {
    let entry = entry.trim_start();
    let is_command = entry.starts_with(':') && !entry.starts_with(":time");
    let awaits_declaration = entry.trim_end().lines().last().is_some_and(|line| line.trim_start().starts_with("///"));
    let code = syntax::tokens(entry).filter(|(token, _)| !matches!(token, Token::Space | Token::Comment));
    let awaits_operand = code.last().is_some_and(|(token, text)| token == Token::Mark && "+-*/=&|?.<>".contains(text));
    is_command || !awaits_declaration && !awaits_operand && !syntax::is_incomplete(entry)
}

/// Whether the piped text that has already arrived continues the entry, as `else` on a line of its own does.
fn goes_on(entry: &str, next: &[u8]) -> bool {
    let next = String::from_utf8_lossy(&next[..next.len().min(400)]);
    let first = syntax::tokens(&next).find(|(token, _)| !matches!(token, Token::Space | Token::Comment));
    !entry.starts_with(':') && first.is_some_and(|(_, text)| ["{", "else", "catch", ".", "?", "&", "+"].contains(&text))
}

impl Repl<'_> {
    fn evaluate(&mut self, code: &str) -> Result<()> {
        self.entries += 1;
        let source = Source::new(format!("<entry {}>", self.entries), code);
        let shown = self.session.runtime.run_and_show(&source, Layout { rows: Some(ROWS), ..console::layout() });
        let shown =
            shown.inspect_err(|_| self.typed.push(format!("{}{}", commands::FAILED, code.replace('\n', "\n// "))))?;
        self.typed.push(commands::as_script(&source, shown.is_some()));
        shown.iter().for_each(|text| console::print(text));
        Ok(())
    }

    /// Runs an entry. An error is reported, and all state stays.
    fn enter(&mut self, entry: &str) -> Status {
        self.session.context().activity.resume();
        progress::begin();
        self.session.set_layout(console::layout());
        let bare = entry.trim().trim_end_matches("()");
        let result = match entry.trim().strip_prefix(':') {
            Some(command) => self.command(command),
            None if ["help", "quit", "exit"].contains(&bare) => self.command(bare),
            None if entry.trim().is_empty() => Ok(()),
            None => self.evaluate(entry.trim_end()),
        };
        progress::clear();
        self.exit_status = self.session.runtime.take_exit_status().map(Status);
        self.is_over |= self.exit_status.is_some();
        result.map_or_else(|error| console::report(&error), |()| Status::DONE)
    }

    /// Ends with the status of the first error, so that a pipeline notices it.
    fn read_pipe(&mut self) -> Result<Status> {
        let (mut input, mut entry, mut status) = (
            BufReader::with_capacity(LOOKAHEAD, std::io::stdin().take(limits::FILE_BYTES)),
            String::new(),
            Status::DONE,
        );
        while !self.is_over {
            let before = entry.len();
            let is_end =
                input.read_line(&mut entry).map_err(|error| Error::new(format!("cannot read the input: {error}")))?
                    == 0;
            // Parsing a large instance again after each line would take quadratic time.
            let may_close = before < LONG_ENTRY || entry[before..].contains(['}', ']', '`']);
            if is_end || may_close && is_whole(&entry) && !goes_on(&entry, input.buffer()) {
                let ended = self.enter(std::mem::take(&mut entry).trim_start_matches('\u{feff}'));
                status = if status == Status::DONE { ended } else { status };
            }
            self.is_over |= is_end;
        }
        Ok(status)
    }
}

pub fn run(session: &mut Session) -> Result<Status> {
    session.runtime.declare_examples()?;
    let mut repl =
        Repl { session, entries: 0, typed: vec![], loaded: vec![], saved: vec![], is_over: false, exit_status: None };
    let status = match std::io::stdin().is_terminal() {
        true => editor::converse(&mut repl).map(|()| Status::DONE)?,
        false => repl.read_pipe()?,
    };
    Ok(repl.exit_status.filter(|&exit| exit != Status::DONE).unwrap_or(status))
}
