//! A vector whose clones share every chunk that neither has changed.
//!
//! Scripts get a new outcome from each step, and a loop of small steps must not copy a city each time.

use super::Id;
use std::marker::PhantomData;
use std::sync::Arc;

const CHUNK: usize = 512;

#[derive(Clone)]
pub struct SharedVec<I, T> {
    chunks: Arc<Vec<Arc<Vec<T>>>>,
    id: PhantomData<I>,
}

impl Id for usize {
    const NOUN: &'static str = "item";

    fn new(index: usize) -> Self {
        index
    }

    fn index(self) -> usize {
        self
    }
}

impl<I: Id, T: Clone> SharedVec<I, T> {
    pub fn filled(value: T, length: usize) -> Self {
        let chunk = |start| Arc::new(vec![value.clone(); CHUNK.min(length - start)]);
        Self { chunks: Arc::new((0..length).step_by(CHUNK).map(chunk).collect()), id: PhantomData }
    }

    pub fn empty() -> Self {
        Self { chunks: Arc::default(), id: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.chunks.last().map_or(0, |last| (self.chunks.len() - 1) * CHUNK + last.len())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.chunks.iter().flat_map(|chunk| chunk.iter())
    }

    pub fn push(&mut self, value: T) {
        let chunks = Arc::make_mut(&mut self.chunks);
        match chunks.last_mut() {
            Some(last) if last.len() < CHUNK => Arc::make_mut(last).push(value),
            _ => chunks.push(Arc::new(vec![value])),
        }
    }
}

impl<I: Id, T> std::ops::Index<I> for SharedVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.chunks[id.index() / CHUNK][id.index() % CHUNK]
    }
}

impl<I: Id, T: Clone> std::ops::IndexMut<I> for SharedVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut Arc::make_mut(&mut Arc::make_mut(&mut self.chunks)[id.index() / CHUNK])[id.index() % CHUNK]
    }
}
