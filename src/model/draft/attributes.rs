//! Attributes in a draft, by their owners' provisional ids.

use super::faults::Faults;
use super::mention::{Mention, Place};
use crate::error::Error;
use crate::model::{Attribute, Attributes, Datum, Exposure, Owner};
use indexmap::IndexMap;

/// Values with their owners, and where they were written.
type Values = Vec<(usize, Datum, Place)>;

#[derive(Default)]
pub struct Given([IndexMap<String, Values>; 3]);

impl Given {
    pub fn add(&mut self, owner: Owner, id: usize, key: Mention, datum: Datum, faults: &mut Faults) {
        let all = &mut self.0[owner as usize];
        match all.get_mut(key.name) {
            Some(values) => values.push((id, datum, key.place)),
            None => match owner.require_key(key.name, all.len()) {
                Ok(()) => _ = all.insert(key.name.to_owned(), vec![(id, datum, key.place)]),
                Err(error) => faults.add(key.place, || error),
            },
        }
    }

    /// `index` gives the final id for a provisional one.
    pub fn finish(self, index: impl Fn(Owner, usize) -> usize, faults: &mut Faults) -> Attributes {
        let mut attributes = Attributes::default();
        for (owner, all) in Owner::ALL.into_iter().zip(self.0) {
            for (key, mut values) in all {
                values.sort_by_key(|value| value.0);
                for pair in values.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
                    faults.add(pair[1].2, || Error::new(format!("the attribute `{key}` is repeated")));
                }
                let values = values.into_iter().map(|(id, datum, _)| (index(owner, id) as u32, datum));
                attributes.insert(owner, &key, Attribute::new(values.collect(), Exposure::Declared));
            }
        }
        attributes
    }
}
