//! Weak nonwastefulness: an unmatched student claims strongly if every allocation that seats the
//! matching leaves an empty seat at some project that she can have.
//!
//! Components are allocated independently, so she claims strongly if that is so within one of them.

use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::{Placements, Program, Seating, Sum};
use crate::model::{Allocation, Component, Outcome, ProjectId, StudentId, Usage};
use hashbrown::HashMap;

pub fn weakly_nonwasteful(outcome: &Outcome, group: &[StudentId], context: &Context) -> Result<Finding> {
    let (instance, lists) = (&outcome.instance, outcome.instance.all_lists());
    let (network, vacant) = (instance.network(), may_be_vacant(outcome));
    let mut seating = Seating::over_all_allocations(outcome, context);
    let (mut finding, mut known) = (Finding::default(), HashMap::new());
    let task = context.task("looking for strong claims", group.len());
    let mut usage = Usage::of(outcome);
    for &student in group {
        task.step()?;
        let can_open = |&project: &ProjectId| {
            instance.is_between_closings || !instance.terms[project].is_short(outcome.head_count(project) + 1)
        };
        if outcome.project_of(student).is_some() {
            continue;
        }
        let wanted = lists.each_contract(student).map(|contract| contract.project).filter(can_open);
        if !wanted.clone().any(|project| vacant[project]) {
            continue;
        }
        let is_allowed = |&project: &ProjectId| {
            usage.broken_by_move(std::iter::empty(), std::iter::once((student, project))).is_none()
        };
        let mut wanted: Vec<ProjectId> = wanted.filter(is_allowed).collect();
        wanted.sort_unstable_by_key(|&project| (network.home[project].0, project));
        let mut claims = Some(false);
        for projects in wanted.chunk_by(|&a, &b| network.home[a].0 == network.home[b].0) {
            if claims == Some(true) || !projects.iter().any(|&project| vacant[project]) {
                continue;
            }
            if !known.contains_key(projects) {
                known.insert(projects.to_vec(), if_decided(can_all_be_full(outcome, projects, &mut seating, context))?);
            }
            claims = match known[projects] {
                Some(true) => claims,
                Some(false) => Some(true),
                None => None,
            };
        }
        match claims {
            Some(true) => finding.add(|| Witness::StrongClaim { student }),
            Some(false) => {}
            None => finding = finding.and(Finding::undecided()),
        }
    }
    Ok(finding)
}

/// The projects that may have an empty seat once the outcome's own allocation is completed.
fn may_be_vacant(outcome: &Outcome) -> Vec<bool> {
    let instance = &outcome.instance;
    let mut vacant: Vec<bool> = instance.projects.ids().map(|project| outcome.empty_seats(project) > 0).collect();
    let mut free: Vec<_> = outcome.free_resources().collect();
    free.dedup_by_key(|resource| instance.kind_of[*resource]);
    free.into_iter().flat_map(|resource| outcome.candidates(resource)).for_each(|project| vacant[project] = true);
    vacant
}

/// Whether some allocation seats the matching and leaves no empty seat at `projects`, all of one component.
fn can_all_be_full(
    outcome: &Outcome,
    projects: &[ProjectId],
    seating: &mut Seating,
    context: &Context,
) -> Result<bool> {
    let (instance, mut open) = (&outcome.instance, vec![]);
    for &project in projects {
        if instance.terms[project].capacity_with(0) > outcome.head_count(project).into() {
            return Ok(false);
        }
        if seating.has_room(project)? {
            open.push(project);
        }
    }
    if open.is_empty() {
        return Ok(true);
    }
    let (network, mut program) = (instance.network(), Program::default());
    let component = &network.components[network.home[projects[0]].0];
    let placements = Placements::new(&mut program, instance, component, &Allocation::empty(instance));
    for (index, project) in component.projects.iter().enumerate() {
        let need = i64::from(outcome.head_count(*project)) - i64::from(instance.terms[*project].seats);
        let seats = placements.seats(index, need.max(0) as u64 + 1);
        if open.contains(project) { program.exactly(seats, need) } else { program.at_least(seats, need) }
    }
    forbid_idling(&mut program, outcome, component, &placements);
    Ok(program.satisfy(context)?.is_some())
}

/// A resource is idle only if the budget cannot pay for it, or if `max_resources` or its `max_projects` keep it from
/// each of its projects.
fn forbid_idling(program: &mut Program, outcome: &Outcome, component: &Component, placements: &Placements) {
    let at_most = |(index, &project): (usize, &ProjectId)| {
        let most = outcome.instance.terms[project].max_resources?;
        let (reached, mut held) = (program.variable(1), placements.held(index));
        held.push((reached, -i64::from(most)));
        program.at_least(held, 0);
        Some(reached)
    };
    let reached: Vec<_> = component.projects.iter().enumerate().map(at_most).collect();
    for (class, edges) in component.edges_of_class.iter().enumerate() {
        let copies = component.classes[class].len() as i64;
        let is_unaffordable = placements.is_unaffordable(program, class);
        let excuses = |&edge: &usize| {
            [reached[component.edges[edge].project], placements.is_barred(program, edge), is_unaffordable]
        };
        let excuses: Vec<_> = edges.iter().map(excuses).collect();
        if excuses.iter().any(|excuses| excuses.iter().all(Option::is_none)) {
            program.exactly(placements.used(class), copies);
            continue;
        }
        for excuses in excuses {
            let excused = excuses.into_iter().flatten().map(|excuse| (excuse, copies));
            program.at_least(placements.used(class).into_iter().chain(excused).collect::<Sum>(), copies);
        }
    }
}
