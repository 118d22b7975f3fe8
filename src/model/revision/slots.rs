//! The students, projects or resources of a revision.

use crate::model::Id;
use rpds::{HashTrieMap, HashTrieSet, Vector};

/// The original's ids are the first slots. An addition takes a new one, and a removal leaves its slot empty.
#[derive(Clone)]
pub struct Slots<I, T> {
    original: usize,
    added: Vector<String>,
    by_name: HashTrieMap<String, I>,
    changed: HashTrieMap<usize, T>,
    removed: HashTrieSet<usize>,
}

impl<I: Id, T> Slots<I, T> {
    pub fn new(original: usize) -> Self {
        let (added, by_name, changed, removed) = Default::default();
        Self { original, added, by_name, changed, removed }
    }

    pub fn len(&self) -> usize {
        self.original + self.added.len() - self.removed.size()
    }

    /// `original` is the name's id in the original market, if it has one.
    pub fn find(&self, name: &str, original: Option<I>) -> Option<I> {
        self.by_name.get(name).copied().or(original).filter(|&slot| self.is_filled(slot))
    }

    pub fn is_filled(&self, slot: I) -> bool {
        !self.removed.contains(&slot.index())
    }

    pub fn filled(&self) -> impl Iterator<Item = I> {
        (0..self.original + self.added.len()).map(I::new).filter(|&slot| self.is_filled(slot))
    }

    pub fn added_name(&self, slot: I) -> Option<&str> {
        Some(&self.added[slot.index().checked_sub(self.original)?])
    }

    /// What the slot holds, unless that is as in the original.
    pub fn changed(&self, slot: I) -> Option<&T> {
        self.changed.get(&slot.index())
    }

    pub fn add(&mut self, name: &str) -> I {
        let slot = I::new(self.original + self.added.len());
        self.added.push_back_mut(name.to_owned());
        self.by_name.insert_mut(name.to_owned(), slot);
        slot
    }

    pub fn set(&mut self, slot: I, value: T) {
        self.changed.insert_mut(slot.index(), value);
    }

    pub fn remove(&mut self, slot: I) {
        self.removed.insert_mut(slot.index());
        self.changed.remove_mut(&slot.index());
    }

    /// Each slot's id once the empty ones are closed up.
    pub fn ids(&self) -> Vec<Option<I>> {
        let mut ids = vec![None; self.original + self.added.len()];
        self.filled().enumerate().for_each(|(id, slot)| ids[slot.index()] = Some(I::new(id)));
        ids
    }
}
