//! Why no result exists: a set of limits that conflict, found by a deletion filter.

use super::deadline::Deadline;
use super::problem::{Limit, Objective, Problem, Stage, State};
use super::{flow, ilp};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, if_decided};
use crate::mechanism::minimums::stays_short;
use crate::model::{Outcome, StudentId};
use crate::text::listed;

/// An error names at most this many limits.
const MAX_NAMED: usize = 20;

pub fn error(outcome: &Outcome, limits: &[&Limit], fair: bool) -> Error {
    let fairly = if fair { " without justified envy" } else { "" };
    let names = listed(limits.iter().map(|limit| &limit.name), MAX_NAMED);
    let message = match limits {
        [] => {
            let error = stays_short(outcome, &Vec::from_iter(outcome.short_projects()));
            return error.hint(format!("it is proven that no matching meets all these minimums{fairly}"));
        }
        [only] => format!("this limit cannot be met{fairly}: {}", only.name),
        _ => format!("these limits cannot be met together{fairly}: {names}"),
    };
    Error::of_kind(ErrorKind::Property, message)
}

/// Starts from all limits, and drops each one without which the others still conflict.
pub fn find(outcome: &Outcome, queue: &[StudentId], objective: &Objective, context: &Context) -> Result<Error> {
    let is_feasible = |limits: &[&Limit]| -> Result<bool> {
        context.require_time()?;
        let mut problem = Problem::new(outcome, queue, false);
        problem.add_limits(limits.iter().copied(), outcome);
        problem.side.forbids_envy = objective.fair;
        let stages = [Stage::constant(&problem)];
        let mut state = State::new(&problem, &stages);
        let deadline = Deadline::without_pause(context);
        if problem.is_flow() && !problem.has_side_constraints() {
            return flow::Transport::new(&problem, &[]).solve(&deadline);
        }
        // Without work it stops at its first solution.
        ilp::solve(&mut state, 0, &deadline)?;
        Ok(!state.is_infeasible)
    };
    let mut limits = Vec::from_iter(&objective.limits);
    for index in (0..limits.len()).rev() {
        let others = [&limits[..index], &limits[index + 1..]].concat();
        if if_decided(is_feasible(&others))? == Some(false) {
            limits = others;
        }
    }
    Ok(error(outcome, &limits, objective.fair))
}
