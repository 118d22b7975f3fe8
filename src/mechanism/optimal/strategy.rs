//! Which method runs when.
//!
//! The flow or the search solves the problem first, without fairness and the limits that it cannot hold. If its result
//! breaks one of those, the ILP takes over.

use super::ilp::Model;
use super::problem::{Objective, Problem, Solution, Stage, State, values};
use super::repair::repair;
use super::rivals::{self, Rivals, Step};
use super::{flow, search};
use crate::context::Context;
use crate::error::Result;
use crate::mechanism::sd;
use crate::model::{Outcome, StudentId};

pub struct Strategy<'s> {
    pub problem: &'s Problem<'s>,
    pub stages: &'s [Stage],
    pub outcome: &'s Outcome,
    pub queue: &'s [StudentId],
    pub objective: &'s Objective,
    /// Whether the problem lacks something that the objective requires.
    pub has_side_constraints: bool,
    pub context: &'s Context,
}

impl Strategy<'_> {
    /// Fails if time runs out, and leaves the state true all the same.
    pub fn solve(&self, state: &mut State) -> Result<()> {
        let Self { problem, stages, outcome, queue, objective, context, .. } = *self;
        let rivals = Rivals { problem, outcome, queue, context };
        let mut starts = rivals.solutions(&self.starting_steps())?;
        let search = search::Stages { problem, stages, context };

        let mut relaxed = State { incumbent: self.best(starts.iter()), ..state.clone() };
        let ended = if context.solver.plain {
            Ok(())
        } else if problem.is_flow() {
            flow::solve(problem, stages, &mut relaxed, context)
        } else {
            search.solve(&mut relaxed, &|| rivals.solutions(&rivals::STRONGEST))
        };
        let broken = relaxed.incumbent.take_if(|found| !self.keeps_side_constraints(found));
        if let Some(broken) = &broken {
            starts.push(repair(problem, outcome, &objective.limits, broken));
            state.incumbent =
                self.best(starts.iter().filter(|start| problem.admits(start) && self.keeps_side_constraints(start)));
            // The first bound holds with the side constraints too.
            state.bounds[0] = relaxed.bounds[0];
        } else {
            *state = relaxed;
        }
        ended?;

        let was_searched =
            (problem.is_flow() || search.can_weigh_all()) && broken.is_none() && state.incumbent.is_some();
        if state.are_ties_broken || state.is_infeasible || was_searched && !context.solver.wants_ilp() {
            return Ok(());
        }
        let model = Model::new(problem, outcome, &objective.limits, objective.fair);
        if state.incumbent.is_none() {
            state.incumbent = model.satisfy(context)?;
            state.is_infeasible = state.incumbent.is_none();
        }
        model.solve(stages, state, context)
    }

    fn starting_steps(&self) -> Vec<Step> {
        let mut steps: Vec<Step> = vec![rivals::stay];
        // A flow needs no start unless the clock can stop it.
        if !self.problem.is_flow() || self.context.time_limit().is_some() {
            steps.push(sd);
        }
        if self.objective.fair {
            steps.extend(rivals::FAIR);
        }
        steps
    }

    fn keeps_side_constraints(&self, solution: &Solution) -> bool {
        !self.has_side_constraints
            || self.objective.limits.iter().all(|limit| limit.is_kept(self.problem, self.outcome, solution))
                && (!self.objective.fair || self.problem.is_fair(solution))
    }

    fn best<'b>(&self, solutions: impl Iterator<Item = &'b Solution>) -> Option<Solution> {
        solutions.max_by_key(|solution| values(self.problem, self.stages, solution)).cloned()
    }
}
