//! One cell, read as text or as a number.

use super::column::Column;
use crate::error::{Error, Result};
use crate::formats::tables::sheets::{Lie, Stored};
use crate::formats::tables::words::answer::{Verdict, verdict};
use crate::formats::tables::words::formula::{UNCOMPUTED, is_failed_formula};
use crate::formats::tables::words::heading::worded_place;
use crate::formats::tables::words::number::{self, Mark};
use crate::model::whole_number;
use crate::spelling::{is_blank, tidy};
use crate::text::abridge;

/// A cell or a part of one. It displays as its place.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub column: &'a Column<'a>,
    pub row: u32,
    pub text: &'a str,
    pub is_number: bool,
    /// A number as its format shows it.
    pub formatted: Option<&'a str>,
}

impl std::fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.column.sheet.place(self.row, self.column.index))?;
        match self.column.heading.as_str() {
            _ if matches!(self.column.sheet.lie, Lie::Lines(_)) => Ok(()),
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
        Self { text, formatted: self.formatted.filter(|_| text == self.text), ..self }
    }

    /// The text, if it is a name.
    pub fn name(self) -> &'a str {
        self.formatted.unwrap_or(self.text)
    }

    pub fn stored(self) -> Stored<'a> {
        Stored { text: self.text, is_number: self.is_number, shown: self.formatted }
    }

    pub fn shown(self) -> String {
        abridge(&tidy(self.name()), 80).into_owned()
    }

    /// For a remark's example.
    pub fn cited(self) -> String {
        format!("`{}` in {}", self.shown(), self.column.sheet.row_name(self.row))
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

    /// Yes or no, in a grid. Some forms tick an item by repeating its name.
    pub fn verdict(self) -> Option<Verdict> {
        let repeats = || {
            self.column
                .heading
                .strip_suffix(']')?
                .strip_suffix(self.text.trim())?
                .ends_with('[')
                .then_some(Verdict::Yes)
        };
        verdict(self.text).or_else(|| repeats().filter(|_| worded_place(self.text).is_none()))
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
