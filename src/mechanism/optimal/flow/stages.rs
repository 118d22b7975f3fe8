//! All stages by one flow. After each stage the arcs on which all its optima agree are fixed.

use super::transport::Transport;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::problem::{Problem, Score, Solution, Stage, State};

/// Solves a problem that has no design decisions. It ignores side constraints.
pub fn solve(state: &mut State, deadline: &Deadline) -> Result<()> {
    let problem = state.problem;
    let mut transport = transport_for(problem, state.stages);
    for (index, stage) in state.stages.iter().enumerate() {
        let Some(best) = optimise(&mut transport, problem, state.stages, index, deadline)? else {
            state.is_infeasible = true;
            return Ok(());
        };
        let optimum = stage.value(problem, &best);
        state.offer(best);
        state.lower_bound_to(index, optimum);
    }
    transport.break_ties(deadline)?;
    if let Some(best) = transport.solution() {
        state.offer(best);
    }
    state.are_ties_broken = true;
    Ok(())
}

/// The best solution that has the design of `model` and takes none of the `forbidden` options of single students, with
/// ties broken. Of the side constraints it keeps only the edge limits.
pub fn best_within(
    state: &State,
    model: &Solution,
    forbidden: &[usize],
    deadline: &Deadline,
) -> Result<Option<Solution>> {
    let mut transport = transport_for(state.problem, state.stages);
    transport.take_design_of(model);
    for edge in state.problem.surplus_edges(model) {
        transport.close(edge);
    }
    for &option in forbidden {
        transport.allow(option, false);
    }
    for index in 0..state.stages.len() {
        if optimise(&mut transport, state.problem, state.stages, index, deadline)?.is_none() {
            return Ok(None);
        }
    }
    transport.break_ties(deadline)?;
    Ok(transport.solution())
}

/// Replaces the incumbent by the best solution that has its design. It ignores side constraints.
pub fn improve_within_design(state: &mut State, deadline: &Deadline) -> Result<()> {
    if let Some(incumbent) = state.incumbent()
        && let Some(best) = best_within(state, incumbent, &[], deadline)?
    {
        state.offer(best);
    }
    Ok(())
}

pub fn transport_for<'p>(problem: &'p Problem, stages: &[Stage]) -> Transport<'p> {
    Transport::new(problem, &Vec::from_iter(stages.iter().filter_map(Stage::score)))
}

/// Gives an optimum of a stage, and leaves the transport with only its optima.
fn optimise(
    transport: &mut Transport,
    problem: &Problem,
    stages: &[Stage],
    index: usize,
    deadline: &Deadline,
) -> Result<Option<Solution>> {
    // The first stage is mostly `matched`, whose optima are all over the network. It is several times faster to solve
    // the second along with it than to start from one of those.
    let first_two = (index <= 1).then(|| Stage::first_two(problem, stages)).flatten();
    match (first_two, stages[index].score()) {
        (Some(_), _) if index == 1 => return Ok(transport.solution()),
        (Some(score), _) => transport.set_score(&score),
        (None, Some(score)) => transport.set_score(score),
        (None, None) => transport.set_score(&Score::zero(problem)),
    }
    let Some(best) = transport.best_solution(deadline)? else { return Ok(None) };
    transport.restrict_to_optima();
    match stages[index].score() {
        Some(_) => Ok(Some(best)),
        None => lower_worst_choice(transport, problem, &stages[index], best, deadline).map(Some),
    }
}

/// Forbids the worst choice in use for as long as the flow can do without it.
fn lower_worst_choice(
    transport: &mut Transport,
    problem: &Problem,
    stage: &Stage,
    mut best: Solution,
    deadline: &Deadline,
) -> Result<Solution> {
    let worst_choice = |solution: &Solution| -stage.value(problem, solution);
    while stage.value(problem, &best) < stage.upper_bound() {
        let mut narrower = transport.clone();
        if !problem.options_beyond(worst_choice(&best) - 1).all(|option| narrower.allow(option, false)) {
            break;
        }
        // A team may keep the worst choice, since its option is part of the design.
        match narrower.best_solution(deadline)? {
            Some(found) if worst_choice(&found) < worst_choice(&best) => best = found,
            _ => break,
        }
        *transport = narrower;
    }
    for option in problem.options_beyond(worst_choice(&best)) {
        transport.allow(option, false);
    }
    Ok(best)
}
