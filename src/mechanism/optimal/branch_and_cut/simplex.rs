//! The dual simplex method with bounded variables, steepest-edge pricing and the bound-flipping ratio test.
//!
//! It minimises `c x` subject to `A x + s = 0`, where each row has a slack `s`. Every variable and slack has two finite
//! bounds. So any basis is dual feasible once each nonbasic variable sits at the right bound. There is no first phase,
//! and a solve after any change of bounds or rows starts from the last basis.

use super::factor::{Elimination, Entry, Factor, ZERO};

const PRIMAL_TOLERANCE: f64 = 1e-7;
/// The ratio test takes no smaller pivot.
const PIVOT_TOLERANCE: f64 = 1e-7;
/// The basis is factorised anew if the pivot, computed by row and by column, differs by more than this share.
const PIVOT_MISMATCH: f64 = 1e-6;
/// It is also factorised anew after this many updates, or once they are this many times as large as the factors.
const MAX_UPDATES: usize = 100;
const MAX_UPDATE_GROWTH: usize = 4;
/// Rounding errors must not take a steepest-edge weight below this.
const MIN_WEIGHT: f64 = 1e-4;
/// The work of factorising, for each entry of the factors.
const FACTOR_WORK: u64 = 25;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Basic,
    AtLower,
    AtUpper,
}

impl Status {
    /// The sign of the change that a variable can make.
    fn direction(self) -> f64 {
        match self {
            Self::Basic => 0.0,
            Self::AtLower => 1.0,
            Self::AtUpper => -1.0,
        }
    }
}

pub enum Ending {
    Optimal,
    /// Holds a multiplier for each row. With them the rows add up to a sum that is positive within all bounds.
    Infeasible(Vec<f64>),
    /// The objective has passed its limit.
    CutOff,
    OutOfIterations,
}

/// All that an iteration changes. Variables are numbered with the slacks last.
#[derive(Clone, Default)]
pub struct Basis {
    /// The basic variable at each position.
    basic: Vec<usize>,
    status: Vec<Status>,
    values: Vec<f64>,
    /// The costs, with the small shifts that keep reduced costs feasible.
    costs: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// By position: the steepest-edge weight, and the squared distance of the variable from its bounds.
    weights: Vec<f64>,
    violations: Vec<f64>,
    factor: Factor,
    objective: f64,
}

/// A variable that may enter the basis.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// The sizes of its entry in the pivot row, and of its reduced cost.
    entry: f64,
    reduced_cost: f64,
}

/// Vectors that each iteration fills anew.
#[derive(Default)]
struct Scratch {
    /// Zero between solves.
    right_side: Vec<f64>,
    solved: Vec<f64>,
    /// The row of the basis inverse for the leaving variable.
    inverse_row: Vec<f64>,
    /// That row times the matrix, and the variables at which it is not zero.
    pivot_row: Vec<f64>,
    pivot_row_support: Vec<usize>,
    pivot_column: Vec<Entry>,
    breakpoints: Vec<Breakpoint>,
    flips: Vec<usize>,
}

#[derive(Default)]
pub struct Simplex {
    /// The matrix with its slacks, by column and by row.
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<Entry>>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    dual_tolerance: f64,
    pub basis: Basis,
    elimination: Elimination,
    scratch: Scratch,
    /// About the number of entries looked at so far.
    pub work: u64,
}

impl Simplex {
    /// It has no rows yet, and the variables' bounds are 0.
    pub fn new(costs: Vec<f64>, dual_tolerance: f64) -> Self {
        let mut simplex = Self { dual_tolerance, ..Self::default() };
        for cost in costs {
            simplex.add_variable(cost, Status::AtLower);
        }
        simplex
    }

    fn add_variable(&mut self, cost: f64, status: Status) -> usize {
        self.columns.push(vec![]);
        self.lower.push(0.0);
        self.upper.push(0.0);
        self.basis.status.push(status);
        self.basis.values.push(0.0);
        self.basis.costs.push(cost);
        self.basis.reduced_costs.push(cost);
        self.scratch.pivot_row.push(0.0);
        self.columns.len() - 1
    }

    /// Adds the row `lower ≤ entries ≤ upper`, whose slack joins the basis.
    pub fn add_row(&mut self, mut entries: Vec<Entry>, lower: f64, upper: f64) {
        let slack = self.add_variable(0.0, Status::Basic);
        self.set_bounds(slack, -upper, -lower);
        entries.push(Entry { index: slack, value: 1.0 });
        for entry in &entries {
            self.columns[entry.index].push(Entry { index: self.rows.len(), value: entry.value });
        }
        self.rows.push(entries);
        self.basis.basic.push(slack);
        self.basis.weights.push(1.0);
        self.basis.violations.push(0.0);
        self.basis.factor = Factor::default();
        for vector in [&mut self.scratch.right_side, &mut self.scratch.solved, &mut self.scratch.inverse_row] {
            vector.push(0.0);
        }
    }

    pub fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.lower[variable] = lower;
        self.upper[variable] = upper;
    }

    fn first_slack(&self) -> usize {
        self.columns.len() - self.rows.len()
    }

    /// The values of the variables, without the slacks.
    pub fn values(&self) -> &[f64] {
        &self.basis.values[..self.first_slack()]
    }

    pub fn objective(&self) -> f64 {
        self.basis.objective
    }

    /// The dual value of each row.
    pub fn duals(&self) -> impl Iterator<Item = f64> {
        (self.first_slack()..self.columns.len()).map(|slack| self.basis.costs[slack] - self.basis.reduced_costs[slack])
    }

    /// Iterates until the solution is feasible, or the objective, which only rises, is above `limit`.
    pub fn solve(&mut self, limit: f64, max_iterations: usize) -> Ending {
        if self.basis.factor.size() < self.rows.len() {
            self.factorise();
        }
        self.compute_values();
        for _ in 0..max_iterations {
            let Some(position) = self.choose_leaving() else { return Ending::Optimal };
            if self.basis.objective > limit {
                return Ending::CutOff;
            }
            let leaving = self.basis.basic[position];
            let value = self.basis.values[leaving];
            let excess = value - value.clamp(self.lower[leaving], self.upper[leaving]);
            self.compute_pivot_row(position);
            let Some(entering) = self.choose_entering(excess) else {
                return Ending::Infeasible(
                    self.scratch.inverse_row.iter().map(|entry| -excess.signum() * entry).collect(),
                );
            };
            let is_accurate = self.pivot(position, entering, excess > 0.0);
            let factor = &self.basis.factor;
            if !is_accurate
                || factor.updates() >= MAX_UPDATES
                || factor.update_size() > MAX_UPDATE_GROWTH * factor.size()
            {
                self.factorise();
                self.compute_values();
            }
        }
        Ending::OutOfIterations
    }

    /// Factorises the basis, and computes the reduced costs. A singular basis is given up for that of all slacks.
    fn factorise(&mut self) {
        loop {
            let columns = self.basis.basic.iter().map(|&variable| &self.columns[variable][..]);
            if let Some(factor) = self.elimination.factorise(columns) {
                self.work += FACTOR_WORK * factor.size() as u64 + std::mem::take(&mut self.elimination.work);
                self.basis.factor = factor;
                return self.compute_reduced_costs();
            }
            let first_slack = self.first_slack();
            self.basis.basic = (first_slack..self.columns.len()).collect();
            self.basis.status[..first_slack].fill(Status::AtLower);
            self.basis.status[first_slack..].fill(Status::Basic);
            self.basis.weights.fill(1.0);
        }
    }

    fn compute_reduced_costs(&mut self) {
        let Basis { basic, costs, reduced_costs, factor, .. } = &mut self.basis;
        let Scratch { right_side, solved: duals, .. } = &mut self.scratch;
        for (entry, &variable) in right_side.iter_mut().zip(&*basic) {
            *entry = costs[variable];
        }
        self.work += factor.solve_transposed(right_side, duals);
        reduced_costs.clone_from(costs);
        for (row, &dual) in self.rows.iter().zip(&*duals).filter(|&(_, &dual)| dual != 0.0) {
            self.work += row.len() as u64;
            for entry in row {
                reduced_costs[entry.index] -= dual * entry.value;
            }
        }
        for &variable in &*basic {
            reduced_costs[variable] = 0.0;
        }
    }

    /// Puts each nonbasic variable at the bound that its reduced cost asks for, and solves for the basic ones.
    fn compute_values(&mut self) {
        for variable in 0..self.columns.len() {
            let status = self.basis.status[variable];
            if status == Status::Basic {
                continue;
            }
            if self.basis.reduced_costs[variable] * status.direction() < -self.dual_tolerance {
                self.flip(variable);
            }
            self.basis.values[variable] = 0.0;
            self.move_to_bound(variable);
        }
        for &variable in &self.basis.basic {
            self.basis.values[variable] = 0.0;
        }
        self.basis.violations.fill(0.0);
        self.adjust_basic_values();
        for position in 0..self.rows.len() {
            self.change_basic_value(position, 0.0);
        }
        self.basis.objective = self.basis.costs.iter().zip(&self.basis.values).map(|(cost, value)| cost * value).sum();
        self.work += 4 * self.columns.len() as u64;
    }

    fn flip(&mut self, variable: usize) {
        let status = &mut self.basis.status[variable];
        *status = if *status == Status::AtLower { Status::AtUpper } else { Status::AtLower };
    }

    /// Gives a nonbasic variable the value of its bound, and adds what that does to the rows to the right side.
    fn move_to_bound(&mut self, variable: usize) {
        let is_at_lower = self.basis.status[variable] == Status::AtLower;
        let bound = if is_at_lower { self.lower[variable] } else { self.upper[variable] };
        let change = bound - std::mem::replace(&mut self.basis.values[variable], bound);
        if change != 0.0 {
            self.basis.objective += change * self.basis.reduced_costs[variable];
            for entry in &self.columns[variable] {
                self.scratch.right_side[entry.index] -= change * entry.value;
            }
        }
    }

    /// Lets the basic variables make up for the moves of nonbasic ones.
    fn adjust_basic_values(&mut self) {
        self.work += self.basis.factor.solve(&mut self.scratch.right_side, &mut self.scratch.solved);
        for position in 0..self.rows.len() {
            if self.scratch.solved[position] != 0.0 {
                self.change_basic_value(position, self.scratch.solved[position]);
            }
        }
    }

    fn change_basic_value(&mut self, position: usize, change: f64) {
        let variable = self.basis.basic[position];
        let value = self.basis.values[variable] + change;
        let violation = (self.lower[variable] - value).max(value - self.upper[variable]);
        self.basis.values[variable] = value;
        self.basis.violations[position] = if violation > PRIMAL_TOLERANCE { violation * violation } else { 0.0 };
    }

    /// The position whose violation is largest for its weight.
    fn choose_leaving(&mut self) -> Option<usize> {
        self.work += self.rows.len() as u64;
        let mut best = None;
        let mut best_ratio = 0.0;
        for (position, (violation, weight)) in self.basis.violations.iter().zip(&self.basis.weights).enumerate() {
            if *violation > best_ratio * weight {
                best_ratio = violation / weight;
                best = Some(position);
            }
        }
        best
    }

    fn compute_pivot_row(&mut self, position: usize) {
        let Scratch { right_side, inverse_row, pivot_row, pivot_row_support, .. } = &mut self.scratch;
        for variable in pivot_row_support.drain(..) {
            pivot_row[variable] = 0.0;
        }
        right_side[position] = 1.0;
        self.work += self.basis.factor.solve_transposed(right_side, inverse_row) + self.rows.len() as u64;
        let mut weight = 0.0;
        for (row, &multiple) in self.rows.iter().zip(&*inverse_row).filter(|(_, multiple)| multiple.abs() > ZERO) {
            weight += multiple * multiple;
            self.work += 3 * row.len() as u64;
            for entry in row {
                let sum = &mut pivot_row[entry.index];
                if *sum == 0.0 {
                    pivot_row_support.push(entry.index);
                }
                *sum += multiple * entry.value;
                // An exact zero would have the variable listed twice.
                if *sum == 0.0 {
                    *sum = ZERO * ZERO;
                }
            }
        }
        self.basis.weights[position] = weight;
    }

    /// The ratio test. It passes breakpoints, whose variables go to their other bound, for as long as the leaving
    /// variable stays beyond its bound. Of nearly equal breakpoints it takes the largest pivot, as Harris's test does.
    fn choose_entering(&mut self, excess: f64) -> Option<usize> {
        let Scratch { pivot_row, pivot_row_support, breakpoints, flips, .. } = &mut self.scratch;
        breakpoints.clear();
        flips.clear();
        for &variable in &*pivot_row_support {
            let direction = self.basis.status[variable].direction();
            let entry = pivot_row[variable] * direction * excess.signum();
            if entry > PIVOT_TOLERANCE && self.lower[variable] < self.upper[variable] {
                breakpoints.push(Breakpoint {
                    variable,
                    entry,
                    reduced_cost: self.basis.reduced_costs[variable] * direction,
                });
            }
        }
        self.work += 4 * pivot_row_support.len() as u64;
        let mut slope = excess.abs();
        while !breakpoints.is_empty() {
            self.work += 3 * breakpoints.len() as u64;
            let ratios =
                breakpoints.iter().map(|point| (point.reduced_cost.max(0.0) + self.dual_tolerance) / point.entry);
            let max_step = ratios.fold(f64::INFINITY, f64::min);
            let passed = flips.len();
            let mut largest: Option<Breakpoint> = None;
            breakpoints.retain(|&point| {
                if point.reduced_cost > max_step * point.entry * (1.0 + ZERO) {
                    return true;
                }
                slope -= point.entry * (self.upper[point.variable] - self.lower[point.variable]);
                flips.push(point.variable);
                if largest.is_none_or(|largest| point.entry > largest.entry) {
                    largest = Some(point);
                }
                false
            });
            if slope <= PRIMAL_TOLERANCE {
                flips.truncate(passed);
                return largest.map(|point| point.variable);
            }
        }
        None
    }

    /// Exchanges the variable at a position for another. Gives false if rounding errors have grown too large.
    fn pivot(&mut self, position: usize, entering: usize, leaves_at_upper: bool) -> bool {
        let pivot = self.compute_pivot_column(entering, position);
        let is_accurate = (pivot - self.scratch.pivot_row[entering]).abs() <= PIVOT_MISMATCH * pivot.abs();
        if !is_accurate && (self.basis.factor.updates() > 0 || pivot.abs() <= ZERO) {
            return false;
        }
        self.update_weights(position, pivot);
        if !self.scratch.flips.is_empty() {
            while let Some(variable) = self.scratch.flips.pop() {
                self.flip(variable);
                self.move_to_bound(variable);
            }
            self.adjust_basic_values();
        }

        // Harris's test may pick a reduced cost of the wrong sign. A shift of the cost keeps the objective from falling.
        if self.basis.reduced_costs[entering] * self.basis.status[entering].direction() < 0.0 {
            self.basis.costs[entering] -= std::mem::take(&mut self.basis.reduced_costs[entering]);
        }
        let leaving = self.basis.basic[position];
        let bound = if leaves_at_upper { self.upper[leaving] } else { self.lower[leaving] };
        let primal_step = (self.basis.values[leaving] - bound) / pivot;
        let dual_step = self.basis.reduced_costs[entering] / pivot;
        self.basis.objective += primal_step * self.basis.reduced_costs[entering];
        for &variable in &self.scratch.pivot_row_support {
            if self.basis.status[variable] != Status::Basic {
                self.basis.reduced_costs[variable] -= dual_step * self.scratch.pivot_row[variable];
            }
        }
        for index in 0..self.scratch.pivot_column.len() {
            let entry = self.scratch.pivot_column[index];
            self.change_basic_value(entry.index, -primal_step * entry.value);
        }

        self.basis.values[leaving] = bound;
        self.basis.reduced_costs[leaving] = -dual_step;
        self.basis.status[leaving] = if leaves_at_upper { Status::AtUpper } else { Status::AtLower };
        self.basis.reduced_costs[entering] = 0.0;
        self.basis.status[entering] = Status::Basic;
        self.basis.basic[position] = entering;
        self.change_basic_value(position, primal_step);
        self.basis.factor.update(position, &self.scratch.pivot_column);
        is_accurate
    }

    /// Solves for the column of a variable, and gives its entry at the position.
    fn compute_pivot_column(&mut self, variable: usize, position: usize) -> f64 {
        let Scratch { right_side, solved, pivot_column, .. } = &mut self.scratch;
        for entry in &self.columns[variable] {
            right_side[entry.index] = entry.value;
        }
        self.work += self.basis.factor.solve(right_side, solved) + self.rows.len() as u64;
        let nonzero = solved.iter().enumerate().filter(|(_, value)| value.abs() > ZERO);
        pivot_column.clear();
        pivot_column.extend(nonzero.map(|(index, &value)| Entry { index, value }));
        self.work += 8 * pivot_column.len() as u64;
        solved[position]
    }

    /// Each weight is the squared length of a row of the basis inverse. This is the update of Forrest and Goldfarb.
    fn update_weights(&mut self, position: usize, pivot: f64) {
        let Scratch { right_side, solved, inverse_row, pivot_column, .. } = &mut self.scratch;
        right_side.copy_from_slice(inverse_row);
        self.work += self.basis.factor.solve(right_side, solved);
        let weights = &mut self.basis.weights;
        let leaving_weight = weights[position];
        for entry in &*pivot_column {
            let ratio = entry.value / pivot;
            let weight = weights[entry.index] + ratio * (ratio * leaving_weight - 2.0 * solved[entry.index]);
            weights[entry.index] = weight.max(MIN_WEIGHT);
        }
        weights[position] = (leaving_weight / (pivot * pivot)).max(MIN_WEIGHT);
    }
}
