//! The results of simpler policies, which a result that is not proven must not fall behind.

use super::deadline::is_time_up;
use super::problem::{Problem, Solution};
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::mechanism::{Aim, Scenario, ada, close_short, cover, cutoff, da, draft, even, gda, plan, sd, team_da};
use crate::model::{Mechanism, Outcome, StudentId};
use std::cell::OnceCell;

type Step = fn(&Outcome, &[StudentId], &Context) -> Result<Outcome>;

#[derive(Clone, Copy, PartialEq)]
pub enum Rival {
    /// Everybody stays where she is.
    Stay,
    Sd,
    Draft,
    Acda,
    TeamDa,
    Gda,
    Cutoff,
    Ada,
    Tuned,
}

impl Rival {
    /// The fastest come first.
    pub const ALL: [Self; 9] =
        [Self::Stay, Self::Sd, Self::Draft, Self::Acda, Self::TeamDa, Self::Gda, Self::Cutoff, Self::Ada, Self::Tuned];

    pub fn name(self) -> &'static str {
        match self {
            Self::Stay => "no change",
            Self::Sd => "sd",
            Self::Draft => "draft",
            Self::Acda => "acda",
            Self::TeamDa => "team_da",
            Self::Gda => "gda",
            Self::Cutoff => "cutoff",
            Self::Ada => "ada",
            Self::Tuned => "tuned",
        }
    }

    fn step(self) -> Step {
        match self {
            Self::Stay => stay,
            Self::Sd => sd,
            Self::Draft => draft,
            Self::Acda => |outcome, queue, context| da(&even(outcome, context)?, queue, context),
            Self::TeamDa => |outcome, queue, context| team_da(&even(outcome, context)?, queue, context),
            Self::Gda => gda,
            Self::Cutoff => cutoff,
            Self::Ada => ada,
            Self::Tuned => tuned,
        }
    }
}

fn stay(outcome: &Outcome, queue: &[StudentId], _: &Context) -> Result<Outcome> {
    Ok(outcome.after_placing(Mechanism::Optimal, Default::default(), queue.to_vec(), outcome.held_places(queue)))
}

fn tuned(outcome: &Outcome, queue: &[StudentId], context: &Context) -> Result<Outcome> {
    da(&plan(outcome, &[Scenario::of_students(outcome, queue)?], &Aim::Matched, context)?, queue, context)
}

pub struct Rivals<'r> {
    problem: &'r Problem<'r>,
    start: Outcome,
    queue: &'r [StudentId],
    /// For each rival that has run to its end: its solution, unless it refused the market.
    results: [OnceCell<Option<Solution>>; Rival::ALL.len()],
}

impl<'r> Rivals<'r> {
    pub fn new(problem: &'r Problem, outcome: &Outcome, queue: &'r [StudentId]) -> Self {
        let mut start = outcome.clone();
        if start.instance.has_minimums() {
            // A rival closes short projects by itself, even if `optimal` runs between the closings of a policy.
            let mut facts = start.instance.copy();
            facts.is_between_closings = false;
            start.instance = start.instance.with_facts(facts);
        }
        let rivals = Self { problem, start, queue, results: Default::default() };
        // With one place for each student the draft is `sd`.
        if !outcome.instance.has_several_places() {
            rivals.results[Rival::Draft as usize].get_or_init(|| None);
        }
        rivals
    }

    /// Runs those of these rivals that have not run yet, as far as time allows.
    pub fn run(&self, rivals: &[Rival], context: &Context) -> Result<()> {
        for &rival in rivals.iter().filter(|&&rival| !self.has_run(rival)) {
            let once = |outcome: &Outcome| {
                context.require_time()?;
                cover(&rival.step()(outcome, self.queue, context)?, context)
            };
            let solution = match close_short(&self.start, once, context) {
                Ok(result) => self.problem.solution_of(&result),
                Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                Err(error) if error.kind() == ErrorKind::Undecided && is_time_up(context) => continue,
                Err(_) => None,
            };
            self.results[rival as usize].get_or_init(|| solution);
        }
        Ok(())
    }

    pub fn has_run(&self, rival: Rival) -> bool {
        self.results[rival as usize].get().is_some()
    }

    /// The solutions of those of these rivals that have run. They may break constraints that a rival does not know.
    pub fn solutions(&self, rivals: &[Rival]) -> impl Iterator<Item = &Solution> {
        rivals.iter().filter_map(|&rival| self.results[rival as usize].get()?.as_ref())
    }
}
