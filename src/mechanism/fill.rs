//! Places for those who have one left, at projects that they did not list.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Acceptance, Action, Facts, Outcome, ProjectId, StudentId, Usage};
use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

struct Filler<'a> {
    next: Outcome,
    acceptance: Acceptance<&'a Facts>,
    seating: Seating<'a>,
    usage: Usage<'a>,
    /// Of the limits that the policy gave to `optimal`.
    own_usage: Usage<'a>,
    /// The projects that may have room, each with its students.
    by_size: BTreeSet<(u32, ProjectId)>,
}

impl Filler<'_> {
    /// Puts the students together at the emptiest project that can take them and that `is_open` to them.
    fn fill(&mut self, group: &[StudentId], is_open: impl Fn(ProjectId) -> bool) -> Result<bool> {
        let (size, mut full, mut found) = (group.len() as u32, vec![], None);
        for &(students, project) in &self.by_size {
            let places = group.iter().map(|&student| (student, project));
            let is_possible = is_open(project)
                && (students > 0 || size >= self.next.instance.terms[project].min_students)
                && group.iter().all(|&student| self.acceptance.priority(student, project).is_some())
                && self.usage.blocker_of_all(places.clone()).is_none()
                && self.own_usage.broken_by_move(std::iter::empty(), places).is_none();
            if is_possible && self.seating.admit_many(project, size)? {
                found = Some((students, project));
                break;
            }
            full.extend((is_possible && size == 1).then_some((students, project)));
        }
        full.iter().chain(&found).for_each(|entry| _ = self.by_size.remove(entry));
        let Some((students, project)) = found else { return Ok(false) };
        self.by_size.insert((students + size, project));
        for &student in group {
            self.next.add_place(student, project);
            self.usage.add(student, project);
            self.own_usage.add(student, project);
            Arc::make_mut(&mut self.next.filled).insert((student, project));
        }
        Ok(true)
    }
}

/// Each round gives one place to each student who has one left. It keeps the market's ceilings, and the limits that the
/// policy gave to `optimal`. A team's unmatched members go together, and without a joint list only to where its others are.
pub fn fill(outcome: &Outcome, context: &Context) -> Result<Outcome> {
    let (instance, commitments) = (&outcome.instance, &outcome.instance.commitments);
    let is_short = |&student: &StudentId| outcome.has_place_left(student) && !outcome.is_waiting(student);
    let short: Vec<_> = outcome.order.sequence.iter().copied().filter(is_short).collect();
    let (lists, task) = (instance.lists_of(&short), context.task("filling", short.len()));
    let closed: BTreeSet<ProjectId> = outcome.closed.iter().map(|closure| closure.project).collect();
    let open =
        instance.projects.ids().filter(|project| !closed.contains(project) && outcome.shut_by(*project).is_none());
    let mut filler = Filler {
        next: outcome.clone(),
        acceptance: Acceptance::new(&**instance, short.iter().copied()),
        seating: Seating::new(outcome, context),
        usage: Usage::of(outcome),
        own_usage: Usage::under(&outcome.policy_rules, outcome),
        by_size: open.map(|project| (outcome.head_count(project), project)).collect(),
    };
    let are_together =
        |&a: &_, &b: &_| commitments.team_of(a).is_some() && commitments.team_of(a) == commitments.team_of(b);
    let mut groups = VecDeque::from_iter(short.chunk_by(are_together));
    while let Some(group) = groups.pop_front() {
        let team = commitments.team_of(group[0]).filter(|team| !lists.wishes().joint.contains_key(team));
        let with_others =
            team.and_then(|team| commitments.members(team).iter().find_map(|&member| outcome.project_of(member)));
        let timetable = filler.next.projects_of(group[0]).to_vec();
        let is_open = |project| {
            with_others.is_none_or(|there| there == project)
                && timetable.iter().all(|&own| instance.schedule().clash(own, project).is_none())
        };
        match filler.fill(group, is_open)? && filler.next.has_place_left(group[0]) {
            true => groups.push_back(group),
            false => task.step()?,
        }
    }
    let Filler { mut next, mut seating, .. } = filler;
    let has_gained = |&student: &StudentId| next.projects_of(student) != outcome.projects_of(student);
    next.begin(Action::Fill(short.iter().copied().filter(has_gained).collect()));
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}
