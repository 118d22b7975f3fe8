//! Allocating for an expected demand, after Liu, Yahiro and Yokoo (2023).
//!
//! Stand-ins take seats round after round, and then the projects take what is left. In the end no
//! project has room, so every allocation that seats them all gives the same capacities.

use super::minimal::fix_witness;
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Action, Outcome, ProjectId};

/// Rounds in which no project fills up, after which several are tried at once.
const QUIET_ROUNDS: u32 = 64;

pub fn provide(outcome: &Outcome, lists: &[Vec<ProjectId>], context: &Context) -> Result<Outcome> {
    let mut seating = Seating::new(outcome, context);
    take_rounds(outcome, &mut seating, lists.iter().map(Vec::as_slice).collect(), context)?;
    let projects: Vec<_> = outcome.instance.projects.ids().collect();
    take_rounds(outcome, &mut seating, projects.chunks(1).collect(), context)?;
    Ok(fix_witness(outcome, &mut seating, Action::Provide(lists.len())))
}

/// Each list takes a seat at its first project with room, round after round, until none can.
fn take_rounds(
    outcome: &Outcome,
    seating: &mut Seating,
    mut lists: Vec<&[ProjectId]>,
    context: &Context,
) -> Result<()> {
    let (task, mut quiet) = (context.task("providing seats", lists.len()), 0);
    while !lists.is_empty() {
        quiet += 1;
        for list in &mut lists {
            context.poll()?;
            while let Some((&project, rest)) = list.split_first()
                && (outcome.shut_by(project).is_some() || !seating.admit(project)?)
            {
                (*list, quiet) = (rest, 0);
            }
            if list.is_empty() {
                task.step()?;
            }
        }
        lists.retain(|list| !list.is_empty());
        // If many rounds fit together then each fits in turn, so vast rooms need not fill seat by seat.
        let mut rounds = quiet;
        while rounds >= QUIET_ROUNDS
            && seating.admit_all(&lists.iter().map(|list| (list[0], rounds)).collect::<Vec<_>>())?
        {
            rounds = rounds.saturating_mul(2);
        }
        quiet %= QUIET_ROUNDS;
    }
    Ok(())
}
