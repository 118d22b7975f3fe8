//! Justified envy, counted from sorted priorities rather than over pairs of students.

use super::priorities::Priorities;
use super::witness::{Finding, Witness};
use crate::model::{Contract, Outcome, ProjectId, StudentId};

/// Each project's students of a group with their tiers there, best first.
struct Members(Vec<Vec<(u32, StudentId)>>);

impl Members {
    fn new(outcome: &Outcome, priorities: &Priorities, group: impl Iterator<Item = StudentId>) -> Self {
        let mut members = vec![vec![]; outcome.instance.projects.len()];
        for student in group {
            if let Some(project) = outcome.project_of(student) {
                members[project].push((priorities.at(student, project), student));
            }
        }
        members.iter_mut().for_each(|members| members.sort_unstable());
        Self(members)
    }

    /// Those whom the contract's project likes strictly less than its student.
    fn outranked(&self, contract: &Contract) -> &[(u32, StudentId)] {
        let members = &self.0[contract.project];
        &members[members.partition_point(|&(tier, _)| tier <= contract.priority)..]
    }
}

pub fn fair(outcome: &Outcome, group: &[StudentId]) -> Finding {
    let (lists, mut finding) = (outcome.instance.all_lists(), Finding::default());
    let priorities = Priorities::new(outcome);
    let members = Members::new(outcome, &priorities, group.iter().copied());
    let is_open = |student: &StudentId| !outcome.reserved.is_empty() && !outcome.reserved.contains_key(student);
    let unreserved = Members::new(outcome, &priorities, group.iter().copied().filter(is_open));
    for &student in group {
        for contract in lists.better(student, outcome.project_of(student)) {
            if let Some(&(_, worst)) = members.outranked(contract).last() {
                let envied = unreserved.outranked(contract).last().map_or(worst, |entry| entry.1);
                let reserve = outcome.reserved.get(&envied).cloned();
                finding.add(|| Witness::Envy { student, project: contract.project, envied, reserve });
            }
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
    students.filter(|&student| lists.better(student, outcome.project_of(student)).iter().any(envies)).count()
}

#[derive(Default)]
pub struct Envy {
    /// Unordered pairs of students with envy in at least one direction.
    pub pairs: u64,
    pub envious_students: usize,
    /// The most students whom one student envies.
    pub most_envied: usize,
}

/// A matched student who envies somebody at another project.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Grievance {
    /// Her own and the other project, in declared order.
    projects: (ProjectId, ProjectId),
    /// Her tiers at the two.
    first_tier: u32,
    is_at_second: bool,
    second_tier: u32,
}

pub fn measure(outcome: &Outcome) -> Envy {
    let (instance, mut envy, mut grievances) = (&outcome.instance, Envy::default(), vec![]);
    let lists = instance.all_lists();
    let priorities = Priorities::new(outcome);
    let members = Members::new(outcome, &priorities, instance.students.ids());
    for student in instance.students.ids() {
        let (place, mut envied) = (outcome.project_of(student), 0);
        let own = place.map(|project| (project, priorities.at(student, project)));
        for contract in lists.better(student, place) {
            let outranked = members.outranked(contract).len();
            envied += outranked;
            if let Some(own) = own.filter(|_| outranked > 0) {
                let other = (contract.project, contract.priority);
                let (first, second) = (own.min(other), own.max(other));
                let projects = (first.0, second.0);
                grievances.push(Grievance {
                    projects,
                    first_tier: first.1,
                    is_at_second: own == second,
                    second_tier: second.1,
                });
            }
        }
        envy.pairs += envied as u64;
        envy.envious_students += usize::from(envied > 0);
        envy.most_envied = envy.most_envied.max(envied);
    }
    grievances.sort_unstable();
    envy.pairs -= grievances.chunk_by(|a, b| a.projects == b.projects).map(mutual).sum::<u64>();
    envy
}

/// Pairs who envy each other across two projects: one at the second who is strictly better at the
/// first, and strictly worse at the second. A sweep with a Fenwick tree.
fn mutual(grievances: &[Grievance]) -> u64 {
    let mut tiers: Vec<u32> = grievances.iter().filter(|g| g.is_at_second).map(|g| g.second_tier).collect();
    tiers.sort_unstable_by(|a, b| b.cmp(a));
    let (mut tree, mut pairs) = (vec![0u64; tiers.len() + 1], 0);
    for grievance in grievances {
        let mut at = tiers.partition_point(|&tier| tier > grievance.second_tier);
        if grievance.is_at_second {
            at += 1;
            while at < tree.len() {
                tree[at] += 1;
                at += at & at.wrapping_neg();
            }
        } else {
            while at > 0 {
                pairs += tree[at];
                at &= at - 1;
            }
        }
    }
    pairs
}
