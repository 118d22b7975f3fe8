//! What is done between two waves of students.

use crate::model::{Action, Id, Outcome, ProjectId, StudentId, reads};
use std::cmp::Reverse;

/// Frees resources, at each project the largest and then the last declared first, while its students keep their
/// seats. Those that an earlier round left there stay.
pub fn release(outcome: &Outcome) -> Outcome {
    let (instance, mut next, mut freed) = (&outcome.instance, outcome.clone(), vec![]);
    for (project, mut resources) in instance.projects.ids().zip(outcome.holdings()) {
        let seats = |resource| u64::from(instance.kind(resource).seats_at(project).unwrap_or(0));
        let is_kept = |(_, step)| matches!(outcome.step(step).action, Action::Keep);
        resources.retain(|&resource| !outcome.allocation.origin(resource).is_some_and(is_kept));
        resources.sort_by_key(|&resource| Reverse((seats(resource), resource)));
        for resource in resources {
            let left = instance.terms[project].capacity_with(next.allocation.seats(project) - seats(resource));
            if left >= outcome.head_count(project).into() {
                freed.extend(outcome.allocation.origin(resource).map(|(_, step)| (resource, project, step)));
                next.allocation.release(instance, resource);
            }
        }
    }
    next.begin(Action::Release(freed));
    next
}

/// The projects that accept one of the students, who would rather be there than where she is.
pub fn oversubscribed(outcome: &Outcome, students: &[StudentId]) -> Vec<ProjectId> {
    let (lists, mut is_wanted) = (outcome.instance.lists_of(students), vec![false; outcome.instance.projects.len()]);
    for &student in students.iter().filter(|&&student| !outcome.is_waiting(student)) {
        for option in outcome.better(lists.applicant(student)) {
            let moving = option.seats().filter(|(member, contract)| !outcome.is_at(*member, contract.project));
            moving.for_each(|(_, contract)| is_wanted[contract.project] = true);
        }
    }
    outcome.instance.projects.ids().filter(|&project| is_wanted[project]).collect()
}

/// Whether no project ranks a student above somebody who comes earlier in the order.
pub fn in_priority_order(outcome: &Outcome) -> bool {
    let (instance, position) = (&outcome.instance, &outcome.order.position);
    reads::note_rankings(instance, reads::Part::Order);
    let in_force: std::collections::BTreeSet<_> =
        instance.projects.ids().filter_map(|p| instance.ranking_id(p)).collect();
    in_force.into_iter().all(|id| {
        let mut accepted = instance.rankings[id.index()].accepted(instance.students.len());
        accepted.sort_unstable_by_key(|&(student, _)| position[student]);
        accepted.is_sorted_by_key(|&(_, tier)| tier)
    })
}
