//! Splits the sample into types of student, for as long as that explains its lists better.

use super::pools::Pools;
use super::taste::{Ballot, Taste};
use crate::context::Context;
use crate::error::Result;

const MOST_TYPES: usize = 8;
/// Times that the students of a split may change sides.
const ROUNDS: usize = 4;
/// The students from which the two sides are fitted at once.
const PARALLEL: usize = 1000;

/// Students of the sample with the taste that they share.
pub struct Type<'a> {
    pub ballots: Vec<&'a Ballot>,
    pub taste: Taste,
}

impl<'a> Type<'a> {
    fn fit(ballots: Vec<&'a Ballot>, pools: &Pools, context: &Context) -> Result<Self> {
        Ok(Self { taste: Taste::fit(&ballots, pools, context)?, ballots })
    }

    /// Two types, if they are more probable than this one.
    fn split(&self, pools: &Pools, context: &Context) -> Result<Option<[Self; 2]>> {
        let surprise = |ballot: &Ballot| -self.taste.log_likelihood(ballot) / ballot.list.len().max(1) as f64;
        let scored = self.ballots.iter().map(|&ballot| (surprise(ballot), ballot));
        let Some((_, oddest)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
        // The first cut is between those who are more like the oddest student than the average, and the others.
        let odd = Taste::fit(&[oddest], pools, context)?;
        let leanings = |first: &Taste, second: &Taste| -> Vec<f64> {
            let leaning = |&ballot| first.log_likelihood(ballot) - second.log_likelihood(ballot);
            self.ballots.iter().map(leaning).collect()
        };
        let first = leanings(&odd, &self.taste);
        let mean = first.iter().sum::<f64>() / first.len() as f64;
        let mut sides: Vec<bool> = first.iter().map(|&leaning| leaning > mean).collect();
        let mut best = None;
        for _ in 0..ROUNDS {
            let side = |side| self.ballots.iter().zip(&sides).filter(move |pair| *pair.1 == side).map(|pair| *pair.0);
            if side(true).next().is_none() || side(false).next().is_none() {
                break;
            }
            let fit = |which| Self::fit(side(which).collect(), pools, context);
            let (first, second) = match sides.len() < PARALLEL {
                true => (fit(true), fit(false)),
                false => crate::memory::join(|| fit(true), || fit(false)),
            };
            let pair = [first?, second?];
            let next: Vec<bool> = leanings(&pair[0].taste, &pair[1].taste).iter().map(|&lean| lean > 0.0).collect();
            best = Some(pair);
            if next == sides {
                break;
            }
            sides = next;
        }
        Ok(best.filter(|[a, b]| a.taste.evidence + b.taste.evidence + log_chance_of_sides(a, b) > self.taste.evidence))
    }
}

/// The probability of just these students on each side, when any share between the sides is as likely.
fn log_chance_of_sides(first: &Type, second: &Type) -> f64 {
    let log_factorial = |number: usize| libm::lgamma(number as f64 + 1.0);
    let (first, second) = (first.ballots.len(), second.ballots.len());
    log_factorial(first) + log_factorial(second) - log_factorial(first + second + 1)
}

/// At least one type, even for an empty sample.
pub fn find<'a>(ballots: Vec<&'a Ballot>, pools: &Pools, context: &Context) -> Result<Vec<Type<'a>>> {
    let (mut types, mut at) = (vec![Type::fit(ballots, pools, context)?], 0);
    while at < types.len() && types.len() < MOST_TYPES {
        match types[at].split(pools, context)? {
            Some([first, second]) => {
                types[at] = first;
                types.push(second);
            }
            None => at += 1,
        }
    }
    Ok(types)
}
