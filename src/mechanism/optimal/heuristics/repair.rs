//! From a solution that breaks limits to a good one that may keep them.
//!
//! A dive comes first. It forbids the options that are cheapest to give up among those that break a ceiling, and lets
//! the flow find other places, until no ceiling is broken. A greedy pass then deals with whatever is left.

use super::ceilings::Ceilings;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow::{Transport, transport_for};
use crate::mechanism::optimal::problem::{Problem, Quota, Scope, Score, Solution, State, Tally};

/// From this level on, or once half the work is used, a dive is strict: a broken quota also forbids all its options
/// that are not in use. That makes it end soon.
const STRICT_LEVEL: usize = 8;
/// A dive may work at least this many times as much as its first flow did.
const MIN_FLOWS: u64 = 3;

/// Offers the state what a greedy pass makes of a solution.
pub fn repair_greedily(state: &mut State, broken: &Solution) {
    let problem = state.problem;
    let repaired = Ceilings::new(problem, broken).close_short(|ceilings| Some(follow(problem, broken, ceilings)));
    if let Some(solution) = repaired {
        state.offer_if_feasible(solution);
    }
}

/// Keeps the design of `broken`, and seeks a high `score`.
pub fn dive(state: &mut State, broken: &Solution, score: &Score, work: u64, deadline: &Deadline) -> Result<()> {
    let problem = state.problem;
    let mut transport = transport_for(problem, state.stages);
    transport.take_design_of(broken);
    transport.set_score(score);
    let Some(mut solution) = transport.best_solution(deadline)? else { return Ok(()) };
    let work = work.max(MIN_FLOWS * transport.work());
    let start = transport.work();
    transport.limit_work(start + work);
    for level in 0.. {
        deadline.check()?;
        let is_strict = level >= STRICT_LEVEL || transport.work() > start + work / 2;
        if !narrow(&mut transport, problem, &solution, is_strict) {
            break;
        }
        let Some(found) = transport.best_solution(deadline)? else { break };
        solution = found;
    }
    state.offer_if_feasible(solution.clone());
    repair_greedily(state, &solution);
    Ok(())
}

/// Forbids some of what makes the solution break side constraints. Says whether there was anything to forbid.
fn narrow(transport: &mut Transport, problem: &Problem, solution: &Solution, is_strict: bool) -> bool {
    let mut forbidden = vec![];
    for quota in problem.quotas.iter().filter(|quota| quota.scope == Scope::Side) {
        let excess = quota.tally.of(problem, solution) - quota.range.upper;
        if excess > 0 {
            forbidden.extend(cheapest_to_give_up(transport, problem, solution, quota, excess));
            let options = quota.tally.terms.iter().map(|term| term.option);
            forbidden.extend(options.filter(|&option| is_strict && !solution.takes(problem, option)));
        }
    }
    for spread in &problem.side.spreads {
        let count = |tally: &Tally| tally.of(problem, solution);
        if spread.tallies.iter().filter(|tally| count(tally) > 0).count() > spread.at_most {
            let mut tallies = Vec::from_iter(&spread.tallies);
            tallies.sort_by_cached_key(|tally| (tally.present == 0, -count(tally)));
            forbidden.extend(tallies[spread.at_most..].iter().flat_map(|tally| &tally.terms).map(|term| term.option));
        }
    }
    let mut has_changed = false;
    for option in forbidden {
        // A holder must keep the option of staying, and the flow does not place teams.
        let applicant = problem.options[option].applicant;
        if option + 1 < problem.options_of[applicant].end && !problem.is_team(applicant) {
            transport.allow(option, false);
            has_changed |= solution.takes(problem, option);
        }
    }
    for edge in
        problem.side.edge_limits.iter().filter(|limit| !limit.holds(solution)).flat_map(|limit| limit.surplus(solution))
    {
        transport.close(edge);
        has_changed |= !problem.is_indivisible(edge) && solution.copies[edge] > 0;
    }
    has_changed
}

/// Options in use whose amounts add up to the excess, with the least regret for each unit.
fn cheapest_to_give_up(
    transport: &Transport,
    problem: &Problem,
    solution: &Solution,
    quota: &Quota,
    mut excess: i64,
) -> Vec<usize> {
    let in_use = quota.tally.terms.iter().filter(|term| solution.takes(problem, term.option));
    let mut ranked = Vec::from_iter(
        in_use.filter_map(|term| Some((transport.regret(term.option)? as f64 / term.amount as f64, term))),
    );
    ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut options = vec![];
    for (_, term) in ranked {
        if excess <= 0 {
            break;
        }
        options.push(term.option);
        excess -= term.amount;
    }
    options
}

/// Everybody takes her place in `model` while the ceilings allow, and the others then take what is left.
fn follow(problem: &Problem, model: &Solution, ceilings: &mut Ceilings) -> Vec<usize> {
    let mut chosen = problem.staying();
    for &option in &chosen {
        ceilings.count(option, 1);
    }
    let mut try_option = |option: usize, present: &mut usize| {
        let fits = ceilings.count(*present, -1) + ceilings.count(option, 1) <= 0;
        if fits {
            *present = option;
        } else {
            ceilings.count(option, -1);
            ceilings.count(*present, 1);
        }
        fits
    };
    let mut refused = vec![];
    for (applicant, &option) in model.chosen.iter().enumerate() {
        if !try_option(option, &mut chosen[applicant]) || option == problem.options_of[applicant].end - 1 {
            refused.push(applicant);
        }
    }
    for applicant in refused {
        for option in problem.options_of[applicant].start..chosen[applicant] {
            if try_option(option, &mut chosen[applicant]) {
                break;
            }
        }
    }
    chosen
}
