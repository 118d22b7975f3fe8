//! One question on its own: give each project the seats that it needs from a supply of resources.

/// A class of resources as one project sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offer {
    pub class: usize,
    pub seats: u64,
}

#[derive(Clone, Debug)]
pub struct Demand {
    /// At least 1.
    pub need: u64,
    /// How many resources it may take.
    pub slots: u32,
    /// Its range of `Problem::offers`, most seats first.
    pub offers: std::ops::Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub demands: Vec<Demand>,
    pub offers: Vec<Offer>,
    /// Copies of each class.
    pub supply: Vec<u32>,
}

/// The copies taken of each offer.
pub type Plan = Vec<u32>;

/// A whole price for each class.
pub type Prices = Vec<u64>;

pub enum Verdict {
    Yes(Plan),
    No,
    /// The layer's budget is spent.
    Unknown,
}

impl Problem {
    /// The copies of each class that the plan uses.
    pub fn usage(&self, plan: &[u32]) -> Vec<u64> {
        let mut used = vec![0; self.supply.len()];
        self.offers.iter().zip(plan).for_each(|(offer, &copies)| used[offer.class] += u64::from(copies));
        used
    }

    pub fn covers(&self, demand: &Demand, plan: &[u32]) -> bool {
        let seats: u64 = demand.offers.clone().map(|at| self.offers[at].seats * u64::from(plan[at])).sum();
        let copies: u64 = demand.offers.clone().map(|at| u64::from(plan[at])).sum();
        seats >= demand.need && copies <= u64::from(demand.slots)
    }

    pub fn is_solved_by(&self, plan: &[u32]) -> bool {
        self.demands.iter().all(|demand| self.covers(demand, plan))
            && self.usage(plan).iter().zip(&self.supply).all(|(&used, &supply)| used <= u64::from(supply))
    }

    pub fn differs_only_in_needs(&self, other: &Self) -> bool {
        let shape = |demand: &Demand| (demand.slots, demand.offers.clone());
        (&self.supply, &self.offers) == (&other.supply, &other.offers)
            && self.demands.iter().map(shape).eq(other.demands.iter().map(shape))
    }

    /// The most seats that each class gives anywhere.
    pub fn sizes(&self) -> Vec<u64> {
        let mut sizes = vec![0; self.supply.len()];
        self.offers.iter().for_each(|offer| sizes[offer.class] = offer.seats.max(sizes[offer.class]));
        sizes
    }

    /// What the whole supply costs at a price for each class.
    pub fn worth(&self, prices: &[u64]) -> u128 {
        prices.iter().zip(&self.supply).map(|(&price, &copies)| u128::from(price) * u128::from(copies)).sum()
    }

    /// The most copies of an offer that a minimal cover can hold.
    pub fn useful(&self, demand: &Demand, offer: Offer) -> u32 {
        demand.need.div_ceil(offer.seats).min(self.supply[offer.class].min(demand.slots).into()) as u32
    }
}
