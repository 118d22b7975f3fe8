//! The line editor, and its history.

use super::complete::Vocabulary;
use super::{Repl, highlight, is_whole};
use crate::cli::console;
use crate::error::{Error, Result};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor};
use std::borrow::Cow;
use std::path::PathBuf;

const HISTORY: usize = 5000;

struct Helper {
    vocabulary: Vocabulary,
    paths: FilenameCompleter,
}

/// A signature beside the cursor, which is never inserted.
struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl rustyline::Helper for Helper {}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let Some((start, words)) = self.vocabulary.complete(&line[..at]) else {
            return self.paths.complete_path(line, at);
        };
        Ok((start, words.into_iter().map(|word| Pair { display: word.clone(), replacement: word }).collect()))
    }
}

impl Hinter for Helper {
    type Hint = Signature;

    fn hint(&self, line: &str, at: usize, _: &Context) -> Option<Signature> {
        let signature = self.vocabulary.signature(line).filter(|_| at == line.len())?;
        let used = unicode_width::UnicodeWidthStr::width(line.lines().last().unwrap_or(line)) + 10;
        let room = console::layout().width.unwrap_or(80).checked_sub(used).filter(|&room| room > 12)?;
        Some(Signature(format!("   {}", crate::text::abridge(signature, room))))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        highlight::highlight(line, &self.vocabulary).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        highlight::painted(hint, highlight::FAINT).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Helper {
    /// Three empty lines end even an open entry, so that its error can be seen.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let is_done = is_whole(context.input()) || context.input().ends_with("\n\n\n");
        Ok(if is_done { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

fn history_file() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    variable("SPR_HISTORY").or_else(|| {
        let state = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" })
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?
            .join("spr");
        std::fs::create_dir_all(&state).ok().map(|()| state.join("history"))
    })
}

pub fn converse(repl: &mut Repl) -> Result<()> {
    let failure = |error: ReadlineError| Error::new(format!("cannot use the terminal: {error}"));
    let colour = if console::allows_colour(&std::io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY)
        .map_err(failure)?
        .completion_type(CompletionType::List)
        .color_mode(colour);
    let (mut editor, mut history) =
        (Editor::<Helper, FileHistory>::with_config(config.build()).map_err(failure)?, history_file());
    // There is none on the first start.
    history.iter().for_each(|path| drop(editor.load_history(path)));
    console::print(&format!("spr {}. Try run(svda, campus), or :help.", env!("CARGO_PKG_VERSION")));
    while !repl.is_over {
        editor.set_helper(Some(Helper {
            vocabulary: Vocabulary::of(&repl.session.runtime),
            paths: FilenameCompleter::new(),
        }));
        let entry = match editor.readline("spr> ") {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(failure(error)),
        };
        editor.add_history_entry(entry.trim_end()).map_err(failure)?;
        if let Some(Err(error)) = history.as_ref().map(|path| editor.append_history(path)) {
            console::note(&format!("the history cannot be kept: {error}"));
            history = None;
        }
        repl.enter(&entry);
    }
    Ok(())
}
