//! Ctrl-C.

use super::{Status, console};
use crate::activity;
use std::io::IsTerminal;

/// In the REPL, Ctrl-C stops the entry. Elsewhere it ends the process at once.
pub fn handle(is_repl: bool) {
    let is_interactive = is_repl && std::io::stdin().is_terminal();
    // Without a handler Ctrl-C still ends the process, and writes are atomic anyway.
    let _ = ctrlc::set_handler(move || {
        activity::interrupt();
        if !is_interactive {
            console::exit(Status::Interrupted as i32);
        }
    });
}
