//! The dual function: for given multipliers, the optimum of the relaxed problem and a subgradient.
//!
//! Profits, costs and multipliers are in fixed point here.

use super::INFEASIBLE;
use super::intake::{Intake, Item, Terms};
use super::purchase::Purchase;
use super::rows::{Offsets, Row, rows};
use crate::mechanism::optimal::problem::{Domain, Pool, Problem, QuotaUse, Score};

/// A pool that has its projects to itself is divided among them exactly, if that takes at most this many steps.
const MAX_DIVISION_STEPS: i64 = 4000;
/// The work of setting up one option and one project, and of one row in each evaluation.
const OPTION_WORK: usize = 8;
const PROJECT_WORK: usize = 80;
const ROW_WORK: u64 = 3;
/// One point is at most this in fixed point.
const MAX_UNIT: i64 = 1 << 18;
/// The terms of all subproblems together stay below this, far from `INFEASIBLE`.
const MAX_TOTAL: i64 = 1 << 58;
/// The unit leaves room for multipliers this many times the largest loss of an option.
const HEADROOM: i64 = 16;

pub struct Bound {
    pub real: f64,
    /// Rounded down.
    pub whole: i64,
}

/// The way from the multipliers of the volume algorithm to fixed point.
struct FixedPoint {
    /// What one point is.
    unit: i64,
    /// The largest size of each multiplier. Any multipliers give a bound, so it is safe to cut them down.
    limits: Vec<f64>,
}

impl FixedPoint {
    fn new(problem: &Problem, score: &Score, rows: &[Row]) -> Self {
        let of_options: usize = problem
            .options
            .iter()
            .map(|option| option.demands.len().max(option.quotas.len().min(1)) * (2 + 2 * option.quotas.len()))
            .sum();
        let of_copies = problem.edges.iter().map(|edge| 3 * edge.max_copies).sum::<i64>()
            + 2 * problem.pools.iter().map(Pool::supply).sum::<i64>();
        let of_open_limits: usize = problem.open_limits.iter().map(|limit| limit.projects.len()).sum();
        let max_term = MAX_TOTAL / (1 + of_copies + (of_options + of_open_limits) as i64);
        let largest_loss = score.points.iter().map(|points| -points).fold(1, i64::max);
        let unit = (max_term / HEADROOM / largest_loss).clamp(1, MAX_UNIT);
        // A power of two keeps the product with a whole lower bound exact.
        let unit = 1 << unit.ilog2();
        Self { unit, limits: rows.iter().map(|row| (max_term / row.largest_coefficient) as f64).collect() }
    }

    /// Rounds towards 0, which is above every lower bound.
    fn convert(&self, multipliers: &[f64]) -> Vec<i64> {
        let convert = |(multiplier, limit): (&f64, &f64)| (multiplier * self.unit as f64).clamp(-limit, *limit) as i64;
        multipliers.iter().zip(&self.limits).map(convert).collect()
    }
}

/// The share of an option's students that one project took.
pub struct Share {
    pub option: usize,
    pub share: f64,
}

/// An optimum of the relaxed problem.
pub struct Relaxed {
    /// The students whom each project takes, beyond those who are sure to be there.
    pub students: Vec<usize>,
    pub copies: Vec<i64>,
    /// Kept only if there are teams.
    pub shares: Vec<Share>,
    /// What it leaves of each row's right side.
    pub subgradient: Vec<f64>,
}

/// An entry of the dynamic program that divides a pool.
#[derive(Clone, Copy)]
struct Division {
    profit: i64,
    copies: i64,
}

pub struct Dual<'d> {
    problem: &'d Problem<'d>,
    domain: &'d Domain,
    score: &'d Score,
    offsets: Offsets,
    pub rows: Vec<Row>,
    /// The points of the applicants that have only one option.
    constant: i64,
    fixed_point: FixedPoint,
    intakes: Vec<Intake>,
    /// The undecided applicants that no project takes, and that therefore choose by themselves.
    tokens: Vec<usize>,
    /// Each project's free seats with the fewest copies that it may have.
    free_seats: Vec<i64>,
    /// Whether each pool is divided exactly, in place of having a multiplier.
    is_exact: Vec<bool>,
    purchase: Purchase,
    divisions: Vec<Division>,
    pub relaxed: Relaxed,
    pub work: u64,
}

fn can_be_divided(problem: &Problem, pool: &Pool) -> bool {
    let edges = || pool.edges.iter().map(|&edge| &problem.edges[edge]);
    let steps: i64 = edges().map(|edge| edge.max_copies * pool.supply()).sum();
    steps <= MAX_DIVISION_STEPS && edges().all(|edge| problem.projects[edge.project].edges.len() == 1)
}

fn intakes(problem: &Problem, score: &Score, domain: &Domain, sure: &[i64], unit: i64) -> Vec<Intake> {
    let empty = |index: usize| {
        Intake::new(Terms {
            sure: sure[index],
            free: (problem.projects[index].max_students - sure[index]) as usize,
            min_students: problem.projects[index].min_students,
            may_be_empty: domain.open[index] != Some(true),
            square_weight: score.head_count_weight * unit,
            opening_cost: 0,
        })
    };
    let mut intakes = Vec::from_iter((0..sure.len()).map(empty));
    for applicant in (0..problem.applicants.len()).filter(|&index| domain.only_option(problem, index).is_none()) {
        for option in domain.options(problem, applicant) {
            let size = problem.options[option].size() as usize;
            let points = score.points[option] * unit;
            for demand in &problem.options[option].demands {
                intakes[demand.project].items.push(Item {
                    option,
                    applicant,
                    students: demand.students as usize,
                    size,
                    points,
                });
            }
        }
    }
    intakes
}

impl<'d> Dual<'d> {
    /// `sure` is what the propagation of the domain gave.
    pub fn new(problem: &'d Problem, score: &'d Score, domain: &'d Domain, sure: &[i64]) -> Self {
        let is_exact = Vec::from_iter(problem.pools.iter().map(|pool| can_be_divided(problem, pool)));
        let rows = rows(problem, score, domain, &is_exact);
        let fixed_point = FixedPoint::new(problem, score, &rows);
        let decided = (0..problem.applicants.len()).filter_map(|applicant| domain.only_option(problem, applicant));
        let is_free_token = |&index: &usize| problem.is_token(index) && domain.only_option(problem, index).is_none();
        let free_seats = |project: usize| problem.seats(project, |edge| domain.copies[edge].lower) - sure[project];
        Self {
            problem,
            domain,
            score,
            offsets: Offsets::new(problem),
            constant: decided.map(|option| score.points[option]).sum::<i64>() * fixed_point.unit,
            intakes: intakes(problem, score, domain, sure, fixed_point.unit),
            tokens: (0..problem.applicants.len()).filter(is_free_token).collect(),
            fixed_point,
            free_seats: (0..sure.len()).map(free_seats).collect(),
            is_exact,
            purchase: Purchase::default(),
            divisions: vec![],
            relaxed: Relaxed {
                students: vec![0; sure.len()],
                copies: vec![0; problem.edges.len()],
                shares: vec![],
                subgradient: vec![0.0; rows.len()],
            },
            rows,
            work: (OPTION_WORK * problem.options.len() + PROJECT_WORK * sure.len()) as u64,
        }
    }

    /// Gives the bound at these multipliers, and leaves the optimum that attains it in `relaxed`.
    pub fn evaluate(&mut self, real_multipliers: &[f64]) -> Bound {
        let problem = self.problem;
        let multipliers = &self.fixed_point.convert(real_multipliers);
        let mut total = i128::from(self.constant);
        for ((slack, row), &multiplier) in self.relaxed.subgradient.iter_mut().zip(&self.rows).zip(multipliers) {
            *slack = row.right_side as f64;
            total += i128::from(row.right_side) * i128::from(multiplier);
        }
        for project in 0..problem.projects.len() {
            self.price_intake(project, multipliers);
            self.work += self.intakes[project].solve(multipliers);
            let first_edge = problem.projects[project].edges.first();
            if !first_edge.is_some_and(|&edge| self.is_exact[problem.edges[edge].pool]) {
                total += i128::from(self.buy_copies(project, multipliers));
            }
        }
        for pool in 0..problem.pools.len() {
            let profit = if self.is_exact[pool] {
                self.divide(pool, multipliers)
            } else {
                -self.withhold_copies(pool, multipliers)
            };
            total += i128::from(profit);
        }
        for index in 0..self.tokens.len() {
            total += i128::from(self.choose_alone(self.tokens[index], multipliers));
        }
        self.relaxed.shares.clear();
        for project in 0..problem.projects.len() {
            self.count_intake(project);
        }
        if problem.budget.is_some() {
            self.relaxed.subgradient[self.offsets.budget] -= problem.cost(&self.relaxed.copies) as f64;
        }
        // A multiplier at its lower bound cannot fall, so slack there is no reason to move.
        for ((slack, row), &multiplier) in self.relaxed.subgradient.iter_mut().zip(&self.rows).zip(real_multipliers) {
            if multiplier <= row.lower_bound {
                *slack = slack.min(0.0);
            }
        }
        self.work += ROW_WORK * self.rows.len() as u64;
        let unit = self.fixed_point.unit;
        let whole = total.div_euclid(unit.into()).clamp(INFEASIBLE.into(), 0) as i64;
        Bound { real: total as f64 / unit as f64, whole }
    }

    /// Gives a token its best option at the prices of the quotas, and gives its profit.
    fn choose_alone(&mut self, token: usize, multipliers: &[i64]) -> i64 {
        let (problem, first_row) = (self.problem, self.offsets.quota);
        let profit = |option: usize| {
            let price =
                |used: &QuotaUse| multipliers[first_row + 2 * used.quota] - multipliers[first_row + 2 * used.quota + 1];
            self.score.points[option] * self.fixed_point.unit
                - problem.options[option].quotas.iter().map(price).sum::<i64>()
        };
        let Some((profit, best)) = self.domain.options(problem, token).map(|option| (profit(option), option)).max()
        else {
            return 0;
        };
        for used in &problem.options[best].quotas {
            self.relaxed.subgradient[first_row + 2 * used.quota] -= 1.0;
            self.relaxed.subgradient[first_row + 2 * used.quota + 1] += 1.0;
        }
        profit
    }

    /// What the score and the budget charge for one copy.
    fn copy_cost(&self, pool: usize, multipliers: &[i64]) -> i64 {
        let per_cost = self.score.cost_weight * self.fixed_point.unit + multipliers[self.offsets.budget];
        per_cost * self.problem.pools[pool].cost
    }

    /// Gives the intake the costs of all rows other than the applicants'.
    fn price_intake(&mut self, project: usize, multipliers: &[i64]) {
        let problem = self.problem;
        let open_limits = problem.projects[project].open_limits.iter();
        let intake = &mut self.intakes[project];
        intake.terms.opening_cost = open_limits.map(|limit| multipliers[self.offsets.open_limit + limit]).sum();
        if problem.quotas.is_empty() {
            return;
        }
        self.work += intake.items.len() as u64;
        for item in &mut intake.items {
            item.points = self.score.points[item.option] * self.fixed_point.unit;
            for used in &problem.options[item.option].quotas {
                let row = self.offsets.quota + 2 * used.quota;
                item.points -= (multipliers[row] - multipliers[row + 1]) * used.amount;
            }
        }
    }

    /// Takes the students that the project has chosen off the subgradient.
    fn count_intake(&mut self, project: usize) {
        let problem = self.problem;
        let Relaxed { students, shares, subgradient, .. } = &mut self.relaxed;
        let total = self.intakes[project].terms.sure + students[project] as i64;
        for limit in &problem.projects[project].open_limits {
            subgradient[self.offsets.open_limit + limit] -= f64::from(total > 0);
        }
        self.intakes[project].trace_back(students[project], |item| {
            let share = item.share();
            subgradient[item.applicant] -= share;
            if !problem.teams.is_empty() {
                shares.push(Share { option: item.option, share });
            }
            if problem.quotas.is_empty() {
                return;
            }
            for used in &problem.options[item.option].quotas {
                let row = self.offsets.quota + 2 * used.quota;
                subgradient[row] -= share * used.amount as f64;
                subgradient[row + 1] += share * used.amount as f64;
            }
        });
    }

    /// Lets the project buy copies at their multipliers, and gives its profit.
    fn buy_copies(&mut self, project: usize, multipliers: &[i64]) -> i64 {
        let problem = self.problem;
        let intake = &self.intakes[project];
        let free_seats = self.free_seats[project];
        let slots_row = self.offsets.max_resources + project;
        let wanted = (intake.useful_seats() - free_seats).max(0);
        let mut sure_cost = 0;
        self.purchase.clear();
        for &index in &problem.projects[project].edges {
            let edge = &problem.edges[index];
            let copies = self.domain.copies[index];
            let price = multipliers[self.offsets.supply + edge.pool]
                + multipliers[slots_row]
                + self.copy_cost(edge.pool, multipliers);
            self.relaxed.copies[index] = copies.lower;
            sure_cost += price * copies.lower;
            let useful = (wanted + edge.seats - 1) / edge.seats;
            self.purchase.offer(index, useful.min(copies.upper - copies.lower), edge.seats, price);
        }
        self.work += self.purchase.solve(wanted as usize);
        let mut best_profit = i64::MIN;
        let mut bought = 0;
        for (seats, cost) in self.purchase.costs.iter().enumerate() {
            let profit = intake.best_with(free_seats + seats as i64).profit - cost;
            if profit > best_profit {
                best_profit = profit;
                bought = seats;
            }
        }
        self.purchase.trace_back(bought, &mut self.relaxed.copies);
        self.relaxed.students[project] = intake.best_with(free_seats + bought as i64).students;
        for &edge in &problem.projects[project].edges {
            let copies = self.relaxed.copies[edge] as f64;
            self.relaxed.subgradient[self.offsets.supply + problem.edges[edge].pool] -= copies;
            if self.rows[slots_row].scale > 0.0 {
                self.relaxed.subgradient[slots_row] -= copies;
            }
        }
        best_profit - sure_cost
    }

    /// What the pool's squared load costs with this many more copies in use.
    fn load_cost(&self, pool: usize, used: i64) -> i64 {
        let Some(fixed) = self.problem.pools[pool].fixed_load else { return 0 };
        self.score.load_weight * self.fixed_point.unit * (fixed + used).pow(2)
    }

    /// A pool whose load counts sells only the copies whose multiplier pays for that. Gives what the bound loses.
    fn withhold_copies(&mut self, index: usize, multipliers: &[i64]) -> i64 {
        let pool = &self.problem.pools[index];
        let Some(fixed) = pool.fixed_load.filter(|_| self.score.load_weight > 0) else { return 0 };
        let row = self.offsets.supply + index;
        // The step to load n costs 2n - 1 times the weight.
        let weight = self.score.load_weight * self.fixed_point.unit;
        let sold = ((multipliers[row] + weight) / (2 * weight) - fixed).clamp(0, pool.supply());
        let withheld = pool.supply() - sold;
        self.relaxed.subgradient[row] -= withheld as f64;
        withheld * multipliers[row] + self.load_cost(index, sold)
    }

    /// Divides the pool among its projects in the best way, and gives their profit.
    ///
    /// The table has a row for each edge. Column `c` holds the best profit if `c` spare copies go to the edges so far
    /// or stay unused.
    fn divide(&mut self, index: usize, multipliers: &[i64]) -> i64 {
        let problem = self.problem;
        let pool = &problem.pools[index];
        let sure: i64 = pool.edges.iter().map(|&edge| self.domain.copies[edge].lower).sum();
        let width = (pool.supply() - sure) as usize + 1;
        self.divisions.clear();
        self.divisions.resize(width * (pool.edges.len() + 1), Division { profit: INFEASIBLE, copies: 0 });
        for unused in 0..width {
            let used = pool.supply() - unused as i64;
            self.divisions[unused].profit = -self.load_cost(index, used) - used * self.copy_cost(index, multipliers);
        }
        let intake_with = |edge: usize, copies: i64| {
            let edge = &problem.edges[edge];
            self.intakes[edge.project].best_with(self.free_seats[edge.project] + copies * edge.seats)
        };
        for (row, &edge) in pool.edges.iter().enumerate() {
            let range = self.domain.copies[edge];
            let (previous, current) = self.divisions[row * width..].split_at_mut(width);
            let mut with_fewer = i64::MIN;
            for copies in 0..=(range.upper - range.lower).min(width as i64 - 1) {
                let profit = intake_with(edge, copies).profit;
                if profit > with_fewer {
                    self.work += width as u64;
                    for (best, rest) in current[copies as usize..width].iter_mut().zip(&*previous) {
                        if rest.profit + profit > best.profit {
                            *best = Division { profit: rest.profit + profit, copies };
                        }
                    }
                }
                with_fewer = profit;
            }
        }
        let mut column = width - 1;
        for (row, &edge) in pool.edges.iter().enumerate().rev() {
            let copies = self.divisions[(row + 1) * width + column].copies;
            column -= copies as usize;
            self.relaxed.copies[edge] = self.domain.copies[edge].lower + copies;
            self.relaxed.students[problem.edges[edge].project] = intake_with(edge, copies).students;
        }
        self.divisions[self.divisions.len() - 1].profit
    }
}
