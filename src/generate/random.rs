//! Random numbers that never change: ChaCha8 keyed by a hash, and our own way from bits to draws,
//! because rand's may differ between releases and the platform's `exp` and `ln` between machines.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

#[derive(Clone)]
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(key: &str) -> Self {
        Self(ChaCha8Rng::from_seed(Sha256::digest(key).into()))
    }

    /// Uniform on [0, 1).
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform below `bound`, with a bias under `bound` / 2⁶⁴.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// Standard normal, by Box and Muller.
    pub fn normal(&mut self) -> f64 {
        (-2.0 * libm::log(1.0 - self.unit())).sqrt() * libm::cos(std::f64::consts::TAU * self.unit())
    }

    pub fn shuffled<T>(&mut self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items: Vec<T> = items.into_iter().collect();
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
        items
    }

    /// An index, drawn by the weights whose running totals are given.
    pub fn weighted(&mut self, totals: &[f64]) -> usize {
        let point = self.unit() * totals[totals.len() - 1];
        totals.partition_point(|&total| total <= point).min(totals.len() - 1)
    }
}

pub fn running_totals(weights: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let add = |total: &mut f64, weight| {
        *total += weight;
        Some(*total)
    };
    weights.into_iter().scan(0.0, add).collect()
}
