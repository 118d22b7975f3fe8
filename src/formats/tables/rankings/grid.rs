//! Grids: a column for each thing ranked, with places or scores in the cells.

use super::search::{Layout, Scale, Search};
use crate::error::{Error, Result};
use crate::formats::tables::columns::cell::Cell;
use crate::formats::tables::columns::report::Report;
use crate::formats::tables::options::Cells;
use crate::formats::tables::words::heading::{self, Field, worded_place};
use crate::formats::tables::words::number::{Mark, is_number};
use crate::text::{listed, nearest};
use indexmap::IndexMap;

impl<'a> Search<'a, '_> {
    pub fn grid(&self, mut items: Vec<(usize, Cell<'a>)>) -> Layout<'a> {
        items.sort_by_key(|&(column, _)| column);
        let says_score = |&(column, _): &(usize, Cell)| {
            let question = heading::question_and_item(&self.table.columns[column].heading);
            question.is_some_and(|(question, _)| Field::Score.doubt(&heading::key(question)).is_some())
        };
        let scale = match self.cells {
            Some(Cells::Ranks) => Some(Scale::Ranks),
            Some(Cells::Scores) => Some(Scale::Scores),
            _ => items.iter().all(says_score).then_some(Scale::Scores),
        };
        Layout::Grid { items, scale }
    }

    /// The column with the part of its heading that names an item.
    pub fn item_of(&self, column: usize) -> (usize, Cell<'a>) {
        let cell = self.table.heading_cell(column);
        let item = heading::question_and_item(cell.text).filter(|_| !self.knows(cell));
        (column, item.map_or(cell, |(_, item)| cell.part(item)))
    }

    /// A form's grid, whose headings repeat a question before each item.
    /// Without `needs_places` the headings suffice, so that cells which cannot be read are reported as such.
    pub fn form_grid(&self, needs_places: bool) -> Result<Option<Layout<'a>>> {
        let mut questions = IndexMap::<&str, Vec<(usize, Cell)>>::new();
        for (index, column) in self.table.free().filter(|(_, column)| column.named.is_none()) {
            let Some((question, item)) = heading::question_and_item(&column.heading) else { continue };
            let cell = self.item_of(index);
            let is_choice =
                heading::ordinal(item).is_some_and(|ordinal| ordinal.is_explicit && ordinal.other_words == 0);
            if !self.knows(self.table.heading_cell(index)) && (!is_choice || self.knows(cell.1)) {
                questions.entry(question).or_default().push(cell);
            }
        }
        questions.retain(|_, items| {
            let is_about_items = match self.known.is_closed {
                true => items.iter().any(|item| self.knows(item.1)),
                false => items.len() > 1 && items.iter().any(|item| !is_number(item.1.text)),
            };
            is_about_items && !(needs_places && self.hold_places(items.iter().map(|item| item.0)) == Some(false))
        });
        if questions.len() > 1 {
            let questions =
                listed(questions.keys().map(|question| format!("`{}`", crate::text::abridge(question, 40))), 5);
            return Err(self
                .table
                .fault(format!("the ranking could be in any of the grids {questions}"))
                .hint("name each of its columns with --column choice=HEADING, and add --cells ranks"));
        }
        Ok(questions.pop().map(|(_, items)| self.grid(items)))
    }

    /// A grid whose headings are the items' names and no more.
    pub fn plain_grid(&self) -> Option<Layout<'a>> {
        let free = self.table.free().filter(|(_, column)| column.named.is_none() && !column.heading.is_empty());
        let (mut items, mut is_certain) = (vec![], false);
        for (index, column) in free {
            let cell = self.table.heading_cell(index);
            let is_reserved =
                [Field::Rank, Field::Score].iter().any(|field| field.doubt(&heading::key(cell.text)).is_some())
                    || self.item.doubt_as_own(&heading::key(cell.text)).is_some();
            let places = self.hold_places([index].into_iter());
            let is_item = match self.known.is_closed {
                true if self.knows(cell) => true,
                // A misspelled name must be reported, not ignored as an extra column.
                true => {
                    let is_longer =
                        |name: &str| name.len() > 2 && heading::key(cell.text).starts_with(&name.to_lowercase());
                    let is_near = || nearest(&column.heading, self.known.names.iter()).is_some();
                    !is_reserved && places == Some(true) && (is_near() || self.known.names.iter().any(is_longer))
                }
                false => !is_reserved && places != Some(false),
            };
            is_certain |= is_item && if self.known.is_closed { self.knows(cell) } else { places.is_some() };
            items.extend(is_item.then_some((index, cell)));
        }
        let is_enough = self.known.is_closed || items.len() > 1;
        (is_certain && is_enough && self.hold_places(items.iter().map(|item| item.0)) != Some(false))
            .then(|| self.grid(items))
    }
}

/// Takes a grid's numbers for ranks only if they could be places among `most` things.
pub fn settle_scale(layout: &mut Layout, search: &Search, most: Option<usize>, report: &mut Report) -> Result<()> {
    let Layout::Grid { items, scale: scale @ None } = layout else { return Ok(()) };
    let (table, flag, most) = (search.table, search.flag, most.unwrap_or(items.len()) as f64);
    let mut is_worded = false;
    for (cell, _) in table.rows().flat_map(|row| table.filled(row, items)) {
        match cell.number("", Some(Mark::Point)) {
            Ok(number) if number < 1.0 || number > most || number.fract() != 0.0 => {
                return Err(Error::new(format!("{cell}: `{}` is no rank from 1 to {most}", cell.shown()))
                    .hint(format!("say whether low or high is best with {flag} ranks or {flag} scores")));
            }
            Ok(_) => {}
            Err(_) => is_worded = is_worded || worded_place(cell.text).is_some(),
        }
    }
    if !is_worded {
        report.note(format!(
            "{}: read as a grid of ranks, 1 being best; if high is best, add {flag} scores",
            table.sheet.origin
        ));
    }
    *scale = Some(Scale::Ranks);
    Ok(())
}
