//! The volume algorithm: subgradient steps along a moving average of the subgradients.

use super::dual::{Bound, Dual};
use super::rows::Multipliers;
use crate::mechanism::optimal::problem::{Domain, Problem, Score};

/// A step is Polyak's step times a factor. The factor grows after a good step, and shrinks after several bad ones.
const INITIAL_FACTOR: f64 = 0.3;
const MAX_FACTOR: f64 = 2.0;
const MIN_FACTOR: f64 = 1e-4;
const FACTOR_GROWTH: f64 = 1.2;
const FACTOR_DECAY: f64 = 0.66;
/// The bad steps before the factor shrinks. Later the valley is narrower, so they rise by one every few steps.
const INITIAL_PATIENCE: u32 = 10;
const MAX_PATIENCE: u32 = 40;
const STEPS_PER_PATIENCE: u32 = 3;
/// The most weight that the latest solution gets in the averages. It has halved after `HALVING_STEPS`.
const INITIAL_MAX_WEIGHT: f64 = 0.2;
const FINAL_MAX_WEIGHT: f64 = 0.01;
const HALVING_STEPS: f64 = 200.0;
/// The most weight divided by the least.
const WEIGHT_RATIO: f64 = 10.0;
/// A norm or a change of the bound below this counts as zero.
const TOLERANCE: f64 = 1e-9;
/// Keeps a division away from zero.
const TINY: f64 = 1e-12;

/// The moving average of the relaxed optima. It is near an optimum of the linear master problem.
pub struct Fractional {
    /// Kept only for the options of teams.
    pub options: Vec<f64>,
    pub copies: Vec<f64>,
    pub open: Vec<f64>,
}

pub struct Relaxation<'r> {
    problem: &'r Problem<'r>,
    dual: Dual<'r>,
    /// The best multipliers so far, and their bound.
    pub multipliers: Multipliers,
    pub bound: f64,
    /// The least bound so far, rounded down.
    pub whole_bound: i64,
    /// The moving average of the subgradients.
    direction: Vec<f64>,
    pub fractional: Fractional,
    factor: f64,
    bad_steps: u32,
    steps: u32,
}

impl<'r> Relaxation<'r> {
    /// `sure` is what the propagation of the domain gave.
    pub fn new(problem: &'r Problem, score: &'r Score, domain: &'r Domain, sure: &[i64], start: &Multipliers) -> Self {
        let mut dual = Dual::new(problem, score, domain, sure);
        let multipliers = Vec::from_iter(start.iter().zip(&dual.rows).map(|(start, row)| start.max(row.lower_bound)));
        let Bound { real: bound, whole: whole_bound } = dual.evaluate(&multipliers);
        let fractional = Fractional {
            options: vec![0.0; problem.options.len()],
            copies: vec![0.0; problem.edges.len()],
            open: vec![0.0; problem.projects.len()],
        };
        let direction = vec![0.0; multipliers.len()];
        let mut relaxation = Self {
            problem,
            dual,
            multipliers,
            bound,
            whole_bound,
            direction,
            fractional,
            factor: INITIAL_FACTOR,
            bad_steps: 0,
            steps: 0,
        };
        relaxation.update_averages(1.0);
        relaxation
    }

    pub fn work(&self) -> u64 {
        self.dual.work
    }

    /// Takes one step towards a bound of `target`. Gives false once steps are of no more use.
    pub fn step(&mut self, target: f64) -> bool {
        let norm = self.inner_product(&self.direction, &self.direction);
        if norm < TOLERANCE || self.factor < MIN_FACTOR {
            return false;
        }
        let length = self.factor * (self.bound - target) / norm;
        let mut trial = self.multipliers.clone();
        for ((multiplier, direction), row) in trial.iter_mut().zip(&self.direction).zip(&self.dual.rows) {
            *multiplier = (*multiplier - length * direction * row.scale).max(row.lower_bound);
        }
        let Bound { real: bound, whole } = self.dual.evaluate(&trial);
        self.whole_bound = self.whole_bound.min(whole);
        self.steps += 1;

        // The weight that makes the new direction shortest, within its limits.
        let subgradient = &self.dual.relaxed.subgradient;
        let agreement = self.inner_product(subgradient, &self.direction);
        let distance = norm - 2.0 * agreement + self.inner_product(subgradient, subgradient);
        let max_weight = (INITIAL_MAX_WEIGHT / (1.0 + f64::from(self.steps) / HALVING_STEPS)).max(FINAL_MAX_WEIGHT);
        self.update_averages(((norm - agreement) / distance.max(TINY)).clamp(max_weight / WEIGHT_RATIO, max_weight));

        self.adapt_factor(bound < self.bound, agreement >= 0.0);
        // An equal bound is taken too: where the dual function is flat, the way down starts at the edge.
        if bound < self.bound + TOLERANCE {
            self.bound = bound;
            self.multipliers = trial;
        }
        true
    }

    fn inner_product(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).zip(&self.dual.rows).map(|((a, b), row)| a * b * row.scale).sum()
    }

    fn adapt_factor(&mut self, is_better: bool, could_go_further: bool) {
        if is_better {
            self.bad_steps = 0;
            if could_go_further {
                self.factor = (self.factor * FACTOR_GROWTH).min(MAX_FACTOR);
            }
            return;
        }
        self.bad_steps += 1;
        if self.bad_steps >= (INITIAL_PATIENCE + self.steps / STEPS_PER_PATIENCE).min(MAX_PATIENCE) {
            self.factor *= FACTOR_DECAY;
            self.bad_steps = 0;
        }
    }

    fn update_averages(&mut self, weight: f64) {
        let mix = |average: &mut f64, latest: f64| *average += weight * (latest - *average);
        let relaxed = &self.dual.relaxed;
        for (average, &slack) in self.direction.iter_mut().zip(&relaxed.subgradient) {
            mix(average, slack);
        }
        for (average, &copies) in self.fractional.copies.iter_mut().zip(&relaxed.copies) {
            mix(average, copies as f64);
        }
        for (average, &students) in self.fractional.open.iter_mut().zip(&relaxed.students) {
            mix(average, f64::from(students > 0));
        }
        for &team in &self.problem.teams {
            for average in &mut self.fractional.options[self.problem.options_of[team].clone()] {
                mix(average, 0.0);
            }
        }
        for taken in &relaxed.shares {
            self.fractional.options[taken.option] += weight * taken.share;
        }
    }
}
