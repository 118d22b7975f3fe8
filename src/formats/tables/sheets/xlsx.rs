//! Excel workbooks, cell by cell, so that a far corner costs no memory.

use super::number_format::Pattern;
use super::sheet::{Budget, Sheet, Stored};
use super::xlsx_layout::Layout;
use super::xml::damaged;
use crate::context::Context;
use crate::error::Result;
use crate::formats::tables::words::formula::UNCOMPUTED;
use crate::formats::tables::words::number::without_noise;
use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use std::borrow::Cow;
use std::io::Cursor;

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(bytes: &[u8], mut layout: Layout, file: &str, context: &Context) -> Result<Vec<Sheet>> {
    let (mut book, mut budget) = (Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, Budget::new(context));
    let tabs = book.sheets_metadata().to_vec();
    let read = |tab: calamine::Sheet| {
        let mut sheet = Sheet::of_workbook(file, &tab.name);
        sheet.hidden = tab.visible != SheetVisible::Visible;
        fill(&mut sheet, &mut book, &mut layout, &tab.name, &mut budget, context).map(|()| sheet)
    };
    tabs.into_iter().filter(|tab| tab.typ == SheetType::WorkSheet).map(read).collect()
}

/// The formats that may make a name of a number, by style, and the cells that have one, in order.
type Formats = (Vec<Option<Pattern>>, Vec<((u32, u32), usize)>);

fn formats(book: &mut Book, tab: &str) -> Result<Formats> {
    let mut reader = book.worksheet_cells_reader(tab).map_err(damaged)?;
    let pattern = |style: &Style| Pattern::parse(&style.number_format.as_ref()?.format_code);
    let (patterns, mut cells) = (reader.styles().iter().map(pattern).collect::<Vec<_>>(), vec![]);
    if patterns.iter().any(Option::is_some) {
        while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
            cells.extend(patterns[style].is_some().then_some(((row, column), style)));
        }
    }
    Ok((patterns, cells))
}

fn text<'a>(value: &'a DataRef) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => without_noise(*number).to_string().into(),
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

fn fill(
    sheet: &mut Sheet,
    book: &mut Book,
    layout: &mut Layout,
    tab: &str,
    budget: &mut Budget,
    context: &Context,
) -> Result<()> {
    if layout.mark(sheet, tab, context)? {
        for area in book.merge_cells_by_sheet_name(tab).map_err(damaged)? {
            sheet.merge(area.start.1 as usize, area.start.0.saturating_add(1), area.end.0.saturating_add(1));
        }
    }
    let (patterns, formatted) = formats(book, tab)?;
    let mut reader = book.worksheet_cells_reader(tab).map_err(damaged)?;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let text = text(&cell.value);
        // A library that cannot compute writes 0 or nothing in the result's place.
        let is_uncomputed = cell.formula.is_some()
            && (cell.value == DataRef::Empty || (layout.awaits_computing && matches!(&*text, "" | "0")));
        let is_number = matches!(cell.value, DataRef::Int(_) | DataRef::Float(_));
        let show = || {
            let at = formatted.binary_search_by_key(&cell.pos, |&(position, _)| position).ok()?;
            patterns[formatted[at].1].as_ref()?.show(text.parse().ok()?)
        };
        let shown = is_number.then(show).flatten();
        let stored = if is_uncomputed {
            Stored::of_text(UNCOMPUTED)
        } else {
            Stored::of_workbook(&text, shown.as_deref(), is_number)
        };
        budget.spend(usize::from(!stored.text.is_empty()), stored.text.len() + stored.shown.map_or(0, str::len))?;
        sheet.push(cell.pos.0.saturating_add(1), cell.pos.1 as usize, stored)?;
    }
    Ok(())
}
