//! The search over layouts for one score: annealing finds good ones, and branch and bound proves the best.

use super::branching::{Question, questions, rounded};
use super::domain::Domain;
use super::goals::Score;
use super::moves::Moves;
use super::problem::{Problem, Solution};
use super::relaxation::{Prices, Relaxation, first_prices};
use super::transport::{Decision, Transport};
use crate::context::Context;
use crate::error::Result;

/// The most steps of the relaxation, by where it is used.
const ROOT_STEPS: usize = 3000;
const PROBE_STEPS: usize = 1000;
const DIVE_STEPS: usize = 80;
const BRANCH_STEPS: usize = 60;
/// Steps aim at a bound this far below what is wanted, since any bound below it is a proof.
const AIM_BELOW: f64 = 0.3;

pub struct Search<'s> {
    problem: &'s Problem<'s>,
    score: &'s Score,
    context: &'s Context,
    /// What is searched. Only bids differ from the whole.
    domain: Domain,
    transport: Transport<'s>,
    prices: Prices,
    pub best: Option<Solution>,
    /// What a solution must score to be of interest.
    pub wanted: i64,
    /// No solution in the domain scores more, unless it scores less than is wanted.
    pub bound: i64,
    /// Rounding errors in a bound stay below this.
    noise: f64,
    work: u64,
}

impl<'s> Search<'s> {
    /// It looks for solutions that are better than `start`.
    pub fn new(
        problem: &'s Problem,
        score: &'s Score,
        domain: &Domain,
        start: Option<&Solution>,
        context: &'s Context,
    ) -> Result<Self> {
        let (bound, range) = (score.ceiling(problem), score.range(problem) as i64);
        let mut transport = Transport::new(problem, std::iter::once(score));
        transport.set_score(score);
        start
            .iter()
            .flat_map(|start| transport.decisions(start))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|own| _ = transport.decide(own));
        let mut search = Self {
            domain: Domain::whole(problem),
            prices: first_prices(problem, score),
            best: start.cloned(),
            wanted: start.map_or(bound - range, |start| score.of(problem, start) + 1),
            noise: 1e-6 + 1e-12 * (bound.abs() + range) as f64,
            work: 0,
            problem,
            score,
            context,
            transport,
            bound,
        };
        search.restrict(domain.bids.iter().copied().enumerate())?;
        Ok(search)
    }

    pub fn work(&self) -> u64 {
        self.work + self.transport.flow.work
    }

    pub fn is_finished(&self) -> bool {
        self.bound < self.wanted
    }

    /// Allows and forbids bids. It fails unless each applicant keeps one.
    pub fn restrict(&mut self, bids: impl Iterator<Item = (usize, bool)>) -> Result<bool> {
        for (bid, is_allowed) in bids {
            self.domain.bids[bid] = is_allowed;
            self.transport.allow(bid, is_allowed);
        }
        for &team in &self.problem.teams {
            let allowed = self.problem.bids_of[team].clone().rfind(|&bid| self.domain.bids[bid]);
            if let Some(bid) = allowed.filter(|_| !self.domain.bids[self.transport.layout.choices[team]]) {
                self.transport.decide(Decision::Bid(bid));
            }
        }
        self.transport.solve(self.context)
    }

    fn note(&mut self) {
        if self.transport.value() >= self.wanted
            && let Some(solution) = self.transport.solution().filter(|found| self.problem.admits(found))
        {
            self.work += self.problem.bids.len() as u64;
            (self.wanted, self.best) = (self.transport.value() + 1, Some(solution));
        }
    }

    /// Takes the layout if it is better than the best.
    pub fn try_layout_of(&mut self, solution: &Solution) -> Result<()> {
        self.try_layout(&self.transport.decisions(solution))
    }

    fn try_layout(&mut self, decisions: &[Decision]) -> Result<()> {
        self.transport.attempt(decisions, self.wanted, self.context).map(|is_kept| {
            if is_kept {
                self.note()
            }
        })
    }

    /// Bounds a branch and tries its likeliest layouts. Gives its bound, prices and questions unless it is done with.
    fn relax(
        &mut self,
        domain: &mut Domain,
        prices: &Prices,
        steps: usize,
        until: u64,
    ) -> Result<Option<(i64, Prices, Vec<Question>)>> {
        self.context.require_time()?;
        self.work += self.problem.bids.len() as u64;
        let Some(loads) = domain.narrow(self.problem) else { return Ok(None) };
        let mut relaxation = Relaxation::new(self.problem, self.score, domain, &loads, prices);
        let (noise, mut is_moving) = (self.noise, true);
        let bound = |relaxation: &Relaxation| (relaxation.bound + noise).floor() as i64;
        for step in 1..=steps {
            if bound(&relaxation) < self.wanted || self.is_finished() || !is_moving {
                break;
            }
            is_moving = relaxation.step(self.wanted as f64 - AIM_BELOW) && self.work() + relaxation.work < until;
            if step % 50 == 0 && step + 50 <= steps {
                self.context.require_time()?;
                self.try_layout(&rounded(self.problem, domain, &relaxation.tendency))?;
            }
        }
        self.work += relaxation.work;
        if bound(&relaxation) >= self.wanted {
            self.try_layout(&rounded(self.problem, domain, &relaxation.tendency))?;
        }
        if steps == ROOT_STEPS {
            // Where nothing is possible the relaxation's bound has no floor.
            self.bound = self.bound.min(bound(&relaxation).max(self.wanted - 1));
            self.prices = relaxation.prices.clone();
        }
        let open = if bound(&relaxation) < self.wanted {
            vec![]
        } else {
            questions(self.problem, domain, &relaxation.tendency)
        };
        Ok((!open.is_empty()).then(|| (bound(&relaxation), relaxation.prices, open)))
    }

    /// Depth first, until the work reaches `until`. Says whether the branch is done with.
    fn explore(&mut self, domain: Domain, prices: Prices, until: u64) -> Result<bool> {
        let (mut stack, mut node) = (Vec::<(Domain, Prices, i64)>::new(), Some((domain, prices, self.bound)));
        while let Some((mut domain, prices, bound)) = node.take().or_else(|| stack.pop()) {
            if bound.min(self.bound) < self.wanted {
                continue;
            }
            if self.work() >= until {
                return Ok(false);
            }
            let Some((bound, prices, open)) = self.relax(&mut domain, &prices, BRANCH_STEPS, until)? else {
                continue;
            };
            let urgency = |own: &&Question| (own.doubt() + 1e-3 * own.leaning + 1e-6) * own.weight;
            let Some(question) = open.iter().max_by(|a, b| urgency(a).total_cmp(&urgency(b))) else { continue };
            let mut other = domain.clone();
            question.answer(self.problem, &mut domain, question.leaning >= 0.5);
            question.answer(self.problem, &mut other, question.leaning < 0.5);
            stack.push((other, prices.clone(), bound));
            node = Some((domain, prices, bound));
        }
        Ok(true)
    }

    pub fn allows(&self, bid: usize) -> bool {
        self.domain.bids[bid]
    }

    /// Looks for any solution that scores `wanted` within the domain as it now is. Says whether that is decided.
    pub fn probe(&mut self, wanted: i64, work: u64) -> Result<bool> {
        (self.wanted, self.bound, self.best) = (wanted, wanted, None);
        self.note();
        let (mut domain, until) = (self.domain.clone(), self.work() + work);
        match self.relax(&mut domain, &self.prices.clone(), PROBE_STEPS, until)? {
            Some((_, prices, _)) => self.explore(domain, prices, until),
            None => Ok(true),
        }
    }

    /// Follows the relaxation down one branch, a few of its surest answers at a time, and anneals from the layout there.
    fn dive(&mut self, moves: &mut Moves, until: u64) -> Result<()> {
        let (mut domain, mut prices, mut layout) = (self.domain.clone(), self.prices.clone(), vec![]);
        while let Some(loads) = domain.narrow(self.problem).filter(|_| self.work() < until) {
            self.context.require_time()?;
            let mut relaxation = Relaxation::new(self.problem, self.score, &domain, &loads, &prices);
            let target = (self.wanted as f64 - 1.0).min(relaxation.bound - (self.bound - self.wanted + 1) as f64);
            _ = (0..DIVE_STEPS).all(|_| relaxation.bound > target + 0.01 && relaxation.step(target));
            self.work += relaxation.work;
            let mut open = questions(self.problem, &domain, &relaxation.tendency);
            (layout, prices) = (rounded(self.problem, &domain, &relaxation.tendency), relaxation.prices);
            self.try_layout(&layout)?;
            open.retain(|question| question.doubt() > 0.03);
            let mut open: Vec<_> =
                open.into_iter().map(|own| (own.leaning + 0.25 * moves.random.unit(), own)).collect();
            open.sort_by(|a, b| b.0.total_cmp(&a.0));
            if open.is_empty() {
                break;
            }
            let mut next = domain.clone();
            for (_, question) in &open[..open.len().div_ceil(12)] {
                question.answer(self.problem, &mut next, question.leaning > 0.3);
            }
            if next.narrow(self.problem).is_none() {
                open[0].1.answer(self.problem, &mut domain, open[0].1.leaning <= 0.3);
            } else {
                domain = next;
            }
        }
        self.transport.attempt(&layout, i64::MIN / 2, self.context).map(drop)
    }

    /// Changes the flow's layout at random, and accepts losses that shrink from about `heat` to nothing.
    fn anneal(&mut self, moves: &mut Moves, heat: f64, work: u64) -> Result<()> {
        let (start, mut draws) = (self.work(), 0u64);
        while self.work() < start + work && !self.is_finished() && moves.breadth() > 0 {
            (draws, self.work) = (draws + 1, self.work + 30);
            if draws % 256 == 0 {
                self.context.require_time()?;
            }
            let Some(decisions) = moves.draw(&self.transport) else { continue };
            let left = 1.0 - (self.work() - start) as f64 / work as f64;
            let loss = -heat * left * libm::log(1.0 - moves.random.unit());
            if self.transport.attempt(&decisions, self.transport.value() - loss as i64, self.context)? {
                self.note();
            }
        }
        Ok(())
    }

    /// What an applicant typically loses by its second bid, and by its last.
    fn typical_losses(&self) -> [f64; 2] {
        let all = self.problem.bids_of.iter().map(|bids| &self.score.points[bids.clone()]);
        let steps =
            all.clone().filter_map(|own| own.iter().map(|points| (own[0] - points).abs()).find(|&loss| loss > 0));
        let falls = all.map(|own| (own[0] - own[own.len() - 1]).abs());
        [steps.collect::<Vec<_>>(), falls.collect()].map(|mut losses| {
            losses.sort_unstable();
            losses.get(losses.len() / 4).map_or(1.0, |&loss| loss.max(1) as f64)
        })
    }

    /// Improves the best solution and the bound until they meet or the work is done. `show` is told both.
    pub fn run(&mut self, work: u64, show: impl Fn(i64, i64)) -> Result<()> {
        let (until, domain, [step, fall]) = (self.work() + work, self.domain.clone(), self.typical_losses());
        self.note();
        let (mut moves, size) = (Moves::new(self.problem, &domain, "optimal"), self.problem.bids.len() as u64);
        let mut slice = (300 * size).min(work / 20);
        self.anneal(&mut moves, 0.0, slice / 4)?;
        if !self.is_finished()
            && self.relax(&mut domain.clone(), &self.prices.clone(), ROOT_STEPS, self.work() + work / 4)?.is_none()
        {
            self.bound = self.bound.min(self.wanted - 1);
        }
        for round in 0.. {
            show(self.wanted - 1, self.bound);
            if self.is_finished() || self.work() >= until {
                break;
            }
            let share = |search: &Self| slice.min(until.saturating_sub(search.work()));
            match self.best.clone().filter(|_| round % 2 == 1) {
                Some(best) => {
                    _ = self.transport.attempt(&self.transport.decisions(&best), i64::MIN / 2, self.context)?
                }
                None => self.dive(&mut moves, until)?,
            }
            // Losing a student matters only while the bound says that one more could be placed.
            let heat = if (self.bound - self.wanted) as f64 > fall / 2.0 { step.max(fall * 0.15) } else { step * 0.4 };
            self.anneal(&mut moves, heat, share(self))?;
            if round % 2 == 1 {
                // Proof is within reach only if the gap is small.
                let is_near = (self.bound - self.wanted) as f64 <= 6.0 * step;
                let effort = (if is_near { 4 * slice } else { slice / 2 }).min(until.saturating_sub(self.work()));
                if self.explore(domain.clone(), self.prices.clone(), self.work() + effort)? {
                    self.bound = self.bound.min(self.wanted - 1);
                }
                slice *= 3;
            }
        }
        Ok(())
    }
}
