//! Good matchings without justified envy.
//!
//! Deferred acceptance gives a fair matching however the ties in the lists are broken, but its size depends much on
//! how they are. So each project has a price, and a student breaks her ties towards the cheaper project. Between runs,
//! a project with empty seats gets cheaper. The best runs are then improved by flows that keep the cutoffs.

use super::ceilings::Ceilings;
use crate::error::Result;
use crate::generate::Random;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow;
use crate::mechanism::optimal::problem::{Problem, Solution, State, values};
use std::collections::BinaryHeap;

/// The work of one run for each option, and of one flow for each option and stage.
const RUN_WORK: u64 = 4;
const FLOW_WORK: u64 = 80;
/// A small market gets this many runs for each tied option at most.
const RUNS_PER_TIE: usize = 4;
/// After so many runs, the best of them is improved by flows.
const RUNS_PER_ROUND: usize = 40;
/// A price falls by this for each empty seat. Noise from 0 to 1 is added in each run, so that the runs do not cycle.
const PRICE_STEP: f64 = 0.05;
/// How often a project takes the lowest cutoff that leaves no envy, in place of the highest.
const LOOSE_CHANCE: f64 = 0.5;
/// The flows end after this many in a row without a gain.
const PATIENCE: usize = 3;

/// Uses the copies of `model`.
pub fn seek_fair(state: &mut State, model: &Solution, work: u64, deadline: &Deadline) -> Result<()> {
    let problem = state.problem;
    let mut ceilings = Ceilings::new(problem, model);
    let mut proposals = Proposals::new(problem);
    let mut polisher = Polisher { random: Random::new("cutoffs"), work: 0, deadline };
    let mut random = Random::new("prices");
    let mut prices = vec![0.0; problem.projects.len()];
    let ties = (1..problem.options.len()).filter(|&option| problem.are_tied(option - 1, option));
    let mut runs_left = 1 + RUNS_PER_TIE * ties.count();
    while runs_left > 0 && polisher.work < work && !state.is_proven() {
        let mut best: Option<(Vec<i64>, Solution)> = None;
        for _ in 0..RUNS_PER_ROUND.min(runs_left) {
            deadline.check()?;
            runs_left -= 1;
            proposals.break_ties(&Vec::from_iter(prices.iter().map(|price| price + random.unit())));
            let found = ceilings.close_short(|ceilings| {
                polisher.work += RUN_WORK * problem.options.len() as u64;
                proposals.run(ceilings)
            });
            let Some(found) = found else { continue };
            for (project, count) in problem.head_counts(&found.chosen).into_iter().enumerate() {
                prices[project] -= PRICE_STEP * (ceilings.capacity(project) - count) as f64;
            }
            let values = values(problem, state.stages, &found);
            if best.as_ref().is_none_or(|(best, _)| values > *best) {
                best = Some((values, found));
            }
        }
        if let Some((_, found)) = best {
            polisher.polish(state, found)?;
        }
    }
    match state.incumbent().cloned() {
        Some(incumbent) if !state.is_proven() => polisher.polish(state, incumbent),
        _ => Ok(()),
    }
}

/// Deferred acceptance under any ceilings. A project that is over one refuses its lowest applicant, and from then on
/// everybody who stands lower still.
struct Proposals<'p> {
    problem: &'p Problem<'p>,
    /// The options, with those of each applicant in the order in which it proposes.
    order: Vec<usize>,
    /// Each option's project. Staying unmatched has none.
    projects: Vec<Option<usize>>,
    /// Each option's place in a strict ranking of its project, the lower the better.
    standings: Vec<u64>,
}

impl<'p> Proposals<'p> {
    fn new(problem: &'p Problem) -> Self {
        let options = 0..problem.options.len();
        let standing = |option: usize| u64::from(problem.priority(option).unwrap_or(0)) << 32 | option as u64;
        Self {
            problem,
            order: options.clone().collect(),
            projects: problem.options.iter().map(|option| Some(option.demands.first()?.project)).collect(),
            standings: options.map(standing).collect(),
        }
    }

    fn break_ties(&mut self, prices: &[f64]) {
        let price = |option: usize| self.projects[option].map_or(0.0, |project| prices[project]);
        for tie in self.order.chunk_by_mut(|&a, &b| self.problem.are_tied(a, b)) {
            tie.sort_by(|&a, &b| price(a).total_cmp(&price(b)));
        }
    }

    /// Nothing if a holder is refused at its own place.
    fn run(&self, ceilings: &mut Ceilings) -> Option<Vec<usize>> {
        let problem = self.problem;
        let mut next = Vec::from_iter(problem.options_of.iter().map(|options| options.start));
        let mut held = vec![BinaryHeap::new(); problem.projects.len()];
        let mut cutoffs = vec![u64::MAX; problem.projects.len()];
        let mut waiting = Vec::from_iter((0..next.len()).rev());
        while let Some(applicant) = waiting.pop() {
            let is_admitted = |&at: &usize| {
                let option = self.order[at];
                self.projects[option].is_none_or(|project| self.standings[option] < cutoffs[project])
            };
            let at = (next[applicant]..problem.options_of[applicant].end).find(is_admitted)?;
            next[applicant] = at + 1;
            let option = self.order[at];
            let Some(project) = self.projects[option] else { continue };
            held[project].push((self.standings[option], option));
            let mut excess = ceilings.count(option, 1);
            while excess > 0 {
                let (standing, refused) = held[project].pop()?;
                cutoffs[project] = standing;
                excess += ceilings.count(refused, -1);
                waiting.push(problem.options[refused].applicant);
            }
        }
        Some(next.iter().map(|&after| self.order[after - 1]).collect())
    }
}

/// With the cutoffs fixed, fairness only forbids some options, so the best fair matching is a flow.
struct Polisher<'p> {
    random: Random,
    work: u64,
    deadline: &'p Deadline<'p>,
}

impl Polisher<'_> {
    /// Takes the best flow under cutoffs that the solution keeps, again and again.
    fn polish(&mut self, state: &mut State, mut solution: Solution) -> Result<()> {
        let problem = state.problem;
        state.offer_if_feasible(solution.clone());
        let mut failures = 0;
        while failures < PATIENCE {
            self.deadline.check()?;
            self.work += FLOW_WORK * (problem.options.len() * state.stages.len()) as u64;
            let forbidden = self.forbidden_options(problem, &solution);
            let found = flow::best_within(state, &solution, &forbidden, self.deadline)?;
            let Some(found) = found.filter(|found| problem.is_feasible(found)) else { break };
            let is_gain = values(problem, state.stages, &found) > values(problem, state.stages, &solution);
            failures = if is_gain { 0 } else { failures + 1 };
            state.offer(found.clone());
            solution = found;
        }
        Ok(())
    }

    /// Draws a cutoff for each project: the lowest tier that it takes, or the highest that it refuses. A student below
    /// the cutoff may not go there, and one above it must do at least as well as there.
    fn forbidden_options(&mut self, problem: &Problem, solution: &Solution) -> Vec<usize> {
        let mut cutoffs = problem.cutoffs(solution);
        for (cutoff, refused) in cutoffs.iter_mut().zip(problem.highest_refused(solution)) {
            if self.random.chance(LOOSE_CHANCE) {
                *cutoff = refused;
            }
        }
        let mut forbidden = vec![];
        for options in &problem.options_of {
            let mut owed = None;
            for option in options.clone() {
                let cutoff = problem.options[option].demands.first().map(|demand| cutoffs[demand.project]);
                let priority = problem.priority(option);
                if priority > cutoff || owed.is_some_and(|owed| problem.prefers(owed, option)) {
                    forbidden.push(option);
                } else if priority < cutoff {
                    owed.get_or_insert(option);
                }
            }
        }
        forbidden
    }
}
