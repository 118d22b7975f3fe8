//! A Plackett-Luce model of some students' lists: each next project is drawn, by its weight, from
//! those that accept the student and are not yet on her list.
//!
//! Weights have a gamma prior with mean 1, and are fitted by a fixed point: listings seen over
//! listings expected. The prior's strength is fitted too, so that a sample which agrees is believed,
//! and one which looks like noise is not.

use super::pools::Pools;
use crate::context::Context;
use crate::error::Result;
use crate::model::{Contract, StudentId};

/// Strengths of the prior to choose from, in listings of each project.
const STRENGTHS: [f64; 9] = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 64.0];
const ROUNDS: usize = 16;
/// The rounds in which the strength is chosen anew.
const REVIEWS: [usize; 2] = [3, 11];

/// A sampled student's list and the pools that accept her. They are copies, because a fit reads
/// them dozens of times and a city's sample is scattered all over memory.
pub struct Ballot {
    pub student: StudentId,
    pub list: Vec<Contract>,
    pub pools: Vec<usize>,
}

pub struct Taste {
    pub weights: Vec<f64>,
    /// A lower bound on the log probability of the lists, over all weights that the prior allows.
    pub evidence: f64,
    /// The weight of each pool.
    totals: Vec<f64>,
}

/// What the lists say about each project at given weights.
struct Tally {
    listings: Vec<u32>,
    /// The listings to be expected for each unit of its weight.
    chances: Vec<f64>,
}

impl Taste {
    pub fn fit(ballots: &[&Ballot], pools: &Pools, context: &Context) -> Result<Self> {
        let mut taste = Self::new(vec![1.0; pools.home.len()], pools);
        let mut strength = 1.0;
        for round in 0..ROUNDS {
            context.poll()?;
            let tally = taste.tally(ballots, pools);
            if REVIEWS.contains(&round) {
                strength = tally.best_strength().0;
            }
            let weight = |(&listings, chances)| (strength + f64::from(listings)) / (strength + chances);
            let weights: Vec<f64> = tally.listings.iter().zip(&tally.chances).map(weight).collect();
            // Lists say nothing about scale, along which the fixed point would only creep.
            let mean = weights.iter().sum::<f64>() / weights.len() as f64;
            taste = Self::new(weights.iter().map(|weight| weight / mean).collect(), pools);
        }
        let draws = ballots.iter().flat_map(|ballot| taste.remaining(ballot));
        let draws: f64 = draws.map(|remaining| 1.0 - libm::log(remaining)).sum();
        taste.evidence = draws + taste.tally(ballots, pools).best_strength().1;
        Ok(taste)
    }

    fn new(weights: Vec<f64>, pools: &Pools) -> Self {
        let totals = pools.projects.iter().map(|pool| pool.iter().map(|&project| weights[project]).sum()).collect();
        Self { weights, evidence: 0.0, totals }
    }

    pub fn log_likelihood(&self, ballot: &Ballot) -> f64 {
        let draws = ballot.list.iter().zip(self.remaining(ballot));
        draws.map(|(contract, remaining)| libm::log(self.weights[contract.project] / remaining)).sum()
    }

    /// For each project on the list, the weight from which it was drawn. Tied projects share a draw.
    fn remaining(&self, Ballot { list, pools, .. }: &Ballot) -> Vec<f64> {
        let weight = |part: &[Contract]| part.iter().map(|contract| self.weights[contract.project]).sum::<f64>();
        let acceptable: f64 = pools.iter().map(|&pool| self.totals[pool]).sum();
        let (mut below, mut remaining) = ((acceptable - weight(list)).max(0.0), Vec::with_capacity(list.len()));
        for tie in list.chunk_by(|a, b| a.rank == b.rank).rev() {
            below += weight(tie);
            remaining.extend(tie.iter().map(|_| below));
        }
        remaining.reverse();
        remaining
    }

    fn tally(&self, ballots: &[&Ballot], pools: &Pools) -> Tally {
        let mut tally = Tally { listings: vec![0; self.weights.len()], chances: vec![0.0; self.weights.len()] };
        // All of a student's draws are charged to her pools, and a listed project is spared those after its own.
        let mut charged = vec![0.0; self.totals.len()];
        for ballot in ballots {
            let (remaining, mut later, mut end) = (self.remaining(ballot), 0.0, ballot.list.len());
            for tie in ballot.list.chunk_by(|a, b| a.rank == b.rank).rev() {
                for contract in tie {
                    tally.listings[contract.project] += 1;
                    tally.chances[contract.project] -= later;
                }
                end -= tie.len();
                later += tie.len() as f64 / remaining[end];
            }
            ballot.pools.iter().for_each(|&pool| charged[pool] += later);
        }
        for (chances, &(pool, _)) in tally.chances.iter_mut().zip(&pools.home) {
            *chances = (*chances + charged[pool]).max(0.0);
        }
        tally
    }
}

impl Tally {
    /// The strength under which this tally is most probable, and the log of that probability.
    fn best_strength(&self) -> (f64, f64) {
        let fit = |strength: f64| {
            let prior = libm::lgamma(strength);
            let project = |(&listings, chances): (&u32, &f64)| {
                let shape = strength + f64::from(listings);
                let orders = if listings == 0 { 0.0 } else { libm::lgamma(shape) - prior };
                orders - shape * libm::log(strength + chances)
            };
            let all: f64 = self.listings.iter().zip(&self.chances).map(project).sum();
            (strength, all + self.listings.len() as f64 * strength * libm::log(strength))
        };
        STRENGTHS.map(fit).into_iter().fold((1.0, f64::MIN), |best, other| if other.1 > best.1 { other } else { best })
    }
}
