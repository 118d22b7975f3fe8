//! Which method solves one part of the problem, and how the work is shared among the methods.

use super::deadline::Deadline;
use super::problem::{Problem, Solution, Stage, State};
use super::{flow, heuristics, ilp, search};
use crate::error::Result;

/// With more options than this, the simplex method would not get through the linear relaxation.
const MAX_ILP_OPTIONS: usize = 60_000;

// Shares of the work, in percent. They need not add up to 100.
/// A search that only gives the ILP a start, and one that follows if the ILP finds no proof.
const SHORT_SEARCH: u64 = 3;
const LONG_SEARCH: u64 = 70;
const ILP: u64 = 65;
/// With side constraints: the search without them, the Lagrangian prices, each dive, and the runs of deferred acceptance.
const RELAXED_SEARCH: u64 = 12;
const PRICING: u64 = 15;
const DIVE: u64 = 10;
const FAIR_RUNS: u64 = 40;

fn share(work: u64, percent: u64) -> u64 {
    work / 100 * percent
}

/// Takes the state as far as the work allows. It fails if time runs out, and leaves the state true all the same.
pub fn solve(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    if deadline.context.solver.plain {
        ilp::solve(state, work, deadline)
    } else if state.problem.has_side_constraints() {
        solve_with_side_constraints(state, work, deadline)
    } else if state.problem.is_flow() {
        flow::solve(state, deadline)
    } else if suits_ilp_best(state.problem) {
        solve_by_ilp_first(state, work, deadline)
    } else {
        solve_by_search_first(state, work, deadline)
    }
}

/// The linear relaxation is weak for resources that seat several.
fn suits_ilp(problem: &Problem) -> bool {
    problem.options.len() <= MAX_ILP_OPTIONS && problem.edges.iter().all(|edge| edge.seats == 1)
}

/// Without resources the two relaxations are equally tight, and the simplex method solves its one exactly. A budget
/// makes each copy a decision of the design, which is more than annealing can handle.
fn suits_ilp_best(problem: &Problem) -> bool {
    suits_ilp(problem) && (problem.edges.is_empty() || problem.budget.is_some())
}

/// Runs the ILP if there is something left to do, and if it either is likely to help or is the last resort.
fn try_ilp(state: &mut State, is_promising: bool, work: u64, deadline: &Deadline) -> Result<()> {
    let is_needed = state.incumbent().is_none() || deadline.context.solver.wants_ilp();
    if !state.is_finished() && (is_needed || is_promising && state.problem.options.len() <= MAX_ILP_OPTIONS) {
        ilp::solve(state, share(work, ILP), deadline)?;
    }
    Ok(())
}

fn solve_by_ilp_first(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    search::solve(state, share(work, SHORT_SEARCH), deadline)?;
    try_ilp(state, true, work, deadline)?;
    if !state.is_finished() {
        search::solve(state, share(work, LONG_SEARCH), deadline)?;
    }
    Ok(())
}

fn solve_by_search_first(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    search::solve(state, work, deadline)?;
    try_ilp(state, suits_ilp(state.problem) || !search::can_weigh_all(state), work, deadline)
}

/// Solves the problem without its side constraints.
fn solve_relaxed(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    if state.problem.is_flow() {
        return flow::solve(state, deadline);
    }
    search::solve(state, share(work, RELAXED_SEARCH), deadline)
}

fn solve_with_side_constraints(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    let problem = state.problem;
    let mut relaxed = state.clone();
    let ended = solve_relaxed(&mut relaxed, work, deadline);
    if relaxed.incumbent().is_none_or(|best| problem.is_feasible(best)) {
        *state = relaxed.clone();
    }
    state.take_bounds_of(&relaxed);
    ended?;
    if state.is_finished() {
        return Ok(());
    }
    if let Some(model) = relaxed.incumbent() {
        if problem.side.forbids_envy {
            let fair_start = state.incumbent().filter(|_| !problem.edges.is_empty()).cloned();
            let models = Vec::from_iter(std::iter::once(model).chain(&fair_start));
            for model in &models {
                heuristics::seek_fair(state, model, share(work, FAIR_RUNS) / models.len() as u64, deadline)?;
            }
        } else {
            repair(state, model, work, deadline)?;
        }
        state.take_bounds_of(&relaxed);
    }
    try_ilp(state, true, work, deadline)
}

/// Makes a feasible solution of the relaxed optimum, with Lagrangian prices as a guide.
fn repair(state: &mut State, model: &Solution, work: u64, deadline: &Deadline) -> Result<()> {
    let State { problem, stages, .. } = *state;
    let (score, first_weight) = match (Stage::first_two(problem, stages), stages[0].score()) {
        (Some(both), _) => (both, stages[1].score().map_or(0, |second| second.range(problem)) as i64 + 1),
        (None, Some(first)) => (first.clone(), 1),
        (None, None) => return Ok(()),
    };
    heuristics::repair_greedily(state, model);
    let priced = heuristics::priced_score(state, &score, first_weight, share(work, PRICING), deadline)?;
    let score = priced.as_ref().unwrap_or(&score);
    heuristics::dive(state, model, score, share(work, DIVE), deadline)?;
    if priced.is_none() || problem.edges.iter().all(|edge| edge.seats == 1) {
        return Ok(());
    }
    // The prices may call for other places for the large resources, which the ILP is slow to find.
    let priced_stages = [stages[0].with_score(score.clone())];
    let mut redesigned = State::new(problem, &priced_stages);
    solve_relaxed(&mut redesigned, work, deadline)?;
    redesigned.incumbent().map_or(Ok(()), |model| heuristics::dive(state, model, score, share(work, DIVE), deadline))
}
