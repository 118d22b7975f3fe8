//! The names of one kind in a draft.

use super::faults::{Faults, misplaced_star, repeated, require_name};
use super::mention::{Mention, Place};
use crate::model::{Id, Names};

struct Seen {
    place: Place,
    declared: bool,
    /// Whether students' lists are the only places that name it.
    is_only_wished: bool,
    is_topic: bool,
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
    fn meet(&mut self, mention: Mention, is_wish: bool) -> I {
        let id = self.names.intern(mention.name);
        if id.index() == self.seen.len() {
            self.seen.push(Seen {
                place: mention.place,
                declared: false,
                is_only_wished: true,
                is_topic: false,
                last_list: 0,
            });
        }
        self.seen[id.index()].is_only_wished &= is_wish;
        id
    }

    pub fn mention(&mut self, mention: Mention) -> I {
        self.meet(mention, false)
    }

    pub fn get(&self, name: &str) -> Option<I> {
        self.names.get(name)
    }

    /// Lets students' lists name this topic, and gives its id if any name is spelled like it.
    pub fn allow_topic(&mut self, name: &str) -> Option<I> {
        self.names.get(name).inspect(|id| self.seen[id.index()].is_topic = true)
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
        self.enlist(mention, list, false, faults)
    }

    /// As [`Self::list`], in a student's list.
    pub fn wish(&mut self, mention: Mention, list: u32, faults: &mut Faults) -> I {
        self.enlist(mention, list, true, faults)
    }

    fn enlist(&mut self, mention: Mention, list: u32, is_wish: bool, faults: &mut Faults) -> I {
        let id = self.meet(mention, is_wish);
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
        for (id, seen) in self
            .names
            .ids()
            .zip(&self.seen)
            .filter(|(_, seen)| !(seen.declared || seen.is_topic && seen.is_only_wished))
        {
            faults.add(seen.place, || match &self.names[id] {
                "*" => misplaced_star(),
                name if seen.is_topic => {
                    names.unknown(name).hint("a topic stands for its projects only in a student's own list")
                }
                name => names.unknown(name),
            });
        }
        (names, ids)
    }
}
