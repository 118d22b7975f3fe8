//! The four ways in which a table gives rankings, and what is known while one is sought.

use crate::formats::tables::columns::cell::Cell;
use crate::formats::tables::columns::roster::Roster;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::options::Cells;
use crate::formats::tables::words::heading::{Field, worded_place};
use crate::formats::tables::words::number::is_number;

/// Whether low or high numbers are best.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Ranks,
    Scores,
}

pub enum Layout<'a> {
    /// A column for each choice, the best first.
    Choices(Vec<usize>),
    /// A row for each pair. Without a value, the order of the rows counts.
    Rows {
        item: usize,
        value: Option<(usize, Scale)>,
    },
    /// A column for each item, in their order, with the part of its heading that names it.
    Grid {
        items: Vec<(usize, Cell<'a>)>,
        scale: Option<Scale>,
    },
    OneCell(usize),
}

/// What is sought in a table.
pub struct Search<'a, 'r> {
    pub table: &'a Table<'a>,
    /// What is ranked, and those known so far.
    pub item: Field,
    pub known: &'r Roster<'r>,
    /// What the user says that the cells hold, and the flag that says it.
    pub cells: Option<Cells>,
    pub flag: &'static str,
}

impl<'a> Search<'a, '_> {
    pub fn knows(&self, cell: Cell) -> bool {
        self.known.find(cell).is_some()
    }

    /// Whether most of what the columns hold are places or scores; nothing if they are empty.
    pub fn hold_places(&self, columns: impl Iterator<Item = usize>) -> Option<bool> {
        let cells = columns.flat_map(|column| self.table.sample(column)).take(2000);
        let is_place = |cell: Cell| usize::from(is_number(cell.text) || worded_place(cell.text).is_some());
        let (all, places) = cells.fold((0, 0), |(all, places), cell| (all + 1, places + is_place(cell)));
        (all > 0).then_some(2 * places > all)
    }

    /// The free columns in which most cells pass the test.
    pub fn columns_of(&self, test: impl Fn(Cell) -> bool) -> impl Iterator<Item = usize> {
        self.table.free().filter(|(_, column)| column.named.is_none()).map(|(index, _)| index).filter(move |&column| {
            let (all, passed) = self
                .table
                .sample(column)
                .fold((0, 0), |(all, passed), cell| (all + 1, passed + usize::from(test(cell))));
            2 * passed > all
        })
    }
}

impl Layout<'_> {
    pub fn claim(&self, table: &Table) {
        match self {
            Self::Choices(columns) => columns.iter().for_each(|&column| table.claim(column)),
            Self::Rows { value, .. } => value.iter().for_each(|&(column, _)| table.claim(column)),
            Self::Grid { items, .. } => items.iter().for_each(|&(column, _)| table.claim(column)),
            Self::OneCell(column) => table.claim(*column),
        }
    }
}
