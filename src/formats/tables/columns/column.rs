//! One column of a table.

use crate::formats::tables::sheets::Sheet;
use crate::formats::tables::words::heading::Field;
use std::cell::Cell;

pub struct Column<'a> {
    pub sheet: &'a Sheet,
    pub index: usize,
    pub heading: String,
    pub key: String,
    /// What the user says that it holds.
    pub named: Option<Field>,
    pub is_filled: bool,
    /// Whether its names are taken as written.
    pub is_exact: bool,
    pub(super) taken: Cell<bool>,
}
