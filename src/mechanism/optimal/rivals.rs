//! The results of other policies as solutions. They start the search, and the result never falls behind them.

use super::problem::{Problem, Solution};
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::mechanism::{Aim, Scenario, ada, close_short, cover, cutoff, da, even, gda, plan, team_da};
use crate::model::{Mechanism, Outcome, StudentId};

pub type Step = fn(&Outcome, &[StudentId], &Context) -> Result<Outcome>;

/// The strongest policies apart from `sd`.
pub const STRONGEST: [Step; 5] = [tuned, cutoff, gda, ada, even_team_da];
/// Those that leave no justified envy.
pub const FAIR: [Step; 2] = [cutoff, tuned];

/// Everybody stays where she is.
pub fn stay(outcome: &Outcome, queue: &[StudentId], _: &Context) -> Result<Outcome> {
    let places = Vec::from_iter(queue.iter().map(|&student| outcome.project_of(student)));
    Ok(outcome.after_turn(Mechanism::Optimal, queue.to_vec(), &places))
}

fn tuned(outcome: &Outcome, queue: &[StudentId], context: &Context) -> Result<Outcome> {
    da(&plan(outcome, &[Scenario::of_students(outcome, queue)?], &Aim::Matched, context)?, queue, context)
}

fn even_team_da(outcome: &Outcome, queue: &[StudentId], context: &Context) -> Result<Outcome> {
    team_da(&even(outcome, context)?, queue, context)
}

pub struct Rivals<'r> {
    pub problem: &'r Problem<'r>,
    pub outcome: &'r Outcome,
    pub queue: &'r [StudentId],
    pub context: &'r Context,
}

impl Rivals<'_> {
    /// What each step makes of the problem, unless it refuses the market, runs out of time or breaks a constraint.
    pub fn solutions(&self, steps: &[Step]) -> Result<Vec<Solution>> {
        let mut start = self.outcome.clone();
        if start.instance.has_minimums() {
            // The rival closes short projects by itself, even if `optimal` runs between the closings of a policy.
            let mut facts = start.instance.copy();
            facts.is_between_closings = false;
            start.instance = start.instance.with_facts(facts);
        }
        let mut solutions = vec![];
        for step in steps {
            match close_short(
                &start,
                |outcome| cover(&step(outcome, self.queue, self.context)?, self.context),
                self.context,
            ) {
                Ok(result) => solutions.extend(self.problem.solution_of(&result)),
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                Err(_) => {}
            }
        }
        solutions.retain(|solution| self.problem.admits(solution));
        Ok(solutions)
    }
}
