//! Markets and outcomes as tables.
//!
//! Reading goes from `input` (files to sheets) through `sources` (which sheet is which table) and `table` (its
//! header) to one module for each kind of table, which fill a `market` and a `report` of all that is wrong.

mod cell;
mod choices;
mod csv_writer;
mod grid;
mod heading;
pub mod input;
pub mod instance_pages;
mod layout;
mod lists;
mod market;
mod number;
pub mod outcome_pages;
mod outcome_sheets;
mod page;
mod priorities;
mod projects;
mod report;
mod resources;
mod roster;
mod sources;
mod spelling;
mod split;
mod students;
mod supervisors;
mod table;
mod workbook_writer;

pub use csv_writer::csv_text;
pub use heading::Field;
pub use outcome_sheets::OutcomeSheets;
use page::Page;
pub use spelling::tidy;
pub use workbook_writer::workbook_bytes;

use super::{Contents, Files, Options, SavedOutcome, has_ending, preflib};
use crate::error::{Error, Result};
use sources::Sources;
use std::path::Path;

/// Whether the name is that of a workbook, of one of its sheets, or of a table in text.
pub fn is_table(path: &Path) -> bool {
    input::is_workbook(path)
        || input::split_sheet(path).1.is_some()
        || has_ending(path, &["csv", "tsv", "tab", "dat"])
        || preflib::is_preflib(path)
}

/// Whether a line of text could be the header of a table.
pub fn is_header(line: &str) -> bool {
    let cells: Vec<_> = line.split(['\t', ',', ';']).take(200).collect();
    cells.len() > 1 && !line.contains([':', '{']) && cells.into_iter().any(heading::is_known)
}

/// Reads the tables in `options` with those of `path`: a folder, a workbook or the table of students.
pub fn read(files: &Files, path: Option<&Path>, options: &Options, notes: &mut Vec<String>) -> Result<Contents> {
    let mut options = options.clone();
    let sources = match path {
        None => Sources::default().open(files, None, &options, notes)?,
        Some(folder) if folder.is_dir() => Sources::default().open(files, Some(folder), &options, notes)?,
        Some(path) if input::is_workbook(path) => {
            let sheets = OutcomeSheets(input::sheets(files, path, notes)?);
            if sheets.stated("outcome_format").is_some() {
                return Ok(Contents::Outcome(SavedOutcome::Sheets(sheets)));
            }
            Sources::of_workbook(sheets.0, path, &options, notes)?.open(files, None, &options, notes)?
        }
        Some(path) => {
            if options.students.replace(path.to_owned()).is_some() {
                return Err(Error::new(format!(
                    "{} would be the table of students, and so is --students",
                    path.display()
                ))
                .hint("put a flag before it, such as --projects"));
            }
            Sources::default().open(files, None, &options, notes)?
        }
    };
    options.exact_names |= sources.exact_names;
    market::read(&sources, &options, notes).map(Contents::Instance)
}
