//! Rows as an `.xlsx` workbook. Text is stored as text, so it never becomes a formula.

use super::page::Page;
use crate::context::Context;
use crate::error::{Error, Result};
use rust_xlsxwriter::{
    DataValidation, DocProperties, ExcelDateTime, Format, FormatAlign, Formula, Workbook, Worksheet, XlsxError,
};
use serde_json::Value;

/// The widest that a column is made, in pixels.
const WIDEST: u32 = 400;
const PROSE: u32 = 800;

fn fill(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    // The text format keeps `007` and `=a` as they are even when somebody edits the cell.
    let (heading, text) = (Format::new().set_bold(), Format::new().set_num_format("@"));
    let prose = text.clone().set_text_wrap().set_align(FormatAlign::Top);
    for (row, values) in (0..).zip(&page.rows) {
        for (column, value) in (0..=u16::MAX).zip(values) {
            let spaced;
            let format = match value.as_str() {
                _ if row >= page.heading_rows && page.look.prose == Some(column) => &prose,
                _ if row >= page.heading_rows => &text,
                Some(key) if page.look.spaced_headings.contains(&key) => {
                    spaced = heading.clone().set_num_format(format!(";;;\"{}\"", key.replace('_', " ")));
                    &spaced
                }
                _ => &heading,
            };
            match (value, value.as_f64()) {
                (Value::Null, _) => continue,
                (_, Some(number)) => sheet.write_number(row, column, number),
                (Value::String(string), _) => sheet.write_string_with_format(row, column, string, format),
                _ => sheet.write_string_with_format(row, column, value.to_string(), format),
            }?;
        }
    }
    sheet.set_name(page.name)?.set_freeze_panes(page.heading_rows, 0)?.set_autofit_max_width(WIDEST).autofit();
    dress(sheet, page)
}

fn dress(sheet: &mut Worksheet, page: &Page) -> Result<(), XlsxError> {
    let (look, last_row) = (&page.look, page.rows.len().saturating_sub(1) as u32);
    if look.has_filter && last_row > 0 {
        // Fitting again leaves room for the buttons.
        sheet.autofilter(0, 0, last_row, page.rows[0].len() as u16 - 1)?.autofit().set_repeat_rows(0, 0)?;
        sheet.set_landscape().set_print_fit_to_pages(1, 0);
    }
    if let Some(column) = look.prose {
        sheet.set_column_width_pixels(column, PROSE)?;
    }
    if let Some((column, range)) = look.menu.as_ref().filter(|_| last_row > 0) {
        let menu = DataValidation::new().allow_list_formula(Formula::new(range)).show_error_message(false);
        sheet.add_data_validation(1, *column, last_row, *column, &menu)?;
    }
    look.hidden_columns.iter().try_for_each(|&column| sheet.set_column_hidden(column).map(drop))?;
    sheet.set_hidden(look.is_hidden);
    Ok(())
}

pub fn workbook_bytes(pages: &[Page], context: &Context) -> Result<Vec<u8>> {
    let failure = |error: XlsxError| {
        Error::new(format!("cannot make the workbook: {error}")).hint("CSV and JSON files have no such limits")
    };
    let mut workbook = Workbook::new();
    // A fixed date makes the same result the same bytes.
    let created = ExcelDateTime::from_ymd(2000, 1, 1).map_err(failure)?;
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
    for page in pages {
        context.poll()?;
        fill(workbook.add_worksheet(), page).map_err(|error| failure(error).within(format!("sheet {}", page.name)))?;
    }
    workbook.save_to_buffer().map_err(failure)
}
