//! Growing cutoffs (Aziz, Baychkov and Biró).
//!
//! Each project admits a prefix of its ranking, and each student takes her best admitting project.
//! Round after round, in declared order, a project admits its next applicant if the matching then
//! stays feasible and within the limits. Any prefixes give a fair matching; at the end none can grow.

use super::{applicants, chosen};
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::mechanism::abilities;
use crate::model::{Mechanism, Outcome, ProjectId, StudentId, Usage};
use std::collections::BTreeSet;

pub fn cutoff(outcome: &Outcome, students: &[StudentId], context: &Context) -> Result<Outcome> {
    let (queue, instance) = (abilities::CUTOFF.queue(outcome, students)?, &outcome.instance);
    let (lists, mut seating) = (outcome.open_lists(&queue), Seating::new(outcome, context));
    let applicants = applicants(lists, &queue, instance.projects.len());
    let task = context.task("growing cutoffs", applicants.iter().map(Vec::len).sum());
    let (network, mut admitted, mut choices) =
        (seating.network(), vec![0; applicants.len()], vec![usize::MAX; queue.len()]);
    // A project that was refused waits until a student leaves its component or its applicant moves.
    let mut refused = vec![vec![]; network.components.len()];
    // One that a limit refused waits until anybody moves.
    let (mut usage, mut limited) = (Usage::of(outcome), vec![]);
    let mut due: BTreeSet<(usize, ProjectId)> = instance.projects.ids().map(|project| (0, project)).collect();
    while let Some((round, project)) = due.pop_first() {
        let Some(&(standing, choice)) = applicants[project].get(admitted[project]) else { continue };
        let (turn, mut woken) = (standing.turn(), vec![project]);
        let contracts = lists.contracts(queue[turn]);
        if choice < choices[turn] {
            let from = contracts.get(choices[turn]).map(|contract| contract.project);
            let (student, place) = (queue[turn], from.map(|from| (queue[turn], from)));
            usage.remove_all(place.into_iter());
            let is_blocked = usage.blocker(student, project).is_some();
            usage.add_all(place.into_iter());
            if is_blocked {
                limited.push(project);
                continue;
            }
            let fits = match from {
                Some(from) => seating.could_move(from, project)?,
                None => seating.has_room(project)?,
            };
            if !fits {
                refused[network.home[project].0].push(project);
                continue;
            }
            if let Some(from) = from {
                seating.release(from, 1)?;
                usage.remove(student, from);
                woken.append(&mut limited);
                woken.append(&mut refused[network.home[from].0]);
            }
            seating.admit(project)?;
            usage.add(student, project);
            choices[turn] = choice;
            let is_next =
                |&other: &ProjectId| applicants[other].get(admitted[other]).is_some_and(|next| next.0.turn() == turn);
            woken.extend(contracts.iter().map(|contract| contract.project).filter(is_next));
        }
        task.step()?;
        admitted[project] += 1;
        due.extend(woken.into_iter().map(|other| (round + usize::from(other <= project), other)));
    }
    let places = chosen(lists, &queue, &choices);
    let mut next = outcome.after_turn(Mechanism::Cutoff, queue, &places);
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}
