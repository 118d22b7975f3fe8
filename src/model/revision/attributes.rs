//! The attributes of a revision.

use super::Revision;
use crate::error::Result;
use crate::model::{Attribute, Attributes, Datum, Exposure, Id, Limit, Owner, SUPERVISORS_LIMITS, StudentId, rules};
use rpds::{HashTrieMap, Vector};

#[derive(Clone, Default)]
pub struct Changed {
    /// The keys that the original lacks.
    added: Vector<String>,
    /// By key and slot. `None` takes a value away.
    values: HashTrieMap<String, HashTrieMap<usize, Option<Datum>>>,
}

impl Revision {
    pub fn attribute_keys(&self, owner: Owner) -> impl Iterator<Item = &String> {
        self.original.attributes().of(owner).keys().chain(&self.attributes[owner as usize].added)
    }

    pub fn attribute(&self, owner: Owner, slot: usize, key: &str) -> Option<&Datum> {
        match self.attributes[owner as usize].values.get(key).and_then(|values| values.get(&slot)) {
            Some(changed) => changed.as_ref(),
            None => self.original.attributes().of(owner).get(key)?.get(slot),
        }
    }

    pub fn set_attribute(&mut self, owner: Owner, slot: usize, key: &str, datum: Option<Datum>) -> Result<()> {
        if owner == Owner::Resource && SUPERVISORS_LIMITS.contains(&key) {
            rules::supervisors_bound(key, &self.kind(Id::new(slot)).name, datum.as_ref())?;
        }
        let (original, changed) = (self.original.attributes().of(owner), &mut self.attributes[owner as usize]);
        if !original.contains_key(key) && !changed.values.contains_key(key) {
            owner.require_key(key, original.len() + changed.added.len())?;
            changed.added.push_back_mut(key.to_owned());
        }
        let values = changed.values.get(key).cloned().unwrap_or_default();
        changed.values.insert_mut(key.to_owned(), values.insert(slot, datum));
        Ok(())
    }

    /// Fails unless the student has every weight that the limits use. It must follow each change of her attributes.
    pub fn require_weights(&self, student: StudentId) -> Result<()> {
        self.original.rules.limits.iter().filter_map(Limit::weight_key).try_for_each(|key| {
            rules::require_weight(key, self.student_name(student), self.attribute(Owner::Student, student.index(), key))
        })
    }

    pub(super) fn finish_attributes(&self) -> Attributes {
        fn indices<I: Id>(ids: Vec<Option<I>>) -> Vec<Option<u32>> {
            ids.into_iter().map(|id| Some(id?.index() as u32)).collect()
        }
        let (mut attributes, ids) = (
            Attributes::default(),
            [indices(self.students.ids()), indices(self.projects.ids()), indices(self.kinds.ids())],
        );
        for (owner, ids) in Owner::ALL.into_iter().zip(ids) {
            for key in self.attribute_keys(owner) {
                let (original, changed) =
                    (self.original.attributes().of(owner).get(key), self.attributes[owner as usize].values.get(key));
                let kept = original.into_iter().flat_map(Attribute::iter);
                let kept = kept.filter(|(slot, _)| changed.is_none_or(|changed| !changed.contains_key(slot)));
                let given = changed.into_iter().flatten().filter_map(|(&slot, datum)| Some((slot, datum.as_ref()?)));
                let values = kept.chain(given).filter_map(|(slot, datum)| Some((ids[slot]?, datum.clone())));
                let exposure = original.map_or(Exposure::Declared, |original| original.exposure);
                attributes.insert(owner, key, Attribute::new(values.collect(), exposure));
            }
        }
        attributes
    }
}
