//! An integer linear program, and its reduction to the variables that are still free.

use crate::mechanism::optimal::problem::{Interval, common_divisor};

/// Variables, each with its coefficient. No variable occurs twice.
pub type Sum = Vec<(usize, i64)>;

#[derive(Clone)]
pub struct Row {
    pub sum: Sum,
    /// Both ends are finite. An end that cannot bind is the least or the most that the sum can be.
    pub range: Interval,
    /// A lazy row joins the linear relaxation only once a fractional solution breaks it.
    pub is_lazy: bool,
}

#[derive(Clone, Default)]
pub struct Program {
    pub bounds: Vec<Interval>,
    /// Whether branching takes each variable before the others.
    pub has_priority: Vec<bool>,
    pub rows: Vec<Row>,
}

/// The least and the most that a sum can be.
pub fn activity(sum: &[(usize, i64)], bounds: &[Interval]) -> Interval {
    let mut range = Interval { lower: 0, upper: 0 };
    for &(variable, coefficient) in sum {
        let at_lower = coefficient * bounds[variable].lower;
        let at_upper = coefficient * bounds[variable].upper;
        range.lower += at_lower.min(at_upper);
        range.upper += at_lower.max(at_upper);
    }
    range
}

pub fn evaluate(sum: &[(usize, i64)], values: &[i64]) -> i64 {
    sum.iter().map(|&(variable, coefficient)| coefficient * values[variable]).sum()
}

impl Program {
    /// Adds a variable from 0 to `upper`.
    pub fn add_variable(&mut self, upper: i64) -> usize {
        self.bounds.push(Interval { lower: 0, upper });
        self.has_priority.push(false);
        self.bounds.len() - 1
    }

    pub fn at_least(&mut self, sum: Sum, lower: i64) {
        self.between(sum, lower, i64::MAX);
    }

    pub fn at_most(&mut self, sum: Sum, upper: i64) {
        self.between(sum, i64::MIN, upper);
    }

    pub fn between(&mut self, sum: Sum, lower: i64, upper: i64) {
        self.add_row(Row { sum, range: Interval { lower, upper }, is_lazy: false });
    }

    pub fn lazily_at_most(&mut self, sum: Sum, upper: i64) {
        self.add_row(Row { sum, range: Interval { lower: i64::MIN, upper }, is_lazy: true });
    }

    /// Drops a row that always holds. Divides any other by its greatest common divisor, and rounds its ends inward.
    fn add_row(&mut self, mut row: Row) {
        row.sum.retain(|&(_, coefficient)| coefficient != 0);
        let possible = activity(&row.sum, &self.bounds);
        if row.range.lower <= possible.lower && possible.upper <= row.range.upper {
            return;
        }
        let divisor = common_divisor(row.sum.iter().map(|&(_, coefficient)| coefficient));
        for (_, coefficient) in &mut row.sum {
            *coefficient /= divisor;
        }
        let lower = row.range.lower.clamp(possible.lower, possible.upper + 1);
        let upper = row.range.upper.clamp(possible.lower - 1, possible.upper);
        row.range = Interval { lower, upper }.divided_by(divisor);
        self.rows.push(row);
    }

    pub fn holds(&self, values: &[i64]) -> bool {
        self.rows.iter().all(|row| row.range.contains(evaluate(&row.sum, values)))
    }

    /// The number of coefficients in all rows.
    pub fn size(&self) -> u64 {
        self.rows.iter().map(|row| row.sum.len() as u64).sum()
    }
}

/// The way between a program and a smaller one that lacks its fixed variables.
pub struct Reduction {
    /// The bounds of the original variables.
    pub bounds: Vec<Interval>,
    /// The new index of each original variable that is free.
    pub new_index: Vec<Option<usize>>,
    /// The original index of each free variable.
    pub free: Vec<usize>,
}

impl Reduction {
    pub fn new(bounds: Vec<Interval>) -> Self {
        let free = Vec::from_iter((0..bounds.len()).filter(|&variable| !bounds[variable].is_point()));
        let mut new_index = vec![None; bounds.len()];
        for (index, &variable) in free.iter().enumerate() {
            new_index[variable] = Some(index);
        }
        Self { bounds, new_index, free }
    }

    /// Gives the free part of a sum, and the value of the rest.
    pub fn sum(&self, sum: &Sum) -> (Sum, i64) {
        let mut free = vec![];
        let mut constant = 0;
        for &(variable, coefficient) in sum {
            match self.new_index[variable] {
                Some(index) => free.push((index, coefficient)),
                None => constant += coefficient * self.bounds[variable].lower,
            }
        }
        (free, constant)
    }

    pub fn program(&self, original: &Program) -> Program {
        let mut program = Program {
            bounds: self.free.iter().map(|&variable| self.bounds[variable]).collect(),
            has_priority: self.free.iter().map(|&variable| original.has_priority[variable]).collect(),
            rows: vec![],
        };
        for row in &original.rows {
            let (sum, constant) = self.sum(&row.sum);
            let range = Interval { lower: row.range.lower - constant, upper: row.range.upper - constant };
            program.add_row(Row { sum, range, is_lazy: row.is_lazy });
        }
        program
    }

    /// The values of all original variables.
    pub fn expand(&self, values: &[i64]) -> Vec<i64> {
        let variables = self.new_index.iter().zip(&self.bounds);
        variables.map(|(index, bounds)| index.map_or(bounds.lower, |index| values[index])).collect()
    }
}
