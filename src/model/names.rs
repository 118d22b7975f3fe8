//! Names and their ids, in one buffer.

use super::Id;
use crate::error::{Error, Result};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;
use std::marker::PhantomData;

/// Names handled together. In a city each look-up misses the cache several times, and the processor
/// overlaps those waits only if the same stage of many look-ups comes back to back.
const BATCH: usize = 64;

#[derive(Clone)]
pub struct Names<I> {
    text: String,
    bounds: Vec<usize>,
    /// Ids beside a part of their hash, so that growing and probing seldom touch the text.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    id: PhantomData<I>,
}

impl<I> Default for Names<I> {
    fn default() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            table: HashTable::new(),
            hasher: Default::default(),
            id: PhantomData,
        }
    }
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<I: Id> Names<I> {
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I> {
        (0..self.len()).map(I::new)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.ids().map(|id| &self[id])
    }

    /// The names of many ids, faster than indexing when they are scattered.
    pub fn of(&self, ids: impl IntoIterator<Item = I>) -> impl Iterator<Item = &str> {
        let mut ids = ids.into_iter().fuse();
        let batch = move || {
            let bounds = |id: I| (self.bounds[id.index()], self.bounds[id.index() + 1]);
            let batch: Vec<I> = ids.by_ref().take(BATCH).collect();
            let ranges: Vec<_> = batch.into_iter().map(bounds).collect();
            let names: Vec<&str> = ranges.into_iter().map(|(start, end)| &self.text[start..end]).collect();
            (!names.is_empty()).then_some(names)
        };
        std::iter::from_fn(batch).flatten()
    }

    /// The ids of many names, faster than [`Self::find`] for each.
    pub fn find_all(&self, names: &[impl AsRef<str>]) -> Result<Vec<I>> {
        let mut ids = Vec::with_capacity(names.len());
        for batch in names.chunks(BATCH) {
            let hashes: Vec<u32> = batch.iter().map(|name| self.hasher.hash_one(name.as_ref()) as u32).collect();
            let likely =
                |hash| self.table.find(widen(hash), |entry| entry.1 == hash).map(|entry| I::new(entry.0 as usize));
            let likely: Vec<I> = hashes.into_iter().filter_map(likely).collect();
            if self.of(likely.iter().copied()).eq(batch.iter().map(AsRef::as_ref)) {
                ids.extend(likely);
            } else {
                batch.iter().try_for_each(|name| self.find(name.as_ref()).map(|id| ids.push(id)))?;
            }
        }
        Ok(ids)
    }

    fn lookup(&self, hash: u32, name: &str) -> Option<I> {
        let same = |&(id, other): &(u32, u32)| other == hash && &self[I::new(id as usize)] == name;
        self.table.find(widen(hash), same).map(|&(id, _)| I::new(id as usize))
    }

    pub fn get(&self, name: &str) -> Option<I> {
        self.lookup(self.hasher.hash_one(name) as u32, name)
    }

    /// The id of `name`, or an error with the nearest known name.
    pub fn find(&self, name: &str) -> Result<I> {
        self.get(name).ok_or_else(|| self.unknown(name))
    }

    pub fn unknown(&self, name: &str) -> Error {
        Error::new(format!("unknown {} `{}`", I::NOUN, crate::text::abridge(name, 80))).suggest(name, self.iter())
    }

    /// The id of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> I {
        let hash = self.hasher.hash_one(name) as u32;
        self.lookup(hash, name).unwrap_or_else(|| {
            let id = self.len();
            self.text.push_str(name);
            self.bounds.push(self.text.len());
            self.table.insert_unique(widen(hash), (id as u32, hash), |&(_, hash)| widen(hash));
            I::new(id)
        })
    }
}

impl<I: Id> std::ops::Index<I> for Names<I> {
    type Output = str;

    fn index(&self, id: I) -> &str {
        &self.text[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }
}

impl<I: Id, T: AsRef<str>> FromIterator<T> for Names<I> {
    fn from_iter<It: IntoIterator<Item = T>>(names: It) -> Self {
        let mut all = Self::default();
        for name in names {
            all.intern(name.as_ref());
        }
        all
    }
}

#[test]
fn batches_give_what_single_look_ups_give() {
    // So many names that some share the part of their hash that the table keeps.
    let all: Vec<String> = (0..300_000).map(|number| format!("é{number}")).collect();
    let names: Names<usize> = all.iter().collect();
    assert!(names.find_all(&all).unwrap().into_iter().eq(0..all.len()));
    assert!(names.of(names.ids().rev()).eq(all.iter().rev()));
    assert_eq!(names.find_all(&["é7", "nobody", "é8"]).unwrap_err().message(), "unknown item `nobody`");
}
