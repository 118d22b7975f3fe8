//! The best matching and allocation together.
//!
//! Goals are met one after another, each among the optima of those before it. Then each applicant in turn gets its best
//! place, so that the result does not depend on which optimum was found first.
//!
//! Without teams, minimums and resources that seat several, that is one `flow`. With them, a `search` goes through
//! layouts, each of which leaves a flow. Fairness, and limits other than on single projects and on supervisors, need the
//! integer `program`, unless the result keeps them anyway.

mod branching;
mod conflict;
mod cycles;
mod domain;
mod flow;
mod goals;
mod knapsacks;
mod limits;
mod moves;
mod problem;
mod program;
mod relaxation;
mod repair;
mod search;
mod stagewise;
mod transport;

pub use goals::Goal;
pub use limits::Limit;

use super::{Aim, Scenario, ada, close_short, cover, cutoff, da, even, gda, plan, sd, team_da};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, if_decided};
use crate::model::{Mechanism, Outcome, StudentId};

use problem::{Problem, Solution};
use program::Model;
use stagewise::{Stagewise, Standing};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Objective {
    pub goals: Vec<Goal>,
    /// Whether justified envy among these students is forbidden.
    pub fair: bool,
    pub limits: Vec<Limit>,
}

type Step = fn(&Outcome, &[StudentId], &Context) -> Result<Outcome>;

fn tuned(outcome: &Outcome, queue: &[StudentId], context: &Context) -> Result<Outcome> {
    da(&plan(outcome, &[Scenario::of_students(outcome, queue)?], &Aim::Matched, context)?, queue, context)
}

/// The strongest policies, which the result never falls behind.
const RIVALS: [Step; 5] =
    [tuned, cutoff, gda, ada, |outcome, queue, context| team_da(&even(outcome, context)?, queue, context)];

struct Optimisation<'t> {
    outcome: &'t Outcome,
    queue: &'t [StudentId],
    objective: &'t Objective,
    /// Whether the problem itself holds all that the objective requires.
    is_plain: bool,
    stagewise: Stagewise<'t>,
}

impl<'t> Optimisation<'t> {
    /// What a step makes of the problem, unless it refuses the market or runs out of time.
    fn solution_by(&self, step: Step) -> Result<Option<Solution>> {
        let Stagewise { problem, context, .. } = self.stagewise;
        let run = |outcome: &Outcome| cover(&step(outcome, self.queue, context)?, context);
        let (mut start, mut facts) =
            (self.outcome.clone(), self.outcome.instance.has_minimums().then(|| self.outcome.instance.copy()));
        facts.iter_mut().for_each(|facts| facts.is_between_closings = false);
        start.instance = facts.map_or(start.instance, |facts| self.outcome.instance.with_facts(facts));
        match close_short(&start, run, context) {
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            result => Ok(result.ok().and_then(|own| problem.solution_of(&own)).filter(|own| problem.admits(own))),
        }
    }

    fn is_allowed(&self, solution: &Solution) -> bool {
        let problem = self.stagewise.problem;
        self.objective.limits.iter().all(|limit| limit.is_kept(problem, self.outcome, solution))
            && (!self.objective.fair || limits::is_fair(problem, solution))
    }

    /// The best of these that keeps the limits.
    fn best_allowed(&self, all: impl IntoIterator<Item = Solution>) -> Option<Solution> {
        all.into_iter().filter(|own| self.is_allowed(own)).max_by_key(|own| self.stagewise.values(own))
    }

    /// Fails if time runs out, and leaves the standing true all the same.
    fn solve(&self, standing: &mut Standing) -> Result<()> {
        let Stagewise { problem, stages, context } = self.stagewise;
        let staying = self.solution_by(|outcome, queue, _| {
            Ok(outcome.after_turn(
                Mechanism::Optimal,
                queue.to_vec(),
                &Vec::from_iter(queue.iter().map(|&s| outcome.project_of(s))),
            ))
        });
        let mut starts = Vec::from_iter(staying?);
        if !problem.is_flow() || context.time_limit().is_some() {
            starts.extend(self.solution_by(sd)?);
        }
        for fair in [cutoff, tuned].into_iter().filter(|_| self.objective.fair) {
            starts.extend(self.solution_by(fair)?);
        }
        let mut free =
            Standing { best: starts.iter().max_by_key(|own| self.stagewise.values(own)).cloned(), ..standing.clone() };
        let rivals = || RIVALS.into_iter().filter_map(|step| self.solution_by(step).transpose()).collect();
        let ended = if context.solver.plain { Ok(()) } else { self.stagewise.run(&mut free, &rivals) };
        let is_kept = self.is_plain || free.best.as_ref().is_none_or(|best| self.is_allowed(best));
        if is_kept {
            *standing = free;
        } else {
            starts.extend(
                free.best.iter().map(|best| repair::repaired(problem, self.outcome, &self.objective.limits, best)),
            );
            starts.retain(|start| problem.admits(start));
            // The first bound holds with limits too.
            (standing.best, standing.bounds[0]) = (self.best_allowed(starts), free.bounds[0]);
        }
        ended?;
        let is_searched =
            self.stagewise.can_search() && standing.best.is_some() && is_kept && !context.solver.wants_ilp();
        if standing.are_ties_broken || standing.is_impossible || is_searched {
            return Ok(());
        }
        let model = Model::keeping(problem, self.outcome, &self.objective.limits, self.objective.fair);
        if standing.best.is_none() {
            standing.best = model.satisfy(context)?;
            standing.is_impossible = standing.best.is_none();
        }
        model.finish(stages, standing, context)
    }
}

pub fn optimal(outcome: &Outcome, students: &[StudentId], objective: &Objective, context: &Context) -> Result<Outcome> {
    let (queue, context, mut objective) = (outcome.queue(students)?, &context.bounded(), objective.clone());
    if objective.goals.first().is_none_or(Goal::needs_matched_first) {
        objective.goals.insert(0, Goal::Matched);
    }
    objective.limits.extend(Limit::of_supervisors(outcome)?);
    let mut problem = Problem::new(outcome, &queue, objective.goals.contains(&Goal::EvenLoads));
    if let Some(limit) = objective.limits.iter().find(|limit| limit.is_hopeless(&problem)) {
        return Err(conflict::error(outcome, &[limit], false));
    }
    let is_plain = objective
        .limits
        .iter()
        .fold(!objective.fair, |is_plain, limit| limit.absorb(&mut problem, outcome) && is_plain);
    let problem = &problem;
    if objective.fair && problem.applicants.iter().any(|applicant| applicant.is_team()) {
        return Err(Error::new("`fair` has no meaning for teams").hint("team_da leaves the fewest blocking teams"));
    }
    let stages = &goals::stages(&objective.goals, problem, outcome, &queue);
    let task = Optimisation {
        outcome,
        queue: &queue,
        objective: &objective,
        is_plain,
        stagewise: Stagewise { problem, stages, context },
    };
    let bounds = stages.iter().map(|stage| stage.ceiling(problem)).collect();
    let mut standing = Standing { best: None, bounds, are_ties_broken: false, is_impossible: false };
    let is_late = if_decided(task.solve(&mut standing))?.is_none();
    let Some(best) = &standing.best else {
        return Err(if standing.is_impossible {
            conflict::find(outcome, &queue, &objective, context)?
        } else {
            context.out_of_time()
        });
    };
    let values = task.stagewise.values(best);
    let mut next = outcome.after_turn(Mechanism::Optimal, queue.clone(), &problem.places(best));
    problem.leave_hints(best, &mut next.allocation);
    let mut next = cover(&next, &context.restarted())?;
    next.optimum = Some(Arc::new(goals::optimum(stages, &values, &standing.bounds)));
    next.notes.extend(match (0..stages.len()).find(|&index| values[index] < standing.bounds[index]) {
        Some(index) => {
            let (stage, when) = (&stages[index], if is_late { " in time" } else { "" });
            let (best, gap) = (stage.shown(values[index]), stage.shown_gap(standing.bounds[index] - values[index]));
            Some(format!("not proven optimal{when}: the best found has {best} {}, within a gap of {gap}", stage.what))
        }
        None if standing.are_ties_broken => None,
        None => {
            let ended = if is_late { "time ran out" } else { "the search stopped" };
            Some(format!("optimal, but {ended} while choosing among equally good matchings by the order"))
        }
    });
    Ok(next)
}
