//! All stages by the search, and then the choice among optima.
//!
//! The search for a stage maximises a weighted sum of it and the stages before it, with weights so large that no gain
//! in a later stage makes up for a loss in an earlier one.

use super::tree::Search;
use crate::context::Context;
use crate::error::Result;
use crate::mechanism::optimal::flow::{self, Decision};
use crate::mechanism::optimal::problem::{Domain, Problem, Score, Solution, Stage, State, values};

/// The work for all stages, and for the choice among optima. One unit is about one entry of a list looked at.
const STAGES_WORK: u64 = 600_000_000;
const TIES_WORK: u64 = 300_000_000;
/// A stage gets an equal part of the work that is left, as if at most this many stages remained.
const MAX_PARTS: usize = 3;
/// The widest range of a weighted sum that floating point can still tell apart by single points.
const MAX_RANGE: i128 = 1 << 40;

pub struct Stages<'s> {
    pub problem: &'s Problem<'s>,
    pub stages: &'s [Stage],
    pub context: &'s Context,
}

impl Stages<'_> {
    /// Whether the search can weigh all stages into one score.
    pub fn can_weigh_all(&self) -> bool {
        let scores = || self.stages.iter().filter_map(Stage::score);
        let range = scores().fold(1, |range: i128, score| range.saturating_mul(score.range(self.problem) + 1));
        range <= MAX_RANGE && !scores().any(|score| score.has_indivisible_loads(self.problem))
    }

    /// `rivals` are solutions that the result must not fall behind. They are asked for only if it is not proven.
    pub fn solve(&self, state: &mut State, rivals: &dyn Fn() -> Result<Vec<Solution>>) -> Result<()> {
        let problem = self.problem;
        let task = self.context.task("optimising", self.stages.len());
        let mut weighted = Score::zero(problem);
        let mut domain = Domain::whole(problem);
        let mut work_left = STAGES_WORK;
        for (index, stage) in self.stages.iter().enumerate() {
            let work = work_left / (self.stages.len() - index).min(MAX_PARTS) as u64;
            let Some(score) = stage.score() else {
                let spent = self.lower_worst_choice(index, &weighted, &mut domain, state, work)?;
                work_left = work_left.saturating_sub(spent);
                continue;
            };
            let weight = score.range(problem) + 1;
            if score.has_indivisible_loads(problem) || (weighted.range(problem) + 1).saturating_mul(weight) > MAX_RANGE
            {
                return flow::improve_within_design(problem, self.stages, state, self.context);
            }
            let earlier = weighted;
            weighted = earlier.then(weight as i64, score);
            let earlier_part =
                |solution: &Option<Solution>| solution.as_ref().map_or(0, |it| earlier.of(problem, it) * weight as i64);
            let offset = earlier_part(&state.incumbent);

            let mut search = Search::new(problem, &weighted, &domain, state.incumbent.as_ref(), self.context)?;
            let mut ended = search.run(work, |value, bound| task.remark(stage.remark(value - offset, bound - offset)));
            if ended.is_ok() && !search.is_finished() && index == 0 {
                ended = try_rivals(&mut search, rivals);
            }

            // A gain in an earlier stage leaves nothing known of those between.
            if earlier_part(&search.incumbent) != offset {
                for between in 1..index {
                    state.bounds[between] = self.stages[between].upper_bound(problem);
                }
            }
            let bound = search.bound.max(search.cutoff - 1) - earlier_part(&search.incumbent);
            state.bounds[index] = state.bounds[index].min(bound);
            state.is_infeasible = search.incumbent.is_none() && search.is_finished();
            state.incumbent.clone_from(&search.incumbent);
            work_left = work_left.saturating_sub(search.work());
            ended?;
            task.step()?;
            if state.incumbent.is_none() {
                return Ok(());
            }
            if index + 1 == self.stages.len() {
                return self.break_ties(search, state);
            }
        }
        self.break_ties(Search::new(problem, &weighted, &domain, state.incumbent.as_ref(), self.context)?, state)
    }

    /// Lowers the worst choice for as long as the `earlier` stages lose nothing. Gives the work done.
    fn lower_worst_choice(
        &self,
        index: usize,
        earlier: &Score,
        domain: &mut Domain,
        state: &mut State,
        work: u64,
    ) -> Result<u64> {
        let problem = self.problem;
        let stage = &self.stages[index];
        let mut spent = 0;
        while let Some(incumbent) = &state.incumbent
            && stage.value(problem, incumbent) < stage.upper_bound(problem)
        {
            let worst = -stage.value(problem, incumbent);
            let mut narrower = domain.clone();
            for option in problem.options_beyond(worst - 1) {
                narrower.allowed[option] = false;
            }
            if (0..problem.applicants.len()).any(|applicant| narrower.options(problem, applicant).next().is_none()) {
                state.bounds[index] = -worst;
                break;
            }
            let mut search = Search::new(problem, earlier, &narrower, Some(incumbent), self.context)?;
            search.aim_at(earlier.of(problem, incumbent));
            search.run(work.saturating_sub(spent), |_, _| ())?;
            spent += search.work();
            if search.incumbent.is_none() {
                if search.is_finished() {
                    state.bounds[index] = -worst;
                }
                break;
            }
            state.incumbent = search.incumbent;
        }
        if let Some(incumbent) = &state.incumbent {
            for option in problem.options_beyond(-stage.value(problem, incumbent)) {
                domain.allowed[option] = false;
            }
        }
        Ok(spent)
    }

    /// Asks for each applicant in turn whether an optimum gives it a better option, and those before it theirs.
    fn break_ties(&self, mut search: Search, state: &mut State) -> Result<()> {
        let problem = self.problem;
        flow::improve_within_design(problem, self.stages, state, self.context)?;
        let is_proven = |incumbent: &Solution| values(problem, self.stages, incumbent) == state.bounds;
        let Some(mut best) = state.incumbent.clone().filter(is_proven) else { return Ok(()) };
        let optimum = search.score.of(problem, &best);
        let until = search.work() + TIES_WORK;
        for (applicant, options) in problem.options_of.iter().enumerate() {
            let better = (options.start..best.chosen[applicant]).filter(|&option| search.domain.allowed[option]);
            for option in Vec::from_iter(better) {
                search.allow_only(options.clone(), |other| other == option)?;
                if !search.probe(optimum, until.saturating_sub(search.work()))? {
                    return Ok(());
                }
                if search.incumbent.is_some() {
                    state.incumbent = search.incumbent.take();
                    flow::improve_within_design(problem, self.stages, state, self.context)?;
                    best = state.incumbent.clone().unwrap_or(best);
                    break;
                }
            }
            search.allow_only(options.clone(), |option| option == best.chosen[applicant])?;
        }
        state.are_ties_broken = true;
        Ok(())
    }
}

fn try_rivals(search: &mut Search, rivals: &dyn Fn() -> Result<Vec<Solution>>) -> Result<()> {
    for rival in rivals()? {
        search.try_design(&Decision::all_of(search.problem, &rival))?;
    }
    Ok(())
}
