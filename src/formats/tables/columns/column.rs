//! One column of a table, and the use that has been found for it.

use super::header::Title;
use crate::formats::tables::sheets::Sheet;
use crate::formats::tables::words::field::Field;
use crate::formats::tables::words::vocabulary::{FACTS, NEGATIVE};
use crate::text::abridge;
use std::cell::Cell;

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Field(Field),
    /// The given or the family name.
    NamePart,
    /// The choice of this number.
    Choice(usize),
    /// One item of a grid.
    Grid,
    /// It says again in words what a grid's column says.
    Echo,
}

pub struct Column<'a> {
    pub sheet: &'a Sheet,
    pub index: usize,
    /// The heading as the file has it.
    pub title: Title,
    pub heading: String,
    pub key: String,
    /// What the user says that it holds, and the index of the entry of the options that says it.
    pub named: Option<Field>,
    pub flag: Option<usize>,
    pub is_filled: bool,
    /// Whether its names are taken as written.
    pub is_exact: bool,
    /// What its cells, or a heading that is not a usual one, say that it holds.
    pub(super) inferred: Cell<Option<Field>>,
    pub(super) used: Cell<Option<Use>>,
    /// Whether other tables may refer to a row by it. That does not use it up.
    pub(super) is_alias: Cell<bool>,
}

impl Column<'_> {
    /// Its heading, or else its place.
    pub fn label(&self) -> String {
        if self.heading.is_empty() {
            self.sheet.column_name(self.index)
        } else {
            format!("`{}`", abridge(&self.heading, 40))
        }
    }

    /// The kind of rule that it states, if any.
    pub fn rule(&self) -> Option<Field> {
        self.named.or(self.inferred.get()).filter(|field| field.is_rule())
    }

    pub fn is(&self, purpose: Use) -> bool {
        self.used.get() == Some(purpose)
    }

    /// Whether its cells alone may give it a use. A minimum, a team or an age looks like much else.
    pub fn is_open(&self) -> bool {
        self.named.is_none() && !FACTS.occur_in(&self.heading) && !NEGATIVE.occur_in(&self.heading)
    }
}
