//! The students, projects, resources or supervisors met so far, found by any spelling.

use super::cell::Cell;
use super::report::Report;
use crate::error::Error;
use crate::formats::tables::options::{Duplicates, Options, Similar, Unknown};
use crate::formats::tables::sheets::{Lie, Sheet, Stored};
use crate::formats::tables::words::answer::is_placeholder;
use crate::formats::tables::words::spelling::{folded, tidy};
use crate::limits;
use crate::model::Names;
use crate::text::{abridge, listed};
use hashbrown::HashMap;
use std::borrow::Cow;

/// Loose spellings, each with its owner unless several share it.
#[derive(Default)]
struct Spellings {
    texts: Names<usize>,
    owners: Vec<Option<u32>>,
}

impl Spellings {
    fn add(&mut self, text: &str, owner: usize) {
        let (index, owner) = (self.texts.intern(text), Some(owner as u32));
        match self.owners.get_mut(index) {
            Some(first) => *first = first.filter(|_| *first == owner),
            None => self.owners.push(owner),
        }
    }

    fn get(&self, text: &str) -> Option<usize> {
        self.owners[self.texts.get(text)?].map(|owner| owner as usize)
    }
}

pub struct Roster<'a> {
    pub noun: &'static str,
    pub names: Names<usize>,
    /// Whether a table has declared them all. Until then a mention declares.
    pub is_closed: bool,
    /// The heading of a further column that tells students apart.
    pub other_heading: Option<String>,
    has_flags: bool,
    options: &'a Options,
    /// The row and the column in which each was first met.
    places: Vec<(u32, u16)>,
    folded: Spellings,
    aliases: Spellings,
    /// Names such as `007` by their digits without the zeros.
    unpadded: Spellings,
    /// Spellings whose likeness to another has been dealt with.
    settled: HashMap<String, usize>,
    /// The first texts that were found to say "nothing", since finding that a text is no name is slow.
    placeholders: Vec<String>,
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A long number as Excel writes it to a CSV file: `1.23457E+11`.
fn is_rounded(text: &str) -> bool {
    text.split_once("E+").is_some_and(|(digits, power)| {
        digits.get(1..2).is_some_and(|mark| ".,".contains(mark)) && is_digits(&digits[2..]) && is_digits(power)
    })
}

impl<'a> Roster<'a> {
    pub fn new(noun: &'static str, options: &'a Options) -> Self {
        let (names, places, folded, aliases, unpadded, settled, placeholders) = Default::default();
        Self {
            noun,
            names,
            is_closed: false,
            other_heading: None,
            has_flags: true,
            options,
            places,
            folded,
            aliases,
            unpadded,
            settled,
            placeholders,
        }
    }

    /// A roster of names that are known to differ.
    pub fn of(noun: &'static str, names: impl Iterator<Item: AsRef<str>>, options: &'a Options) -> Self {
        let mut roster = Self::new(noun, options);
        names.for_each(|name| _ = roster.add(name.as_ref(), (0, 0)));
        Self { is_closed: true, ..roster }
    }

    /// For a table that no flag applies to, so that errors suggest none.
    pub fn without_flags(self) -> Self {
        Self { has_flags: false, ..self }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    fn spelled<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if self.options.exact_names { text.into() } else { tidy(text) }
    }

    fn add(&mut self, name: &str, place: (u32, u16)) -> usize {
        let id = self.names.intern(name);
        self.places.push(place);
        if !self.options.exact_names {
            self.folded.add(&folded(name), id);
            if name.starts_with('0') && is_digits(name) {
                self.unpadded.add(name.trim_start_matches('0'), id);
            }
        }
        id
    }

    fn add_from(&mut self, name: &str, cell: Cell) -> usize {
        let id = self.add(name, (cell.row, cell.column.index as u16));
        if cell.formatted.is_some() {
            self.alias(id, cell.text);
        }
        id
    }

    /// The row and the column in which the name was first met.
    pub fn place(&self, id: usize) -> (u32, usize) {
        (self.places[id].0, self.places[id].1.into())
    }

    /// Lets other tables call `id` by this text too.
    pub fn alias(&mut self, id: usize, text: &str) {
        self.aliases.add(&folded(text), id);
    }

    pub fn get(&self, text: &str) -> Option<usize> {
        self.names.get(text).or_else(|| {
            let key = (!self.options.exact_names).then(|| folded(text)).filter(|key| !key.is_empty())?;
            // A program that took the id for a number writes 7 as 7.0.
            let whole = || self.names.get(key.strip_suffix(".0").filter(|digits| is_digits(digits))?);
            let exact = self.names.get(&tidy(text));
            exact.or_else(|| self.folded.get(&key)).or_else(whole).or_else(|| self.aliases.get(&key))
        })
    }

    /// The one whom both halves of `P1 - Art` or `Art (P1)` name. A remark in parentheses may follow them.
    fn joined(&self, text: &str) -> Option<usize> {
        if self.aliases.owners.is_empty() || text.len() > 1000 {
            return None;
        }
        let is_gap = |c: char| c.is_whitespace() || "-–—:：.|/([（".contains(c);
        let half = |text: &str| {
            let text = text.trim_matches(is_gap);
            let bare = || self.get(text.strip_suffix([')', ']', '）'])?);
            self.get(text).or_else(bare).or_else(|| self.get(text.rsplit_once(['(', '['])?.0))
        };
        let cuts: Vec<usize> = text.match_indices(is_gap).map(|(at, _)| at).collect();
        // The code is short, and at either end.
        let mut near_ends = cuts.iter().take(4).chain(cuts.iter().skip(4).rev().take(4));
        near_ends.find_map(|&at| half(&text[..at]).filter(|&id| half(&text[at..]) == Some(id)))
    }

    pub fn find_stored(&self, cell: Stored) -> Option<usize> {
        let unpadded = || self.unpadded.get(cell.text.trim_start_matches('0')).filter(|_| cell.is_number);
        let shown = cell.shown.and_then(|shown| self.get(shown));
        shown.or_else(|| self.get(cell.text)).or_else(unpadded).or_else(|| self.joined(cell.text))
    }

    pub fn find(&self, cell: Cell) -> Option<usize> {
        self.find_stored(cell.stored())
    }

    /// The id of the name in the cell, which is added if it is new.
    pub fn meet(&mut self, cell: Cell, report: &mut Report) -> Option<usize> {
        let (name, noun) = (self.spelled(report.accept(cell, cell.computed())?.name()), self.noun);
        if let Some(id) = self.names.get(&name).or_else(|| self.settled.get(&*name).copied()) {
            return Some(id);
        }
        let cause = match &*name {
            "" => Some(format!("the {noun} has no name")),
            "*" => Some(format!("`*` cannot be the name of a {noun}")),
            _ if self.options.exact_names => None,
            _ if cell.swallows_rows() => {
                Some("this name runs over a line; a stray quotation mark may have joined rows".into())
            }
            text if is_rounded(text) => {
                Some(format!("`{text}` is an id that a spreadsheet has rounded; store ids as text"))
            }
            _ => (self.len() == limits::NAMES).then(|| format!("more than the limit of {} {noun}s", limits::NAMES)),
        };
        if let Some(cause) = cause {
            report.refuse(cell, || Error::new(cause));
            return None;
        }
        let similar = self.folded.get(&folded(&name)).filter(|_| self.options.similar_names != Similar::Distinct);
        let Some(id) = similar else { return Some(self.add_from(&name, cell)) };
        if self.options.similar_names == Similar::Stop {
            report.refuse(cell, || {
                let (other, row) = (abridge(&self.names[id], 80), cell.column.sheet.row_name(self.places[id].0));
                Error::new(format!("{noun} `{}` differs only in case or width from `{other}` in {row}", cell.shown()))
                    .hint("say what they are with --similar-names same or --similar-names distinct")
            });
            return Some(self.add_from(&name, cell));
        }
        self.settled.insert(name.into_owned(), id);
        Some(id)
    }

    /// The id of the name in a table with a row for each, unless another row is to count.
    pub fn declare(&mut self, cell: Cell, report: &mut Report) -> Option<usize> {
        let known = self.len();
        let id = self.meet(cell, report)?;
        (id >= known || self.replaces(id, self.places[id].0, cell, report)).then_some(id)
    }

    /// Whether the cell's row replaces the earlier `row` of the same name.
    pub fn replaces(&self, id: usize, row: u32, cell: Cell, report: &mut Report) -> bool {
        let (noun, name) = (self.noun, abridge(&self.names[id], 80));
        let which = match self.options.duplicates {
            Duplicates::First => "first",
            Duplicates::Last => "last",
            Duplicates::Stop => {
                report.refuse(cell, || {
                    let error =
                        Error::new(format!("{noun} `{name}` is already in {}", cell.column.sheet.row_name(row)))
                            .hint("say which row counts with --duplicates first or --duplicates last");
                    match &self.other_heading {
                        Some(other) => error.hint(format!(
                            "if they are two students, tell them apart with --column student=\"{other}\""
                        )),
                        None => error.hint(format!("if they are two {noun}s, give them different names")),
                    }
                });
                return false;
            }
        };
        report.case(cell.origin(), &format!("kept the {which} row of a repeated {noun}"), || match cell.column.sheet {
            sheet @ Sheet { lie: Lie::Transposed, .. } => {
                format!("`{name}` in {} and {}", sheet.row_name(row), sheet.row_name(cell.row))
            }
            _ => format!("`{name}` in rows {row} and {}", cell.row),
        });
        self.options.duplicates == Duplicates::Last
    }

    /// Deals with a name that the roster lacks; `cited` is for the remark if it is skipped.
    pub fn miss(
        &self,
        text: &str,
        place: impl std::fmt::Display,
        origin: &str,
        cited: impl FnOnce() -> String,
        report: &mut Report,
    ) {
        if self.options.unknown == Unknown::Skip {
            return report.case(origin, &format!("skipped an unknown {}", self.noun), cited);
        }
        report.refuse(place, || {
            let name = tidy(text);
            let error = Error::new(format!("unknown {} `{}`", self.noun, abridge(&name, 80)));
            let error = match self.unpadded.get(name.trim_start_matches('0')) {
                Some(id) => error.hint(format!("did you mean `{}`? Spreadsheets drop leading zeros", &self.names[id])),
                None => error.suggest(&name, self.names.iter()),
            };
            match self.has_flags {
                true => error.hint("correct it, or leave such names out with --unknown skip"),
                false if self.noun == "student" => error.hint("delete the row if this student has left"),
                false => error,
            }
        });
    }

    /// Refuses a table of which `--unknown skip` has left nothing.
    pub fn refuse_all_skipped(&self, origin: &str, report: &mut Report) -> bool {
        let noun = self.noun;
        let Some(example) = report.example(origin, &format!("skipped an unknown {noun}")) else { return false };
        report.refuse(origin, || {
            Error::new(format!("every {noun} here is unknown, such as {example}, so skipping them leaves nothing"))
                .hint(format!(
                    "the {noun}s are {}",
                    listed(self.names.iter().map(|name| format!("`{}`", abridge(name, 40))), 6)
                ))
        });
        true
    }

    /// As [`Roster::refer`], where the cell must not be empty.
    pub fn require(&mut self, cell: Cell, report: &mut Report) -> Option<usize> {
        if cell.is_blank() && self.names.get(cell.text).is_none() {
            report.refuse(cell, || Error::new(format!("the {} has no name", self.noun)));
        }
        self.names.get(cell.name()).or_else(|| self.refer(cell, report))
    }

    /// The id that the cell refers to; nothing if it is empty or says so.
    pub fn refer(&mut self, cell: Cell, report: &mut Report) -> Option<usize> {
        if cell.is_blank() {
            return None;
        }
        if self.placeholders.iter().any(|text| text == cell.text) {
            report.case(cell.origin(), &format!("took for no {}", self.noun), || cell.cited());
            return None;
        }
        if let Some(id) = if self.is_closed { self.find(cell) } else { self.names.get(cell.name()) } {
            return Some(id);
        }
        if !self.options.exact_names && is_placeholder(cell.text) {
            self.placeholders.extend((self.is_closed && self.placeholders.len() < 8).then(|| cell.text.to_owned()));
            report.case(cell.origin(), &format!("took for no {}", self.noun), || cell.cited());
        } else if !self.is_closed {
            return self.meet(cell, report);
        } else if report.accept(cell, cell.computed()).is_some() {
            self.miss(cell.name(), cell, cell.origin(), || cell.cited(), report);
        }
        None
    }
}
