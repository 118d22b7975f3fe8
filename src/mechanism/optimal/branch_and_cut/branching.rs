//! Reliability branching: pseudocosts, which strong branching initialises.

use super::relaxation::Relaxation;
use crate::mechanism::optimal::problem::Interval;

/// A value this close to a whole number counts as whole.
const INTEGER_TOLERANCE: f64 = 1e-6;
/// A pseudocost is reliable after this many observations.
const RELIABLE: u32 = 1;
/// Strong branching tries at most this many variables at one node.
const MAX_TRIALS: usize = 6;
/// The least loss in a product, so that a side without loss does not hide the other.
const MIN_LOSS: f64 = 1e-3;

/// A way to split a node: `variable ≤ threshold`, or above it.
#[derive(Clone, Copy)]
pub struct Split {
    pub variable: usize,
    pub threshold: i64,
    /// How far the fractional solution is above the threshold.
    pub fraction: f64,
}

impl Split {
    pub fn side(&self, present: Interval, is_up: bool) -> Interval {
        if is_up {
            Interval { lower: self.threshold + 1, ..present }
        } else {
            Interval { upper: self.threshold, ..present }
        }
    }

    fn distance(&self, is_up: bool) -> f64 {
        if is_up { 1.0 - self.fraction } else { self.fraction }
    }
}

/// The splits on fractional variables. If any of these has priority, only those are given.
pub fn fractional_splits(relaxation: &Relaxation, bounds: &[Interval]) -> Vec<Split> {
    let mut splits = vec![];
    for (variable, (&value, range)) in relaxation.values().iter().zip(bounds).enumerate() {
        let threshold = value as i64;
        let fraction = value - threshold as f64;
        let is_fractional = fraction > INTEGER_TOLERANCE && fraction < 1.0 - INTEGER_TOLERANCE;
        if is_fractional && (range.lower..range.upper).contains(&threshold) {
            splits.push(Split { variable, threshold, fraction });
        }
    }
    let has_priority = |split: &Split| relaxation.program.has_priority[split.variable];
    if splits.iter().any(has_priority) {
        splits.retain(has_priority);
    }
    splits
}

/// The mean loss of the objective for each unit by which a variable was pushed.
#[derive(Clone, Copy, Default)]
struct Mean {
    total: f64,
    count: u32,
}

impl Mean {
    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.total / f64::from(self.count))
    }
}

pub struct Pseudocosts {
    /// By variable, down and then up.
    of_variable: Vec<[Mean; 2]>,
    overall: Mean,
}

impl Pseudocosts {
    pub fn new(variables: usize) -> Self {
        Self { of_variable: vec![Default::default(); variables], overall: Mean::default() }
    }

    pub fn observe(&mut self, split: &Split, is_up: bool, loss: f64) {
        let distance = split.distance(is_up);
        if loss.is_finite() && distance > INTEGER_TOLERANCE {
            for mean in [&mut self.of_variable[split.variable][usize::from(is_up)], &mut self.overall] {
                mean.total += loss.max(0.0) / distance;
                mean.count += 1;
            }
        }
    }

    fn expected_score(&self, split: &Split) -> f64 {
        let loss = |is_up: bool| {
            let per_unit = self.of_variable[split.variable][usize::from(is_up)].get().or(self.overall.get());
            per_unit.unwrap_or(1.0).max(MIN_LOSS) * split.distance(is_up)
        };
        loss(false) * loss(true)
    }

    /// Takes the split with the largest product of its two losses.
    pub fn choose(
        &mut self,
        mut splits: Vec<Split>,
        relaxation: &mut Relaxation,
        bounds: &[Interval],
        cutoff: i64,
    ) -> Option<Split> {
        splits.sort_by(|a, b| self.expected_score(b).total_cmp(&self.expected_score(a)));
        let mut best = None;
        let mut best_score = f64::NEG_INFINITY;
        for split in splits.into_iter().take(MAX_TRIALS) {
            let mut score = self.expected_score(&split);
            if self.of_variable[split.variable].iter().any(|mean| mean.count < RELIABLE) {
                score = 1.0;
                for is_up in [false, true] {
                    let present = bounds[split.variable];
                    let loss = relaxation.estimate_loss(split.variable, present, split.side(present, is_up), cutoff);
                    if loss.is_infinite() {
                        return Some(split);
                    }
                    self.observe(&split, is_up, loss);
                    score *= loss.max(MIN_LOSS * split.distance(is_up));
                }
            }
            if score > best_score {
                best_score = score;
                best = Some(split);
            }
        }
        best
    }
}
