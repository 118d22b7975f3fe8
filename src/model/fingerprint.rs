//! A hash of what an instance means, whatever file it came from.
//!
//! Saved outcomes record it, so the bytes hashed here never change.

use super::{Datum, Id, Instance, Key, Ranking, Tenure};
use crate::named::Named;
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

#[derive(Default)]
struct Hasher(Sha256);

impl Hasher {
    fn number(&mut self, number: usize) {
        self.0.update((number as u64).to_le_bytes());
    }

    fn hexadecimal(self) -> String {
        self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn optional(&mut self, number: Option<u32>) {
        self.number(number.map_or(0, |number| number as usize + 1));
    }

    fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.update(text);
    }

    /// The order of a map's keys does not count, and 3 and 3.0 are the same.
    fn data(&mut self, value: &Value) {
        match value {
            Value::Object(map) => {
                self.text("map");
                self.number(map.len());
                for (key, value) in BTreeMap::from_iter(map) {
                    self.text(key);
                    self.data(value);
                }
            }
            Value::Array(items) => {
                self.text("list");
                self.number(items.len());
                items.iter().for_each(|item| self.data(item));
            }
            Value::Number(number) if number.is_f64() => self.text(&number.as_f64().unwrap_or_default().to_string()),
            other => self.text(&other.to_string()),
        }
    }

    fn pairs<I: Id>(&mut self, pairs: impl ExactSizeIterator<Item = (I, u32)>) {
        self.number(pairs.len());
        pairs.for_each(|(id, value)| self.number(id.index() << 32 | value as usize));
    }
}

impl Ranking {
    /// The same for rankings that mean the same.
    pub(super) fn digest(&self) -> [u8; 32] {
        let (mut hasher, mut named) = (Hasher::default(), self.named.clone());
        named.sort_unstable_by_key(|&(student, tier)| (tier, student));
        hasher.pairs(named.into_iter());
        hasher.optional(self.others);
        hasher.0.finalize().into()
    }
}

impl Instance {
    /// SHA-256 in hexadecimal. The order within a tie or among a resource's projects does not count.
    pub fn fingerprint(&self) -> String {
        let (mut hasher, lists) = (Hasher::default(), self.all_lists());
        let rankings: Vec<_> = self.rankings.iter().map(Ranking::digest).collect();
        let ranking = |id: Option<super::RankingId>| id.map_or([0; 32], |id| rankings[id]);
        for count in [self.students.len(), self.projects.len(), self.kinds.len()] {
            hasher.number(count);
        }
        for student in self.students.ids() {
            hasher.text(&self.students[student]);
            hasher.pairs(lists.strict_list(student).iter().map(|choice| (choice.project, choice.rank)));
        }
        for (name, terms) in self.projects.iter().zip(&self.terms) {
            hasher.text(name);
            hasher.0.update(ranking(terms.ranking));
            [Some(terms.seats), terms.max_students, terms.max_resources].into_iter().for_each(|n| hasher.optional(n));
        }
        hasher.0.update(ranking(self.priority));
        for kind in &self.kinds {
            hasher.text(&kind.name);
            hasher.optional(kind.count);
            hasher.pairs(kind.seats().iter().copied());
        }
        self.hash_constraints(&mut hasher);
        hasher.hexadecimal()
    }

    /// A part that a market lacks adds nothing.
    fn hash_constraints(&self, hasher: &mut Hasher) {
        let minimums = self.projects.ids().zip(&self.terms).map(|(project, terms)| (project, terms.min_students));
        let minimums: Vec<_> = minimums.filter(|minimum| minimum.1 > 0).collect();
        if !minimums.is_empty() {
            hasher.text("minimums");
            hasher.pairs(minimums.into_iter());
        }
        let mut tenures = Vec::from_iter(self.commitments.tenures());
        tenures.sort_by_key(|&(student, tenure)| (student, tenure.project()));
        for (student, tenure) in tenures {
            hasher.text(if matches!(tenure, Tenure::Held(_)) { "holds" } else { "assigned" });
            hasher.pairs([(student, tenure.project().index() as u32)].into_iter());
        }
        for statement in self.statements().into_iter().filter(|statement| statement.kind.is_hashed()) {
            hasher.text(statement.kind.name());
            hasher.text(&statement.name);
            hasher.data(&statement.value);
        }
        let mut teams: Vec<_> = self.commitments.teams().collect();
        teams.sort_unstable_by_key(|(_, members)| members[0]);
        for (team, members) in teams {
            let joint = self.all_lists().wishes().joint.get(&team);
            hasher.text("team");
            hasher.pairs(members.iter().map(|&member| (member, 0)));
            hasher.optional(joint.map(|list| list.len() as u32));
            for choice in joint.into_iter().flatten() {
                hasher.number(choice.rank as usize);
                choice.places.iter().for_each(|place| hasher.optional(place.map(|project| project.index() as u32)));
            }
        }
    }

    /// SHA-256 of these attributes, each of which the market has. 3 and 3.0 are the same value.
    pub(super) fn attribute_fingerprint(&self, keys: &[Key]) -> String {
        let mut hasher = Hasher::default();
        for (owner, key) in keys {
            let values = self.attributes().of(*owner)[key].iter();
            [*owner as usize, values.clone().count()].into_iter().for_each(|number| hasher.number(number));
            hasher.text(key);
            for (index, datum) in values {
                hasher.number(2 * index + usize::from(matches!(datum, Datum::Text(_))));
                hasher.text(&datum.to_string());
            }
        }
        hasher.hexadecimal()
    }
}
