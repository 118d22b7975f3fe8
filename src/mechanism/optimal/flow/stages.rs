//! All stages by one flow. After each stage the arcs on which all its optima agree are fixed.

use super::transport::Transport;
use crate::context::Context;
use crate::error::Result;
use crate::mechanism::optimal::problem::{Problem, Score, Solution, Stage, State, values};

/// Solves a problem that has no design decisions.
pub fn solve(problem: &Problem, stages: &[Stage], state: &mut State, context: &Context) -> Result<()> {
    let mut transport = transport_for(problem, stages);
    for (index, stage) in stages.iter().enumerate() {
        let Some(best) = optimise(&mut transport, problem, stage, context)? else {
            state.is_infeasible = true;
            return Ok(());
        };
        state.bounds[index] = stage.value(problem, &best);
        state.incumbent = Some(best);
    }
    transport.break_ties(context)?;
    keep_unless_worse(transport.solution(), problem, stages, state);
    state.are_ties_broken = true;
    Ok(())
}

/// Replaces the incumbent by the best solution that has its design, with ties broken.
pub fn improve_within_design(problem: &Problem, stages: &[Stage], state: &mut State, context: &Context) -> Result<()> {
    let mut transport = transport_for(problem, stages);
    if let Some(incumbent) = &state.incumbent {
        transport.take_design_of(incumbent);
    }
    let mut best = None;
    for stage in stages {
        best = optimise(&mut transport, problem, stage, context)?;
        if best.is_none() {
            return Ok(());
        }
    }
    keep_unless_worse(best, problem, stages, state);
    transport.break_ties(context)?;
    keep_unless_worse(transport.solution(), problem, stages, state);
    Ok(())
}

fn transport_for<'p>(problem: &'p Problem, stages: &[Stage]) -> Transport<'p> {
    Transport::new(problem, &Vec::from_iter(stages.iter().filter_map(Stage::score)))
}

fn keep_unless_worse(found: Option<Solution>, problem: &Problem, stages: &[Stage], state: &mut State) {
    let Some(found) = found else { return };
    if state.incumbent.as_ref().is_none_or(|old| values(problem, stages, &found) >= values(problem, stages, old)) {
        state.incumbent = Some(found);
    }
}

/// Gives an optimum of the stage, and leaves the transport with only its optima.
fn optimise(
    transport: &mut Transport,
    problem: &Problem,
    stage: &Stage,
    context: &Context,
) -> Result<Option<Solution>> {
    match stage.score() {
        Some(score) => transport.set_score(score),
        None => transport.set_score(&Score::zero(problem)),
    }
    let Some(best) = transport.best_solution(context)? else { return Ok(None) };
    transport.restrict_to_optima();
    match stage.score() {
        Some(_) => Ok(Some(best)),
        None => lower_worst_choice(transport, problem, stage, best, context).map(Some),
    }
}

/// Forbids the worst choice in use for as long as the flow can do without it.
fn lower_worst_choice(
    transport: &mut Transport,
    problem: &Problem,
    stage: &Stage,
    mut best: Solution,
    context: &Context,
) -> Result<Solution> {
    let worst_choice = |solution: &Solution| -stage.value(problem, solution);
    while stage.value(problem, &best) < stage.upper_bound(problem) {
        let mut narrower = transport.clone();
        if !problem.options_beyond(worst_choice(&best) - 1).all(|option| narrower.allow(option, false)) {
            break;
        }
        // A team may keep the worst choice, since its option is part of the design.
        match narrower.best_solution(context)? {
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
