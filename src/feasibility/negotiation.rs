//! Local search by negotiated prices, after McMurchie and Ebeling's PathFinder router (1995).
//!
//! Every project always holds a cover, so resources may be overbooked. A project that holds an
//! overbooked one buys its cheapest cover anew, and contested resources grow dearer until they
//! are left to those with no alternative. It can only answer yes.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::problem::{Plan, Problem, Verdict};
use crate::context::Clock;
use crate::error::Result;

/// The first price of a seat. Prices grow in steps of about a seat.
const SEAT: u64 = 64;

pub fn solve(problem: &Problem, mut plan: Plan, budget: u64, clock: Clock) -> Result<Verdict> {
    let mut used = problem.usage(&plan);
    let mut prices: Vec<u64> = problem.sizes().iter().map(|&size| SEAT * size.min(1 << 16)).collect();
    let mut knapsack = Knapsack::default();
    // Fixed noise breaks ties that would otherwise make two projects trade places for ever.
    let mut noise = 0x9e37_79b9_7f4a_7c15_u64;
    while knapsack.work < budget {
        clock.poll()?;
        let mut settled = true;
        for demand in &problem.demands {
            let overbooked =
                |at: usize| used[problem.offers[at].class] > problem.supply[problem.offers[at].class].into();
            if problem.covers(demand, &plan) && !demand.offers.clone().any(|at| plan[at] > 0 && overbooked(at)) {
                continue;
            }
            clock.context.poll()?;
            settled = false;
            knapsack.lots.clear();
            for at in demand.offers.clone() {
                let (offer, supply) = (problem.offers[at], problem.supply[problem.offers[at].class]);
                used[offer.class] -= u64::from(plan[at]);
                let free = u64::from(supply).saturating_sub(used[offer.class]) as u32;
                noise = noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                let price = prices[offer.class] + (noise >> 59);
                knapsack.lots.push(Lot { seats: offer.seats, copies: free, price });
                knapsack.lots.push(Lot { seats: offer.seats, copies: supply - free, price: price + 2 * SEAT });
            }
            if !matches!(knapsack.cheapest(demand.need, demand.slots), Purchase::Costs(_)) {
                return Ok(Verdict::Unknown);
            }
            for (at, taken) in demand.offers.clone().zip(knapsack.taken.chunks(2)) {
                let class = problem.offers[at].class;
                plan[at] = taken[0] + taken[1];
                used[class] += u64::from(plan[at]);
                prices[class] += u64::from(taken[1] > 0) * SEAT / 4;
            }
        }
        if settled {
            return Ok(Verdict::Yes(plan));
        }
        knapsack.work += problem.offers.len() as u64;
    }
    Ok(Verdict::Unknown)
}
