//! Ctrl-C.

use super::{Status, console};
use crate::context::Activity;
use crate::error::ErrorKind;
use std::io::IsTerminal;
use std::sync::Arc;

/// In the REPL, Ctrl-C stops the entry. Elsewhere it ends the process, once no file is being written.
pub fn handle(activity: Arc<Activity>, is_repl: bool) {
    let is_interactive = is_repl && std::io::stdin().is_terminal();
    // Without a handler Ctrl-C still ends the process, and each file is written atomically anyway.
    let _ = ctrlc::set_handler(move || {
        activity.cancel();
        if !is_interactive {
            let _writing = activity.lock_writing();
            console::exit(Status::of(ErrorKind::Interrupted));
        }
    });
}
