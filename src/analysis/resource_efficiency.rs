//! Resource efficiency: no resource is at a project when everybody prefers another that could use it.

use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::{Placements, Program};
use crate::model::{Allocation, Component, Instance, Outcome, ProjectId, Usage};
use hashbrown::HashSet;
use std::iter::once;

/// Pairs of a project and one that everybody likes less.
type Unanimous = HashSet<(ProjectId, ProjectId)>;

pub fn resource_efficient(outcome: &Outcome, context: &Context) -> Result<Finding> {
    let (instance, mut unanimous) = (&outcome.instance, unanimous(&outcome.instance, context)?);
    keep_those_within_limits(outcome, &mut unanimous);
    if unanimous.is_empty() {
        return Ok(Finding::default());
    }
    // A matching without an allocation passes if any allocation that seats it does.
    let (given, mut allocation) = (outcome.loaded() != Some(false), outcome.allocation.clone());
    for resource in instance.resources.ids().filter(|_| !given) {
        allocation
            .likely_project(resource)
            .into_iter()
            .for_each(|project| allocation.fix(instance, resource, project, 0));
    }
    let (network, mut finding) = (instance.network(), Finding::default());
    let mut mendable = vec![given.then_some(false); network.components.len()];
    for resource in instance.resources.ids() {
        let Some(project) = allocation.project_of(resource) else { continue };
        let mut others = instance.kind(resource).seats().iter().map(|&(other, _)| other);
        let may_move = |other: ProjectId| {
            let mut without = allocation.clone();
            without.release(instance, resource);
            instance.kind(resource).max_projects.is_none() || without.is_allowed(instance, resource, other)
        };
        let Some(better) = others.find(|&other| {
            unanimous.contains(&(other, project)) && allocation.can_grow(instance, other) && may_move(other)
        }) else {
            continue;
        };
        let component = network.home[project].0;
        if mendable[component].is_none() {
            mendable[component] = Some(can_be_efficient(outcome, &network.components[component], &unanimous, context)?);
        }
        if mendable[component] == Some(false) {
            finding.add(|| Witness::Misplaced { resource, project, better });
        }
    }
    Ok(finding)
}

/// A resource's students would move with it, so a pair counts only if the limits let each of them move.
fn keep_those_within_limits(outcome: &Outcome, unanimous: &mut Unanimous) {
    let mut usage = Usage::of(outcome);
    if usage.is_unlimited() {
        return;
    }
    let members = super::loads::Loads::new(outcome).members;
    unanimous.retain(|&(better, project)| {
        let mut movers = members[project].iter();
        movers.all(|&student| usage.broken_by_move(once((student, project)), once((student, better))).is_none())
    });
}

/// Only pairs that share a resource are looked at.
fn unanimous(instance: &Instance, context: &Context) -> Result<Unanimous> {
    let (lists, mut takers) = (instance.all_lists(), vec![0; instance.projects.len()]);
    instance
        .students
        .ids()
        .flat_map(|student| lists.each_contract(student))
        .for_each(|contract| takers[contract.project] += 1);
    let mut pairs = Unanimous::new();
    for component in instance.network().components.iter().filter(|_| !instance.students.is_empty()) {
        for edges in &component.edges_of_class {
            let projects = edges.iter().map(|&edge| component.projects[component.edges[edge].project]);
            for better in projects.clone().filter(|&project| takers[project] == instance.students.len()) {
                pairs.extend(projects.clone().map(|project| (better, project)));
            }
        }
    }
    let (mut pairs, mut ranks) = (Vec::from_iter(pairs), vec![u32::MAX; takers.len()]);
    for student in instance.students.ids() {
        if pairs.is_empty() {
            break;
        }
        context.poll()?;
        lists.list(student).iter().for_each(|choice| ranks[choice.project] = choice.rank);
        pairs.retain(|&(better, project)| ranks[better] < ranks[project]);
        lists.list(student).iter().for_each(|choice| ranks[choice.project] = u32::MAX);
    }
    Ok(pairs.into_iter().collect())
}

fn can_be_efficient(
    outcome: &Outcome,
    component: &Component,
    unanimous: &Unanimous,
    context: &Context,
) -> Result<bool> {
    let (instance, mut program) = (&outcome.instance, Program::default());
    let placements = Placements::new(&mut program, instance, component, &Allocation::empty(instance));
    // For each project, the reasons for which it can take no more.
    let mut sated = vec![];
    for (index, &project) in component.projects.iter().enumerate() {
        let terms = instance.terms[project];
        let beyond_own = |seats: u32| u64::from(seats.saturating_sub(terms.seats));
        let need = beyond_own(outcome.head_count(project));
        program.at_least(placements.seats(index, need), need as i64);
        let by_seats = terms.max_students.map(beyond_own).map(|most| (placements.seats(index, most), most));
        let by_resources = terms.max_resources.map(|most| (placements.held(index), u64::from(most)));
        let reason = |(mut sum, most): (Vec<_>, u64)| {
            let reached = program.variable(1);
            sum.push((reached, -(most as i64)));
            program.at_least(sum, 0);
            reached
        };
        sated.push(by_seats.into_iter().chain(by_resources).map(reason).collect::<Vec<_>>());
    }
    for (class, edges) in component.edges_of_class.iter().enumerate() {
        let (copies, project) = (component.classes[class].len() as i64, |edge: usize| component.edges[edge].project);
        for (&edge, placed) in edges.iter().zip(placements.used(class)) {
            let is_better =
                |&other: &usize| unanimous.contains(&(component.projects[other], component.projects[project(edge)]));
            for &better in edges.iter().filter(|&&other| is_better(&project(other))) {
                let mut excuses = sated[project(better)].clone();
                // The only copy at a project can always move, as it frees that project.
                if let Some(is_barred) = placements.is_barred(&mut program, better) {
                    program.at_least(vec![placed, (is_barred, -2)], 0);
                    excuses.push(is_barred);
                }
                program.at_most(excuses.into_iter().map(|excuse| (excuse, -copies)).chain([placed]).collect(), 0);
            }
        }
    }
    Ok(program.satisfy(context)?.is_some())
}
