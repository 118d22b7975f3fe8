//! Justified envy, counted from sorted priorities rather than over pairs of students.
//!
//! Envy is justified only if the student could take the other's seat with every ceiling kept.

use super::priorities::Priorities;
use super::witness::{Finding, Witness};
use crate::model::{Contract, LimitId, Outcome, ProjectId, StudentId, Usage};
use hashbrown::HashSet;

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

/// Those whom a student outranks at a project, if a ceiling keeps her from simply joining it.
struct Restricted {
    limit: LimitId,
    /// Those whose seat she could take with every ceiling kept, best first.
    replaceable: Vec<StudentId>,
}

/// `None` if she could take the seat of any of the `outranked`.
fn restriction(
    outcome: &Outcome,
    usage: &mut Usage,
    (student, project): (StudentId, ProjectId),
    outranked: &[(u32, StudentId)],
) -> Option<Restricted> {
    if outranked.is_empty() || usage.is_unlimited() {
        return None;
    }
    let own = outcome.places_of(std::iter::once(student));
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
        for contract in lists.better(student, outcome.project_of(student)) {
            let (project, outranked) = (contract.project, members.outranked(contract));
            let Some(&(_, worst)) = outranked.last() else { continue };
            let envied = match restriction(outcome, &mut usage, (student, project), outranked) {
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
    // Where a limit lets a student take only some seats, each pair is listed. Elsewhere they are only counted.
    let (mut usage, mut listed_pairs, mut unrestricted) = (Usage::of(outcome), HashSet::new(), HashSet::new());
    for student in instance.students.ids() {
        let (place, mut envied) = (outcome.project_of(student), 0);
        let own = place.map(|project| (project, priorities.at(student, project)));
        for contract in lists.better(student, place) {
            let outranked = members.outranked(contract);
            if let Some(Restricted { replaceable, .. }) =
                restriction(outcome, &mut usage, (student, contract.project), outranked)
            {
                envied += replaceable.len();
                listed_pairs.extend(replaceable.into_iter().map(|other| (student, other)));
                continue;
            }
            let outranked = outranked.len();
            if outranked > 0 && !usage.is_unlimited() {
                unrestricted.insert((student, contract.project));
            }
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
    let is_counted_twice = |&&(student, other): &&(StudentId, StudentId)| match outcome.project_of(student) {
        _ if listed_pairs.contains(&(other, student)) => student < other,
        Some(own) => unrestricted.contains(&(other, own)) && priorities.at(other, own) < priorities.at(student, own),
        None => false,
    };
    envy.pairs -= listed_pairs.iter().filter(is_counted_twice).count() as u64;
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
