//! The rules of a market in tables: a table of limits, columns that the user names, shares of supervision, and topics.

mod cells;
pub mod columns;
pub mod limits;
pub mod shares;
pub mod topics;

use super::parts::Market;
use crate::model::RuleKind;
use serde_json::Value;
use std::fmt::Display;

/// A rule as a table states it. The market checks it, once it has all its attributes.
pub struct Stated {
    pub kind: RuleKind,
    pub name: String,
    pub value: Value,
    /// The file and the cell, for an error.
    pub place: String,
}

impl Market<'_> {
    pub fn state(&mut self, kind: RuleKind, name: &str, value: impl Into<Value>, place: impl Display) {
        self.rules.push(Stated { kind, name: name.to_owned(), value: value.into(), place: place.to_string() });
    }
}
