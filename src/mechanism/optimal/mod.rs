//! The best matching and allocation together.
//!
//! The objective is lexicographic: each goal is met among the optima of those before it. Then each applicant in turn
//! gets its best place, so that the result does not depend on which optimum was found first.
//!
//! Each module uses only those above it.
//!
//! | Module | Its job |
//! |---|---|
//! | `problem` | The variables, constraints and objective. |
//! | `flow` | Minimum-cost flow, which is enough without teams, minimums and resources that seat several. |
//! | `lagrangian` | An upper bound for the search. |
//! | `search` | Branch and bound, and heuristics, over what a flow cannot decide. |
//! | `ilp` | The integer program, for fairness and the limits that the others cannot keep. |
//! | `repair`, `rivals` | Feasible solutions to start from. |
//! | `strategy` | Which method runs when. |
//! | `conflict` | Why there is no solution. |

mod conflict;
mod deadline;
mod flow;
mod ilp;
mod lagrangian;
mod problem;
mod repair;
mod rivals;
mod search;
mod strategy;

pub use problem::{Goal, Limit, Objective};

use super::cover;
use crate::context::Context;
use crate::error::{Error, Result, if_decided};
use crate::model::{Mechanism, Outcome, StudentId};
use problem::{Problem, Stage, State};
use std::sync::Arc;
use strategy::Strategy;

pub fn optimal(outcome: &Outcome, students: &[StudentId], objective: &Objective, context: &Context) -> Result<Outcome> {
    let queue = &outcome.queue(students)?;
    let context = &context.bounded();
    let objective = &completed(objective, outcome)?;
    let mut problem = Problem::new(outcome, queue, objective.goals.contains(&Goal::EvenLoads));
    if let Some(limit) = objective.limits.iter().find(|limit| limit.is_hopeless(&problem)) {
        return Err(conflict::error(outcome, &[limit], false));
    }
    if objective.fair && problem.applicants.iter().any(|applicant| applicant.is_team()) {
        return Err(Error::new("`fair` has no meaning for teams").hint("team_da leaves the fewest blocking teams"));
    }
    let mut has_side_constraints = objective.fair;
    for limit in &objective.limits {
        has_side_constraints |= !limit.add_to(&mut problem, outcome);
    }
    let problem = &problem;
    let stages = &Stage::of_goals(&objective.goals, problem, outcome, queue);

    let strategy = Strategy { problem, stages, outcome, queue, objective, has_side_constraints, context };
    let mut state = State::new(problem, stages);
    let is_late = if_decided(strategy.solve(&mut state))?.is_none();
    let best = match &state.incumbent {
        Some(best) => best,
        None if state.is_infeasible => return Err(conflict::find(outcome, queue, objective, context)?),
        None => return Err(context.out_of_time()),
    };

    let values = problem::values(problem, stages, best);
    let mut next = outcome.after_turn(Mechanism::Optimal, queue.clone(), &problem.places(best));
    problem.leave_hints(best, &mut next.allocation);
    let mut next = cover(&next, &context.restarted())?;
    next.optimum = Some(Arc::new(problem::optimum(stages, &values, &state.bounds)));
    next.notes.extend(note(stages, &values, &state, is_late));
    Ok(next)
}

/// The objective with what goes without saying: placing students comes first, and supervisors' limits hold.
fn completed(objective: &Objective, outcome: &Outcome) -> Result<Objective> {
    let mut objective = objective.clone();
    if objective.goals.first().is_none_or(Goal::needs_matched_first) {
        objective.goals.insert(0, Goal::Matched);
    }
    objective.limits.extend(Limit::of_supervisors(outcome)?);
    Ok(objective)
}

/// Tells the user what was left unfinished.
fn note(stages: &[Stage], values: &[i64], state: &State, is_late: bool) -> Option<String> {
    if let Some(index) = (0..stages.len()).find(|&index| values[index] < state.bounds[index]) {
        let stage = &stages[index];
        let when = if is_late { " in time" } else { "" };
        let best = stage.shown(values[index]);
        let gap = stage.shown_gap(state.bounds[index] - values[index]);
        return Some(format!(
            "not proven optimal{when}: the best found has {best} {}, within a gap of {gap}",
            stage.unit
        ));
    }
    let ended = if is_late { "time ran out" } else { "the search stopped" };
    let unfinished = format!("optimal, but {ended} while choosing among equally good matchings by the order");
    (!state.are_ties_broken).then_some(unfinished)
}
