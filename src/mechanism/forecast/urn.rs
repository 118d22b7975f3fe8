//! Weighted draws without replacement, each in logarithmic time.

/// A tree of sums over the weights. Sums are recomputed, never adjusted, so no error builds up.
pub struct Urn(Vec<f64>);

impl Urn {
    pub fn new(weights: impl Iterator<Item = f64> + Clone) -> Self {
        let leaves = weights.clone().count().next_power_of_two();
        let mut sums = vec![0.0; 2 * leaves];
        sums[leaves..].iter_mut().zip(weights).for_each(|(leaf, weight)| *leaf = weight);
        (1..leaves).rev().for_each(|node| sums[node] = sums[2 * node] + sums[2 * node + 1]);
        Self(sums)
    }

    pub fn total(&self) -> f64 {
        self.0[1]
    }

    pub fn set(&mut self, item: usize, weight: f64) {
        let mut node = self.0.len() / 2 + item;
        self.0[node] = weight;
        while node > 1 {
            node /= 2;
            self.0[node] = self.0[2 * node] + self.0[2 * node + 1];
        }
    }

    /// The item that `point`, from 0 to the total, falls on, and how far into its weight. Never one of weight 0.
    pub fn find(&self, mut point: f64) -> (usize, f64) {
        let (leaves, mut node) = (self.0.len() / 2, 1);
        while node < leaves {
            node *= 2;
            if point >= self.0[node] && self.0[node + 1] > 0.0 {
                point -= self.0[node];
                node += 1;
            }
        }
        (node - leaves, point)
    }
}
