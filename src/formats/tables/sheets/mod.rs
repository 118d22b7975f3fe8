//! Bytes to sheets of text. Nothing here decides what a column holds.

mod damage;
pub mod delimited;
mod ods;
pub mod preflib;
mod sheet;
pub mod workbook;
mod xlsx;

pub use sheet::{Row, Sheet, Stored, column_letters};

use crate::error::Result;
use crate::formats::files::Files;
use crate::formats::format::has_ending;
use std::path::Path;

pub fn is_workbook(path: &Path) -> bool {
    has_ending(path, &["xlsx", "xlsm", "ods", "xls", "xlsb", "numbers"])
}

/// Splits `FILE.xlsx:SHEET`.
pub fn split_sheet(path: &Path) -> (&Path, Option<&str>) {
    let parts = path.to_str().and_then(|text| text.rsplit_once(':')).map(|(file, tab)| (Path::new(file), Some(tab)));
    parts.filter(|&(file, _)| is_workbook(file)).unwrap_or((path, None))
}

/// The sheets of a workbook that are not empty, or the one of a text file.
pub fn open(files: &Files, path: &Path, notes: &mut Vec<String>) -> Result<Vec<Sheet>> {
    let (bytes, name) = (files.read(path)?, path.display().to_string());
    let sheets = if workbook::is_packed(&bytes) || is_workbook(path) {
        workbook::read(&bytes, &name).map_err(|error| error.within(&name))?
    } else {
        vec![delimited::read(&files.decode(path, bytes, notes)?, &name)?]
    };
    let sheets: Vec<_> = sheets.into_iter().filter(|sheet| sheet.len() > 0).collect();
    if sheets.is_empty() {
        crate::error::bail!("{name} is empty");
    }
    Ok(sheets)
}
