//! The cheapest way to reach a number of seats: a covering knapsack, by dynamic programming.
//!
//! Exact in integers. Time and memory are lots × seats, times slots where those bind.

/// Copies on sale at one price each.
#[derive(Clone, Copy)]
pub struct Lot {
    pub seats: u64,
    pub copies: u32,
    pub price: u64,
}

/// A table past this size is left to the ILP.
const CELLS: u64 = 1 << 22;
const UNREACHED: u64 = u64::MAX / 2;

pub enum Purchase {
    /// The price; the copies of each lot are in [`Knapsack::taken`].
    Costs(u64),
    Impossible,
    TooLarge,
}

/// Keeps its buffers between questions.
#[derive(Default)]
pub struct Knapsack {
    pub lots: Vec<Lot>,
    pub taken: Vec<u32>,
    /// Work so far, in table cells. Looking at a lot costs about as much as eight.
    pub work: u64,
    by_price: Vec<usize>,
    /// Bundles of 1, 2, 4, … copies: the lot and the number.
    bundles: Vec<(usize, u32)>,
    table: Vec<u64>,
}

impl Knapsack {
    pub fn cheapest(&mut self, need: u64, slots: u32) -> Purchase {
        self.bundles.clear();
        let mut all_copies = 0;
        self.by_price.clear();
        self.by_price.extend((0..self.lots.len()).filter(|&lot| self.lots[lot].copies > 0));
        // Of neighbouring lots of one size, only the cheapest that meet the need can be worth buying.
        for alike in self.by_price.chunk_by_mut(|&a, &b| self.lots[a].seats == self.lots[b].seats) {
            let mut wanted = need.div_ceil(self.lots[alike[0]].seats).min(slots.into()) as u32;
            alike.sort_unstable_by_key(|&lot| (self.lots[lot].price, lot));
            for &lot in alike.iter() {
                let (mut left, mut size) = (wanted.min(self.lots[lot].copies), 1);
                wanted -= left;
                all_copies += u64::from(left);
                while left > 0 {
                    self.bundles.push((lot, size.min(left)));
                    left -= size.min(left);
                    size *= 2;
                }
            }
        }
        let counted = u64::from(slots) < all_copies.min(need);
        let rows = if counted { u64::from(slots) + 1 } else { 1 };
        let cells = (need + 1).saturating_mul(rows).saturating_mul(self.bundles.len() as u64 + 1);
        if cells > CELLS {
            return Purchase::TooLarge;
        }
        self.work += cells + 8 * self.lots.len() as u64;
        // Layer b holds the least price for (slots left, seats needed) from the first b bundles.
        let (width, rows) = (need as usize + 1, rows as usize);
        let layer = width * rows;
        self.table.resize(self.table.len().max(cells as usize), 0);
        self.table[..layer].fill(UNREACHED);
        (0..rows).for_each(|row| self.table[row * width] = 0);
        let shape = |&(lot, copies): &(usize, u32)| {
            let seats = (self.lots[lot].seats * u64::from(copies)).min(need) as usize;
            (seats, if counted { copies as usize } else { 0 }, self.lots[lot].price * u64::from(copies))
        };
        for (index, bundle) in self.bundles.iter().enumerate() {
            let (seats, used, price) = shape(bundle);
            let (before, after) = self.table[index * layer..][..2 * layer].split_at_mut(layer);
            after.copy_from_slice(before);
            for row in used..rows {
                let (short, long) = after[row * width..][..width].split_at_mut(seats);
                short.iter_mut().for_each(|cell| *cell = price.min(*cell));
                let without = &before[(row - used) * width..];
                long.iter_mut().zip(without).for_each(|(cell, rest)| *cell = (rest + price).min(*cell));
            }
        }
        let (mut row, mut column) = (rows - 1, width - 1);
        let total = self.table[cells as usize - 1];
        if total >= UNREACHED {
            return Purchase::Impossible;
        }
        self.taken.clear();
        self.taken.resize(self.lots.len(), 0);
        for (index, bundle) in self.bundles.iter().enumerate().rev() {
            let cell = index * layer + row * width + column;
            if self.table[cell + layer] < self.table[cell] {
                let (seats, used, _) = shape(bundle);
                self.taken[bundle.0] += bundle.1;
                (row, column) = (row - used, column.saturating_sub(seats));
            }
        }
        Purchase::Costs(total)
    }
}
