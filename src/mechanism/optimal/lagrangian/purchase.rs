//! A project's second knapsack problem: the cheapest copies that give each number of seats.

use super::INFEASIBLE;

/// Several copies along one edge, bought together or not at all.
struct Bundle {
    edge: usize,
    copies: i64,
    seats: usize,
    cost: i64,
}

#[derive(Default)]
pub struct Purchase {
    bundles: Vec<Bundle>,
    /// The least cost of at least each number of seats.
    pub costs: Vec<i64>,
    /// For each bundle and each number of seats, whether the dynamic program took it.
    is_taken: Vec<bool>,
}

impl Purchase {
    pub fn clear(&mut self) {
        self.bundles.clear();
    }

    /// Offers up to `available` copies, in bundles of 1, 2, 4 and so on, which make up every number.
    pub fn offer(&mut self, edge: usize, mut available: i64, seats_each: i64, price: i64) {
        let mut size = 1;
        while available > 0 {
            let copies = size.min(available);
            let seats = (copies * seats_each) as usize;
            self.bundles.push(Bundle { edge, copies, seats, cost: price * copies });
            available -= copies;
            size *= 2;
        }
    }

    /// Solves it for up to `wanted` seats, and gives the work done.
    pub fn solve(&mut self, wanted: usize) -> u64 {
        let most = if self.bundles.is_empty() { 0 } else { wanted };
        self.costs.clear();
        self.costs.resize(most + 1, -INFEASIBLE);
        self.costs[0] = 0;
        self.is_taken.clear();
        self.is_taken.resize(self.bundles.len() * (most + 1), false);
        for (bundle, is_taken) in self.bundles.iter().zip(self.is_taken.chunks_mut(most + 1)) {
            for seats in (1..=most).rev() {
                let cost = self.costs[seats.saturating_sub(bundle.seats)] + bundle.cost;
                is_taken[seats] = cost < self.costs[seats];
                self.costs[seats] = self.costs[seats].min(cost);
            }
        }
        (self.is_taken.len() + most) as u64
    }

    /// Adds the cheapest copies for this many seats to `copies`.
    pub fn trace_back(&self, mut seats: usize, copies: &mut [i64]) {
        for (bundle, is_taken) in self.bundles.iter().zip(self.is_taken.chunks(self.costs.len())).rev() {
            if is_taken[seats] {
                seats = seats.saturating_sub(bundle.seats);
                copies[bundle.edge] += bundle.copies;
            }
        }
    }
}
