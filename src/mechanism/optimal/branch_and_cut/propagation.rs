//! Bound propagation: each row tightens the bounds of its variables, given those of the others.

use super::program::{Program, activity};
use crate::mechanism::optimal::problem::Interval;
use std::collections::VecDeque;

pub struct Propagator {
    /// The rows in which each variable occurs.
    rows_of: Vec<Vec<u32>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    pub work: u64,
}

impl Propagator {
    pub fn new(program: &Program) -> Self {
        let mut rows_of = vec![vec![]; program.bounds.len()];
        for (row, index) in program.rows.iter().zip(0..) {
            for &(variable, _) in &row.sum {
                rows_of[variable].push(index);
            }
        }
        Self { rows_of, queue: VecDeque::new(), is_queued: vec![false; program.rows.len()], work: program.size() }
    }

    /// Notes that the bounds of a variable have changed.
    pub fn touch(&mut self, variable: usize) {
        for &row in &self.rows_of[variable] {
            if !std::mem::replace(&mut self.is_queued[row as usize], true) {
                self.queue.push_back(row as usize);
            }
        }
    }

    pub fn touch_all(&mut self) {
        self.is_queued.fill(true);
        self.queue = (0..self.is_queued.len()).collect();
    }

    /// Draws the consequences of all changes. Gives false if there is no solution within the bounds.
    pub fn propagate(&mut self, program: &Program, bounds: &mut [Interval]) -> bool {
        let mut is_feasible = true;
        while let Some(row) = self.queue.pop_front() {
            self.is_queued[row] = false;
            is_feasible = is_feasible && self.tighten(program, row, bounds);
        }
        is_feasible
    }

    fn tighten(&mut self, program: &Program, row: usize, bounds: &mut [Interval]) -> bool {
        let row = &program.rows[row];
        self.work += 2 * row.sum.len() as u64;
        let possible = activity(&row.sum, bounds);
        // How far the sum may rise above its least, and fall below its most.
        let may_rise = row.range.upper - possible.lower;
        let may_fall = possible.upper - row.range.lower;
        if may_rise < 0 || may_fall < 0 || row.range.is_empty() {
            return false;
        }
        for &(variable, coefficient) in &row.sum {
            let Interval { lower, upper } = bounds[variable];
            let step = coefficient.abs();
            if (upper - lower) * step <= may_rise.min(may_fall) {
                continue;
            }
            let (above_lower, below_upper) = if coefficient > 0 { (may_rise, may_fall) } else { (may_fall, may_rise) };
            bounds[variable] =
                Interval { lower: lower.max(upper - below_upper / step), upper: upper.min(lower + above_lower / step) };
            if bounds[variable].is_empty() {
                return false;
            }
            self.touch(variable);
        }
        true
    }
}
