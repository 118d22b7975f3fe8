//! How a command ended.

use crate::error::ErrorKind;

/// The exit status.
#[derive(Clone, Copy, PartialEq)]
pub struct Status(pub u8);

impl Status {
    pub const DONE: Self = Self(0);
    /// What a shell reports for a program that a closed pipe has ended.
    pub const CLOSED_PIPE: Self = Self(141);

    pub fn of(failure: impl Into<Option<ErrorKind>>) -> Self {
        Self(match failure.into() {
            None => 0,
            Some(ErrorKind::Property) => 1,
            Some(ErrorKind::Input) => 2,
            Some(ErrorKind::Undecided) => 3,
            Some(ErrorKind::Interrupted) => 130,
        })
    }
}
