//! Whether a table has a column where it should have a row.

use super::evidence::{BREADTH, DEPTH, Evidence, Finding, is_counting, is_mostly, is_value};
use super::header::{filled, names_owners};
use crate::formats::tables::options::Role;
use crate::formats::tables::sheets::Stored;
use crate::formats::tables::words::answer::is_placeholder;
use crate::formats::tables::words::field::Field;
use crate::formats::tables::words::heading;
use crate::formats::tables::words::number::is_number;
use crate::spelling::{folded, words};
use hashbrown::HashSet;

/// The start of a table that could lie either way.
struct Frame<'a> {
    /// The index of its first row.
    index: usize,
    corner: &'a str,
    /// The rest of its first row, and of its first column.
    top: Vec<Stored<'a>>,
    side: Vec<Stored<'a>>,
    /// What stands below each cell of `top`.
    columns: Vec<Vec<Stored<'a>>>,
}

fn has_repeats<'a>(cells: impl IntoIterator<Item = Stored<'a>>) -> bool {
    let mut seen = HashSet::new();
    cells.into_iter().any(|cell| !is_placeholder(cell.text) && !seen.insert(folded(cell.text)))
}

impl Evidence<'_> {
    fn is_owner(&self, text: &str) -> bool {
        names_owners(text, self.role)
    }

    /// Whether the table that starts at `index` has a column where it should have a row.
    pub fn is_transposed(&self, index: usize) -> Finding {
        let row = self.sheet.row(index);
        let lefts = self.sheet.rows().skip(index).take(DEPTH).filter_map(|row| Some(filled(row).next()?.0));
        let Some(left) = lefts.min() else { return Finding::No };
        let (places, top): (Vec<_>, Vec<_>) = filled(row).filter(|cell| cell.0 > left).take(BREADTH).unzip();
        if top.is_empty() || top.iter().any(|cell| self.is_owner(cell.text)) {
            return Finding::No;
        }
        let columns = places.into_iter().map(|column| self.below(index, column)).collect();
        let frame = Frame { index, corner: row.get(left).text, top, side: self.below(index, left), columns };
        match () {
            () if frame.side.is_empty() => Finding::No,
            () if self.has_places_down_the_side(&frame) => Finding::Yes,
            () if self.has_headings_on_top(&frame) => Finding::No,
            () if self.is_ranking() => self.has_lists_down_columns(&frame),
            () if self.has_capacities_in_a_row(&frame) => Finding::Yes,
            () => Finding::No,
        }
    }

    /// `Choice 1` and `Choice 2` each label a row, or the corner says that 1 and 2 are places.
    fn has_places_down_the_side(&self, Frame { corner, top, side, .. }: &Frame) -> bool {
        let place =
            |cell: &Stored| heading::ordinal(cell.text).filter(|place| place.is_explicit).map(|place| place.number);
        let are_worded =
            [1, 2].iter().take(side.len()).all(|&number| side.iter().any(|cell| place(cell) == Some(number)));
        let says_place = [Field::Choice, Field::Rank].iter().any(|field| field.is_mentioned(corner))
            || heading::is_about_choices(&heading::key(corner));
        let is_other = |cell: &Stored| {
            place(cell).is_some() || heading::is_field(cell.text) || (self.is_item(*cell) && !is_number(cell.text))
        };
        self.is_ranking()
            && (are_worded || (says_place && !self.is_owner(corner) && is_counting(side)))
            && !has_repeats(side.iter().copied())
            && !top.iter().any(is_other)
    }

    /// Whether the cell is a name such as `s1` or `Student 1`.
    fn is_numbered_student(&self, cell: &Stored) -> bool {
        let is_stem = |word: &str| word == "s" || Field::Student.is_mentioned(word);
        self.role == Role::Students
            && matches!(&words(cell.text)[..], [stem, number] if is_stem(stem) && is_number(number))
    }

    fn has_headings_on_top(&self, Frame { corner, top, .. }: &Frame) -> bool {
        let is_heading = |cell: &Stored| {
            let is_known = heading::is_known_anywhere(cell.text) && !self.is_numbered_student(cell);
            is_known || self.is_item(*cell) || heading::question_and_item(cell.text).is_some()
        };
        is_counting(top)
            || top.iter().any(is_heading) && (top.len() < 3 || is_mostly(top, is_heading) || self.is_owner(corner))
    }

    fn has_capacities_in_a_row(&self, Frame { index, corner, top, side, columns }: &Frame) -> bool {
        let is_capacity = |cell: &Stored| {
            let key = heading::key(cell.text);
            [Field::Capacity, Field::Seats].iter().any(|field| field.doubt(&key).is_some() || field.is_translated(&key))
        };
        if self.is_owner(corner) {
            return side.iter().any(is_capacity) && is_mostly(side, |cell| heading::is_known_anywhere(cell.text));
        }
        let are_numbers = side.iter().chain(columns.iter().flatten()).all(|cell| is_number(cell.text));
        self.sheet.len() == index + 2 && are_numbers && !top.iter().any(|cell| is_number(cell.text))
    }

    fn has_lists_down_columns(&self, Frame { index, corner, top, side, columns }: &Frame) -> Finding {
        let is_item = |cell: &Stored| self.is_item(*cell) && !is_number(cell.text);
        let are_items = is_mostly(columns.iter().flatten(), is_item);
        let are_values = is_mostly(columns.iter().flatten(), |cell| is_value(cell.text));
        let says_project = self.items.is_none() && Field::Project.doubt(&heading::key(corner)).is_some();
        // A grid of priorities is read whichever way it lies.
        let is_grid = self.role == Role::Students && are_values && (is_mostly(side, is_item) || says_project);
        if is_grid || (are_items && is_mostly(side, is_item) && !self.is_owner(corner)) {
            return Finding::Yes;
        }
        if are_values || (self.items.is_some() && !are_items) || !is_counting(side) || self.is_owner(corner) {
            return Finding::No;
        }
        // The numbers down the side are places, or ids. Few list an item twice.
        let rows_repeat = self.rows_below(*index).any(|row| has_repeats(filled(row).take(BREADTH).map(|cell| cell.1)));
        let is_first = |cell: &Stored| heading::number_in(cell.text) == Some(1);
        let look_like_places = top.iter().any(is_first) || top.iter().all(|cell| cell.text == top[0].text);
        match () {
            () if top.iter().all(|cell| self.is_numbered_student(cell)) => Finding::Yes,
            () if columns.iter().any(|column| has_repeats(column.iter().copied())) => Finding::No,
            () if rows_repeat && !look_like_places => Finding::Yes,
            () if !rows_repeat && (look_like_places || self.items.is_none()) => Finding::No,
            () => Finding::Unsure,
        }
    }
}
