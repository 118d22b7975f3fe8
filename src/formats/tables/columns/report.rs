//! What a pass over the tables finds: problems that stop it, and remarks that do not.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::limits;
use indexmap::IndexMap;
use std::fmt::Display;

/// Cases of one remark that are spelled out.
const EXAMPLES: usize = 3;

pub struct Report {
    pub context: Context,
    problems: Vec<Error>,
    /// For each remark, how often it applies and its first cases.
    remarks: IndexMap<String, (usize, Vec<String>)>,
}

impl Report {
    pub fn new(context: &Context) -> Self {
        Self { context: context.clone(), problems: vec![], remarks: IndexMap::new() }
    }

    /// The error is made only if there is room for it, since finding a near name is slow.
    pub fn refuse(&mut self, place: impl Display, error: impl FnOnce() -> Error) {
        if !self.is_full() {
            self.problems.push(error().within(place));
        }
    }

    pub fn accept<T>(&mut self, place: impl Display, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.refuse(place, || error)).ok()
    }

    /// Adds an error that already names its place.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.problems.push(error)).ok()
    }

    pub fn is_clean(&self) -> bool {
        self.problems.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.problems.len() >= limits::PROBLEMS
    }

    pub fn note(&mut self, remark: String) {
        self.remarks.entry(remark).or_default();
    }

    /// Counts one more case of a remark on the table `origin`.
    pub fn case(&mut self, origin: &str, remark: &str, example: impl FnOnce() -> String) {
        let (count, examples) = self.remarks.entry(format!("{origin}: {remark}")).or_default();
        *count += 1;
        examples.extend((examples.len() < EXAMPLES).then(example));
    }

    /// The first case of a remark.
    pub fn example(&self, origin: &str, remark: &str) -> Option<String> {
        self.remarks.get(&format!("{origin}: {remark}"))?.1.first().cloned()
    }

    /// Hands over the remarks, and fails with all the problems if there are any.
    pub fn finish(&mut self) -> Result<()> {
        self.context.poll()?;
        if self.is_full() {
            self.problems.push(Error::new(format!("stopped after {} problems", limits::PROBLEMS)));
        }
        let notes = self.remarks.drain(..).map(|(remark, (count, examples))| match count - examples.len() {
            _ if count == 0 => remark,
            0 => format!("{remark}: {}", examples.join("; ")),
            more => format!("{remark}: {}; and {more} more", examples.join("; ")),
        });
        notes.for_each(|note| self.context.note(note));
        Error::gather(self.problems.drain(..)).map_or(Ok(()), Err)
    }
}
