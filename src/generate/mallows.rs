//! The Mallows model: a ranking's probability is proportional to exp(−φ × its Kendall distance from
//! a centre). Drawn from the top down, so that a short list is the start of a whole ranking.

use super::random::{Random, running_totals};

pub struct Mallows {
    /// Running totals of exp(−φk), the weight of passing over k of the items that remain.
    totals: Vec<f64>,
}

impl Mallows {
    pub fn new(items: usize, phi: f64) -> Self {
        Self { totals: running_totals((0..items).map(|passed| libm::exp(-phi * passed as f64))) }
    }

    /// The first `length` items, as places in the centre.
    pub fn draw(&self, length: usize, random: &mut Random) -> Vec<usize> {
        let mut taken: Vec<usize> = Vec::with_capacity(length);
        let next = |drawn: usize| {
            let mut place = random.weighted(&self.totals[..self.totals.len() - drawn]);
            let mut before = 0;
            while taken.get(before).is_some_and(|&other| other <= place) {
                (place, before) = (place + 1, before + 1);
            }
            taken.insert(before, place);
            place
        };
        (0..length).map(next).collect()
    }
}

#[test]
fn draws_follow_the_exact_distribution() {
    const DRAWS: usize = 48_000;
    for phi in [0.0, 0.1, 0.7, 1.2] {
        let (mallows, mut random) = (Mallows::new(4, phi), Random::new("mallows"));
        let mut counts = std::collections::BTreeMap::new();
        (0..DRAWS).for_each(|_| *counts.entry(mallows.draw(4, &mut random)).or_insert(0.0) += 1.0);
        let inversions =
            |r: &[usize]| (0..4).flat_map(|i| (i..4).map(move |j| (i, j))).filter(|&(i, j)| r[i] > r[j]).count();
        let weight = |ranking: &Vec<usize>| (-phi * inversions(ranking) as f64).exp();
        let scale = DRAWS as f64 / counts.keys().map(weight).sum::<f64>();
        let chi_square: f64 =
            counts.iter().map(|(r, seen): (_, &f64)| (seen - scale * weight(r)).powi(2) / (scale * weight(r))).sum();
        // 49.7 is the 99.9% point with 23 degrees of freedom.
        assert!(counts.len() == 24 && chi_square < 49.7, "phi {phi}: {chi_square}");
    }
}
