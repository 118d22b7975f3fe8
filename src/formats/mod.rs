//! Files in and out. Readers hand names to a draft, which validates every format in one way.

mod document;
mod emit;
mod encoding;
mod files;
mod format;
mod glasgow;
mod instance_reader;
mod instance_writer;
mod lines;
mod market_source;
mod outcome_reader;
mod outcome_writer;
mod reading;
mod tables;
#[cfg(test)]
pub mod tests;

pub use emit::json_text;
pub use files::{Files, NewFile, Reach, real_path};
pub use format::Format;
pub use instance_writer::{joint_text, joint_value, spr as instance_block};
pub use market_source::MarketSource;
pub use outcome_reader::SavedOutcome;
pub use reading::{Contents, market_of, read, select, split_selector};
pub use tables::options::{Cells, Column, Duplicates, Options, Role, Shapes, Similar, Unknown};
pub use tables::pages::csv_text;
pub use tables::records::read as read_records;
pub use tables::{Legend, Whereabouts};

use crate::context::Context;
use crate::error::{Error, Result};
use crate::model::{Instance, Outcome};
use std::path::Path;

/// A workbook with one sheet of rows under a header.
pub fn rows_workbook(header: &[String], rows: Vec<Vec<serde_json::Value>>, context: &Context) -> Result<Vec<u8>> {
    tables::pages::workbook_bytes(&[tables::pages::Page::new("table", header, rows)], context)
}

pub fn write_instance(instance: &Instance, format: Format, context: &Context) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Spr => instance_writer::spr(instance, "market"),
        Format::Json | Format::Yaml => emit::document(format, |emitter| instance_writer::structured(emitter, instance)),
        Format::Xlsx => return tables::pages::instance::workbook(instance, context),
        Format::Csv => {
            return Err(Error::new("a market is several tables, and a CSV file holds one")
                .hint("name a folder, ending in `/`, or a file ending in .xlsx, .spr, .json or .yaml"));
        }
    }
    .into_bytes())
}

/// Writes a file in the format that its name gives, or CSV tables if the name is a folder's.
pub fn save_instance(files: &Files, instance: &Instance, path: &Path, context: &Context) -> Result<()> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return files.write_folder(path, &tables::pages::instance::folder(instance, context)?, context);
    }
    files.write(vec![NewFile::new(path, write_instance(instance, Format::for_writing(path)?, context)?)], context)
}

/// With `embed`, the file holds the market too and opens by itself.
pub fn write_outcome(outcome: &Outcome, format: Format, embed: bool, context: &Context) -> Result<Vec<u8>> {
    match format {
        Format::Spr => {
            Err(Error::new("a .spr file holds instances, not outcomes").hint("use .json, .yaml, .csv or .xlsx"))
        }
        Format::Csv => Ok(csv_text(tables::pages::outcome::alone(outcome).rows).into_bytes()),
        Format::Xlsx => tables::pages::workbook_bytes(&tables::pages::workbook::pages(outcome), context),
        Format::Json | Format::Yaml => {
            Ok(emit::document(format, |emitter| outcome_writer::write(emitter, outcome, embed)).into_bytes())
        }
    }
}

/// A row for each student, ready for a mail merge: a workbook if that is the format, and else CSV.
pub fn write_letters(outcome: &Outcome, format: Format, context: &Context) -> Result<Vec<u8>> {
    let page = tables::pages::letters::page(outcome, context)?;
    if format == Format::Xlsx {
        tables::pages::workbook_bytes(&[page], context)
    } else {
        Ok(csv_text(page.rows).into_bytes())
    }
}
