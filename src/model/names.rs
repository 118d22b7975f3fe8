//! Names and their ids, in one buffer.

use super::Id;
use crate::error::{Error, Result};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;
use std::marker::PhantomData;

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
