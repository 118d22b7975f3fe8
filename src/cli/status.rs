//! How a command ended.

use crate::error::{Error, ErrorKind};

/// The exit status.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Done = 0,
    Unmet = 1,
    Bad = 2,
    Undecided = 3,
    Interrupted = 130,
}

impl Status {
    pub fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Property => Self::Unmet,
            ErrorKind::Input => Self::Bad,
            ErrorKind::Undecided => Self::Undecided,
            ErrorKind::Interrupted => Self::Interrupted,
        }
    }
}
