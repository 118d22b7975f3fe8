//! Where projects put some students, whether or not these list them.

use super::{Facts, Id, ProjectId, RankingId, StudentId};
use hashbrown::HashMap;
use std::ops::Deref;

pub struct Acceptance<F> {
    facts: F,
    tiers: HashMap<(RankingId, StudentId), u32>,
}

impl<F: Deref<Target = Facts>> Acceptance<F> {
    /// It takes time linear in the rankings, unless there are no `students`.
    pub fn new(facts: F, students: impl IntoIterator<Item = StudentId>) -> Self {
        let (mut students, mut tiers) = (students.into_iter().peekable(), HashMap::new());
        if students.peek().is_some() {
            let mut is_wanted = vec![false; facts.students.len()];
            students.for_each(|student| is_wanted[student] = true);
            for (id, ranking) in facts.rankings.iter().enumerate() {
                let wanted = ranking.named.iter().filter(|entry| is_wanted[entry.0]);
                tiers.extend(wanted.map(|&(student, tier)| ((RankingId::new(id), student), tier)));
            }
        }
        Self { facts, tiers }
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Her priority there as in a contract, if the project accepts her.
    pub fn priority(&self, student: StudentId, project: ProjectId) -> Option<u32> {
        let (facts, first) = (&*self.facts, self.facts.commitments.first_tier());
        match facts.ranking_id(project) {
            _ if facts.commitments.tenure_at(student, project).is_some() => Some(0),
            _ if !facts.rules.admits(student, project) => None,
            Some(id) => Some(first + self.tiers.get(&(id, student)).copied().or(facts.rankings[id].others)?),
            None => Some(first),
        }
    }
}
