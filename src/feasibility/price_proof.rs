//! Proofs of no by prices: if at some prices the projects' cheapest covers cost more than the whole
//! supply is worth, no allocation exists.
//!
//! Any prices may be tried, at one knapsack a project, so good guesses save solving an LP.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::problem::{Offer, Prices, Problem};
use crate::context::Context;
use crate::error::Result;

const PROOFS: usize = 8;

/// Prices that have proved a no, the last used first. One shortage usually closes many projects.
/// Each lists the component's classes that are not free of charge, in order.
#[derive(Default)]
pub struct Proofs(Vec<Vec<(usize, u64)>>);

impl Proofs {
    /// `classes` are the component's indices of the priced classes.
    pub fn keep(&mut self, classes: &[usize], prices: Prices) {
        let mut proof: Vec<_> = classes.iter().copied().zip(prices).filter(|&(_, price)| price > 0).collect();
        proof.sort_unstable();
        self.0.truncate(PROOFS - 1);
        self.0.insert(0, proof);
    }

    pub fn refute(&mut self, problem: &Problem, classes: &[usize], context: &Context) -> Result<bool> {
        for (at, proof) in self.0.iter().enumerate() {
            let price = |class| proof.binary_search_by_key(class, |entry| entry.0).map_or(0, |found| proof[found].1);
            if refute(problem, &classes.iter().map(price).collect::<Prices>(), context)? {
                self.0[..=at].rotate_right(1);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

pub fn refute(problem: &Problem, prices: &[u64], context: &Context) -> Result<bool> {
    let (mut knapsack, mut total) = (Knapsack::default(), 0);
    for demand in &problem.demands {
        context.poll()?;
        let lot = |&Offer { class, seats }| Lot { seats, copies: problem.supply[class], price: prices[class] };
        knapsack.lots.clear();
        knapsack.lots.extend(problem.offers[demand.offers.clone()].iter().map(lot));
        match knapsack.cheapest(demand.need, demand.slots) {
            Purchase::Costs(cost) => total += u128::from(cost),
            Purchase::Impossible => return Ok(true),
            Purchase::TooLarge => {}
        }
    }
    Ok(total > problem.worth(prices))
}
