//! How much justified envy there is, counted from sorted priorities rather than over all pairs of students.

use super::envy::{Members, Restricted, restriction};
use super::priorities::Priorities;
use crate::model::{Outcome, ProjectId, StudentId, Usage};
use hashbrown::{HashMap, HashSet};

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

/// With several places one student can envy another at several projects, so pairs are told apart one by one.
fn measure_pair_by_pair(outcome: &Outcome) -> Envy {
    let (instance, lists, priorities) = (&outcome.instance, outcome.instance.all_lists(), Priorities::new(outcome));
    let (members, mut usage) = (Members::new(outcome, &priorities, instance.students.ids()), Usage::of(outcome));
    // By student, the contracts by which she envies all whom she outranks. By project, those who have such a contract.
    let (mut envious_by, mut envious_at) =
        (vec![vec![]; instance.students.len()], vec![vec![]; instance.projects.len()]);
    // By student, those whom she envies under a limit, and those who so envy her.
    let (mut envies, mut is_envied_by) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
    for student in instance.students.ids() {
        for contract in outcome.better_contracts(lists, student).iter().filter(|own| !members.outranked(own).is_empty())
        {
            match restriction(outcome, &mut usage, student, contract, members.outranked(contract)) {
                Some(Restricted { replaceable, .. }) => {
                    replaceable.iter().for_each(|&other| is_envied_by.entry(other).or_default().push(student));
                    envies.entry(student).or_default().extend(replaceable);
                }
                None => {
                    envious_by[student].push(*contract);
                    envious_at[contract.project].push((contract.priority, student));
                }
            }
        }
    }
    envious_at.iter_mut().for_each(|students| students.sort_unstable());
    let (mut envy, mut last_met_by) = (Envy::default(), vec![None; instance.students.len()]);
    for student in instance.students.ids() {
        let mut is_new = |other: &StudentId| last_met_by[*other].replace(student) != Some(student);
        let outranked =
            envious_by[student].iter().flat_map(|contract| members.outranked(contract)).map(|entry| entry.1);
        let envied = outranked.chain(envies.remove(&student).unwrap_or_default()).filter(&mut is_new).count();
        let outranking = outcome.projects_of(student).iter().flat_map(|&project| {
            let own = priorities.at(student, project);
            envious_at[project].iter().take_while(move |entry| entry.0 < own).map(|entry| entry.1)
        });
        let envying = outranking.chain(is_envied_by.remove(&student).unwrap_or_default()).filter(is_new).count();
        envy.pairs += (envied + envying) as u64;
        envy.envious_students += usize::from(envied > 0);
        envy.most_envied = envy.most_envied.max(envied);
    }
    Envy { pairs: envy.pairs / 2, ..envy }
}

pub fn measure(outcome: &Outcome) -> Envy {
    if outcome.instance.has_several_places() {
        return measure_pair_by_pair(outcome);
    }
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
            if let Some(Restricted { replaceable, .. }) = restriction(outcome, &mut usage, student, contract, outranked)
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
