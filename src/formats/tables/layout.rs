//! Which of the four ways a table uses to give rankings.

use super::cell::Cell;
use super::heading::{self, Field};
use super::roster::Roster;
use super::split;
use super::table::Table;
use crate::error::Result;
use crate::formats::Cells;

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

type Attempt<'a, 'f> = &'f dyn Fn() -> Result<Option<Layout<'a>>>;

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

    /// A student's own `course` or `school`, beside a ranking in some other layout, makes no pairs.
    fn has_pairs(&self) -> bool {
        let Some(item) = self.table.peek(self.item).or(self.table.peek(Field::Choice)) else { return false };
        if self.known.is_closed && !self.table.sample(item).any(|cell| self.knows(cell)) {
            return false;
        }
        match self.table.peek(Field::Ranking) {
            Some(ranking) => self.hold_places([ranking].into_iter()) == Some(true),
            None => self.known.is_closed || self.table.has(Field::Rank) || self.table.has(Field::Score),
        }
    }

    fn rows(&self) -> Result<Option<Layout<'a>>> {
        let has_value = self.table.has(Field::Rank) || self.table.has(Field::Score);
        let fields = [self.item, Field::Choice];
        let Some(item) = self.table.take_any(&fields[..1 + usize::from(has_value)])? else { return Ok(None) };
        let rank = match self.table.take(Field::Rank)? {
            None if !has_value => {
                let is_priority = |(_, column): &(usize, &super::table::Column)| {
                    ["priority", "order", "position"].contains(&heading::key(&column.heading).as_str())
                };
                let other = self.table.take_any(&[Field::Choice, Field::Ranking])?;
                other.or_else(|| self.table.free().find(is_priority).map(|(index, _)| index))
            }
            rank => rank,
        };
        let value = match rank {
            Some(rank) => Some((rank, if self.cells == Some(Cells::Scores) { Scale::Scores } else { Scale::Ranks })),
            None => self.table.take(Field::Score)?.map(|score| (score, Scale::Scores)),
        };
        if value.is_none() && self.table.free().any(|(column, _)| self.hold_places([column].into_iter()) == Some(true))
        {
            return Err(self
                .table
                .lacks("ranks or scores", Field::Rank)
                .hint("or --column score=HEADING, if high is best"));
        }
        Ok(Some(Layout::Rows { item, value }))
    }

    /// The one column, under whatever question, whose cells read as lists.
    fn listing(&self) -> Option<Layout<'a>> {
        let is_list = |cell: Cell| match self.known.is_closed {
            true => {
                let parts = split::parts(cell.text, Some(';'), self.known);
                parts.len() > 1 && parts.iter().any(|part| self.known.get(part.0).is_some())
            }
            false => cell.text.trim_end().ends_with(';'),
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
    fn one_cell(&self) -> Result<Option<Layout<'a>>> {
        let Some(first) = self.table.take(Field::Ranking)? else { return Ok(None) };
        let unheaded = self.table.columns[first + 1..].iter().take_while(|c| c.heading.is_empty() && c.named.is_none());
        Ok(Some(match unheaded.take_while(|column| column.is_filled).count() {
            0 => Layout::OneCell(first),
            more => Layout::Choices((first..=first + more).collect()),
        }))
    }

    /// A grid, if there is one.
    pub fn grid_only(&self) -> Result<Option<Layout<'a>>> {
        Ok(self.form_grid(true)?.or_else(|| self.plain_grid()).inspect(|layout| layout.claim(self.table)))
    }

    /// Rankings under headings that can mean nothing else, for a table that need not have any.
    pub fn explicit(&self) -> Result<Option<Layout<'a>>> {
        let choices: Vec<_> =
            self.numbered()?.into_iter().filter(|(_, ordinal)| ordinal.is_explicit).map(|(c, _)| c).collect();
        let layout = if choices.is_empty() { self.one_cell()? } else { Some(Layout::Choices(choices)) };
        Ok(layout.inspect(|layout| layout.claim(self.table)))
    }

    /// Finds the layout and claims its columns.
    pub fn find(&self) -> Result<Option<Layout<'a>>> {
        let is_named = |field| self.table.free().any(|(_, column)| column.named == Some(field));
        let may_be_grid = self.cells != Some(Cells::Names);
        let must_be_grid = may_be_grid && self.cells.is_some();
        let attempts: [(bool, Attempt<'a, '_>); 13] = [
            (true, &|| Ok(self.named(&self.table.named_in_order(Field::Choice)))),
            (is_named(Field::Ranking), &|| self.one_cell()),
            (is_named(self.item), &|| self.rows()),
            (may_be_grid, &|| self.form_grid(true)),
            (!must_be_grid, &|| self.choices()),
            (!must_be_grid, &|| Ok(self.unworded_choices())),
            (self.has_pairs(), &|| self.rows()),
            (true, &|| self.one_cell()),
            (true, &|| Ok(self.listing())),
            (may_be_grid, &|| Ok(self.plain_grid().filter(|_| self.known.is_closed || !self.table.has(self.item)))),
            (may_be_grid && self.known.is_closed, &|| self.form_grid(false)),
            (true, &|| self.rows()),
            (true, &|| Ok(self.table.take_any(&[Field::Choice, Field::Projects])?.map(Layout::OneCell))),
        ];
        let mut results = attempts.iter().filter(|(applies, _)| *applies).map(|(_, attempt)| attempt());
        let layout = results.find_map(Result::transpose).transpose()?;
        layout.iter().for_each(|layout| layout.claim(self.table));
        Ok(layout)
    }
}

impl Layout<'_> {
    fn claim(&self, table: &Table) {
        match self {
            Self::Choices(columns) => columns.iter().for_each(|&column| table.claim(column)),
            Self::Rows { value, .. } => value.iter().for_each(|&(column, _)| table.claim(column)),
            Self::Grid { items, .. } => items.iter().for_each(|&(column, _)| table.claim(column)),
            Self::OneCell(column) => table.claim(*column),
        }
    }
}
