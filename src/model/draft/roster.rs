//! The names of one kind in a draft.

use super::faults::{Faults, misplaced_star, repeated, require_name};
use super::mention::{Mention, Place};
use crate::model::{Id, Names};

struct Seen {
    place: Place,
    declared: bool,
    last_list: u32,
}

/// Names may be used before they are declared, so ids are provisional until [`Roster::finish`].
pub struct Roster<I> {
    names: Names<I>,
    seen: Vec<Seen>,
    declared: Vec<I>,
}

impl<I> Default for Roster<I> {
    fn default() -> Self {
        Self { names: Names::default(), seen: vec![], declared: vec![] }
    }
}

impl<I: Id> Roster<I> {
    pub fn mention(&mut self, mention: Mention) -> I {
        let id = self.names.intern(mention.name);
        if id.index() == self.seen.len() {
            self.seen.push(Seen { place: mention.place, declared: false, last_list: 0 });
        }
        id
    }

    pub fn declare(&mut self, mention: Mention, faults: &mut Faults) {
        let id = self.mention(mention);
        if let Err(error) = require_name::<I>(mention.name, self.seen[id.index()].declared, self.declared.len()) {
            faults.add(mention.place, || error);
        }
        self.seen[id.index()].declared = true;
        self.seen[id.index()].place = mention.place;
        self.declared.push(id);
    }

    pub fn list(&mut self, mention: Mention, list: u32, faults: &mut Faults) -> I {
        let id = self.mention(mention);
        if std::mem::replace(&mut self.seen[id.index()].last_list, list) == list {
            faults.add(mention.place, || repeated::<I>(mention.name));
        }
        id
    }

    pub fn declared(&self) -> usize {
        self.declared.len()
    }

    pub fn declarations(&self) -> impl Iterator<Item = (&str, Place)> {
        self.declared.iter().map(|&id| (&self.names[id], self.seen[id.index()].place))
    }

    pub fn place_of(&self, name: &str) -> Option<Place> {
        self.names.get(name).map(|id| self.seen[id.index()].place)
    }

    /// The names in declared order, and the final id for each provisional one.
    pub fn finish(self, faults: &mut Faults) -> (Names<I>, Vec<I>) {
        let mut ids: Vec<I> = self.names.ids().collect();
        if self.declared.iter().map(|id| id.index()).eq(0..ids.len()) {
            return (self.names, ids);
        }
        let mut names = Names::default();
        for &id in &self.declared {
            ids[id.index()] = names.intern(&self.names[id]);
        }
        for (id, seen) in self.names.ids().zip(&self.seen).filter(|(_, seen)| !seen.declared) {
            faults.add(seen.place, || match &self.names[id] {
                "*" => misplaced_star(),
                name => names.unknown(name),
            });
        }
        (names, ids)
    }
}
