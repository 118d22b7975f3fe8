//! Markets and outcomes as tables.
//!
//! A table is read through `sheets`, `columns`, `rankings` and `market`, and written through `pages`. Each of these
//! uses only those before it, and `words` and `options`.

mod columns;
mod market;
pub mod options;
mod outcome_sheets;
pub mod pages;
mod rankings;
pub mod records;
pub mod sheets;
mod whereabouts;
mod words;

pub use columns::legend::Legend;
pub use outcome_sheets::OutcomeSheets;
pub use whereabouts::Whereabouts;

use super::files::Files;
use super::format::has_ending;
use crate::context::Context;
use crate::context::UserOption;
use crate::error::{Error, Result};
use crate::model::Instance;
use market::sources::Sources;
use options::Options;
use sheets::preflib;
use std::path::Path;
use words::heading;

/// What tables hold.
pub enum Found {
    Market(Instance, Vec<Legend>),
    Outcome(OutcomeSheets),
}

/// Whether the name is that of a workbook, of one of its sheets, or of a table in text.
pub fn is_table(path: &Path) -> bool {
    sheets::is_workbook(path)
        || sheets::split_sheet(path).1.is_some()
        || has_ending(path, &["csv", "tsv", "tab", "dat"])
        || preflib::is_preflib(path)
}

/// Whether a line of text could be the header of a table.
pub fn is_header(line: &str) -> bool {
    let cells: Vec<_> = line.split(['\t', ',', ';']).take(200).collect();
    cells.len() > 1 && !line.contains([':', '{']) && cells.into_iter().any(heading::is_known)
}

/// Reads the tables in `options` with those of `path`: a folder, a workbook or the table of students.
pub fn read(files: &Files, path: Option<&Path>, options: &Options, context: &Context) -> Result<Found> {
    let mut options = options.clone();
    let sources = match path {
        None => Sources::default().open(files, None, &options, context)?,
        Some(folder) if folder.is_dir() => Sources::default().open(files, Some(folder), &options, context)?,
        Some(path) if sheets::is_workbook(path) => {
            let sheets = OutcomeSheets(sheets::open(files, path, context)?);
            if sheets.stated("outcome_format").is_some() {
                return Ok(Found::Outcome(sheets));
            }
            Sources::of_workbook(sheets.0, path, &options, context)?.open(files, None, &options, context)?
        }
        Some(path) => {
            if options.students.replace(path.to_owned()).is_some() {
                return Err(Error::new(format!(
                    "{} would be the table of students, and so is {}",
                    path.display(),
                    context.spell(UserOption::Students)
                ))
                .hint(format!("say which table it is, as with {}", context.spell(UserOption::Projects))));
            }
            Sources::default().open(files, None, &options, context)?
        }
    };
    options.exact_names |= sources.exact_names;
    market::read(&sources, &options, context).map(|(market, legends)| Found::Market(market, legends))
}
