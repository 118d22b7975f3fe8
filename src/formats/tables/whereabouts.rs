//! Where each student stands in the table that an outcome was read from.

use crate::model::{Outcome, StudentId};
use hashbrown::HashMap;

#[derive(Clone, Copy)]
pub struct Position {
    pub row: u32,
    /// Whether its `choice` is not that of its project, which gives away an edit by hand.
    pub is_edited: bool,
}

/// Empty if the file is no table.
#[derive(Default)]
pub struct Whereabouts {
    /// The file and its sheet.
    pub origin: String,
    positions: HashMap<StudentId, Position>,
}

impl Whereabouts {
    /// Each of `rows` has its number, and its `choice` if there is such a column.
    pub fn new<'a>(
        outcome: &Outcome,
        origin: &str,
        rows: impl Iterator<Item = (StudentId, u32, Option<&'a str>)>,
    ) -> Self {
        let lists = outcome.instance.all_lists();
        let position = |(student, row, choice): (StudentId, u32, Option<&str>)| {
            let actual = outcome.listed_rank(lists, student).map(|rank| rank + 1);
            let is_unlisted = actual.is_none()
                && outcome
                    .won_place(student)
                    .is_some_and(|place| outcome.instance.commitments.place(student) != Some(place));
            let is_edited = choice.is_some_and(|stated| is_unlisted || stated.trim().parse().ok() != actual);
            (student, Position { row, is_edited })
        };
        Self { origin: origin.to_owned(), positions: rows.map(position).collect() }
    }

    pub fn of(&self, student: StudentId) -> Option<Position> {
        self.positions.get(&student).copied()
    }
}
