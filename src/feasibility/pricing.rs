//! Branch and price on the configuration LP (Gilmore and Gomory, 1961).
//!
//! Each project takes a mix of whole covers, and the LP minimises the share left uncovered. That
//! bound is nearly always tight, where the plain model's is weak. Floating point only proposes:
//! a branch is closed by whole prices at which the cheapest covers cost more than the entire
//! supply is worth, and a plan is accepted once it is checked in integers.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::problem::{Problem, Verdict};
use super::simplex::Simplex;
use super::solver::Clock;
use crate::error::Result;

/// Rows past which a dense basis is slower than the ILP solver.
const ROWS: usize = 1500;
/// Whole price units to one unit of the LP's objective.
const SCALE: f64 = (1u64 << 30) as f64;
const COVERED: f64 = 1e-6;
const GAIN: f64 = 1e-7;

struct Cover {
    demand: usize,
    /// Offers with their copies.
    taken: Vec<(usize, u32)>,
    column: Vec<(usize, f64)>,
    /// Whether it respects the current branch. If not, it counts as leaving the project uncovered.
    allowed: bool,
}

enum Relaxation {
    Covered,
    Refuted,
    Failed,
}

struct Tree<'a> {
    problem: &'a Problem,
    /// Rows are the demands, then the classes. Labels past the rows are `covers`.
    lp: Simplex,
    covers: Vec<Cover>,
    /// The least and most copies of each offer in the current branch.
    bounds: Vec<(u32, u32)>,
    knapsack: Knapsack,
    pivots_left: i64,
    clock: Clock,
}

/// With `branch` off it stops at the root, which is enough for most refutations.
pub fn solve(problem: &Problem, branch: bool, clock: Clock) -> Result<Verdict> {
    let rows = problem.demands.len() + problem.supply.len();
    if rows > ROWS {
        return Ok(Verdict::Unknown);
    }
    // A little more of each class, all different, keeps the simplex from stalling.
    let supply =
        (0..).zip(&problem.supply).map(|(c, &copies)| f64::from(copies) + 1e-7 * f64::from(c * 37 % 101 + 50) / 50.0);
    let bounds =
        problem.demands.iter().flat_map(|d| d.offers.clone().map(move |at| (0, problem.useful(d, problem.offers[at]))));
    let mut tree = Tree {
        problem,
        lp: Simplex::new(problem.demands.iter().map(|_| 1.0).chain(supply).collect()),
        covers: vec![],
        bounds: bounds.collect(),
        knapsack: Knapsack::default(),
        pivots_left: if branch { 2000 } else { 50 } * rows as i64,
        clock,
    };
    tree.explore(branch)
}

impl Tree<'_> {
    fn explore(&mut self, branch: bool) -> Result<Verdict> {
        match self.relax()? {
            Relaxation::Covered => {}
            Relaxation::Refuted => return Ok(Verdict::No),
            Relaxation::Failed => return Ok(Verdict::Unknown),
        }
        let mut copies = vec![0.0; self.bounds.len()];
        for (&label, &share) in self.lp.basis.iter().zip(&self.lp.values) {
            if let Some(cover) = label.checked_sub(self.lp.basis.len()) {
                self.covers[cover].taken.iter().for_each(|&(at, taken)| copies[at] += share * f64::from(taken));
            }
        }
        let plan: Vec<u32> = copies.iter().map(|copies| copies.round() as u32).collect();
        if self.problem.is_solved_by(&plan) {
            return Ok(Verdict::Yes(plan));
        }
        let is_split = |&at: &usize| (copies[at] - copies[at].round()).abs() > 1e-4;
        let weight = |at: usize| copies[at].fract() * (self.problem.offers[at].seats as f64).sqrt();
        let split = (0..copies.len()).filter(is_split).max_by(|&a, &b| weight(a).total_cmp(&weight(b)));
        let Some(at) = split.filter(|_| branch) else { return Ok(Verdict::Unknown) };
        let ((least, most), below) = (self.bounds[at], copies[at] as u32);
        if !(least..most).contains(&below) {
            return Ok(Verdict::Unknown);
        }
        for bounds in [(below + 1, most), (least, below)] {
            self.bounds[at] = bounds;
            match self.explore(branch)? {
                Verdict::No => {}
                other => return Ok(other),
            }
        }
        self.bounds[at] = (least, most);
        Ok(Verdict::No)
    }

    fn apply_bounds(&mut self) {
        let forced =
            |demand: &super::problem::Demand| demand.offers.clone().filter(|&at| self.bounds[at].0 > 0).count();
        let forced: Vec<usize> = self.problem.demands.iter().map(forced).collect();
        for cover in &mut self.covers {
            let within = |&(at, copies): &(usize, u32)| (self.bounds[at].0..=self.bounds[at].1).contains(&copies);
            let met = cover.taken.iter().filter(|&&(at, _)| self.bounds[at].0 > 0).count();
            cover.allowed = met == forced[cover.demand] && cover.taken.iter().all(within);
        }
        let (demands, rows) = (self.problem.demands.len(), self.lp.basis.len());
        let uncovered = |label: usize| if label < rows { label < demands } else { !self.covers[label - rows].allowed };
        self.lp.set_costs(|label| f64::from(u8::from(uncovered(label))));
    }

    fn relax(&mut self) -> Result<Relaxation> {
        self.apply_bounds();
        loop {
            self.clock.poll()?;
            let known = self.covers.len();
            if self.lp.objective() < COVERED {
                return Ok(Relaxation::Covered);
            }
            if let Some(end) = self.price() {
                return Ok(end);
            }
            let pivots = self.pivots_left;
            if !self.improve(known) || self.pivots_left == pivots {
                return Ok(Relaxation::Failed);
            }
        }
    }

    /// Pivots on slacks and on the covers from `first` on, while that gains.
    fn improve(&mut self, first: usize) -> bool {
        let (demands, rows) = (self.problem.demands.len(), self.lp.basis.len());
        let first = first.saturating_sub(4 * rows);
        while self.lp.objective() >= COVERED {
            let slack_cost = |row| f64::from(u8::from(row < demands));
            let slacks = (0..rows).map(|row| (slack_cost(row) - self.lp.duals[row], row));
            let covers = (rows..).zip(&self.covers).skip(first).filter(|(_, cover)| cover.allowed);
            let covers = covers.map(|(label, cover)| (self.lp.reduced_cost(&cover.column, 0.0), label));
            let best = slacks.chain(covers).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, label)) = best.filter(|&(reduced, _)| reduced < -GAIN) else { break };
            self.pivots_left -= 1;
            let entered = match label.checked_sub(rows) {
                Some(cover) => self.lp.enter(label, &self.covers[cover].column, 0.0),
                None => self.lp.enter(label, &[(label, 1.0)], slack_cost(label)),
            };
            if !entered || self.pivots_left < 0 {
                return false;
            }
        }
        true
    }

    /// Adds each project's cheapest cover at the LP's prices, unless those prices end the branch.
    fn price(&mut self) -> Option<Relaxation> {
        let (problem, demands) = (self.problem, self.problem.demands.len());
        let prices: Vec<u64> =
            self.lp.duals[demands..].iter().map(|dual| ((-dual).clamp(0.0, 64.0) * SCALE) as u64).collect();
        let mut total = 0u128;
        for (index, demand) in problem.demands.iter().enumerate() {
            let (mut need, mut slots) = (demand.need, Some(demand.slots));
            self.knapsack.lots.clear();
            for at in demand.offers.clone() {
                let (offer, (least, most)) = (problem.offers[at], self.bounds[at]);
                need = need.saturating_sub(offer.seats * u64::from(least));
                slots = slots.and_then(|slots| slots.checked_sub(least));
                total += u128::from(prices[offer.class]) * u128::from(least);
                self.knapsack.lots.push(Lot { seats: offer.seats, copies: most - least, price: prices[offer.class] });
            }
            match slots.map_or(Purchase::Impossible, |slots| self.knapsack.cheapest(need, slots)) {
                Purchase::Costs(cost) => total += u128::from(cost),
                Purchase::Impossible => return Some(Relaxation::Refuted),
                Purchase::TooLarge => return Some(Relaxation::Failed),
            }
            let taken =
                demand.offers.clone().zip(&self.knapsack.taken).map(|(at, more)| (at, self.bounds[at].0 + more));
            let taken: Vec<_> = taken.filter(|&(_, copies)| copies > 0).collect();
            let classes = taken.iter().map(|&(at, copies)| (demands + problem.offers[at].class, f64::from(copies)));
            let column: Vec<_> = classes.chain([(index, 1.0)]).collect();
            if self.lp.reduced_cost(&column, 0.0) < -GAIN {
                self.covers.push(Cover { demand: index, taken, column, allowed: true });
            }
        }
        let worth = prices.iter().zip(&problem.supply).map(|(&price, &copies)| u128::from(price) * u128::from(copies));
        (total > worth.sum()).then_some(Relaxation::Refuted)
    }
}
