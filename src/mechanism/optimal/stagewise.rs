//! All stages and then the choice among optima, by flows and the search over layouts.

use super::domain::Domain;
use super::goals::{Measure, Score, Stage};
use super::problem::{Problem, Solution};
use super::search::Search;
use super::transport::Transport;
use crate::context::Context;
use crate::error::Result;

/// The search for all stages ends after this much work, which is about the entries of lists that it looks at.
const WORK: u64 = 600_000_000;
/// Stages are weighed into one score while its values span no more than this.
const WIDEST: i128 = 1 << 40;

/// What is known so far. It is true whenever time runs out.
#[derive(Clone)]
pub struct Standing {
    pub best: Option<Solution>,
    /// For each stage, among the solutions that are as good as the best in those before it.
    pub bounds: Vec<i64>,
    pub are_ties_broken: bool,
    pub is_impossible: bool,
}

pub struct Stagewise<'s> {
    pub problem: &'s Problem<'s>,
    pub stages: &'s [Stage],
    pub context: &'s Context,
}

fn score(stage: &Stage) -> Option<&Score> {
    if let Measure::Sum(score) = &stage.measure { Some(score) } else { None }
}

impl<'s> Stagewise<'s> {
    /// Meets every stage within one layout, and with `is_all` that is the whole problem.
    fn by_flow(&self, standing: &mut Standing, is_all: bool) -> Result<()> {
        let (problem, context) = (self.problem, self.context);
        let mut transport = Transport::new(problem, self.stages.iter().filter_map(score));
        let decisions = standing.best.as_ref().map(|best| transport.decisions(best));
        decisions.into_iter().flatten().for_each(|decision| _ = transport.decide(decision));
        for (index, stage) in self.stages.iter().enumerate() {
            transport
                .set_score(score(stage).unwrap_or(&Score { points: vec![0; problem.bids.len()], ..Score::default() }));
            let Some(mut best) = transport.solve(context)?.then(|| transport.solution()).flatten() else {
                standing.is_impossible = is_all;
                return Ok(());
            };
            transport.keep_optima();
            // The worst choice falls as long as the flow can do without it.
            while score(stage).is_none() && stage.value(problem, &best) < stage.ceiling(problem) {
                let mut narrower = transport.clone();
                let is_possible = self.beyond(-stage.value(problem, &best) - 1).all(|bid| narrower.allow(bid, false));
                let found = (is_possible && narrower.solve(context)?).then(|| narrower.solution()).flatten();
                let Some(found) = found.filter(|found| stage.value(problem, found) > stage.value(problem, &best))
                else {
                    break;
                };
                (transport, best) = (narrower, found);
            }
            if score(stage).is_none() {
                self.beyond(-stage.value(problem, &best)).for_each(|bid| _ = transport.allow(bid, false));
            }
            if is_all {
                standing.bounds[index] = stage.value(problem, &best);
            }
            if is_all || index + 1 == self.stages.len() && self.is_no_worse(&best, standing) {
                standing.best = Some(best);
            }
        }
        transport.break_ties(context)?;
        standing.best = transport.solution().filter(|own| self.is_no_worse(own, standing)).or(standing.best.take());
        standing.are_ties_broken = is_all;
        Ok(())
    }

    pub fn values(&self, solution: &Solution) -> Vec<i64> {
        self.stages.iter().map(|stage| stage.value(self.problem, solution)).collect()
    }

    fn is_no_worse(&self, solution: &Solution, standing: &Standing) -> bool {
        standing.best.as_ref().is_none_or(|best| self.values(solution) >= self.values(best))
    }

    /// The bids whose choice number is greater.
    fn beyond(&self, choice: i64) -> impl Iterator<Item = usize> {
        (0..self.problem.bids.len()).filter(move |&bid| self.problem.bids[bid].choice() > choice)
    }

    /// Whether a search over layouts can weigh all stages.
    pub fn can_search(&self) -> bool {
        let span = |span: i128, own: &Score| span.saturating_mul(own.range(self.problem) + 1);
        let scores = || self.stages.iter().filter_map(score);
        self.problem.is_flow()
            || scores().fold(1, span) <= WIDEST && scores().all(|own| !own.has_lumpy_loads(self.problem))
    }

    /// Lowers the worst choice while the stages before, which `before` weighs, lose nothing.
    fn lower_worst(
        &self,
        index: usize,
        before: &Score,
        domain: &mut Domain,
        standing: &mut Standing,
        work: u64,
    ) -> Result<u64> {
        let (problem, stage, mut spent) = (self.problem, &self.stages[index], 0);
        while let Some(best) = standing.best.clone().filter(|best| stage.value(problem, best) < stage.ceiling(problem))
        {
            let (worst, mut narrower) = (-stage.value(problem, &best), domain.clone());
            self.beyond(worst - 1).for_each(|bid| narrower.bids[bid] = false);
            if problem.bids_of.iter().any(|bids| !narrower.bids[bids.clone()].contains(&true)) {
                standing.bounds[index] = -worst;
                break;
            }
            let mut search = Search::new(problem, before, &narrower, Some(&best), self.context)?;
            (search.best, search.wanted) = (None, before.of(problem, &best));
            search.bound = search.wanted;
            search.run(work.saturating_sub(spent), |_, _| ())?;
            spent += search.work();
            if search.best.is_none() {
                standing.bounds[index] = if search.is_finished() { -worst } else { standing.bounds[index] };
                break;
            }
            standing.best = search.best;
        }
        let worst = standing.best.as_ref().map_or(i64::MAX, |best| -stage.value(problem, best));
        self.beyond(worst).for_each(|bid| domain.bids[bid] = false);
        Ok(spent)
    }

    fn by_search(&self, standing: &mut Standing, rivals: &dyn Fn() -> Result<Vec<Solution>>) -> Result<()> {
        let (problem, task) = (self.problem, self.context.task("optimising", self.stages.len()));
        let mut weighed = Score { points: vec![0; problem.bids.len()], ..Score::default() };
        let (mut domain, mut left) = (Domain::whole(problem), WORK);
        for (index, stage) in self.stages.iter().enumerate() {
            let work = left / (self.stages.len() - index).min(3) as u64;
            let Some(own) = score(stage) else {
                left = left.saturating_sub(self.lower_worst(index, &weighed, &mut domain, standing, work)?);
                continue;
            };
            let (span, before) = (own.range(problem) + 1, weighed);
            if own.has_lumpy_loads(problem) || (before.range(problem) + 1).saturating_mul(span) > WIDEST {
                return self.by_flow(standing, false);
            }
            weighed = before.then(span as i64, own);
            let mut search = Search::new(problem, &weighed, &domain, standing.best.as_ref(), self.context)?;
            let earlier =
                |best: &Option<Solution>| best.as_ref().map_or(0, |best| before.of(problem, best) * span as i64);
            let base = earlier(&standing.best);
            let mut ended = search.run(work, |best, bound| {
                task.remark(format!("best {}, bound {}", stage.shown(best - base), stage.shown(bound - base)))
            });
            if ended.is_ok() && !search.is_finished() && index == 0 {
                ended = rivals().and_then(|all| all.iter().try_for_each(|rival| search.try_layout_of(rival)));
            }
            // A gain in an earlier stage leaves nothing known of those between.
            if earlier(&search.best) != base {
                (1..index).for_each(|between| standing.bounds[between] = self.stages[between].ceiling(problem));
            }
            standing.bounds[index] =
                standing.bounds[index].min(search.bound.max(search.wanted - 1) - earlier(&search.best));
            standing.is_impossible = search.best.is_none() && search.is_finished();
            (standing.best, left) = (search.best.clone(), left.saturating_sub(search.work()));
            if ended.and_then(|()| task.step()).map(|()| standing.best.is_none())? {
                return Ok(());
            }
            if index + 1 == self.stages.len() {
                return self.break_ties(search, &weighed, standing);
            }
        }
        self.break_ties(
            Search::new(problem, &weighed, &domain, standing.best.as_ref(), self.context)?,
            &weighed,
            standing,
        )
    }

    /// For each applicant in turn, asks whether an optimum gives it a better bid and those before it theirs.
    fn break_ties(&self, mut search: Search, weighed: &Score, standing: &mut Standing) -> Result<()> {
        self.by_flow(standing, false)?;
        let Some(mut best) = standing.best.clone().filter(|best| self.values(best) == standing.bounds) else {
            return Ok(());
        };
        let (optimum, until) = (weighed.of(self.problem, &best), search.work() + WORK / 2);

        for (applicant, bids) in self.problem.bids_of.iter().enumerate() {
            let only = |bid: usize| bids.clone().map(move |other| (other, other == bid));
            for bid in Vec::from_iter((bids.start..best.choices[applicant]).filter(|&bid| search.allows(bid))) {
                search.restrict(only(bid))?;
                if !search.probe(optimum, until.saturating_sub(search.work()))? {
                    return Ok(());
                }
                if search.best.is_some() {
                    standing.best = search.best.take();
                    self.by_flow(standing, false)?;
                    best = standing.best.clone().unwrap_or(best);
                    break;
                }
            }
            search.restrict(only(best.choices[applicant]))?;
        }
        standing.are_ties_broken = true;
        Ok(())
    }

    /// `rivals` are solutions that the result must not fall behind, and are asked for only if it is not proven.
    pub fn run(&self, standing: &mut Standing, rivals: &dyn Fn() -> Result<Vec<Solution>>) -> Result<()> {
        if self.problem.is_flow() { self.by_flow(standing, true) } else { self.by_search(standing, rivals) }
    }
}
