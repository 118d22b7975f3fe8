//! Why no result exists: a set of rules that conflict, found by a deletion filter.

use super::deadline::Deadline;
use super::problem::{Objective, Problem, Rule, Stage, State};
use super::{flow, ilp};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, if_decided};
use crate::mechanism::minimums::stays_short;
use crate::model::{Outcome, StudentId};
use crate::text::listed;

/// An error names at most this many rules.
const MAX_NAMED: usize = 20;

pub fn error(outcome: &Outcome, rules: &[Rule], fair: bool) -> Error {
    let fairly = if fair { " without justified envy" } else { "" };
    let names = listed(rules.iter().map(|rule| rule.name(&outcome.instance)), MAX_NAMED);
    let message = match rules {
        [] => {
            let error = stays_short(outcome, &Vec::from_iter(outcome.short_projects()));
            return error.hint(format!("it is proven that no matching meets all these minimums{fairly}"));
        }
        [_] => format!("this limit cannot be met{fairly}: {names}"),
        _ => format!("these limits cannot be met together{fairly}: {names}"),
    };
    Error::of_kind(ErrorKind::Property, message)
}

fn is_feasible(outcome: &Outcome, queue: &[StudentId], rules: &[Rule], fair: bool, context: &Context) -> Result<bool> {
    context.require_time()?;
    let problem = Problem::new(outcome, queue, &Objective { fair, ..Objective::default() }, rules)?;
    if problem.hopeless_rule.is_some() {
        return Ok(false);
    }
    let deadline = Deadline::without_pause(context);
    if problem.is_flow() && !problem.has_side_constraints() {
        return flow::Transport::new(&problem, &[]).solve(&deadline);
    }
    let stages = [Stage::constant(&problem)];
    let mut state = State::new(&problem, &stages);
    state.offer_if_feasible(problem.solution_of_staying());
    if state.incumbent().is_none() {
        // Without work it stops at its first solution.
        ilp::solve(&mut state, 0, &deadline)?;
    }
    Ok(!state.is_infeasible)
}

/// Starts from all rules, and drops those without which the others still conflict. It tries ever smaller blocks, down
/// to single rules, so that many rules take few questions.
pub fn find(
    outcome: &Outcome,
    queue: &[StudentId],
    mut rules: Vec<Rule>,
    fair: bool,
    context: &Context,
) -> Result<Error> {
    let mut block = rules.len();
    loop {
        block = block.div_ceil(2);
        let mut end = rules.len();
        while end > 0 {
            let start = end.saturating_sub(block);
            let others = [&rules[..start], &rules[end..]].concat();
            match if_decided(is_feasible(outcome, queue, &others, fair, context))? {
                Some(false) => rules = others,
                Some(true) => {}
                None => return Ok(error(outcome, &rules, fair)),
            }
            end = start;
        }
        if block <= 1 {
            return Ok(error(outcome, &rules, fair));
        }
    }
}
