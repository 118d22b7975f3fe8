//! A sheet with its header found: columns by meaning, and cells that know their place.

use super::cell::Cell;
use super::column::Column;
use super::report::Report;
use super::roster::Roster;
use crate::error::{Error, Result};
use crate::formats::tables::options::Options;
use crate::formats::tables::sheets::{Row, Sheet, Stored, column_letters};
use crate::formats::tables::words::heading::{self, Field};
use crate::formats::tables::words::number::{self, Mark};
use crate::formats::tables::words::spelling::{folded, is_blank, is_placeholder, tidy};
use crate::text::{abridge, listed};
use std::cell::Cell as Flag;
use std::cmp::Reverse;

/// Filled rows among which the header is sought.
const PREAMBLE: usize = 30;

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub columns: Vec<Column<'a>>,
    pub options: &'a Options,
    header: Row<'a>,
    /// The sheet's rows that hold data.
    body: Vec<u32>,
}

/// The `--column` flag that names a column: by its heading, or by its letters if it has none.
fn position_named(options: &Options, heading: &str, column: usize) -> Option<usize> {
    let name = || if is_blank(heading) { folded(&column_letters(column)) } else { folded(heading) };
    options.columns.iter().position(|column| folded(&column.heading) == name())
}

fn named(options: &Options, heading: &str, column: usize) -> Option<Field> {
    position_named(options, heading, column).map(|position| options.columns[position].field)
}

/// The index of the header, and whether it has a heading for one of the `owners`.
pub fn find_header(sheet: &Sheet, owners: &[Field], options: &Options) -> (usize, bool) {
    let merit = |&(_, row): &(usize, Row)| {
        let cells: Vec<_> = row.cells().filter(|(_, cell)| !is_blank(cell.text)).collect();
        let (mut has_owner, mut known) = (false, 0);
        for &(column, Stored { text, .. }) in cells.iter().filter(|(_, cell)| cell.text.len() <= 1000) {
            let (key, named) = (heading::key(text), named(options, text, column));
            has_owner |= owners.iter().any(|&owner| named == Some(owner) || owner.doubt_as_own(&key).is_some());
            known += usize::from(named.is_some() || heading::is_known(text));
        }
        // A grid's cells look like headings, so these count only beside a heading for names.
        // Names may have no heading at all, and then the row reaches as far as the others.
        (has_owner && cells.len() > 1, has_owner, if has_owner { known } else { 0 }, cells.last().map(|cell| cell.0))
    };
    let rows = sheet.rows().take(if options.exact_names { 1 } else { PREAMBLE }).enumerate();
    let rated = rows.map(|row| (merit(&row), Reverse(row.0)));
    rated.max().map_or((0, false), |((_, has_owner, ..), Reverse(index))| (index, has_owner))
}

impl<'a> Table<'a> {
    /// `owners` are what the table may list. The sheet is not empty.
    pub fn new(sheet: &'a Sheet, owners: &[Field], options: &'a Options, report: &mut Report) -> Self {
        let (first, _) = find_header(sheet, owners, options);
        let header = sheet.row(first);
        let filled = |row: Row<'a>| row.cells().filter(|(_, cell)| options.exact_names || !is_blank(cell.text));
        let texts = |row| filled(row).map(|(column, cell)| (column, cell.text));
        // Exports that were joined repeat their header.
        let is_data =
            |&index: &usize| texts(sheet.row(index)).next().is_some() && !texts(sheet.row(index)).eq(texts(header));
        let body: Vec<u32> = (first + 1..sheet.len()).filter(is_data).map(|index| index as u32).collect();
        if sheet.rows().take(first).any(|row| filled(row).next().is_some()) {
            report.note(format!("{}: ignored what stands above the header in row {}", sheet.origin, header.number));
        }
        let mut in_use = vec![false; filled(header).last().map_or(0, |(column, _)| column + 1)];
        for (column, _) in body.iter().flat_map(|&index| filled(sheet.row(index as usize))) {
            in_use.resize(in_use.len().max(column + 1), false);
            in_use[column] = true;
        }
        let column = |(index, is_filled)| {
            let text = header.get(index).text;
            let named = named(options, text, index);
            let taken = Flag::new(named == Some(Field::Ignore));
            Column {
                sheet,
                index,
                is_exact: options.exact_names,
                heading: tidy(text).into_owned(),
                key: heading::key(text),
                named,
                is_filled,
                taken,
            }
        };
        Self { sheet, columns: in_use.into_iter().enumerate().map(column).collect(), options, header, body }
    }

    /// Leaves out a last row that opens with `Total` and goes on with numbers alone.
    pub fn without_total(mut self, report: &mut Report) -> Self {
        let (sheet, is_exact) = (self.sheet, self.options.exact_names);
        let is_total = |index: &mut u32| {
            let mut texts =
                sheet.row(*index as usize).cells().map(|(_, cell)| cell.text).filter(|text| !is_blank(text));
            let label = heading::key(texts.next().unwrap_or_default());
            !is_exact
                && ["total", "totals", "grandtotal", "合計"].contains(&label.as_str())
                && texts.all(number::is_number)
        };
        if let Some(total) = self.body.pop_if(is_total) {
            report.note(format!("{}: ignored row {}, a total", sheet.origin, sheet.row(total as usize).number));
        }
        self
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'a>> + use<'a, '_> {
        self.body.iter().map(|&index| self.sheet.row(index as usize)).take_while(|_| crate::activity::poll().is_ok())
    }

    pub fn cell(&self, row: Row<'a>, column: usize) -> Cell<'_> {
        let Stored { text, is_number } = row.get(column);
        Cell { column: &self.columns[column], row: row.number, text, is_number }
    }

    /// The row's filled cells among `columns`, which are sorted, each with what goes with its column.
    /// A wide grid is mostly empty, so the time follows the cells.
    pub fn filled<T: Copy>(&self, row: Row<'a>, columns: &[(usize, T)]) -> Vec<(Cell<'_>, T)> {
        let cell = |&(column, with): &(usize, T)| (self.cell(row, column), with);
        let find =
            |(column, _)| columns.binary_search_by_key(&column, |entry| entry.0).ok().map(|at| cell(&columns[at]));
        match row.plain_cells() {
            Some(cells) => cells.filter_map(find).collect(),
            None => columns.iter().map(cell).filter(|(cell, _)| !cell.text.is_empty()).collect(),
        }
    }

    pub fn heading_cell(&self, column: usize) -> Cell<'_> {
        self.cell(self.header, column)
    }

    /// The first cells of a column that say something.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = Cell<'_>> {
        let rows = self.rows().take(if self.columns[column].is_filled { 2000 } else { 0 });
        rows.map(move |row| self.cell(row, column)).filter(|cell| !is_placeholder(cell.text)).take(200)
    }

    /// The columns that nothing has claimed.
    pub fn free(&self) -> impl Iterator<Item = (usize, &Column<'a>)> {
        self.columns.iter().enumerate().filter(|(_, column)| !column.taken.get())
    }

    pub fn claim(&self, column: usize) {
        self.columns[column].taken.set(true);
    }

    /// The free columns that fit, the surest first; an empty one comes after those with data.
    fn candidates(&self, field: Field, doubt: impl Fn(&str) -> Option<usize>) -> Vec<((bool, usize), usize)> {
        let rate = |(index, column): (usize, &Column)| match column.named {
            Some(named) => (named == field).then_some(((false, 0), index)),
            None => Some(((!column.is_filled, 1 + doubt(&column.key)?), index)),
        };
        let mut candidates: Vec<_> = self.free().filter_map(rate).collect();
        candidates.sort_unstable();
        candidates
    }

    fn claim_best(&self, field: Field, doubt: impl Fn(&str) -> Option<usize>) -> Result<Option<usize>> {
        match self.candidates(field, doubt)[..] {
            [(best, first), (next, second), ..] if best == next && !best.0 => {
                let (a, b, name) = (column_letters(first), column_letters(second), field.name());
                Err(self.fault(format!("columns {a} and {b} could both be `{name}`")).hint("rename or remove one"))
            }
            [(_, best), ..] => {
                self.claim(best);
                Ok(Some(best))
            }
            [] => Ok(None),
        }
    }

    /// The free columns that the user names as `field`, in the user's order.
    pub fn named_in_order(&self, field: Field) -> Vec<usize> {
        let mut columns: Vec<_> = self.free().filter(|(_, column)| column.named == Some(field)).collect();
        columns.sort_by_key(|(index, column)| position_named(self.options, &column.heading, *index));
        columns.into_iter().map(|(index, _)| index).collect()
    }

    /// The `--column` flags that this table has a column for.
    pub fn flags_met(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().enumerate().filter_map(|(index, c)| position_named(self.options, &c.heading, index))
    }

    /// The column that [`Table::take`] would claim.
    pub fn peek(&self, field: Field) -> Option<usize> {
        self.candidates(field, |key| field.doubt(key)).first().map(|&(_, column)| column)
    }

    pub fn has(&self, field: Field) -> bool {
        self.peek(field).is_some()
    }

    pub fn take(&self, field: Field) -> Result<Option<usize>> {
        self.claim_best(field, |key| field.doubt(key))
    }

    /// The column of the first of the fields that the table has.
    pub fn take_any(&self, fields: &[Field]) -> Result<Option<usize>> {
        fields.iter().find_map(|&field| self.take(field).transpose()).transpose()
    }

    /// The column that names what the table lists. It may be the first one, with no heading.
    pub fn take_own(&self, field: Field) -> Result<usize> {
        let unheaded = self.free().find(|(_, column)| column.is_filled).filter(|(_, column)| column.heading.is_empty());
        // `--column student=Name` is not meant for the table of projects, which may have a `Name` too.
        let shared =
            self.free().find(|(_, column)| column.named.is_some() && field.doubt_as_own(&column.key).is_some());
        let found =
            self.claim_best(field, |key| field.doubt_as_own(key))?.or(shared.or(unheaded).map(|(index, _)| index));
        found
            .inspect(|&column| self.claim(column))
            .ok_or_else(|| self.lacks(&format!("the {}s' names", field.name()), field))
    }

    /// The heading of a further column that names what the table lists.
    pub fn other_name(&self, field: Field) -> Option<&str> {
        let best =
            self.candidates(field, |key| field.doubt_as_own(key)).into_iter().find(|((is_empty, _), _)| !is_empty);
        best.map(|(_, column)| self.columns[column].heading.as_str())
    }

    /// Claims the columns of given and family names, if there are both.
    pub fn take_name_parts(&self) -> Option<[usize; 2]> {
        let find = |keys: [&str; 3]| {
            self.free().find(|(_, column)| keys.contains(&column.key.as_str())).map(|(index, _)| index)
        };
        let parts = [find(["firstname", "givenname", "forename"])?, find(["lastname", "familyname", "surname"])?];
        parts.into_iter().for_each(|column| self.claim(column));
        Some(parts)
    }

    /// Lets other tables use further columns of names too, such as a title beside a code.
    pub fn lend_aliases(&self, field: Field, rows: &[Option<Row>], roster: &mut Roster) {
        for (_, column) in self.candidates(field, |key| field.doubt_as_own(key)) {
            // A form's `ID` counts responses, and would catch numbers that mean something else.
            if field == Field::Project || self.columns[column].key != "id" {
                rows.iter()
                    .enumerate()
                    .for_each(|(id, row)| row.iter().for_each(|row| roster.alias(id, row.get(column).text)));
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.body.is_empty()
    }

    /// A header alone is what a failed export leaves.
    pub fn require_rows(&self, what: &str) -> Result<()> {
        let is_empty = self.body.is_empty() && !self.options.exact_names;
        if is_empty { Err(self.fault(format!("no {what} follow the header"))) } else { Ok(()) }
    }

    /// An error in the header.
    pub fn fault(&self, cause: String) -> Error {
        Error::new(format!("{}, row {}: {cause}", self.sheet.origin, self.header.number))
    }

    pub fn lacks(&self, what: &str, field: Field) -> Error {
        let headings = self.columns.iter().filter(|column| !column.heading.is_empty());
        let headings = listed(headings.map(|column| format!("`{}`", abridge(&column.heading, 40))), 12);
        self.fault(format!("no column holds {what}"))
            .hint(format!("the headings are {headings}"))
            .hint(format!("name the column with --column {}=HEADING", field.name()))
    }

    /// The decimal mark that the text in these columns shows.
    pub fn mark(&self, columns: &[usize]) -> Option<Mark> {
        let cells = self.rows().flat_map(Row::cells).filter(|(column, _)| columns.binary_search(column).is_ok());
        number::mark_of(
            cells.filter(|(_, cell)| !cell.is_number).map(|(_, cell)| cell.text),
            self.sheet.separator == Some(';'),
        )
    }

    /// Accounts for the columns that were not read.
    pub fn finish(&self, report: &mut Report) {
        let width = self.columns.iter().rposition(|column| !column.heading.is_empty()).map_or(0, |last| last + 1);
        let mut ignored = vec![];
        for (index, column) in self.free().filter(|(_, column)| column.is_filled) {
            let letters = column_letters(index);
            if index != width {
                ignored.push(if column.heading.is_empty() {
                    letters
                } else {
                    format!("`{}`", abridge(&column.heading, 40))
                });
                continue;
            }
            // A comma in a name that is not quoted moves the rest of its row to the right.
            for cell in self.rows().map(|row| self.cell(row, index)).filter(|cell| !cell.is_blank()).take(3) {
                report.refuse(cell, || {
                    Error::new(format!("`{}` stands beyond the last heading", cell.shown()))
                        .hint("put a cell that holds the separator in quotation marks")
                        .hint(format!("or give the column a heading, or --column ignore={letters}"))
                });
            }
        }
        if !ignored.is_empty() {
            let noun = if ignored.len() == 1 { "column" } else { "columns" };
            report.note(format!("{}: ignored the {noun} {}", self.sheet.origin, listed(ignored, 8)));
        }
    }
}
