//! The linear relaxation of a program: its floating-point image, its lazy rows, and its exact bounds.

use super::certificate::{Certificate, Multiplied, magnitude};
use super::factor::Entry;
use super::program::{Program, Sum};
use super::simplex::{Ending, Simplex};
use crate::error::Result;
use crate::generate::Random;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::problem::Interval;

/// A reduced cost counts as zero below the larger of the first of these and the second times the largest cost.
const DUAL_TOLERANCE: f64 = 1e-9;
const RELATIVE_DUAL_TOLERANCE: f64 = 1e-14;
/// Costs are perturbed at random, since many are equal and the simplex method would stall. The perturbations add up to
/// about the first of these, and each is at least the second times the dual tolerance.
const TOTAL_PERTURBATION: f64 = 0.02;
const MIN_PERTURBATION: f64 = 50.0;
/// The simplex method stops early once it is this far below the cutoff, which is more than the perturbation explains.
const CUTOFF_MARGIN: f64 = 0.1;
/// A lazy row is added if the solution breaks it by more than this.
const MIN_VIOLATION: f64 = 1e-6;
/// The clock and the work are looked at once in so many iterations.
const ITERATIONS_PER_CHECK: usize = 100;
/// Strong branching gives each side this many iterations.
const TRIAL_ITERATIONS: usize = 25;
/// The work of one coefficient in a certificate.
const CERTIFICATE_WORK: u64 = 4;

/// A row of the program that the simplex method has.
struct ActiveRow {
    index: usize,
    /// The power of two that brings its largest coefficient near 1.
    scale: f64,
    magnitude: f64,
}

pub enum Verdict {
    /// No solution within the bounds reaches the cutoff.
    Pruned,
    /// The relaxation is solved as well as floating point allows.
    Solved(Certificate),
    OutOfWork(Certificate),
}

pub struct Relaxation {
    pub program: Program,
    pub objective: Sum,
    simplex: Simplex,
    active: Vec<ActiveRow>,
    /// The lazy rows that are not active.
    waiting: Vec<usize>,
}

impl Relaxation {
    pub fn new(program: Program, objective: Sum) -> Self {
        let largest = objective.iter().map(|&(_, coefficient)| coefficient.abs()).max().unwrap_or(0);
        let tolerance = DUAL_TOLERANCE.max(RELATIVE_DUAL_TOLERANCE * largest as f64);
        let total_range: i64 = program.bounds.iter().map(|range| range.upper).sum();
        let perturbation = (TOTAL_PERTURBATION / total_range.max(1) as f64).max(MIN_PERTURBATION * tolerance);
        let mut random = Random::new("perturbation");
        let mut costs = Vec::from_iter(program.bounds.iter().map(|_| perturbation * (1.0 + random.unit())));
        // The first variable of each choice starts at 1, which saves an iteration for each.
        for row in program.rows.iter().filter(|row| row.range == Interval::point(1)) {
            let (first, _) = row.sum[0];
            costs[first] = -perturbation * (1.0 + random.unit());
        }
        for &(variable, coefficient) in &objective {
            costs[variable] -= coefficient as f64;
        }
        let (waiting, eager): (Vec<_>, Vec<_>) = (0..program.rows.len()).partition(|&row| program.rows[row].is_lazy);
        let mut relaxation =
            Self { program, objective, simplex: Simplex::new(costs, tolerance), active: vec![], waiting };
        for row in eager {
            relaxation.activate(row);
        }
        relaxation
    }

    fn activate(&mut self, index: usize) {
        let row = &self.program.rows[index];
        let largest = row.sum.iter().map(|&(_, coefficient)| coefficient.abs()).max().unwrap_or(1);
        let scale = 1.0 / (1u64 << largest.ilog2()) as f64;
        let entries = row.sum.iter().map(|&(index, coefficient)| Entry { index, value: coefficient as f64 * scale });
        self.simplex.add_row(entries.collect(), row.range.lower as f64 * scale, row.range.upper as f64 * scale);
        self.active.push(ActiveRow { index, scale, magnitude: 1.0 + magnitude(&row.sum, &self.program.bounds) });
    }

    pub fn work(&self) -> u64 {
        self.simplex.work
    }

    /// The fractional solution.
    pub fn values(&self) -> &[f64] {
        self.simplex.values()
    }

    /// Its objective, as floating point has it.
    pub fn value(&self) -> f64 {
        -self.simplex.objective()
    }

    /// Solves it within these bounds, unless its work reaches `until` first.
    pub fn solve(&mut self, bounds: &[Interval], cutoff: i64, until: u64, deadline: &Deadline) -> Result<Verdict> {
        for (variable, range) in bounds.iter().enumerate() {
            self.simplex.set_bounds(variable, range.lower as f64, range.upper as f64);
        }
        let mut limit = CUTOFF_MARGIN - cutoff as f64;
        loop {
            deadline.check()?;
            let ending = self.simplex.solve(limit, ITERATIONS_PER_CHECK);
            let is_out_of_work = self.work() >= until;
            let is_solved = match &ending {
                Ending::Infeasible(ray) if self.certify(&vec![], ray, bounds).bound() < 0 => {
                    return Ok(Verdict::Pruned);
                }
                Ending::Infeasible(_) => true,
                Ending::Optimal => !self.add_broken_rows(),
                Ending::CutOff | Ending::OutOfIterations => false,
            };
            let is_cut_off = matches!(ending, Ending::CutOff);
            if !is_solved && !is_cut_off && !is_out_of_work {
                continue;
            }
            let multipliers = Vec::from_iter(self.simplex.duals().map(|dual| -dual));
            let certificate = self.certify(&self.objective, &multipliers, bounds);
            self.simplex.work += CERTIFICATE_WORK * (2 * bounds.len() + self.active.len()) as u64;
            if certificate.bound() < cutoff {
                return Ok(Verdict::Pruned);
            } else if is_solved {
                return Ok(Verdict::Solved(certificate));
            } else if is_out_of_work {
                return Ok(Verdict::OutOfWork(certificate));
            }
            // Floating point was wrong about the cutoff.
            limit = f64::INFINITY;
        }
    }

    /// Takes multipliers for the scaled rows.
    fn certify(&self, objective: &Sum, multipliers: &[f64], bounds: &[Interval]) -> Certificate {
        let used = self.active.iter().zip(multipliers).filter(|&(_, &multiplier)| multiplier != 0.0);
        let rows = used.map(|(active, multiplier)| Multiplied {
            row: &self.program.rows[active.index],
            magnitude: active.magnitude,
            multiplier: multiplier * active.scale,
        });
        Certificate::new(objective, &Vec::from_iter(rows), bounds)
    }

    /// Activates the lazy rows that the fractional solution breaks, and says whether there were any.
    fn add_broken_rows(&mut self) -> bool {
        let values = self.simplex.values();
        let mut work = 0;
        let is_broken = |index: &mut usize| {
            let row = &self.program.rows[*index];
            work += 4 + row.sum.len() as u64;
            let sum: f64 = row.sum.iter().map(|&(variable, coefficient)| coefficient as f64 * values[variable]).sum();
            sum > row.range.upper as f64 + MIN_VIOLATION
        };
        let broken = Vec::from_iter(self.waiting.extract_if(.., is_broken));
        self.simplex.work += work;
        for &row in &broken {
            self.activate(row);
        }
        !broken.is_empty()
    }

    /// Estimates what the objective loses if a variable has the `trial` bounds in place of the `present` ones. Gives
    /// infinity if the node would be pruned. The basis stays as it is.
    pub fn estimate_loss(&mut self, variable: usize, present: Interval, trial: Interval, cutoff: i64) -> f64 {
        let basis = self.simplex.basis.clone();
        self.simplex.work += 4 * (self.program.bounds.len() + 4 * self.active.len()) as u64;
        let before = self.value();
        self.simplex.set_bounds(variable, trial.lower as f64, trial.upper as f64);
        let loss = match self.simplex.solve(CUTOFF_MARGIN - cutoff as f64, TRIAL_ITERATIONS) {
            Ending::Infeasible(_) | Ending::CutOff => f64::INFINITY,
            Ending::Optimal | Ending::OutOfIterations => (before - self.value()).max(0.0),
        };
        self.simplex.set_bounds(variable, present.lower as f64, present.upper as f64);
        self.simplex.basis = basis;
        loss
    }
}
