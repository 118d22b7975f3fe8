//! Excel workbooks, cell by cell, so that a far corner costs no memory.

use super::damage::damaged;
use super::sheet::{Budget, Sheet, Stored};
use crate::error::Result;
use crate::formats::tables::words::formula::UNCOMPUTED;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use hashbrown::HashMap;
use std::borrow::Cow;
use std::io::Cursor;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], file: &str) -> Result<Vec<Sheet>> {
    let (mut book, mut budget) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Budget::default());
    let tabs = book.sheets_metadata().to_vec();
    let read = |tab: calamine::Sheet| {
        let mut sheet = Sheet::of_workbook(file, &tab.name);
        sheet.hidden = tab.visible != SheetVisible::Visible;
        fill(&mut sheet, &mut book, &tab.name, &mut budget).map(|()| sheet)
    };
    tabs.into_iter().filter(|tab| tab.typ == SheetType::WorkSheet).map(read).collect()
}

/// The digits shown in each cell whose format, such as `000`, shows 7 as `007`.
fn padded_cells(book: &mut Book, tab: &str) -> Result<HashMap<(u32, u32), usize>> {
    let mut reader = book.worksheet_cells_reader(tab).map_err(damaged)?;
    let digits = |style: &Style| {
        let code = &style.number_format.as_ref()?.format_code;
        ((2..=30).contains(&code.len()) && code.bytes().all(|byte| byte == b'0')).then_some(code.len())
    };
    let (styles, mut padded) = (reader.styles().iter().map(digits).collect::<Vec<_>>(), HashMap::new());
    if styles.iter().any(Option::is_some) {
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            if let (DataRef::Float(_), Some(&Some(digits))) = (cell.get_value(), styles.get(style)) {
                padded.insert(cell.get_position(), digits);
            }
        }
    }
    Ok(padded)
}

fn text<'a>(value: &'a DataRef, digits: usize) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => format!("{number:0digits$}").into(),
        DataRef::Float(number) => format!("{number:0digits$}").into(),
        DataRef::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.into(),
        DataRef::Error(error) => error.to_string().into(),
        // Days since 1900, up to the year 9999.
        DataRef::DateTime(date) if date.is_datetime() && (0.0..3e6).contains(&date.as_f64()) => {
            match date.to_ymd_hms_milli() {
                (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}").into(),
                (year, month, day, h, m, s, _) => format!("{year}-{month:02}-{day:02} {h:02}:{m:02}:{s:02}").into(),
            }
        }
        DataRef::DateTime(span) => format!("{} days", span.as_f64()).into(),
    }
}

fn fill(sheet: &mut Sheet, book: &mut Book, tab: &str, budget: &mut Budget) -> Result<()> {
    for area in book.merge_cells_by_sheet_name(tab).map_err(damaged)? {
        sheet.merge(area.start.1 as usize, area.start.0.saturating_add(1), area.end.0.saturating_add(1));
    }
    let padded = padded_cells(book, tab)?;
    let mut reader = book.worksheet_cells_reader(tab).map_err(damaged)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let text = match (&cell.value, &cell.formula) {
            (DataRef::Empty, Some(_)) => UNCOMPUTED.into(),
            (value, _) => text(value, padded.get(&cell.pos).copied().unwrap_or(0)),
        };
        let is_number = matches!(cell.value, DataRef::Int(_) | DataRef::Float(_));
        budget.spend(usize::from(!text.is_empty()), text.len())?;
        sheet.push(cell.pos.0.saturating_add(1), cell.pos.1 as usize, Stored { text: &text, is_number })?;
    }
    Ok(())
}
