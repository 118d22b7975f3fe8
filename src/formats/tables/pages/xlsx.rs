//! Rows as an `.xlsx` workbook. Text is stored as text, so it never becomes a formula.

use super::page::Page;
use crate::error::{Error, Result};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, Worksheet, XlsxError};
use serde_json::Value;

/// The widest that a column is made, in pixels.
const WIDEST: u32 = 400;

fn fill(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    // The text format keeps `007` and `=a` as they are even when somebody edits the cell.
    let (heading, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    for (row, values) in (0..).zip(&page.rows) {
        let format = if row < page.heading_rows { &heading } else { &text };
        for (column, value) in (0..=u16::MAX).zip(values) {
            match (value, value.as_f64()) {
                (Value::Null, _) => continue,
                (_, Some(number)) => sheet.write_number(row, column, number),
                (Value::String(string), _) => sheet.write_string_with_format(row, column, string, format),
                _ => sheet.write_string_with_format(row, column, value.to_string(), format),
            }?;
        }
    }
    sheet.set_name(page.name)?.set_freeze_panes(page.heading_rows, 0)?.set_autofit_max_width(WIDEST).autofit();
    Ok(())
}

pub fn workbook_bytes(pages: &[Page]) -> Result<Vec<u8>> {
    let failure = |error: XlsxError| {
        Error::new(format!("cannot make the workbook: {error}")).hint("CSV and JSON files have no such limits")
    };
    let mut workbook = Workbook::new();
    // A fixed date makes the same result the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(failure)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    for page in pages {
        crate::activity::poll()?;
        fill(workbook.add_worksheet(), page).map_err(|error| failure(error).within(format!("sheet {}", page.name)))?;
    }
    workbook.save_to_buffer().map_err(failure)
}
