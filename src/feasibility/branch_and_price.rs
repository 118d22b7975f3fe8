//! Branch and price on the configuration LP (Gilmore and Gomory, 1961).
//!
//! Each project takes a mix of whole covers, and the LP minimises the share left uncovered. That
//! bound is nearly always tight, where the plain model's is weak. Floating point only proposes:
//! a branch is closed by whole prices at which the cheapest covers cost more than the entire
//! supply is worth, and a plan is accepted once it is checked in integers.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::problem::{Demand, Prices, Problem, Verdict};
use super::simplex::Simplex;
use crate::context::Clock;
use crate::error::Result;

/// Rows past which a dense basis is slower than the ILP solver.
const ROWS: usize = 1500;
/// Whole price units to one unit of the LP's objective.
const SCALE: f64 = (1u64 << 30) as f64;
/// The reward for leaving idle enough seats for the largest need.
const THRIFT: f64 = 0.003;
const COVERED: f64 = 1e-6;
const GAIN: f64 = 1e-7;

#[derive(Default)]
struct Cover {
    demand: usize,
    /// Offers with their copies.
    taken: Vec<(usize, u32)>,
    column: Vec<(usize, f64)>,
    /// Whether it meets the need and respects the branch. If not, it counts as leaving the project uncovered.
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
    /// What the LP earns for an idle copy of each class. Without it prices start at zero and jump about.
    rewards: Vec<f64>,
    /// Whether an LP was left unsolved.
    failed: bool,
    clock: Clock<'a>,
}

/// The LP as the last question left it. The next one often differs by a student, and starts from here.
#[derive(Default)]
pub struct Start(Option<(Problem, Simplex, Vec<Cover>)>);

/// With `branch` off it stops at the root, which is enough for most refutations. The prices then prove a no.
pub fn solve(problem: &Problem, branch: bool, start: &mut Start, clock: Clock) -> Result<(Verdict, Prices)> {
    let rows = problem.demands.len() + problem.supply.len();
    if rows > ROWS {
        return Ok((Verdict::Unknown, vec![]));
    }
    let earlier = start.0.take().filter(|(earlier, ..)| earlier.differs_only_in_needs(problem));
    let warm = earlier.is_some();
    let (lp, covers) = earlier.map_or_else(|| (empty_lp(problem), vec![]), |(_, lp, covers)| (lp, covers));
    let bounds =
        problem.demands.iter().flat_map(|d| d.offers.clone().map(move |at| (0, problem.useful(d, problem.offers[at]))));
    let mut tree = Tree {
        problem,
        lp,
        covers,
        bounds: bounds.collect(),
        knapsack: Knapsack::default(),
        pivots_left: if branch { 2000 } else { 50 } * rows as i64,
        rewards: vec![],
        failed: false,
        clock,
    };
    let (verdict, prices) = (tree.explore(branch)?, tree.prices());
    match (tree.failed, warm) {
        // Rounding errors may have built up over the earlier questions.
        (true, true) => return solve(problem, branch, start, clock),
        (true, false) => {}
        (false, _) => *start = tree.into_start(),
    }
    Ok((verdict, prices))
}

fn empty_lp(problem: &Problem) -> Simplex {
    // A little more of each class, all different, keeps the simplex from stalling.
    let perturbed = |(class, &copies): (u32, &u32)| f64::from(copies) + 2e-9 * f64::from(class * 37 % 101 + 50);
    Simplex::new(problem.demands.iter().map(|_| 1.0).chain((0..).zip(&problem.supply).map(perturbed)).collect())
}

impl Tree<'_> {
    /// Keeps only the covers in the basis.
    fn into_start(mut self) -> Start {
        let (rows, mut covers) = (self.lp.basis.len(), vec![]);
        for label in self.lp.basis.iter_mut().filter(|label| **label >= rows) {
            covers.push(std::mem::take(&mut self.covers[*label - rows]));
            *label = rows + covers.len() - 1;
        }
        Start(Some((self.problem.clone(), self.lp, covers)))
    }

    fn prices(&self) -> Prices {
        let duals = &self.lp.duals[self.problem.demands.len()..];
        duals.iter().map(|dual| ((-dual).clamp(0.0, 64.0) * SCALE) as u64).collect()
    }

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
        let forced = |demand: &Demand| demand.offers.clone().filter(|&at| self.bounds[at].0 > 0).count();
        let forced: Vec<usize> = self.problem.demands.iter().map(forced).collect();
        for cover in &mut self.covers {
            let within = |&(at, copies): &(usize, u32)| (self.bounds[at].0..=self.bounds[at].1).contains(&copies);
            let met = cover.taken.iter().filter(|&&(at, _)| self.bounds[at].0 > 0).count();
            let seats = cover.taken.iter().map(|&(at, copies)| self.problem.offers[at].seats * u64::from(copies));
            let enough = seats.sum::<u64>() >= self.problem.demands[cover.demand].need;
            cover.allowed = enough && met == forced[cover.demand] && cover.taken.iter().all(within);
        }
    }

    /// A project left out, or a cover that the branch forbids, costs 1.
    fn cost(&self, label: usize) -> f64 {
        match (label.checked_sub(self.problem.demands.len()), label.checked_sub(self.lp.basis.len())) {
            (_, Some(cover)) => f64::from(u8::from(!self.covers[cover].allowed)),
            (Some(class), None) => -self.rewards[class],
            (None, None) => 1.0,
        }
    }

    /// First with rewards for thrift, and if that settles nothing then without.
    fn relax(&mut self) -> Result<Relaxation> {
        self.apply_bounds();
        let most = self.problem.demands.iter().map(|demand| demand.need).max().unwrap_or(1);
        for thrift in [THRIFT, 0.0] {
            self.rewards =
                self.problem.sizes().iter().map(|&size| thrift * size.min(most) as f64 / most as f64).collect();
            self.lp.set_costs(self.lp.basis.iter().map(|&label| self.cost(label)).collect());
            match self.generate()? {
                Relaxation::Failed => {}
                end => return Ok(end),
            }
        }
        self.failed = true;
        Ok(Relaxation::Failed)
    }

    fn generate(&mut self) -> Result<Relaxation> {
        loop {
            self.clock.poll()?;
            let known = self.covers.len();
            if self.lp.shortfall() < COVERED {
                return Ok(Relaxation::Covered);
            }
            if let Some(end) = self.price()? {
                return Ok(end);
            }
            let pivots = self.pivots_left;
            if !self.improve(known)? || self.pivots_left == pivots {
                return Ok(Relaxation::Failed);
            }
        }
    }

    /// Pivots on slacks and on the covers from `first` on, while that gains.
    fn improve(&mut self, first: usize) -> Result<bool> {
        let rows = self.lp.basis.len();
        let first = first.saturating_sub(4 * rows);
        while self.lp.shortfall() >= COVERED {
            let slacks = (0..rows).map(|row| (self.cost(row) - self.lp.duals[row], row));
            let covers = (rows..).zip(&self.covers).skip(first).filter(|(_, cover)| cover.allowed);
            let covers = covers.map(|(label, cover)| (self.lp.reduced_cost(&cover.column, 0.0), label));
            let best = slacks.chain(covers).min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, label)) = best.filter(|&(reduced, _)| reduced < -GAIN) else { break };
            self.pivots_left -= 1;
            let entered = match label.checked_sub(rows) {
                Some(cover) => self.lp.enter(label, &self.covers[cover].column, 0.0),
                None => self.lp.enter(label, &[(label, 1.0)], self.cost(label)),
            };
            if !entered || self.pivots_left < 0 {
                return Ok(false);
            }
            if self.pivots_left % 16 == 0 {
                self.clock.poll()?;
            }
        }
        Ok(true)
    }

    /// Adds each project's cheapest cover at the LP's prices, unless those prices end the branch.
    fn price(&mut self) -> Result<Option<Relaxation>> {
        let (problem, demands) = (self.problem, self.problem.demands.len());
        let (prices, mut total) = (self.prices(), 0u128);
        for (index, demand) in problem.demands.iter().enumerate() {
            self.clock.context.poll()?;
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
                Purchase::Impossible => return Ok(Some(Relaxation::Refuted)),
                Purchase::TooLarge => return Ok(Some(Relaxation::Failed)),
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
        Ok((total > problem.worth(&prices)).then_some(Relaxation::Refuted))
    }
}
