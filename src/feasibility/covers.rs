//! Depth-first search over minimal covers, the most constrained project first.
//!
//! Exact, and exponential at worst, so it has a budget. It counts identical resources instead of
//! branching on copies, prunes by total seats and total copies, and remembers failed states.

use super::problem::{Plan, Problem, Verdict};
use hashbrown::HashSet;

struct Search<'a> {
    problem: &'a Problem,
    supply: Vec<u32>,
    open: Vec<bool>,
    plan: Plan,
    failed: HashSet<u128>,
    /// Offers that may still be looked at.
    budget: i64,
    /// For each class, the open projects that can use it, and its most seats at one of them.
    rivals: Vec<(u32, u64)>,
}

/// What is left to do for the project being covered.
#[derive(Clone, Copy)]
struct Rest {
    offer: usize,
    end: usize,
    need: u64,
    slots: u32,
    /// The seats of the offers from `offer` on.
    available: u64,
    /// Seats that can be wasted before the other projects must go short.
    slack: u64,
}

pub fn solve(problem: &Problem, budget: i64) -> Verdict {
    let mut search = Search {
        problem,
        supply: problem.supply.clone(),
        open: vec![true; problem.demands.len()],
        plan: vec![0; problem.offers.len()],
        failed: HashSet::new(),
        budget,
        rivals: vec![(0, 0); problem.supply.len()],
    };
    match search.next_project() {
        true => Verdict::Yes(search.plan),
        false if search.budget < 0 => Verdict::Unknown,
        false => Verdict::No,
    }
}

impl Search<'_> {
    /// The state as one number, if it fits.
    fn key(&self) -> Option<u128> {
        let supply = self.supply.iter().zip(&self.problem.supply).map(|(&left, &all)| (left, all + 1));
        let mut digits = supply.chain(self.open.iter().map(|&open| (u32::from(open), 2)));
        digits.try_fold(0u128, |key, (digit, base)| key.checked_mul(base.into())?.checked_add(digit.into()))
    }

    /// The open project with least to spare and the slack of all; nothing if a bound fails.
    fn survey(&mut self) -> Option<(usize, u64)> {
        self.rivals.fill((0, 0));
        let (mut needs, mut copies, mut tightest) = (0, 0, (u64::MAX, 0));
        for (index, demand) in self.problem.demands.iter().enumerate().filter(|&(index, _)| self.open[index]) {
            let (mut available, mut fewest) = (0, 0);
            for offer in &self.problem.offers[demand.offers.clone()] {
                let left = u64::from(self.supply[offer.class]);
                if left > 0 {
                    if available < demand.need {
                        fewest += left.min((demand.need - available).div_ceil(offer.seats));
                    }
                    available += left * offer.seats;
                    let (users, seats) = &mut self.rivals[offer.class];
                    (*users, *seats) = (*users + 1, offer.seats.max(*seats));
                }
            }
            self.budget -= demand.offers.len() as i64;
            if available < demand.need || fewest > u64::from(demand.slots) {
                return None;
            }
            tightest = tightest.min((available - demand.need, index));
            needs += demand.need;
            copies += fewest;
        }
        let usable = || self.rivals.iter().zip(&self.supply).filter(|&(&(users, _), _)| users > 0);
        let slack = usable().map(|(&(_, seats), &left)| seats * u64::from(left)).sum::<u64>().checked_sub(needs)?;
        (copies <= usable().map(|(_, &left)| u64::from(left)).sum()).then_some((tightest.1, slack))
    }

    fn next_project(&mut self) -> bool {
        if !self.open.contains(&true) {
            return true;
        }
        let Some((index, slack)) = self.survey() else { return false };
        let key = self.key();
        if self.budget < 0 || key.is_some_and(|key| self.failed.contains(&key)) {
            return false;
        }
        let demand = &self.problem.demands[index];
        let (start, end) = (demand.offers.start, demand.offers.end);
        let mut rest = Rest { offer: start, end, need: demand.need, slots: demand.slots, available: 0, slack };
        for at in start..end {
            let offer = self.problem.offers[at];
            // What no other project can use costs nothing, unless it takes a slot.
            if demand.slots == u32::MAX && self.rivals[offer.class].0 == 1 {
                self.plan[at] = std::mem::take(&mut self.supply[offer.class]);
                rest.need = rest.need.saturating_sub(offer.seats * u64::from(self.plan[at]));
            }
            rest.available += offer.seats * u64::from(self.supply[offer.class]);
        }
        self.open[index] = false;
        if self.cover(rest) {
            return true;
        }
        self.open[index] = true;
        for at in start..end {
            self.supply[self.problem.offers[at].class] += std::mem::take(&mut self.plan[at]);
        }
        self.failed.extend(key);
        false
    }

    fn cover(&mut self, mut rest: Rest) -> bool {
        if rest.need == 0 {
            return self.next_project();
        }
        while rest.offer < rest.end && rest.available >= rest.need && self.budget >= 0 {
            let (at, offer) = (rest.offer, self.problem.offers[rest.offer]);
            let left = self.supply[offer.class];
            rest.offer += 1;
            rest.available -= offer.seats * u64::from(left);
            self.budget -= 1;
            let most = rest.need.div_ceil(offer.seats).min(left.min(rest.slots).into()) as u32;
            for copies in (1..=most).rev() {
                let seats = offer.seats * u64::from(copies);
                if seats + rest.available < rest.need || self.budget < 0 {
                    break;
                }
                if seats > rest.need + rest.slack {
                    continue;
                }
                self.budget -= 1;
                self.supply[offer.class] -= copies;
                self.plan[at] = copies;
                if self.cover(Rest { need: rest.need.saturating_sub(seats), slots: rest.slots - copies, ..rest }) {
                    return true;
                }
                self.plan[at] = 0;
                self.supply[offer.class] += copies;
            }
        }
        false
    }
}
