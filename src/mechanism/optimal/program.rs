//! The whole problem as an ILP: the last layer, for limits, for fairness, and for what the search leaves open.

use super::goals::{Measure, Stage};
use super::limits::{Limit, Tally, tiers};
use super::problem::{Problem, Solution};
use super::stagewise::Standing;
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::{Answer, Program, Sum, Variable};
use crate::model::Outcome;

/// Weights in one tie-breaking goal stay below this, well within a solver's precision.
const WEIGHT: i64 = 2000;
/// With limits, the choice among optima ends once the models that it has solved have this many bids in all.
const BIDS_IN_ALL: usize = 6000;

#[derive(Clone)]
pub struct Model<'m> {
    problem: &'m Problem<'m>,
    program: Program,
    /// Staying unmatched needs none.
    bids: Vec<Option<Variable>>,
    copies: Vec<Variable>,
    has_limits: bool,
}

impl<'m> Model<'m> {
    pub fn keeping<'l>(
        problem: &'m Problem,
        outcome: &Outcome,
        limits: impl IntoIterator<Item = &'l Limit>,
        fair: bool,
    ) -> Self {
        let mut model = Self::new(problem);
        limits.into_iter().for_each(|limit| model.impose(limit, outcome));
        if fair {
            model.forbid_envy();
        }
        model
    }

    fn new(problem: &'m Problem) -> Self {
        let mut program = Program::default();
        let bids = problem.bids.iter().map(|bid| bid.prospect.map(|_| program.variable(1))).collect();
        let copies = problem.edges.iter().map(|edge| program.variable(edge.most as u64)).collect();
        let mut model = Self { problem, program, bids, copies, has_limits: false };
        for bids in &problem.bids_of {
            let sum = model.sum(bids.clone().map(|bid| (bid, 1)));
            if sum.len() == bids.len() { model.program.exactly(sum, 1) } else { model.program.at_most(sum, 1) }
        }
        problem.pools.iter().for_each(|pool| model.program.at_most(model.used(&pool.edges), pool.copies.len() as i64));
        for (project, site) in problem.sites.iter().enumerate() {
            let heads = model.heads(project);
            model.program.at_most(heads.clone(), site.most - site.load);
            site.slots.into_iter().for_each(|slots| model.program.at_most(model.used(&site.edges), slots));
            let bought = site.edges.iter().map(|&edge| (model.copies[edge], -problem.edges[edge].seats));
            model.program.at_most(bought.chain(heads.clone()).collect(), site.seats - site.load);
            if site.least > 0 {
                let open = model.indicator(site.load, &heads);
                model.program.at_least([heads, vec![(open, -site.least)]].concat(), -site.load);
            }
        }
        model
    }

    fn sum(&self, bids: impl IntoIterator<Item = (usize, i64)>) -> Sum {
        bids.into_iter()
            .filter_map(|(bid, factor)| Some((self.bids[bid]?, factor)))
            .filter(|term| term.1 != 0)
            .collect()
    }

    fn used(&self, edges: &[usize]) -> Sum {
        edges.iter().map(|&edge| (self.copies[edge], 1)).collect()
    }

    fn heads(&self, project: usize) -> Sum {
        let brought = |&bid: &usize| Some((bid, self.problem.bids[bid].heads.iter().find(|head| head.0 == project)?.1));
        self.sum(self.problem.sites[project].bids.iter().filter_map(brought))
    }

    /// A variable that is 1 if anybody is present or any of the bids is chosen.
    fn indicator(&mut self, present: i64, bids: &Sum) -> Variable {
        let any = self.program.variable(1);
        self.program.at_least(vec![(any, 1)], present.min(1));
        bids.iter().for_each(|&(bid, _)| self.program.at_least(vec![(any, 1), (bid, -1)], 0));
        any
    }

    fn impose(&mut self, limit: &Limit, outcome: &Outcome) {
        self.has_limits = true;
        let mut tallies = limit.tallies(self.problem, outcome);
        if let Some(most) = limit.open_at_most {
            let open =
                tallies.iter().map(|tally| (self.indicator(tally.present, &self.sum(tally.bids.clone())), 1)).collect();
            self.program.at_most(open, most.into());
        }
        if !limit.each {
            let mut bids = indexmap::IndexMap::<_, i64>::new();
            tallies
                .iter()
                .flat_map(|tally| &tally.bids)
                .for_each(|&(bid, count)| *bids.entry(bid).or_default() += count);
            tallies = vec![Tally {
                present: tallies.iter().map(|tally| tally.present).sum(),
                bids: bids.into_iter().collect(),
            }];
        }
        for Tally { present, bids } in tallies {
            let sum = self.sum(bids);
            limit.at_least.into_iter().for_each(|least| self.program.at_least(sum.clone(), i64::from(least) - present));
            limit.at_most.into_iter().for_each(|most| self.program.at_most(sum.clone(), i64::from(most) - present));
        }
    }

    /// If a project takes anybody from below a tier, everybody in that tier does as well as there.
    fn forbid_envy(&mut self) {
        let problem = self.problem;
        for tiers in (0..problem.sites.len()).map(|project| tiers(problem, project)) {
            let mut reached_before = None;
            for pair in tiers.windows(2) {
                let reached = self.indicator(0, &self.sum(pair[1].iter().map(|&bid| (bid, 1))));
                for own in pair[0].iter().map(|&bid| &problem.bids[bid]) {
                    let as_good = problem.bids_of[own.applicant]
                        .clone()
                        .filter(|&bid| problem.bids[bid].choice() <= own.choice());
                    self.program.at_least([self.sum(as_good.map(|bid| (bid, 1))), vec![(reached, -1)]].concat(), 0);
                }
                if let Some(before) = reached_before.replace(reached) {
                    self.program.at_least(vec![(before, 1), (reached, -1)], 0);
                }
            }
        }
    }

    fn solution(&self, values: &[i64]) -> Solution {
        let is_chosen = |&bid: &usize| self.bids[bid].is_none_or(|variable| values[variable.0] == 1);
        let choices = self.problem.bids_of.iter().map(|bids| bids.clone().find(is_chosen).unwrap_or(bids.end - 1));
        Solution { choices: choices.collect(), copies: self.copies.iter().map(|variable| values[variable.0]).collect() }
    }

    pub fn satisfy(&self, context: &Context) -> Result<Option<Solution>> {
        Ok(self.program.satisfy(context)?.map(|values| self.solution(&values)))
    }

    /// Adds to `goal` the negated square of `fixed` plus the sum, which is at most `most`, in steps that cost ever more.
    fn add_square(&mut self, goal: &mut (Sum, i64), mut sum: Sum, fixed: i64, most: i64) {
        for before in fixed..most {
            let step = self.program.variable(1);
            sum.push((step, -1));
            goal.0.push((step, -2 * before - 1));
        }
        self.program.at_most(sum, 0);
        goal.1 -= fixed * fixed;
    }

    /// A sum and a constant that never pass the stage's value, and can reach it.
    fn goal(&mut self, stage: &Stage) -> (Sum, i64) {
        let problem = self.problem;
        match &stage.measure {
            Measure::Sum(score) => {
                let mut goal = (self.sum(score.points.iter().copied().enumerate()), 0);
                for (project, site) in problem.sites.iter().enumerate().filter(|_| score.crowding > 0) {
                    self.add_square(&mut goal, self.heads(project), site.load, site.most);
                }
                for (pool, fixed) in
                    problem.pools.iter().filter_map(|pool| Some((pool, pool.fixed.filter(|_| score.loading > 0)?)))
                {
                    self.add_square(&mut goal, self.used(&pool.edges), fixed, fixed + pool.copies.len() as i64);
                }
                goal
            }
            &Measure::WorstChoice(floor) => {
                let worst =
                    self.program.variable(problem.bids.iter().map(|bid| bid.choice()).fold(floor, i64::max) as u64);
                self.program.at_least(vec![(worst, 1)], floor);
                for bids in &problem.bids_of {
                    let choice = self.sum(bids.clone().map(|bid| (bid, problem.bids[bid].choice())));
                    self.program.at_most([choice, vec![(worst, -1)]].concat(), 0);
                }
                (vec![(worst, -1)], 0)
            }
        }
    }

    /// Makes `best` the best for the goal, whose `value` cannot pass `ceiling`, and keeps that. Fails if time runs out.
    fn reach(
        &mut self,
        (goal, constant): (Sum, i64),
        value: &dyn Fn(&Solution) -> i64,
        ceiling: i64,
        best: &mut Solution,
        context: &Context,
    ) -> Result<()> {
        self.program.objective = goal.clone();
        if value(best) < ceiling {
            let (values, is_proven) = match self.program.solve(context)? {
                Answer::Optimal(values) => (values, true),
                Answer::Unproven(values) => (values, false),
                // `best` is a solution, so the solver has gone wrong.
                Answer::Infeasible => return Err(context.out_of_time()),
            };
            let found = self.solution(&values);
            if value(&found) > value(best) {
                *best = found;
            }
            if !is_proven && value(best) < ceiling {
                return Err(context.out_of_time());
            }
        }
        self.program.at_least(goal, value(best) - constant);
        Ok(())
    }

    /// Takes the standing as far as time allows. It must have a solution, and bounds that hold for this model.
    pub fn finish(mut self, stages: &[Stage], standing: &mut Standing, context: &Context) -> Result<()> {
        let (problem, task) = (self.problem, context.task("optimising", stages.len()));
        let Some(best) = &mut standing.best else { return Ok(()) };
        for (index, stage) in stages.iter().enumerate() {
            let (goal, before) = (self.goal(stage), stage.value(problem, best));
            if before < standing.bounds[index] {
                self.program.objective = goal.0.clone();
                let ceiling = if_decided(self.program.ceiling(context))?.flatten().map(|ceiling| ceiling + goal.1);
                standing.bounds[index] = standing.bounds[index].min(ceiling.unwrap_or(i64::MAX));
                (index + 1..stages.len()).for_each(|later| standing.bounds[later] = stages[later].ceiling(problem));
            }
            task.remark(format!("best {}, bound {}", stage.shown(before), stage.shown(standing.bounds[index])));
            self.reach(goal, &|solution| stage.value(problem, solution), standing.bounds[index], best, context)?;
            standing.bounds[index] = stage.value(problem, best);
            task.step()?;
        }
        drop(task);
        self.break_ties(best, context).map(|is_done| standing.are_ties_broken = is_done)
    }

    fn break_ties(&mut self, best: &mut Solution, context: &Context) -> Result<bool> {
        let mut solved = 0;
        let (all, mut first) = (&self.problem.bids_of, 0);
        let task = context.task("choosing among optima", all.len());
        while first < all.len() {
            // Several applicants at once, each worth more than all after it.
            let (mut weights, length) = (vec![1], |at: usize| all[first + at].len() as i64);
            while weights.len() < 16.min(all.len() - first) && weights[0] * length(weights.len()) * length(0) <= WEIGHT
            {
                let next = length(weights.len());
                weights.iter_mut().for_each(|weight| *weight *= next);
                weights.push(1);
            }
            let (group, count) = (all[first..].iter().zip(&weights), weights.len());
            let points = |bids: &std::ops::Range<usize>, bid: usize, weight: &i64| weight * (bids.end - 1 - bid) as i64;
            let goal = self.sum(
                group.clone().flat_map(|(bids, weight)| bids.clone().map(move |bid| (bid, points(bids, bid, weight)))),
            );
            let value = |own: &Solution| {
                group.clone().zip(&own.choices[first..]).map(|((bids, w), &bid)| points(bids, bid, w)).sum()
            };
            let ceiling = group.clone().map(|(bids, weight)| points(bids, bids.start, weight)).sum();
            solved += if value(best) < ceiling { self.bids.len() } else { 0 };
            if self.has_limits && solved > BIDS_IN_ALL && !context.solver.wants_ilp() {
                return Ok(false);
            }
            self.reach((goal, 0), &value, ceiling, best, context)?;
            for (bids, &chosen) in all.iter().zip(&best.choices).skip(first).take(count) {
                for (bid, variable) in bids.clone().filter_map(|bid| Some((bid, self.bids[bid]?))) {
                    self.program.exactly(vec![(variable, 1)], (bid == chosen).into());
                }
                task.step()?;
            }
            first += count;
        }
        Ok(true)
    }
}
