//! From a solution that breaks limits to a good one that may keep them: a greedy pass, and then flows.

use super::ceilings::Ceilings;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow;
use crate::mechanism::optimal::problem::{Problem, Scope, Solution, State};
use hashbrown::HashMap;

/// The most flows that follow one greedy pass.
const MAX_FLOWS: usize = 4;

pub fn repair(state: &mut State, broken: &Solution, deadline: &Deadline) -> Result<()> {
    let problem = state.problem;
    let greedy = Ceilings::new(problem, broken).close_short(|ceilings| Some(follow(problem, broken, ceilings)));
    let Some(mut solution) = greedy else { return Ok(()) };
    for _ in 0..MAX_FLOWS {
        deadline.check()?;
        state.offer_if_feasible(solution.clone());
        match flow::best_within(state, &solution, &risky_options(problem, &solution), deadline)? {
            Some(better) if better.chosen != solution.chosen => solution = better,
            _ => break,
        }
    }
    state.offer_if_feasible(solution);
    Ok(())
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

/// Options without which no flow can break a ceiling that is a side constraint.
///
/// Each applicant keeps what its present option uses of each quota. What is left of the quotas is shared out, to first
/// choices first, and an option that gets no share is risky.
fn risky_options(problem: &Problem, solution: &Solution) -> Vec<usize> {
    let side_uses = |option: usize| {
        let uses = problem.options[option].quotas.iter();
        uses.filter(|used| problem.quotas[used.quota].scope == Scope::Side)
    };
    let counts = problem.quota_counts(solution.chosen.iter().copied());
    let mut slack = Vec::from_iter(problem.quotas.iter().zip(counts).map(|(quota, count)| quota.range.upper - count));
    let mut shares = HashMap::new();
    for (applicant, &option) in solution.chosen.iter().enumerate() {
        shares.extend(side_uses(option).map(|used| ((applicant, used.quota), used.amount)));
    }
    let mut options = Vec::from_iter((0..problem.options.len()).filter(|&option| side_uses(option).next().is_some()));
    options.sort_by_key(|&option| problem.options[option].choice());
    let mut risky = vec![];
    for option in options {
        let applicant = problem.options[option].applicant;
        let share = |quota: usize| shares.get(&(applicant, quota)).copied().unwrap_or(0);
        if side_uses(option).any(|used| used.amount - share(used.quota) > slack[used.quota].max(0)) {
            risky.push(option);
            continue;
        }
        for used in side_uses(option) {
            let share = shares.entry((applicant, used.quota)).or_insert(0);
            slack[used.quota] -= (used.amount - *share).max(0);
            *share = used.amount.max(*share);
        }
    }
    let tallies = problem.side.spreads.iter().flat_map(|spread| &spread.tallies);
    let unused = tallies.filter(|tally| tally.of(problem, solution) == 0);
    risky.extend(unused.flat_map(|tally| &tally.terms).map(|term| term.option));
    risky
}
