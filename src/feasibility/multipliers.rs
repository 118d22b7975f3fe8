//! Prices that prove a no on a large web, by the method of multipliers (Hestenes, 1969) on the configuration LP.
//!
//! Each project holds a mix of covers, and shifts weight from its dearest cover to its cheapest (pairwise Frank-Wolfe
//! steps). A resource costs more the longer it is overbooked. If no mix fits the supply, the prices grow in a direction
//! that proves it. A sweep takes time linear in the offers, where a pivot of the simplex takes the square of the rows.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::price_proof;
use super::problem::{Demand, Prices, Problem};
use crate::context::Clock;
use crate::error::Result;

/// Rounds before it gives up. Each finds one new cover for each project, and tries the prices as a proof.
const ROUNDS: usize = 500;
const SWEEPS_IN_A_ROUND: usize = 10;
/// The share of a class's overbooking that each sweep adds to its multiplier.
const STEP: f64 = 0.5;
/// With less overbooking than this the mix counts as fitting, and no proof is to be expected.
const FITS: f64 = 1e-4;
/// Whole price units to one unit of a multiplier, and the most that a price may be.
const SCALE: f64 = (1u64 << 24) as f64;
const HIGHEST_PRICE: f64 = (1u64 << 40) as f64;

struct Cover {
    /// Classes with their copies.
    taken: Vec<(usize, u32)>,
    share: f64,
}

impl Cover {
    fn copies(&self, class: usize) -> f64 {
        self.taken.iter().find(|entry| entry.0 == class).map_or(0.0, |entry| entry.1.into())
    }
}

struct Class {
    /// Copies in use less the supply.
    overbooking: f64,
    multiplier: f64,
    /// The price of a large resource must move further.
    weight: f64,
}

impl Class {
    fn price(&self) -> f64 {
        (self.overbooking + self.multiplier).max(0.0) * self.weight
    }

    fn whole_price(&self) -> u64 {
        (self.price() * SCALE).min(HIGHEST_PRICE) as u64
    }
}

/// Prices that refute the problem, if any are found. The search starts from `plan`, which need not be a solution.
pub fn prices(problem: &Problem, plan: &[u32], clock: Clock) -> Result<Option<Prices>> {
    let class = |(&size, &supply): (&u64, &u32)| Class {
        overbooking: -f64::from(supply),
        multiplier: 0.0,
        weight: (size as f64).sqrt(),
    };
    let mut classes: Vec<Class> = problem.sizes().iter().zip(&problem.supply).map(class).collect();
    let mut knapsack = Knapsack::default();
    let mut mixes = vec![];
    for demand in &problem.demands {
        let taken = match problem.covers(demand, plan) {
            true => Some(taken(problem, demand, &plan[demand.offers.clone()])),
            false => cheapest(problem, demand, &classes, &mut knapsack),
        };
        let Some(taken) = taken else { return Ok(None) };
        taken.iter().for_each(|&(class, copies)| classes[class].overbooking += f64::from(copies));
        mixes.push(vec![Cover { taken, share: 1.0 }]);
    }
    for _ in 0..ROUNDS {
        clock.poll()?;
        for (demand, mix) in problem.demands.iter().zip(&mut mixes) {
            mix.retain(|cover| cover.share > 0.0);
            let found = cheapest(problem, demand, &classes, &mut knapsack);
            let new = found.filter(|taken| mix.iter().all(|cover| cover.taken != *taken));
            mix.extend(new.map(|taken| Cover { taken, share: 0.0 }));
            rebalance(mix, &mut classes);
        }
        for _ in 0..SWEEPS_IN_A_ROUND {
            for class in &mut classes {
                class.multiplier = (class.multiplier + STEP * class.overbooking).max(0.0);
            }
            mixes.iter_mut().for_each(|mix| rebalance(mix, &mut classes));
        }
        if classes.iter().all(|class| class.overbooking < FITS) {
            break;
        }
        let prices: Prices = classes.iter().map(Class::whole_price).collect();
        if price_proof::refute(problem, &prices, clock.context)? {
            return Ok(Some(prices));
        }
    }
    Ok(None)
}

/// The classes of a cover that has these `copies` of each of the demand's offers.
fn taken(problem: &Problem, demand: &Demand, copies: &[u32]) -> Vec<(usize, u32)> {
    let classes = problem.offers[demand.offers.clone()].iter().map(|offer| offer.class);
    classes.zip(copies.iter().copied()).filter(|&(_, copies)| copies > 0).collect()
}

fn cheapest(
    problem: &Problem,
    demand: &Demand,
    classes: &[Class],
    knapsack: &mut Knapsack,
) -> Option<Vec<(usize, u32)>> {
    knapsack.lots.clear();
    for offer in &problem.offers[demand.offers.clone()] {
        // Among covers that cost nothing, the one with the fewest seats leaves most for others.
        let price = classes[offer.class].whole_price() + offer.seats;
        knapsack.lots.push(Lot { seats: offer.seats, copies: problem.supply[offer.class], price });
    }
    let purchase = knapsack.cheapest(demand.need, demand.slots);
    matches!(purchase, Purchase::Costs(_)).then(|| taken(problem, demand, &knapsack.taken))
}

/// Shifts weight from the dearest cover in use to the cheapest until they cost the same, once for each further cover.
fn rebalance(mix: &mut [Cover], classes: &mut [Class]) {
    for _ in 1..mix.len() {
        let (mut cheapest, mut lowest) = (0, f64::MAX);
        let (mut dearest, mut highest) = (0, f64::MIN);
        for (index, cover) in mix.iter().enumerate() {
            let cost: f64 = cover.taken.iter().map(|&(class, copies)| classes[class].price() * f64::from(copies)).sum();
            if cost < lowest {
                (cheapest, lowest) = (index, cost);
            }
            if cost > highest && cover.share > 0.0 {
                (dearest, highest) = (index, cost);
            }
        }
        let Ok([to, from]) = mix.get_disjoint_mut([cheapest, dearest]) else { return };
        let part = |own: &Cover, other: &Cover| -> f64 {
            let term = |&(class, copies): &(usize, u32)| {
                classes[class].weight * f64::from(copies) * (f64::from(copies) - other.copies(class))
            };
            own.taken.iter().map(term).sum()
        };
        let curvature = part(to, from) + part(from, to);
        let shift = ((highest - lowest) / curvature).min(from.share);
        for (cover, change) in [(to, shift), (from, -shift)] {
            cover.share += change;
            cover.taken.iter().for_each(|&(class, copies)| classes[class].overbooking += change * f64::from(copies));
        }
    }
}
