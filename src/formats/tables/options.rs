//! Where a market is, and what to do where its files could mean more than one thing.

use super::words::heading::Field;
use crate::error::{Error, Result};
use clap::ValueEnum;
use std::path::PathBuf;

/// What to do with a name that no table declares.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Unknown {
    #[default]
    Stop,
    Skip,
}

/// Which row counts when one name has several.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Duplicates {
    #[default]
    Stop,
    First,
    Last,
}

/// What names are that differ only in letter case.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Similar {
    #[default]
    Stop,
    Same,
    Distinct,
}

/// What the cells of a table of rankings hold.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Cells {
    Names,
    Ranks,
    Scores,
}

/// A column that the user names: `FIELD=HEADING`.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub field: Field,
    pub heading: String,
}

impl Column {
    pub fn new(field: &str, heading: &str) -> Result<Self> {
        let unknown =
            || Error::unknown("kind of column", field, &Field::all().map(|(_, name)| name).collect::<Vec<_>>());
        let (field, _) = Field::all().find(|&(_, name)| name == field.replace('-', "_")).ok_or_else(unknown)?;
        Ok(Self { field, heading: heading.to_owned() })
    }
}

/// A market's tables, and how to read them. A table named here replaces the one in a workbook or folder.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub students: Option<PathBuf>,
    pub projects: Option<PathBuf>,
    pub resources: Option<PathBuf>,
    pub supervisors: Option<PathBuf>,
    pub priorities: Option<PathBuf>,
    /// The capacity of every project that no table gives one.
    pub seats: Option<u32>,
    pub columns: Vec<Column>,
    pub cells: Option<Cells>,
    pub priority_cells: Option<Cells>,
    pub unknown: Unknown,
    pub duplicates: Duplicates,
    pub similar_names: Similar,
    /// Names are taken as written, to the last space.
    pub exact_names: bool,
}
