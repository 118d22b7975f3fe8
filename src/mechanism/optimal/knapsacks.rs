//! One project's best answer to given prices: whom it takes, and which resources it buys.

pub const NEVER: f64 = -1e30;

/// A bid's part at one project.
#[derive(Clone, Copy)]
pub struct Item {
    pub bid: usize,
    pub applicant: usize,
    pub heads: usize,
    /// Its share of the bid, and of the bid's points.
    pub share: f64,
    pub points: f64,
    /// What quotas charge for it.
    pub toll: f64,
}

/// The best gains from each number of further students.
#[derive(Default)]
pub struct Intake {
    singles: Vec<(f64, u32)>,
    teams: Vec<(f64, u32)>,
    took: Vec<bool>,
    /// For each number of seats, the best gain and the students that it takes.
    best: Vec<(f64, usize)>,
}

/// What limits a project's intake.
pub struct Room {
    pub load: i64,
    pub free: usize,
    pub least: i64,
    pub may_be_empty: bool,
    pub crowding: f64,
    /// What limits pay for each student, and charge for running at all.
    pub bonus: f64,
    pub fee: f64,
}

impl Intake {
    /// Gives the work done.
    pub fn weigh(&mut self, items: &[Item], prices: &[f64], room: &Room) -> usize {
        self.singles.clear();
        self.teams.clear();
        let gain = |item: &Item| {
            item.points - item.toll - prices[item.applicant] * item.share + room.bonus * item.heads as f64
        };
        // A student who is worth less than her price is only ever taken to reach the minimum.
        let is_short = room.load < room.least && (!room.may_be_empty || items.iter().any(|item| gain(item) > 0.0));
        let mut heads = 0;
        for (item, index) in items.iter().zip(0..).filter(|(item, _)| is_short || gain(item) > 0.0) {
            if item.heads == 1 { &mut self.singles } else { &mut self.teams }.push((gain(item), index));
            heads += item.heads;
        }
        let most = heads.min(room.free);
        self.singles.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.best.clear();
        self.best.resize(most + 1, (NEVER, 0));
        self.best[0].0 = 0.0;
        (0..most.min(self.singles.len()))
            .for_each(|count| self.best[count + 1].0 = self.best[count].0 + self.singles[count].0);
        self.took.clear();
        self.took.resize(self.teams.len() * (most + 1), false);
        for (&(gain, item), took) in self.teams.iter().zip(self.took.chunks_mut(most + 1)) {
            let heads = items[item as usize].heads;
            for count in (heads..=most).rev() {
                took[count] = self.best[count - heads].0 + gain > self.best[count].0;
                self.best[count].0 = self.best[count].0.max(self.best[count - heads].0 + gain);
            }
        }
        let mut so_far = (NEVER, 0);
        for (count, best) in self.best.iter_mut().enumerate() {
            let total = room.load + count as i64;
            let costs = room.crowding * (total * total) as f64 + room.fee * f64::from(total > 0);
            let gain = best.0 + room.bonus * room.load as f64 - costs;
            if gain > so_far.0 && (total >= room.least || total == 0 && room.may_be_empty) {
                so_far = (gain, count);
            }
            *best = so_far;
        }
        12 + items.len() + 4 * self.singles.len() + self.took.len() + most
    }

    /// More seats than this are of no use.
    pub fn most(&self) -> i64 {
        self.best.len() as i64 - 1
    }

    /// The best gain with so many free seats, and the students that it takes.
    pub fn with(&self, seats: i64) -> (f64, usize) {
        if seats < 0 { (NEVER, 0) } else { self.best[seats.min(self.most()) as usize] }
    }

    /// Calls `take` with the items that make up this number of students.
    pub fn recall(&self, items: &[Item], mut count: usize, mut take: impl FnMut(&Item)) {
        for (&(_, item), took) in self.teams.iter().zip(self.took.chunks(self.best.len())).rev() {
            if took[count] {
                count -= items[item as usize].heads;
                take(&items[item as usize]);
            }
        }
        self.singles.iter().take(count).for_each(|single| take(&items[single.1 as usize]));
    }
}

/// Several copies along one edge, bought together or not at all.
pub struct Lot {
    pub edge: usize,
    pub copies: i64,
    pub seats: usize,
    pub price: f64,
}

/// The cheapest lots for each number of seats.
#[derive(Default)]
pub struct Purchase {
    pub lots: Vec<Lot>,
    pub costs: Vec<f64>,
    took: Vec<bool>,
}

impl Purchase {
    pub fn weigh(&mut self, most: usize) -> usize {
        self.costs.clear();
        self.costs.resize(most + 1, -NEVER);
        self.costs[0] = 0.0;
        self.took.clear();
        self.took.resize(self.lots.len() * (most + 1), false);
        for (lot, took) in self.lots.iter().zip(self.took.chunks_mut(most + 1)) {
            for seats in (1..=most).rev() {
                let cost = self.costs[seats.saturating_sub(lot.seats)] + lot.price;
                took[seats] = cost < self.costs[seats];
                self.costs[seats] = self.costs[seats].min(cost);
            }
        }
        self.took.len() + most
    }

    pub fn recall(&self, mut seats: usize, copies: &mut [i64]) {
        for (lot, took) in self.lots.iter().zip(self.took.chunks(self.costs.len())).rev() {
            if took[seats] {
                seats = seats.saturating_sub(lot.seats);
                copies[lot.edge] += lot.copies;
            }
        }
    }
}
