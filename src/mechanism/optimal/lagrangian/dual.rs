//! The dual function: for given multipliers, the optimum of the relaxed problem and a subgradient.

use super::INFEASIBLE;
use super::intake::{Intake, Item, Terms};
use super::purchase::Purchase;
use super::rows::{Offsets, Row, rows};
use crate::mechanism::optimal::problem::{Domain, Pool, Problem, Score};

/// A pool that has its projects to itself is divided among them exactly, if that takes at most this many steps.
const MAX_DIVISION_STEPS: i64 = 4000;
/// The work of setting up one option and one project, and of one row in each evaluation.
const OPTION_WORK: usize = 8;
const PROJECT_WORK: usize = 80;
const ROW_WORK: u64 = 3;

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
    profit: f64,
    copies: i64,
}

pub struct Dual<'d> {
    problem: &'d Problem<'d>,
    domain: &'d Domain,
    score: &'d Score,
    offsets: Offsets,
    pub rows: Vec<Row>,
    /// The points of the applicants that have only one option.
    constant: f64,
    intakes: Vec<Intake>,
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

fn intakes(problem: &Problem, score: &Score, domain: &Domain, sure: &[i64]) -> Vec<Intake> {
    let empty = |index: usize| {
        Intake::new(Terms {
            sure: sure[index],
            free: (problem.projects[index].max_students - sure[index]) as usize,
            min_students: problem.projects[index].min_students,
            may_be_empty: domain.open[index] != Some(true),
            square_weight: score.head_count_weight as f64,
            student_bonus: 0.0,
            opening_cost: 0.0,
        })
    };
    let mut intakes = Vec::from_iter((0..sure.len()).map(empty));
    for applicant in (0..problem.applicants.len()).filter(|&index| domain.only_option(problem, index).is_none()) {
        for option in domain.options(problem, applicant) {
            for demand in &problem.options[option].demands {
                let share = demand.students as f64 / problem.options[option].size() as f64;
                let points = score.points[option] as f64 * share;
                let students = demand.students as usize;
                intakes[demand.project].items.push(Item {
                    option,
                    applicant,
                    students,
                    share,
                    points,
                    quota_cost: 0.0,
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
        let decided = (0..problem.applicants.len()).filter_map(|applicant| domain.only_option(problem, applicant));
        let free_seats = |project: usize| problem.seats(project, |edge| domain.copies[edge].lower) - sure[project];
        Self {
            problem,
            domain,
            score,
            offsets: Offsets::new(problem),
            constant: decided.map(|option| score.points[option]).sum::<i64>() as f64,
            intakes: intakes(problem, score, domain, sure),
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
    pub fn evaluate(&mut self, multipliers: &[f64]) -> f64 {
        let problem = self.problem;
        let mut bound = self.constant;
        for ((slack, row), multiplier) in self.relaxed.subgradient.iter_mut().zip(&self.rows).zip(multipliers) {
            *slack = row.right_side;
            bound += row.right_side * multiplier;
        }
        for project in 0..problem.projects.len() {
            self.price_intake(project, multipliers);
            self.work += self.intakes[project].solve(multipliers);
            if !self.first_pool(project).is_some_and(|pool| self.is_exact[pool]) {
                bound += self.buy_copies(project, multipliers);
            }
        }
        for pool in 0..problem.pools.len() {
            bound += if self.is_exact[pool] { self.divide(pool) } else { -self.withhold_copies(pool, multipliers) };
        }
        self.relaxed.shares.clear();
        for project in 0..problem.projects.len() {
            self.count_intake(project);
        }
        // A multiplier at its lower bound cannot fall, so slack there is no reason to move.
        for ((slack, row), &multiplier) in self.relaxed.subgradient.iter_mut().zip(&self.rows).zip(multipliers) {
            if multiplier <= row.lower_bound {
                *slack = slack.min(0.0);
            }
        }
        self.work += ROW_WORK * self.rows.len() as u64;
        bound
    }

    fn first_pool(&self, project: usize) -> Option<usize> {
        self.problem.projects[project].edges.first().map(|&edge| self.problem.edges[edge].pool)
    }

    /// The row of the least load that the project's students count towards.
    fn min_load_row(&self, project: usize) -> Option<usize> {
        let pool = self.first_pool(project).filter(|&pool| self.problem.pools[pool].min_load > 0)?;
        Some(self.offsets.min_load + pool)
    }

    /// Gives the intake the costs of all rows other than the applicants'.
    fn price_intake(&mut self, project: usize, multipliers: &[f64]) {
        let problem = self.problem;
        let student_bonus = self.min_load_row(project).map_or(0.0, |row| multipliers[row]);
        let open_limits = problem.projects[project].open_limits.iter();
        let intake = &mut self.intakes[project];
        intake.terms.student_bonus = student_bonus;
        intake.terms.opening_cost = open_limits.map(|limit| multipliers[self.offsets.open_limit + limit]).sum();
        if problem.quotas.is_empty() {
            return;
        }
        self.work += intake.items.len() as u64;
        for item in &mut intake.items {
            item.quota_cost = 0.0;
            for used in &problem.options[item.option].quotas {
                if problem.quotas[used.quota].project == project {
                    let row = self.offsets.quota + 2 * used.quota;
                    item.quota_cost += (multipliers[row] - multipliers[row + 1]) * used.students as f64;
                }
            }
        }
    }

    /// Takes the students that the project has chosen off the subgradient.
    fn count_intake(&mut self, project: usize) {
        let problem = self.problem;
        let min_load_row = self.min_load_row(project);
        let Relaxed { students, shares, subgradient, .. } = &mut self.relaxed;
        let total = self.intakes[project].terms.sure + students[project] as i64;
        if let Some(row) = min_load_row {
            subgradient[row] += total as f64;
        }
        for limit in &problem.projects[project].open_limits {
            subgradient[self.offsets.open_limit + limit] -= f64::from(total > 0);
        }
        self.intakes[project].trace_back(students[project], |item| {
            subgradient[item.applicant] -= item.share;
            if !problem.teams.is_empty() {
                shares.push(Share { option: item.option, share: item.share });
            }
            if problem.quotas.is_empty() {
                return;
            }
            for used in &problem.options[item.option].quotas {
                if problem.quotas[used.quota].project == project {
                    let row = self.offsets.quota + 2 * used.quota;
                    subgradient[row] -= used.students as f64;
                    subgradient[row + 1] += used.students as f64;
                }
            }
        });
    }

    /// Lets the project buy copies at their multipliers, and gives its profit.
    fn buy_copies(&mut self, project: usize, multipliers: &[f64]) -> f64 {
        let problem = self.problem;
        let intake = &self.intakes[project];
        let free_seats = self.free_seats[project];
        let slots_row = self.offsets.max_resources + project;
        let wanted = (intake.useful_seats() - free_seats).max(0);
        let mut sure_cost = 0.0;
        self.purchase.clear();
        for &index in &problem.projects[project].edges {
            let edge = &problem.edges[index];
            let copies = self.domain.copies[index];
            let price = multipliers[self.offsets.supply + edge.pool] + multipliers[slots_row];
            self.relaxed.copies[index] = copies.lower;
            sure_cost += price * copies.lower as f64;
            let useful = (wanted + edge.seats - 1) / edge.seats;
            self.purchase.offer(index, useful.min(copies.upper - copies.lower), edge.seats, price);
        }
        self.work += self.purchase.solve(wanted as usize);
        let mut best_profit = f64::NEG_INFINITY;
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
    fn load_cost(&self, pool: usize, used: f64) -> f64 {
        let Some(fixed) = self.problem.pools[pool].fixed_load else { return 0.0 };
        let load = fixed as f64 + used;
        self.score.load_weight as f64 * load * load
    }

    /// A pool whose load counts sells only the copies whose multiplier pays for that. Gives what the bound loses.
    fn withhold_copies(&mut self, index: usize, multipliers: &[f64]) -> f64 {
        let pool = &self.problem.pools[index];
        let Some(fixed) = pool.fixed_load.filter(|_| self.score.load_weight > 0) else { return 0.0 };
        let row = self.offsets.supply + index;
        let supply = pool.supply() as f64;
        let best_load = multipliers[row] / (2.0 * self.score.load_weight as f64);
        let sold = (best_load - fixed as f64).round().clamp(0.0, supply);
        self.relaxed.subgradient[row] -= supply - sold;
        (supply - sold) * multipliers[row] + self.load_cost(index, sold)
    }

    /// Divides the pool among its projects in the best way, and gives their profit.
    ///
    /// The table has a row for each edge. Column `c` holds the best profit if `c` spare copies go to the edges so far
    /// or stay unused.
    fn divide(&mut self, index: usize) -> f64 {
        let problem = self.problem;
        let pool = &problem.pools[index];
        let sure: i64 = pool.edges.iter().map(|&edge| self.domain.copies[edge].lower).sum();
        let width = (pool.supply() - sure) as usize + 1;
        self.divisions.clear();
        self.divisions.resize(width * (pool.edges.len() + 1), Division { profit: INFEASIBLE, copies: 0 });
        for unused in 0..width {
            self.divisions[unused].profit = -self.load_cost(index, (pool.copies.len() - unused) as f64);
        }
        let intake_with = |edge: usize, copies: i64| {
            let edge = &problem.edges[edge];
            self.intakes[edge.project].best_with(self.free_seats[edge.project] + copies * edge.seats)
        };
        for (row, &edge) in pool.edges.iter().enumerate() {
            let range = self.domain.copies[edge];
            let (previous, current) = self.divisions[row * width..].split_at_mut(width);
            let mut with_fewer = f64::NEG_INFINITY;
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
