//! Tables with a whole ranking in one cell.

use super::search::{Layout, Search};
use crate::error::Result;
use crate::formats::tables::columns::{cell::Cell, split};
use crate::formats::tables::words::field::Field;
use crate::formats::tables::words::heading::{self};
use crate::formats::tables::words::number::is_number;
use crate::formats::tables::words::vocabulary::NEGATIVE;
use crate::spelling::words;
use crate::text::abridge;

impl<'a> Search<'a, '_> {
    /// The one column, under whatever question, whose cells read as lists.
    pub fn listing(&self) -> Option<Layout<'a>> {
        let is_list = |cell: Cell| match self.known.is_closed {
            true => {
                let parts = split::parts(cell.text, Some(';'), self.known);
                parts.len() > 1 && parts.iter().any(|part| self.knows(cell.part(part.0)))
            }
            false => {
                let text = cell.text.trim();
                text.ends_with(';') || (text.starts_with('{') && text.ends_with('}') && !text.contains(':'))
            }
        };
        let holds_lists = |&column: &usize| {
            let (all, lists) =
                self.table.sample(column).fold((0, 0), |(all, lists), c| (all + 1, lists + usize::from(is_list(c))));
            lists > 0 && 2 * lists >= all
        };
        let columns: Vec<_> = self.table.free().map(|(column, _)| column).filter(holds_lists).take(2).collect();
        if let [only] = columns[..] { Some(Layout::OneCell(only)) } else { None }
    }

    /// A column headed as a ranking. The list may run on through columns with no heading.
    pub fn one_cell(&self) -> Result<Option<Layout<'a>>> {
        let Some(first) = self.table.take(Field::Ranking)? else { return Ok(None) };
        let unheaded = self.table.columns[first + 1..].iter().take_while(|c| c.heading.is_empty() && c.named.is_none());
        Ok(Some(match unheaded.take_while(|column| column.is_filled).count() {
            0 => Layout::OneCell(first),
            more => Layout::Choices((first..=first + more).collect()),
        }))
    }

    /// A list under a heading that does not call it a ranking may answer some other question.
    pub fn own_up_to_guess(&self, guessed: usize) -> Result<()> {
        let column = &self.table.columns[guessed];
        if column.named.is_some() || Field::Ranking.doubt(&heading::key(&column.heading)).is_some() {
            return Ok(());
        }
        let (words, shown) = (words(&column.heading), abridge(&column.heading, 60));
        let has = |wanted: &[&str]| words.iter().any(|word| wanted.iter().any(|start| word.starts_with(start)));
        let is_negative = NEGATIVE.occur_in(&column.heading) || has(&["avoid", "exclu", "unaccept"]);
        let has_rival = self.columns_of(|cell| self.knows(cell) && !is_number(cell.text)).next().is_some();
        if (is_negative || has_rival) && !has(&["rank", "order"]) {
            let fault =
                self.table.fault(format!("`{shown}` holds lists of projects, but may not be the students' ranking"));
            return Err(fault.hint(format!(
                "name the ranking with {}, or each choice with {}",
                self.table.any_option(Field::Ranking),
                self.table.any_option(Field::Choice)
            )));
        }
        if !Field::Ranking.is_translated(&column.key) {
            self.table.guess(format!("{} as ranking", column.label()));
        }
        Ok(())
    }
}
