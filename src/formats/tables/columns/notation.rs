//! How the numbers in some columns are written.

use super::cell::Cell;
use super::report::Report;
use super::table::Table;
use crate::error::Error;
use crate::formats::tables::sheets::Row;
use crate::formats::tables::words::number::{self, Mark};

impl Table<'_> {
    /// The decimal mark that the text in these columns shows. They are sorted, and their numbers will be compared.
    pub fn mark(&self, columns: &[usize], report: &mut Report) -> Option<Mark> {
        let mut has_percent = false;
        let cells = self.rows().flat_map(Row::cells).filter(|(column, _)| columns.binary_search(column).is_ok());
        let cells =
            cells.inspect(|(_, cell)| has_percent |= cell.shown.unwrap_or(cell.text).trim_end().ends_with(['%', '％']));
        let texts = cells.filter(|(_, cell)| !cell.is_number).map(|(_, cell)| cell.text);
        let mark = number::mark_of(texts, self.sheet.separator == Some(';'));
        if has_percent {
            self.refuse_mixed_percentages(columns, mark, report);
        }
        mark
    }

    /// `85%` typed as text counts 85, and in a spreadsheet 0.85. Neither can be compared with the other scale.
    fn refuse_mixed_percentages(&self, columns: &[usize], mark: Option<Mark>, report: &mut Report) {
        let columns: Vec<_> = columns.iter().map(|&column| (column, ())).collect();
        let (mut fraction, mut hundredths): (Option<Cell>, Option<Cell>) = (None, None);
        for (cell, ()) in self.rows().flat_map(|row| self.filled(row, &columns)) {
            let Some(value) = cell.number("", mark).ok().filter(|&value| value != 0.0) else { continue };
            let is_percent = cell.name().trim_end().ends_with(['%', '％']);
            let is_fraction = if is_percent { cell.is_number } else { value.abs() <= 1.0 };
            if is_fraction { &mut fraction } else { &mut hundredths }.get_or_insert(cell);
        }
        if let Some((fraction, other)) = fraction.zip(hundredths) {
            report.refuse(fraction, || {
                Error::new(format!("`{}` and {} may be on different scales", fraction.shown(), other.cited()))
                    .hint("write all these numbers in one way, with % or without")
            });
        }
    }
}
