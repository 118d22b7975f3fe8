//! Places for the unmatched at projects that they did not list.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Acceptance, Action, Outcome, ProjectId, StudentId, Usage};
use std::collections::BTreeSet;
use std::sync::Arc;

/// It keeps the market's ceilings, and the limits that the policy gave to `optimal`.
/// A team's unmatched members go together, and without a joint list only to where its others are.
pub fn fill(outcome: &Outcome, context: &Context) -> Result<Outcome> {
    let (instance, commitments) = (&outcome.instance, &outcome.instance.commitments);
    let is_unmatched = |&student: &StudentId| outcome.project_of(student).is_none() && !outcome.is_waiting(student);
    let unmatched: Vec<_> = outcome.order.sequence.iter().copied().filter(is_unmatched).collect();
    let (acceptance, lists) = (Acceptance::new(&**instance, unmatched.iter().copied()), instance.lists_of(&unmatched));
    let (mut next, mut seating, task) =
        (outcome.clone(), Seating::new(outcome, context), context.task("filling", unmatched.len()));
    let (mut usage, mut own_usage) = (Usage::of(outcome), Usage::under(&outcome.policy_rules, outcome));
    let closed: BTreeSet<ProjectId> = outcome.closed.iter().map(|closure| closure.project).collect();
    let open =
        instance.projects.ids().filter(|project| !closed.contains(project) && outcome.shut_by(*project).is_none());
    let (mut by_size, mut filled): (BTreeSet<_>, _) =
        (open.map(|project| (outcome.head_count(project), project)).collect(), vec![]);
    for group in unmatched
        .chunk_by(|&a, &b| commitments.team_of(a).is_some() && commitments.team_of(a) == commitments.team_of(b))
    {
        task.step()?;
        let team = commitments.team_of(group[0]).filter(|team| !lists.wishes().joint.contains_key(team));
        let with_others =
            team.and_then(|team| commitments.members(team).iter().find_map(|&member| outcome.project_of(member)));
        let (size, mut full, mut found) = (group.len() as u32, vec![], None);
        for &(students, project) in &by_size {
            let places = group.iter().map(|&student| (student, project));
            let is_possible = with_others.is_none_or(|there| there == project)
                && (students > 0 || size >= instance.terms[project].min_students)
                && group.iter().all(|&student| acceptance.priority(student, project).is_some())
                && usage.blocker_of_all(places.clone()).is_none()
                && own_usage.broken_by_move(std::iter::empty(), places).is_none();
            if is_possible && seating.admit_many(project, size)? {
                found = Some((students, project));
                break;
            }
            full.extend((is_possible && size == 1).then_some((students, project)));
        }
        full.iter().chain(&found).for_each(|entry| _ = by_size.remove(entry));
        if let Some((students, project)) = found {
            by_size.insert((students + size, project));
            for &student in group {
                next.place(student, Some(project));
                usage.add(student, project);
                own_usage.add(student, project);
            }
            filled.extend(group);
        }
    }
    Arc::make_mut(&mut next.filled).extend(&filled);
    next.begin(Action::Fill(filled));
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}
