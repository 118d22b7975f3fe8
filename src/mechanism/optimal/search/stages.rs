//! All stages by the search, and then the choice among optima.
//!
//! The search for a stage maximises a weighted sum of it and the stages before it, with weights so large that no gain
//! in a later stage makes up for a loss in an earlier one.

use super::tree::Search;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow;
use crate::mechanism::optimal::problem::{Domain, Score, Stage, State};

/// A stage gets an equal part of the work that is left, as if at most this many stages remained.
const MAX_PARTS: usize = 3;
/// The choice among optima gets one part in this of the work, on top of that of the stages.
const TIES_PARTS: u64 = 2;

/// Whether the search can weigh all stages into one score.
pub fn can_weigh_all(state: &State) -> bool {
    let scores = || state.stages.iter().filter_map(Stage::score);
    let range = scores().fold(1, |range: i128, score| range.saturating_mul(score.range(state.problem) + 1));
    range <= Score::MAX_RANGE && !scores().any(|score| score.has_indivisible_loads(state.problem))
}

/// Goes through the stages for as long as it can weigh them.
pub fn solve(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    let State { problem, stages, .. } = *state;
    let task = deadline.context.task("optimising", stages.len());
    let mut weighted = Score::zero(problem);
    let mut domain = Domain::whole(problem);
    let mut work_left = work;
    for (index, stage) in stages.iter().enumerate() {
        let stage_work = work_left / (stages.len() - index).min(MAX_PARTS) as u64;
        let Some(score) = stage.score() else {
            let spent = lower_worst_choice(state, index, &weighted, &mut domain, stage_work, deadline)?;
            work_left = work_left.saturating_sub(spent);
            continue;
        };
        let Some(longer) = weighted.followed_by(problem, score).filter(|_| !score.has_indivisible_loads(problem))
        else {
            return flow::improve_within_design(state, deadline);
        };
        let earlier = std::mem::replace(&mut weighted, longer);
        let weight = score.range(problem) + 1;
        let earlier_part =
            |state: &State| state.incumbent().map_or(0, |best| earlier.of(problem, best) * weight as i64);
        let offset = earlier_part(state);

        let mut search = Search::new(problem, &weighted, &domain, state.incumbent(), deadline)?;
        if state.proven_stages() >= index {
            search.bound = offset + state.bounds[index];
        }
        let ended = search.run(stage_work, |value, bound| task.remark(stage.remark(value - offset, bound - offset)));
        if let Some(found) = search.incumbent.clone() {
            state.offer(found);
        }
        state.lower_bound_to(index, search.bound.max(search.cutoff - 1) - earlier_part(state));
        state.is_infeasible = state.incumbent().is_none() && search.is_finished();
        work_left = work_left.saturating_sub(search.work());
        ended?;
        task.step()?;
        if state.incumbent().is_none() {
            return Ok(());
        }
        if index + 1 == stages.len() {
            return break_ties(state, search, work / TIES_PARTS);
        }
        // A score of 0 means that every applicant has one of its best options, so the others can go.
        if state.proven_stages() > index && state.values()[index] == 0 {
            for (is_allowed, &points) in domain.allowed.iter_mut().zip(&score.points) {
                *is_allowed &= points == 0;
            }
        }
    }
    let search = Search::new(problem, &weighted, &domain, state.incumbent(), deadline)?;
    break_ties(state, search, work / TIES_PARTS)
}

/// Lowers the worst choice for as long as the `earlier` stages lose nothing. Gives the work done.
fn lower_worst_choice(
    state: &mut State,
    index: usize,
    earlier: &Score,
    domain: &mut Domain,
    work: u64,
    deadline: &Deadline,
) -> Result<u64> {
    let problem = state.problem;
    let mut spent = 0;
    while let Some(incumbent) = state.incumbent()
        && state.values()[index] < state.bounds[index]
    {
        let worst = -state.values()[index];
        let mut narrower = domain.clone();
        for option in problem.options_beyond(worst - 1) {
            narrower.allowed[option] = false;
        }
        if (0..problem.applicants.len()).any(|applicant| narrower.options(problem, applicant).next().is_none()) {
            state.lower_bound_to(index, -worst);
            break;
        }
        let mut search = Search::new(problem, earlier, &narrower, Some(incumbent), deadline)?;
        search.aim_at(earlier.of(problem, incumbent));
        search.run(work.saturating_sub(spent), |_, _| ())?;
        spent += search.work();
        let Some(found) = search.incumbent.take() else {
            if search.is_finished() {
                state.lower_bound_to(index, -worst);
            }
            break;
        };
        state.offer(found);
    }
    for option in problem.options_beyond(-state.values()[index]) {
        domain.allowed[option] = false;
    }
    Ok(spent)
}

/// Asks for each applicant in turn whether an optimum gives it a better option, and those before it theirs.
fn break_ties(state: &mut State, mut search: Search, work: u64) -> Result<()> {
    flow::improve_within_design(state, search.deadline)?;
    let Some(best) = state.incumbent().filter(|_| state.is_proven()) else { return Ok(()) };
    let optimum = search.score.of(state.problem, best);
    let until = search.work() + work;
    for (applicant, options) in state.problem.options_of.iter().enumerate() {
        let better = (options.start..state.chosen(applicant)).filter(|&option| search.domain.allowed[option]);
        for option in Vec::from_iter(better) {
            search.allow_only(options.clone(), |other| other == option)?;
            if !search.probe(optimum, until.saturating_sub(search.work()))? {
                return Ok(());
            }
            if let Some(found) = search.incumbent.take() {
                state.offer(found);
                flow::improve_within_design(state, search.deadline)?;
                break;
            }
        }
        search.allow_only(options.clone(), |option| option == state.chosen(applicant))?;
    }
    state.are_ties_broken = true;
    Ok(())
}
