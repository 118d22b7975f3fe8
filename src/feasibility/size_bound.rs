//! A proof of no from a smaller problem, in which all resources of one size are alike.

use super::branch_and_price;
use super::problem::{Demand, Offer, Prices, Problem, Verdict};
use crate::context::Clock;
use crate::error::Result;

/// Prices that refute the problem even if resources of one size could stand in for each other.
/// Where resources are flexible that is seldom a loss, and the LP has one row for each size.
pub fn prices(problem: &Problem, clock: Clock) -> Result<Option<Prices>> {
    let size_of = problem.sizes();
    let mut sizes = size_of.clone();
    sizes.sort_unstable();
    sizes.dedup();
    if 2 * sizes.len() > size_of.len() {
        return Ok(None);
    }
    let group_of: Vec<usize> = size_of.iter().map(|size| sizes.partition_point(|other| other < size)).collect();
    let mut pooled = Problem { supply: vec![0; sizes.len()], ..Problem::default() };
    group_of.iter().zip(&problem.supply).for_each(|(&group, &copies)| pooled.supply[group] += copies);
    let mut last_taker = vec![usize::MAX; sizes.len()];
    for (index, demand) in problem.demands.iter().enumerate() {
        let start = pooled.offers.len();
        // Offers come with most seats first, so each group keeps its best.
        for offer in &problem.offers[demand.offers.clone()] {
            let class = group_of[offer.class];
            if std::mem::replace(&mut last_taker[class], index) != index {
                pooled.offers.push(Offer { class, seats: offer.seats });
            }
        }
        pooled.demands.push(Demand { offers: start..pooled.offers.len(), ..*demand });
    }
    let (verdict, prices) = branch_and_price::solve(&pooled, false, &mut branch_and_price::Start::default(), clock)?;
    Ok(matches!(verdict, Verdict::No).then(|| group_of.iter().map(|&group| prices[group]).collect()))
}
