//! Justified envy, and the property `fair`.
//!
//! Envy is justified only if the student could take the other's seat with every ceiling kept.

use super::priorities::Priorities;
use super::witness::{Finding, Witness};
use crate::model::{Contract, LimitId, Outcome, StudentId, Usage};

/// Each project's students of a group with their tiers there, best first.
pub(super) struct Members(Vec<Vec<(u32, StudentId)>>);

impl Members {
    pub fn new(outcome: &Outcome, priorities: &Priorities, group: impl Iterator<Item = StudentId>) -> Self {
        let mut members = vec![vec![]; outcome.instance.projects.len()];
        for student in group {
            for &project in outcome.projects_of(student) {
                members[project].push((priorities.at(student, project), student));
            }
        }
        members.iter_mut().for_each(|members| members.sort_unstable());
        Self(members)
    }

    /// Those whom the contract's project likes strictly less than its student.
    pub fn outranked(&self, contract: &Contract) -> &[(u32, StudentId)] {
        let members = &self.0[contract.project];
        &members[members.partition_point(|&(tier, _)| tier <= contract.priority)..]
    }
}

/// Those whom a student outranks at a project, if a ceiling keeps her from simply joining it.
pub(super) struct Restricted {
    limit: LimitId,
    /// Those whose seat she could take with every ceiling kept, best first.
    pub replaceable: Vec<StudentId>,
}

/// `None` if she could take the seat of any of the `outranked`.
pub(super) fn restriction(
    outcome: &Outcome,
    usage: &mut Usage,
    student: StudentId,
    contract: &Contract,
    outranked: &[(u32, StudentId)],
) -> Option<Restricted> {
    if outranked.is_empty() || usage.is_unlimited() {
        return None;
    }
    let (project, given_up) = (contract.project, outcome.given_up_for(student, contract));
    let own = given_up.iter().map(|&left| (student, left));
    usage.remove_all(own.clone());
    let restricted = usage.blocker(student, project).map(|limit| {
        let is_replaceable = |&other: &StudentId| {
            usage.remove(other, project);
            let fits = usage.blocker(student, project).is_none();
            usage.add(other, project);
            fits
        };
        Restricted { limit, replaceable: outranked.iter().map(|&(_, other)| other).filter(is_replaceable).collect() }
    });
    usage.add_all(own);
    restricted
}

pub fn fair(outcome: &Outcome, group: &[StudentId]) -> Finding {
    let (lists, mut finding) = (outcome.instance.all_lists(), Finding::default());
    let priorities = Priorities::new(outcome);
    let members = Members::new(outcome, &priorities, group.iter().copied());
    let is_open = |student: &StudentId| !outcome.reserved.is_empty() && !outcome.reserved.contains_key(student);
    let unreserved = Members::new(outcome, &priorities, group.iter().copied().filter(is_open));
    let mut usage = Usage::of(outcome);
    for &student in group {
        for contract in outcome.better_contracts(lists, student).iter() {
            let (project, outranked) = (contract.project, members.outranked(contract));
            let Some(&(_, worst)) = outranked.last() else { continue };
            let envied = match restriction(outcome, &mut usage, student, contract, outranked) {
                None => unreserved.outranked(contract).last().map_or(worst, |entry| entry.1),
                Some(Restricted { replaceable, .. }) if let Some(&last) = replaceable.last() => last,
                Some(Restricted { limit, .. }) => {
                    let explained = finding.explained.get_or_insert_default();
                    explained.add(|| Witness::ExplainedEnvy { student, project, envied: worst, limit });
                    continue;
                }
            };
            finding.add(|| Witness::Envy { student, project, envied, reserve: outcome.reserved.get(&envied).cloned() });
        }
    }
    finding
}

/// The students who envy somebody whose seat is not a reserved one.
pub fn unexplained_envy(outcome: &Outcome) -> usize {
    let (students, lists) = (outcome.instance.students.ids(), outcome.instance.all_lists());
    let members = Members::new(
        outcome,
        &Priorities::new(outcome),
        students.clone().filter(|student| !outcome.reserved.contains_key(student)),
    );
    let envies = |contract: &Contract| !members.outranked(contract).is_empty();
    students.filter(|&student| outcome.better_contracts(lists, student).iter().any(envies)).count()
}
