//! What the cells below a row say about it: whether it is a header or data.

use super::header::filled;
use super::roster::Roster;
use crate::formats::tables::options::Role;
use crate::formats::tables::sheets::{Row, Sheet, Stored};
use crate::formats::tables::words::answer::{is_moment, is_placeholder, verdict};
use crate::formats::tables::words::heading::{self, worded_place};
use crate::formats::tables::words::number::{self, is_number};
use crate::formats::tables::words::vocabulary::{CHOICE, NAMING};
use crate::spelling::folded;
use crate::text::nearest;
use hashbrown::HashSet;

/// The rows and the columns that are looked at.
pub const DEPTH: usize = 100;
pub const BREADTH: usize = 64;

/// The answer to a question about a table's shape.
#[derive(Clone, Copy, PartialEq)]
pub enum Finding {
    Yes,
    No,
    Unsure,
}

pub struct Evidence<'a> {
    pub sheet: &'a Sheet,
    pub role: Role,
    /// What the table ranks, if a table has declared them.
    pub items: Option<&'a Roster<'a>>,
}

pub fn is_mostly<T>(all: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    let (count, passed) =
        all.into_iter().fold((0, 0), |(count, passed), one| (count + 1, passed + usize::from(test(one))));
    2 * passed > count
}

/// Whether the text is what a grid holds.
pub fn is_value(text: &str) -> bool {
    is_number(text) || worded_place(text).is_some() || verdict(text).is_some()
}

/// Whether the numbers run 1, 2, 3 or 0, 1, 2.
pub fn is_counting<'a>(cells: impl IntoIterator<Item = &'a Stored<'a>>) -> bool {
    let numbers: Option<Vec<f64>> = cells.into_iter().map(|cell| number::parse("", cell.text, None).ok()).collect();
    numbers.is_some_and(|all| matches!(all[..], [0.0 | 1.0, ..]) && all.windows(2).all(|pair| pair[1] == pair[0] + 1.0))
}

/// How a cell compares with those below it.
#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    Alike,
    /// An item with nothing below it.
    Lone,
    Unlike,
    /// It is worded as headings are.
    Heading,
    Open,
}

/// The names in a cell that may hold a list.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', ',', '>', '|', '=', '\n', '{', '}']).filter(|piece| !piece.trim().is_empty())
}

/// `Student 1` is no heading above `Student 2`, nor `1st` above `2nd`.
fn is_heading(cell: Stored, below: &[Stored]) -> bool {
    let is_worded = |text: &str| {
        heading::is_known_anywhere(text) || text.ends_with('?') || NAMING.occur_in(text) || CHOICE.has(&folded(text))
    };
    is_worded(cell.text) && !is_mostly(below.iter().take(10), |cell| is_worded(cell.text))
}

/// How the cell compares with those `below` it, in a table of names and numbers.
fn compare_terms(cell: Stored, below: &[Stored], column: usize) -> Likeness {
    let over_numbers = is_mostly(below, |cell| is_number(cell.text));
    match () {
        () if is_number(cell.text) && (over_numbers || below.is_empty()) => Likeness::Alike,
        () if over_numbers => Likeness::Unlike,
        // A project may be called `Seminar`.
        () if column > 0 && is_heading(cell, below) => Likeness::Heading,
        () => Likeness::Open,
    }
}

impl<'a> Evidence<'a> {
    pub fn is_ranking(&self) -> bool {
        matches!(self.role, Role::Students | Role::Priorities)
    }

    pub fn is_item(&self, cell: Stored) -> bool {
        self.items.is_some_and(|items| items.find_stored(cell).is_some())
    }

    pub fn rows_below(&self, index: usize) -> impl Iterator<Item = Row<'a>> + use<'a> {
        self.sheet.rows().skip(index + 1).take(DEPTH)
    }

    pub fn below(&self, index: usize, column: usize) -> Vec<Stored<'a>> {
        self.rows_below(index).map(|row| row.get(column)).filter(|cell| !is_placeholder(cell.text)).collect()
    }

    /// How the cell compares with those `below` it, in a table of rankings. `again` are texts that come again.
    fn compare_ranking(&self, cell: Stored, below: &[Stored], again: &HashSet<String>) -> Likeness {
        let names = |text: &str| self.is_item(Stored::of_text(text)) || again.contains(&folded(text));
        let lists = |text: &str| {
            pieces(text).nth(1).is_some() && pieces(text).take(20).any(|piece| !is_number(piece) && names(piece))
        };
        let is_item = |cell: &Stored| self.is_item(*cell) || names(cell.text) || lists(cell.text);
        let (over_items, over_values) = (is_mostly(below, is_item), is_mostly(below, |cell| is_value(cell.text)));
        let is_slip = || {
            self.items.is_some_and(|items| !is_number(cell.text) && nearest(cell.text, items.names.iter()).is_some())
        };
        match () {
            () if is_item(&cell) && over_items => Likeness::Alike,
            () if is_item(&cell) && below.is_empty() => Likeness::Lone,
            () if !is_item(&cell) && is_heading(cell, below) && !(over_values && is_value(cell.text)) => {
                Likeness::Heading
            }
            () if over_items && is_slip() => Likeness::Alike,
            () if over_items && self.items.is_some() => Likeness::Unlike,
            () if over_values && (is_item(&cell) || !pieces(cell.text).all(is_value)) => Likeness::Unlike,
            () => Likeness::Open,
        }
    }

    /// Whether the cells could as well be the headings `1`, `2` or `p1`, `p2`, which are like projects' names.
    fn could_number_choices(&self, cells: &[Stored]) -> bool {
        let is_exact = |cell: &Stored| self.items.is_none_or(|items| items.names.get(cell.text.trim()).is_some());
        let are_numbered = cells.iter().zip(1..).all(|(cell, place)| heading::number_in(cell.text) == Some(place));
        is_counting(cells) || (are_numbered && !cells.iter().all(is_exact))
    }

    /// Whether the row at `index` is of one kind with those below it.
    pub fn is_data(&self, index: usize) -> Finding {
        // Where nothing declares the items, they are the texts that come again.
        let later = self.rows_below(index).flat_map(|row| filled(row).skip(1).take(BREADTH));
        let later =
            later.filter(|_| self.items.is_none()).flat_map(|(_, cell)| pieces(cell.text).take(20).chain([cell.text]));
        let again: HashSet<_> = later.filter(|text| !is_value(text) && !is_moment(text)).map(folded).collect();
        let compare = |(column, cell): (usize, Stored<'a>)| {
            let below = self.below(index, column);
            (
                cell,
                if self.is_ranking() {
                    self.compare_ranking(cell, &below, &again)
                } else {
                    compare_terms(cell, &below, column)
                },
            )
        };
        let cells = filled(self.sheet.row(index)).take(BREADTH).filter(|(_, cell)| !is_placeholder(cell.text));
        let all: Vec<_> = cells.map(compare).collect();
        let has = |wanted| all.iter().any(|&(_, likeness)| likeness == wanted);
        let alike: Vec<_> =
            all.iter().filter(|(_, likeness)| *likeness == Likeness::Alike).map(|&(cell, _)| cell).collect();
        let differs = has(Likeness::Heading) || has(Likeness::Unlike);
        match () {
            () if !self.is_ranking() && has(Likeness::Unlike) => Finding::No,
            () if alike.is_empty() && differs => Finding::No,
            () if alike.is_empty() => {
                if has(Likeness::Lone) {
                    Finding::Yes
                } else {
                    Finding::Unsure
                }
            }
            () if !self.is_ranking() => Finding::Yes,
            () if self.could_number_choices(&alike) => {
                if has(Likeness::Heading) {
                    Finding::No
                } else {
                    Finding::Unsure
                }
            }
            () if has(Likeness::Heading) => Finding::Unsure,
            () => Finding::Yes,
        }
    }
}
