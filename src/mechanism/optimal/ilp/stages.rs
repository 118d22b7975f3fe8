//! All stages by the ILP, and then the choice among optima. Each optimum becomes a constraint of what follows.

use super::formulation::{Linear, Model};
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::Answer;
use crate::mechanism::optimal::problem::{Solution, Stage, State};
use std::ops::Range;

/// One program breaks the ties of at most this many applicants, with coefficients well within a solver's precision.
const MAX_GROUP: usize = 16;
const MAX_COEFFICIENT: i64 = 2000;
/// With limits, the choice among optima ends once the programs that it has solved have this many options in all.
const MAX_OPTIONS_SOLVED: usize = 6000;

impl Model<'_> {
    /// Takes the state as far as time allows. It must have an incumbent, and bounds that hold for this model.
    pub fn solve(mut self, stages: &[Stage], state: &mut State, context: &Context) -> Result<()> {
        let problem = self.problem;
        let task = context.task("optimising", stages.len());
        let Some(incumbent) = &mut state.incumbent else { return Ok(()) };
        for (index, stage) in stages.iter().enumerate() {
            let objective = self.objective(stage);
            let value = stage.value(problem, incumbent);
            if value < state.bounds[index] {
                self.program.objective = objective.sum.clone();
                if let Some(relaxed) = if_decided(self.program.ceiling(context))?.flatten() {
                    state.bounds[index] = state.bounds[index].min(relaxed + objective.constant);
                }
                for (bound, later) in state.bounds.iter_mut().zip(stages).skip(index + 1) {
                    *bound = later.upper_bound(problem);
                }
            }
            task.remark(stage.remark(value, state.bounds[index]));
            self.maximise(
                objective,
                &|solution| stage.value(problem, solution),
                state.bounds[index],
                incumbent,
                context,
            )?;
            state.bounds[index] = stage.value(problem, incumbent);
            task.step()?;
        }
        drop(task);
        state.are_ties_broken = self.break_ties(incumbent, context)?;
        Ok(())
    }

    /// Makes the incumbent optimal for an objective whose `value` cannot pass `bound`, and requires that value from
    /// here on. Fails if time runs out.
    fn maximise(
        &mut self,
        objective: Linear,
        value: &dyn Fn(&Solution) -> i64,
        bound: i64,
        incumbent: &mut Solution,
        context: &Context,
    ) -> Result<()> {
        self.program.objective = objective.sum.clone();
        if value(incumbent) < bound {
            let (values, is_proven) = match self.program.solve(context)? {
                Answer::Optimal(values) => (values, true),
                Answer::Unproven(values) => (values, false),
                // The incumbent is a solution, so the solver has gone wrong.
                Answer::Infeasible => return Err(context.out_of_time()),
            };
            let found = self.solution(&values);
            if value(&found) > value(incumbent) {
                *incumbent = found;
            }
            if !is_proven && value(incumbent) < bound {
                return Err(context.out_of_time());
            }
        }
        self.program.at_least(objective.sum, value(incumbent) - objective.constant);
        Ok(())
    }

    /// Gives each applicant in turn its best option among the optima. Says whether it got through them all.
    fn break_ties(&mut self, incumbent: &mut Solution, context: &Context) -> Result<bool> {
        let problem = self.problem;
        let options_of = &problem.options_of;
        let task = context.task("choosing among optima", options_of.len());
        let mut options_solved = 0;
        let mut first = 0;
        while first < options_of.len() {
            let weights = lexicographic_weights(&options_of[first..]);
            let group = first..first + weights.len();
            let points = |option: usize| {
                let applicant = problem.options[option].applicant;
                weights[applicant - first] * (options_of[applicant].end - 1 - option) as i64
            };
            let options = options_of[group.clone()].iter().flat_map(Range::clone);
            let sum = self.sum(options.map(|option| (option, points(option))));
            let value = |solution: &Solution| solution.chosen[group.clone()].iter().map(|&option| points(option)).sum();
            let bound = options_of[group.clone()].iter().map(|options| points(options.start)).sum();
            if value(incumbent) < bound {
                options_solved += self.options.len();
            }
            if self.has_limits && options_solved > MAX_OPTIONS_SOLVED && !context.solver.wants_ilp() {
                return Ok(false);
            }
            self.maximise(Linear { sum, constant: 0 }, &value, bound, incumbent, context)?;
            for applicant in group.clone() {
                self.fix(applicant, incumbent.chosen[applicant]);
                task.step()?;
            }
            first = group.end;
        }
        Ok(true)
    }

    fn fix(&mut self, applicant: usize, chosen: usize) {
        for option in self.problem.options_of[applicant].clone() {
            if let Some(variable) = self.options[option] {
                self.program.exactly(vec![(variable, 1)], (option == chosen).into());
            }
        }
    }
}

/// Weights for the first few of these applicants, so that one step up for each is worth more than all after it.
fn lexicographic_weights(options_of: &[Range<usize>]) -> Vec<i64> {
    let mut weights = vec![1];
    for next in options_of.iter().take(MAX_GROUP).skip(1) {
        let factor = next.len() as i64;
        if weights[0] * factor * options_of[0].len() as i64 > MAX_COEFFICIENT {
            break;
        }
        for weight in &mut weights {
            *weight *= factor;
        }
        weights.push(1);
    }
    weights
}
