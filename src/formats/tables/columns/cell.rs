//! One cell, read as text or as a number.

use super::column::Column;
use crate::error::{Error, Result};
use crate::formats::tables::sheets::column_letters;
use crate::formats::tables::words::formula::{UNCOMPUTED, is_failed_formula};
use crate::formats::tables::words::number::{self, Mark};
use crate::formats::tables::words::spelling::{is_blank, tidy};
use crate::model::whole_number;
use crate::text::abridge;

/// A cell or a part of one. It displays as its place.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub column: &'a Column<'a>,
    pub row: u32,
    pub text: &'a str,
    pub is_number: bool,
}

impl std::fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, row {}, column {}", self.origin(), self.row, column_letters(self.column.index))?;
        match self.column.heading.as_str() {
            "" => Ok(()),
            heading => write!(f, " ({})", abridge(heading, 40)),
        }
    }
}

impl<'a> Cell<'a> {
    pub fn origin(self) -> &'a str {
        &self.column.sheet.origin
    }

    pub fn part(self, text: &'a str) -> Self {
        Self { text, ..self }
    }

    pub fn shown(self) -> String {
        abridge(&tidy(self.text), 80).into_owned()
    }

    /// For a remark's example.
    pub fn cited(self) -> String {
        format!("`{}` in row {}", self.shown(), self.row)
    }

    pub fn is_blank(self) -> bool {
        if self.column.is_exact { self.text.is_empty() } else { is_blank(self.text) }
    }

    /// Whether the text looks like the end of one row of a CSV file and the start of another.
    pub fn swallows_rows(self) -> bool {
        let separator = self.column.sheet.separator;
        separator.is_some_and(|separator| {
            self.text.trim().split_once('\n').is_some_and(|(line, _)| line.contains(separator))
        })
    }

    /// Fails if the cell holds a spreadsheet's error in place of a value.
    pub fn computed(self) -> Result<Self> {
        match self.text {
            _ if self.column.is_exact => Ok(self),
            UNCOMPUTED => Err(Error::new("the file does not hold this formula's result")
                .hint("open the workbook in a spreadsheet program and save it again")),
            text if is_failed_formula(text) => Err(Error::new(format!("a formula here failed with {text}"))),
            _ => Ok(self),
        }
    }

    pub fn number(self, what: &str, mark: Option<Mark>) -> Result<f64> {
        number::parse(what, self.computed()?.text, if self.is_number { Some(Mark::Point) } else { mark })
    }

    /// A count, or nothing if the cell is empty.
    pub fn whole(self, what: &str) -> Result<Option<u32>> {
        // In a count, the mark that is not the file's decimal mark stands between thousands.
        let is_semicolons = self.column.sheet.separator == Some(';');
        let (between, mark) = if is_semicolons { ('.', Mark::Comma) } else { (',', Mark::Point) };
        let mark = Some(mark).filter(|_| self.text.contains(between) && !self.text.trim().ends_with("000"));
        (!self.is_blank()).then(|| whole_number(what, &self.number(what, mark)?.to_string())).transpose()
    }
}
