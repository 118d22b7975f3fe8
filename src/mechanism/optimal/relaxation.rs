//! A bound on a branch. Applicants, pools and slots get prices in place of their limits, and each project then does
//! what is best for itself. Any prices give a bound, and the volume algorithm (Barahona and Anbil, 2000) lowers it.

use super::domain::Domain;
use super::goals::Score;
use super::knapsacks::{Intake, Item, Lot, NEVER, Purchase, Room};
use super::problem::{Problem, Site};

/// The most steps in which a pool that has its projects to itself is shared out exactly, in place of being priced.
const SHARING: usize = 4000;

/// For applicants, then pools, then projects' slots, then clubs, then pools' least loads, then each quota's most and least.
pub type Prices = Vec<f64>;

/// What the projects' answers come to on average. It is near a fractional optimum, and so guides the search.
pub struct Tendency {
    pub bids: Vec<f64>,
    pub copies: Vec<f64>,
    pub open: Vec<f64>,
}

pub struct Relaxation<'r> {
    problem: &'r Problem<'r>,
    domain: &'r Domain,
    items: Vec<Vec<Item>>,
    rooms: Vec<Room>,
    /// Each project's free seats with the least copies that it may have.
    seats: Vec<i64>,
    is_shared: Vec<bool>,
    /// For each price: its limit, the least that it may be, and how fast it moves. One that cannot move is unused.
    rows: Vec<(f64, f64, f64)>,
    constant: f64,
    loading: f64,
    intakes: Vec<Intake>,
    purchase: Purchase,
    table: Vec<(f64, i64)>,
    /// The latest answer, and what it leaves of each limit.
    counts: Vec<usize>,
    copies: Vec<i64>,
    team_parts: Vec<(usize, f64)>,
    slack: Vec<f64>,
    /// The best prices, their bound, and the average slack.
    pub prices: Prices,
    pub bound: f64,
    direction: Vec<f64>,
    pub tendency: Tendency,
    pace: f64,
    failures: u32,
    steps: u32,
    pub work: u64,
}

/// An applicant's first price is below its best points by so many times the step to its next best. At the best
/// points themselves the bound is flat, and no step finds the way down.
const FIRST_DISCOUNT: f64 = 3.0;

pub fn first_prices(problem: &Problem, score: &Score) -> Prices {
    let price = |bids: &std::ops::Range<usize>| {
        let points = score.points[bids.clone()].iter().copied();
        let best = points.clone().max().unwrap_or(0);
        best as f64 - FIRST_DISCOUNT * (best - points.filter(|&own| own < best).max().unwrap_or(best)) as f64
    };
    let best = problem.bids_of.iter().map(price);
    best.chain(vec![
        0.0;
        2 * problem.pools.len() + problem.sites.len() + problem.clubs.len() + 2 * problem.quotas.len()
    ])
    .collect()
}

impl<'r> Relaxation<'r> {
    /// `loads` are those of the narrowed domain.
    pub fn new(problem: &'r Problem, score: &Score, domain: &'r Domain, loads: &[i64], prices: &Prices) -> Self {
        let (mut items, mut rows, mut constant) = (vec![vec![]; problem.sites.len()], vec![], 0.0);
        for (applicant, bids) in problem.bids_of.iter().enumerate() {
            if let Some(bid) = domain.only_bid(problem, applicant) {
                constant += score.points[bid] as f64;
                rows.push((0.0, NEVER, 0.0));
                continue;
            }
            let mut floor = NEVER;
            for bid in bids.clone().filter(|&bid| domain.bids[bid]) {
                let (own, points) = (&problem.bids[bid], score.points[bid] as f64);
                floor = if own.heads.is_empty() { points } else { floor };
                for &(project, heads) in &own.heads {
                    let share = heads as f64 / own.size() as f64;
                    let (heads, points) = (heads as usize, points * share);
                    items[project].push(Item { bid, applicant, heads, share, points, toll: 0.0 });
                }
            }
            rows.push((1.0, floor, 1.0));
        }
        // A copy's price is that of many seats, so it must move faster than a student's.
        let speed = |edges: &[usize]| {
            edges.iter().map(|&e| problem.edges[e].seats as f64).sum::<f64>() / edges.len().max(1) as f64
        };
        let mut is_shared = vec![];
        for pool in &problem.pools {
            let is_alone = pool.edges.iter().all(|&edge| problem.sites[problem.edges[edge].project].edges.len() == 1);
            let steps =
                pool.edges.iter().map(|&edge| problem.edges[edge].most as usize * pool.copies.len()).sum::<usize>();
            is_shared.push(is_alone && steps <= SHARING);
            rows.push(if is_alone && steps <= SHARING {
                (0.0, 0.0, 0.0)
            } else {
                (pool.copies.len() as f64, 0.0, speed(&pool.edges))
            });
        }
        let (mut rooms, mut seats) = (vec![], vec![]);
        for ((site, &load), open) in problem.sites.iter().zip(loads).zip(&domain.open) {
            rows.push(site.slots.map_or((0.0, 0.0, 0.0), |slots| (slots as f64, 0.0, speed(&site.edges))));
            let (free, may_be_empty) = ((site.most - load) as usize, *open != Some(true));
            rooms.push(Room {
                load,
                free,
                least: site.least,
                may_be_empty,
                crowding: score.crowding as f64,
                bonus: 0.0,
                fee: 0.0,
            });
            let sure: i64 = site.edges.iter().map(|&edge| domain.copies[edge].0 * problem.edges[edge].seats).sum();
            seats.push(site.seats + sure - load);
        }
        rows.extend(problem.clubs.iter().map(|club| (club.most as f64, 0.0, 2.0)));
        rows.extend(problem.pools.iter().map(|pool| (-pool.least as f64, 0.0, f64::from(pool.least > 0))));
        let sure = (0..problem.applicants.len()).filter_map(|applicant| domain.only_bid(problem, applicant));
        for (quota, sure) in problem.quotas.iter().zip(problem.quota_counts(sure)) {
            let (most, least) = ((quota.most - sure) as f64, (quota.least - sure) as f64);
            rows.extend([(most, 0.0, 1.0), (-least, 0.0, f64::from(quota.least > 0))]);
        }
        let zeros = |length| vec![0.0; length];
        let mut relaxation = Self {
            prices: prices.iter().zip(&rows).map(|(price, row)| price.max(row.1)).collect(),
            intakes: problem.sites.iter().map(|_| Intake::default()).collect(),
            tendency: Tendency {
                bids: zeros(problem.bids.len()),
                copies: zeros(problem.edges.len()),
                open: zeros(loads.len()),
            },
            counts: vec![0; loads.len()],
            copies: vec![0; problem.edges.len()],
            slack: zeros(rows.len()),
            direction: zeros(rows.len()),
            work: 8 * (problem.bids.len() + 10 * loads.len()) as u64,
            purchase: Purchase::default(),
            table: vec![],
            team_parts: vec![],
            bound: 0.0,
            pace: 0.3,
            failures: 0,
            steps: 0,
            problem,
            domain,
            items,
            rooms,
            seats,
            is_shared,
            rows,
            constant,
            loading: score.loading as f64,
        };
        relaxation.bound = relaxation.answer(&relaxation.prices.clone());
        relaxation.blend(1.0);
        relaxation
    }

    /// Lets the project buy copies at their prices, and gives its gain.
    fn buy(&mut self, project: usize, prices: &[f64]) -> f64 {
        let (problem, intake) = (self.problem, &self.intakes[project]);
        let (pools, slot) = (problem.applicants.len(), problem.applicants.len() + problem.pools.len() + project);
        let (wanted, mut paid) = ((intake.most() - self.seats[project]).max(0), 0.0);
        self.purchase.lots.clear();
        for &edge in &problem.sites[project].edges {
            let (own, (least, most)) = (&problem.edges[edge], self.domain.copies[edge]);
            let price = prices[pools + own.pool] + prices[slot];
            (self.copies[edge], paid) = (least, paid + price * least as f64);
            // Lots of 1, 2, 4… copies make up every number.
            let (mut left, mut size) = ((most - least).min((wanted + own.seats - 1) / own.seats), 1);
            while left > 0 {
                let copies = size.min(left);
                self.purchase.lots.push(Lot {
                    edge,
                    copies,
                    seats: (copies * own.seats) as usize,
                    price: price * copies as f64,
                });
                (left, size) = (left - copies, 2 * size);
            }
        }
        self.work += self.purchase.weigh(if self.purchase.lots.is_empty() { 0 } else { wanted as usize }) as u64;
        let gain = |(bought, cost): (usize, &f64)| (intake.with(self.seats[project] + bought as i64).0 - cost, bought);
        let best = self
            .purchase
            .costs
            .iter()
            .enumerate()
            .map(gain)
            .reduce(|best, own| if own.0 > best.0 { own } else { best });
        let (gain, bought) = best.unwrap_or((NEVER, 0));
        self.purchase.recall(bought, &mut self.copies);
        self.counts[project] = intake.with(self.seats[project] + bought as i64).1;
        for &edge in &problem.sites[project].edges {
            self.slack[pools + problem.edges[edge].pool] -= self.copies[edge] as f64;
            self.slack[slot] -= if self.rows[slot].2 > 0.0 { self.copies[edge] as f64 } else { 0.0 };
        }
        gain - paid
    }

    /// What it costs that the pool has so many more copies in use.
    fn strain(&self, pool: usize, used: f64) -> f64 {
        self.problem.pools[pool].fixed.map_or(0.0, |fixed| self.loading * (fixed as f64 + used) * (fixed as f64 + used))
    }

    /// A pool whose load counts sells only the copies whose price pays for their strain. Gives what that takes off the bound.
    fn withhold(&mut self, pool: usize, prices: &[f64]) -> f64 {
        let (own, row) = (&self.problem.pools[pool], self.problem.applicants.len() + pool);
        let Some(fixed) = own.fixed.filter(|_| self.loading > 0.0) else { return 0.0 };
        let supply = own.copies.len() as f64;
        let sold = (prices[row] / (2.0 * self.loading) - fixed as f64).round().clamp(0.0, supply);
        self.slack[row] -= supply - sold;
        (supply - sold) * prices[row] + self.strain(pool, sold)
    }

    /// Shares the pool out among its projects in the best way, and gives their gain.
    fn share_out(&mut self, pool: usize) -> f64 {
        let (problem, edges) = (self.problem, &self.problem.pools[pool].edges);
        let sure: i64 = edges.iter().map(|&edge| self.domain.copies[edge].0).sum();
        let width = problem.pools[pool].copies.len() - sure as usize + 1;
        self.table.clear();
        self.table.resize(width * (edges.len() + 1), (NEVER, 0));
        for unused in 0..width {
            self.table[unused].0 = -self.strain(pool, (problem.pools[pool].copies.len() - unused) as f64);
        }
        for (row, &edge) in edges.iter().enumerate() {
            let (own, (least, most)) = (&problem.edges[edge], self.domain.copies[edge]);
            let (before, now) = self.table[row * width..].split_at_mut(width);
            let mut last = 2.0 * NEVER;
            for copies in 0..=(most - least).min(width as i64 - 1) {
                let gain = self.intakes[own.project].with(self.seats[own.project] + copies * own.seats).0;
                if gain > std::mem::replace(&mut last, gain) {
                    self.work += width as u64;
                    for (best, rest) in now[copies as usize..width].iter_mut().zip(&*before) {
                        *best = if rest.0 + gain > best.0 { (rest.0 + gain, copies) } else { *best };
                    }
                }
            }
        }
        let mut left = width - 1;
        for (row, &edge) in edges.iter().enumerate().rev() {
            let (own, copies) = (&problem.edges[edge], self.table[(row + 1) * width + left].1);
            (self.copies[edge], left) = (self.domain.copies[edge].0 + copies, left - copies as usize);
            self.counts[own.project] = self.intakes[own.project].with(self.seats[own.project] + copies * own.seats).1;
        }
        self.table[self.table.len() - 1].0
    }

    /// The bound at these prices.
    fn answer(&mut self, prices: &[f64]) -> f64 {
        let (problem, mut bound) = (self.problem, self.constant);
        for ((slack, row), price) in self.slack.iter_mut().zip(&self.rows).zip(prices) {
            (*slack, bound) = (row.0, bound + row.0 * price);
        }
        let quotas = self.rows.len() - 2 * problem.quotas.len();
        let floors = quotas - problem.pools.len();
        // For each quota that counts the item, its first row and the students.
        let counted = |project: usize, bid: usize| {
            let own = problem.bids[bid].quotas.iter().filter(move |own| problem.quotas[own.0].project == project);
            own.map(move |&(quota, heads)| (quotas + 2 * quota, heads as f64))
        };
        let has_quotas = !problem.quotas.is_empty();
        for (project, items) in self.items.iter_mut().enumerate().take_while(|_| has_quotas) {
            self.work += items.len() as u64;
            for item in items {
                item.toll =
                    counted(project, item.bid).map(|(row, heads)| (prices[row] - prices[row + 1]) * heads).sum();
            }
        }
        let clubs = floors - problem.clubs.len();
        let floor = |site: &Site| {
            site.edges.first().map(|&edge| problem.edges[edge].pool).filter(|&pool| problem.pools[pool].least > 0)
        };
        for (project, site) in problem.sites.iter().enumerate() {
            self.rooms[project].bonus = floor(site).map_or(0.0, |pool| prices[floors + pool]);
            self.rooms[project].fee = site.clubs.iter().map(|club| prices[clubs + club]).sum();
            self.work += self.intakes[project].weigh(&self.items[project], prices, &self.rooms[project]) as u64;
            if !site.edges.first().is_some_and(|&edge| self.is_shared[problem.edges[edge].pool]) {
                bound += self.buy(project, prices);
            }
        }
        for pool in 0..problem.pools.len() {
            bound += if self.is_shared[pool] { self.share_out(pool) } else { -self.withhold(pool, prices) };
        }
        for ((site, room), &count) in problem.sites.iter().zip(&self.rooms).zip(&self.counts) {
            let total = room.load + count as i64;
            floor(site).into_iter().for_each(|pool| self.slack[floors + pool] += total as f64);
            site.clubs.iter().for_each(|club| self.slack[clubs + club] -= f64::from(total > 0));
        }
        self.team_parts.clear();
        for (project, (intake, items)) in self.intakes.iter().zip(&self.items).enumerate() {
            intake.recall(items, self.counts[project], |item| {
                for (row, heads) in has_quotas.then(|| counted(project, item.bid)).into_iter().flatten() {
                    self.slack[row] -= heads;
                    self.slack[row + 1] += heads;
                }
                self.slack[item.applicant] -= item.share;
                self.team_parts.extend((!problem.teams.is_empty()).then_some((item.bid, item.share)));
            });
        }
        // A price at its floor cannot fall, so slack there is no reason to move.
        for ((slack, row), &price) in self.slack.iter_mut().zip(&self.rows).zip(prices) {
            *slack = if price <= row.1 { slack.min(0.0) } else { *slack };
        }
        self.work += 3 * self.rows.len() as u64;
        bound
    }

    fn blend(&mut self, weight: f64) {
        let mix = |mean: &mut f64, latest: f64| *mean += weight * (latest - *mean);
        self.direction.iter_mut().zip(&self.slack).for_each(|(mean, &slack)| mix(mean, slack));
        self.tendency.copies.iter_mut().zip(&self.copies).for_each(|(mean, &copies)| mix(mean, copies as f64));
        self.tendency.open.iter_mut().zip(&self.counts).for_each(|(mean, &count)| mix(mean, f64::from(count > 0)));
        for &team in &self.problem.teams {
            self.tendency.bids[self.problem.bids_of[team].clone()].iter_mut().for_each(|mean| mix(mean, 0.0));
        }
        self.team_parts.iter().for_each(|&(bid, share)| self.tendency.bids[bid] += weight * share);
    }

    /// One step towards a bound of `target`. Gives false once steps are of no more use.
    pub fn step(&mut self, target: f64) -> bool {
        let product =
            |a: &[f64], b: &[f64]| a.iter().zip(b).zip(&self.rows).map(|((a, b), row)| a * b * row.2).sum::<f64>();
        let norm = product(&self.direction, &self.direction);
        if norm < 1e-9 || self.pace < 1e-4 {
            return false;
        }
        let length = self.pace * (self.bound - target) / norm;
        let moved =
            |((price, slack), row): ((&f64, &f64), &(f64, f64, f64))| (price - length * slack * row.2).max(row.1);
        let prices: Prices = self.prices.iter().zip(&self.direction).zip(&self.rows).map(moved).collect();
        let bound = self.answer(&prices);
        let product =
            |a: &[f64], b: &[f64]| a.iter().zip(b).zip(&self.rows).map(|((a, b), row)| a * b * row.2).sum::<f64>();
        let (along, latest) = (product(&self.slack, &self.direction), product(&self.slack, &self.slack));
        self.steps += 1;
        let heaviest = (0.2 / (1.0 + f64::from(self.steps) / 200.0)).max(0.01);
        self.blend(((norm - along) / (norm - 2.0 * along + latest).max(1e-12)).clamp(heaviest / 10.0, heaviest));
        if bound < self.bound {
            (self.bound, self.prices, self.failures) = (bound, prices, 0);
            self.pace = (self.pace * if along >= 0.0 { 1.2 } else { 1.0 }).min(2.0);
        } else {
            // Where the bound is flat, the way down starts at the edge.
            if bound < self.bound + 1e-9 {
                (self.bound, self.prices) = (bound, prices);
            }
            self.failures += 1;
            // The longer it takes, the narrower the valley, and the more patience it needs.
            if self.failures >= (10 + self.steps / 3).min(40) {
                (self.pace, self.failures) = (0.66 * self.pace, 0);
            }
        }
        true
    }
}
