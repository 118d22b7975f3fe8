//! Where each placed student stands at her project.

use crate::model::{Acceptance, Outcome, Preferences, ProjectId, StudentId};

pub struct Priorities<'a> {
    outcome: &'a Outcome,
    lists: &'a Preferences,
    /// For those whose place is no contract of their own.
    others: Acceptance<'a>,
}

impl<'a> Priorities<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let members = outcome.instance.commitments.teams().flat_map(|(_, members)| members);
        let others = Acceptance::new(&outcome.instance, members.chain(&*outcome.filled).copied());
        Self { outcome, lists: outcome.instance.all_lists(), others }
    }

    /// A student whom her project does not accept comes last.
    pub fn at(&self, student: StudentId, project: ProjectId) -> u32 {
        let is_other =
            || self.outcome.instance.commitments.team_of(student).is_some() || self.outcome.filled.contains(&student);
        let own = self.lists.contract(student, project).map(|contract| contract.priority);
        own.or_else(|| self.others.priority(student, project).filter(|_| is_other())).unwrap_or(u32::MAX)
    }
}
