//! Text parted by commas, semicolons, tabs or bars.

use super::sheet::{Budget, Sheet, Stored, column_letters};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::formats::tables::words::{formula::unguarded, heading};
use crate::limits;
use csv::{ReaderBuilder, StringRecord};
use std::borrow::Cow;
use std::io::Read;

/// A line read after the text. The parser forgives an open quote, which then swallows this line too.
const END: &str = "\n\0";

fn reader(text: &str, separator: u8) -> csv::Reader<impl Read> {
    let input = text.as_bytes().chain(END.as_bytes());
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(input)
}

/// Whether the text is one cell, as `Roth, Ann` is and `Ann,Bio` is not. This decides where no heading does.
fn is_whole(text: &str) -> bool {
    !text.replace(", ", "").contains([',', ';', '\t', '|'])
}

/// The separator that bares most known headings, or else parts most rows.
fn separator(text: &str) -> u8 {
    let start = &text[..text.floor_char_boundary(1 << 18)];
    let merit = |&separator: &u8| {
        let rows: Vec<_> = reader(start, separator).into_records().flatten().take(50).filter(|r| r.len() > 1).collect();
        let known = |row: &StringRecord| {
            let is_known = |cell: &&str| heading::is_known(cell) && is_whole(cell);
            match row.iter().any(heading::is_field) {
                true => (true, row.iter().filter(|cell| heading::is_known(cell)).count()),
                false => (false, row.iter().filter(is_known).count()),
            }
        };
        // A comment that alone holds the separator is no header.
        let are_comments = rows.len() <= 2 && rows.iter().all(|row| row[0].starts_with('#'));
        let known = rows.iter().map(known).max().filter(|_| !are_comments);
        let whole = if known.is_some_and(|(has_field, _)| has_field) {
            0
        } else {
            rows.iter().filter(|row| is_whole(&row[0])).count()
        };
        (known, rows.len(), whole, rows.iter().map(StringRecord::len).sum::<usize>())
    };
    // The last of equals wins.
    [b'|', b';', b'\t', b','].into_iter().max_by_key(merit).unwrap_or(b',')
}

/// The separator that a first line `sep=;` declares to Excel.
fn declared(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [word @ .., separator] if word.eq_ignore_ascii_case(b"sep=") => Some(*separator),
        _ => None,
    }
}

/// The parser takes a quote after a space for text, so `a, "b, c"` has to be put together again.
fn cells(record: &StringRecord, separator: u8) -> Vec<Cow<'_, str>> {
    let (mut cells, mut next, mut closable) = (vec![], 0, true);
    while let Some(field) = record.get(next) {
        let opened = field.strip_prefix(' ').and_then(|rest| rest.trim_start().strip_prefix('"')).filter(|_| closable);
        let closes = |at: &usize| opened.filter(|_| *at == next).unwrap_or(&record[*at]).trim_end().ends_with('"');
        match opened.map(|_| (next..record.len()).find(closes)) {
            Some(Some(last)) => {
                let parts: Vec<_> = (next..=last).map(|at| &record[at]).collect();
                let quoted = parts.join(&char::from(separator).to_string());
                let quoted = quoted.trim();
                cells.push(quoted[1..quoted.len() - 1].replace("\"\"", "\"").into());
                next = last;
            }
            unclosed => {
                closable &= unclosed.is_none();
                cells.push(field.into());
            }
        }
        next += 1;
    }
    cells
}

/// The parser holds a whole row, at eight bytes a cell, before the row can be refused.
fn refuse_wide_lines(text: &str, separator: u8) -> Result<()> {
    let is_wide = |line: &str| line.bytes().filter(|&byte| byte == separator).count() > limits::CELLS / 4;
    match text.split('\n').position(is_wide) {
        Some(line) => crate::error::bail!("row {} has more than the limit of {} columns", line + 1, limits::COLUMNS),
        None => Ok(()),
    }
}

pub fn read(text: &str, file: &str, context: &Context) -> Result<Sheet> {
    let text: Cow<str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    let declared = declared(&text).filter(u8::is_ascii);
    let separator = declared.unwrap_or_else(|| separator(&text));
    refuse_wide_lines(&text, separator).map_err(|error| error.within(file))?;
    let (mut sheet, mut budget) = (Sheet::of_text_file(file), Budget::new(context));
    sheet.separator = Some(separator.into());
    let (mut reader, mut record, mut row) = (reader(&text, separator), StringRecord::new(), 0);
    loop {
        // The parser skips empty lines, which a spreadsheet numbers.
        let rest = text.as_bytes().get(reader.position().byte() as usize..).unwrap_or_default();
        let empty = rest.iter().take_while(|&&byte| byte == b'\n').count();
        if empty == rest.len() {
            return Ok(sheet);
        }
        row += empty as u32 + 1;
        reader.read_record(&mut record).map_err(|error| Error::new(format!("{file}, row {row}: {error}")))?;
        if reader.position().byte() as usize == text.len() + END.len() {
            let column = column_letters(record.len().saturating_sub(1));
            return Err(Error::new(format!("{file}, row {row}, column {column}: a quotation mark is never closed"))
                .hint("a quotation mark inside a quoted cell is written twice"));
        }
        let is_fence = record.len() == 1 && record[0].starts_with("```");
        if is_fence || (row == 1 && declared.is_some()) {
            continue;
        }
        for (column, cell) in cells(&record, separator).iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let cell = Stored::of_text(unguarded(cell));
            let added = budget.spend(1, cell.text.len()).and_then(|()| sheet.push(row, column, cell));
            added.map_err(|error| error.within(file))?;
        }
    }
}
