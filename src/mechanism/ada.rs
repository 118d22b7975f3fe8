//! Adaptive deferred acceptance (Goto, Kojima, Kurata, Tamura and Yokoo, 2017).
//!
//! A stage runs DA on the first t waiting students for growing t, until a project is forbidden.
//! Here one DA is extended by a student at a time. That adds at most one head, so that only one
//! component has to be asked again.

use super::Standing;
use super::da::Proposals;
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::mechanism::abilities;
use crate::model::{Mechanism, Outcome, Preferences, ProjectId, StudentId};

type Places = Vec<Option<ProjectId>>;

pub fn ada(outcome: &Outcome, students: &[StudentId], context: &Context) -> Result<Outcome> {
    let queue = abilities::ADA.queue(outcome, students)?;
    let (lists, quotas) = (outcome.open_lists(&queue), quotas(outcome));
    let mut seating = Seating::new(outcome, context);
    let shortcut =
        if context.solver.plain { None } else { uncontested(lists, &queue, quotas.clone(), &mut seating, context)? };
    let places = match shortcut {
        Some(places) => places,
        None => {
            seating = Seating::new(outcome, context);
            in_stages(outcome, lists, &queue, quotas, &mut seating, context)?
        }
    };
    let mut next = outcome.after_turn(Mechanism::Ada, queue, &places);
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}

fn quotas(outcome: &Outcome) -> Vec<u64> {
    let instance = &outcome.instance;
    let mut seats: Vec<u64> = instance.projects.ids().map(|project| outcome.allocation.seats(project)).collect();
    let mut free = vec![0; instance.kinds.len()];
    outcome.free_resources().for_each(|resource| free[instance.kind_of[resource]] += 1);
    for (kind, copies) in instance.kinds.iter().zip(free) {
        kind.seats().iter().for_each(|&(project, each)| seats[project] += copies * u64::from(each));
    }
    let quota = |project: ProjectId| instance.terms[project].capacity_with(seats[project]);
    instance.projects.ids().map(|project| quota(project).saturating_sub(outcome.head_count(project).into())).collect()
}

/// Until a student outranks somebody at a project that has met its quota, nobody can be displaced.
/// It is then of no account where stages end, and ADA is SD, which asks far fewer questions.
fn uncontested(
    lists: &Preferences,
    queue: &[StudentId],
    mut quotas: Vec<u64>,
    seating: &mut Seating,
    context: &Context,
) -> Result<Option<Places>> {
    let task = context.task("adaptive deferred acceptance", queue.len());
    let (mut worst, mut places) = (vec![None; quotas.len()], vec![None; queue.len()]);
    for (turn, &student) in queue.iter().enumerate() {
        task.step()?;
        for contract in lists.contracts(student) {
            let (project, standing) = (contract.project, Some(Standing::new(contract, turn)));
            if quotas[project] == 0 && standing < worst[project] {
                return Ok(None);
            }
            if quotas[project] > 0 && seating.admit(project)? {
                quotas[project] -= 1;
                worst[project] = standing.max(worst[project]);
                places[turn] = Some(project);
                break;
            }
        }
    }
    Ok(Some(places))
}

fn in_stages(
    outcome: &Outcome,
    lists: &Preferences,
    queue: &[StudentId],
    mut quotas: Vec<u64>,
    seating: &mut Seating,
    context: &Context,
) -> Result<Places> {
    let task = context.task("adaptive deferred acceptance", queue.len());
    for project in outcome.instance.projects.ids() {
        if quotas[project] > 0 && !seating.has_room(project)? {
            quotas[project] = 0;
        }
    }
    let (mut proposals, mut holding) = (Proposals::new(lists, queue, quotas), vec![]);
    for turn in 0..queue.len() {
        task.step()?;
        let Some(project) = proposals.add(turn) else { continue };
        let admitted = seating.admit(project)?;
        debug_assert!(admitted, "a project that is not forbidden has room");
        holding.push(project);
        let forbidden = seating.without_room(project, |other| proposals.has_vacancy(other))?;
        if !forbidden.is_empty() {
            forbidden.into_iter().for_each(|project| proposals.close(project));
            holding.drain(..).for_each(|project| proposals.make_final(project));
        }
    }
    Ok(proposals.places())
}
