//! The search tree. It takes the open node with the best bound, and plunges from there until a node is pruned.

use super::branching::{Pseudocosts, Split, fractional_splits};
use super::certificate::Certificate;
use super::program::{Program, Reduction, Sum, activity, evaluate};
use super::propagation::Propagator;
use super::relaxation::{Relaxation, Verdict};
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::problem::Interval;
use std::collections::BTreeMap;

/// So many steps of this module take about as long as one unit of the work that its callers count.
const STEPS_PER_WORK: u64 = 3;
/// The steps of setting up one coefficient of the original program, and one of the reduced program.
const ORIGINAL_STEPS: u64 = 12;
const REDUCED_STEPS: u64 = 40;
/// Each level of a dive fixes one in so many of the fractional variables.
const FIXED_ONE_IN: usize = 10;

/// Narrower bounds for a variable.
#[derive(Clone, Copy)]
pub struct Change {
    pub variable: usize,
    pub range: Interval,
}

/// What a search looks for, and what it has found. It stays true if the search is interrupted.
pub struct Target {
    /// What a solution must reach to be of interest. It rises with each one found.
    pub cutoff: i64,
    /// No solution has more, unless it has less than the cutoff.
    pub bound: i64,
    /// The values of the variables in the best solution found.
    pub found: Option<Vec<i64>>,
}

impl Target {
    pub fn new(cutoff: i64, bound: i64) -> Self {
        Self { cutoff, bound, found: None }
    }

    pub fn is_finished(&self) -> bool {
        self.bound < self.cutoff
    }

    /// Takes a bound that holds for all solutions that reach the cutoff.
    pub fn lower_bound_to(&mut self, bound: i64) {
        self.bound = self.bound.min(bound.max(self.cutoff - 1));
    }
}

/// The open nodes, each as its changes from the root. The best bound is the last key, and then the newest node.
type Open = BTreeMap<(i64, u64), Vec<Change>>;

/// Its methods take and give variables and values of the original program.
pub struct BranchAndCut<'b> {
    reduction: Reduction,
    /// What the fixed variables add to the objective.
    constant: i64,
    is_infeasible: bool,
    relaxation: Relaxation,
    propagator: Propagator,
    pseudocosts: Pseudocosts,
    root_certificate: Option<Certificate>,
    nodes: u64,
    setup_steps: u64,
    deadline: &'b Deadline<'b>,
}

impl<'b> BranchAndCut<'b> {
    /// Presolves the program within these bounds, none of which may be negative.
    pub fn new(program: &Program, objective: &Sum, mut bounds: Vec<Interval>, deadline: &'b Deadline) -> Self {
        let mut propagator = Propagator::new(program);
        propagator.touch_all();
        let is_consistent = !bounds.iter().any(|range| range.is_empty()) && propagator.propagate(program, &mut bounds);
        let reduction = Reduction::new(bounds);
        let reduced = is_consistent.then(|| reduction.program(program));
        let reduced = reduced.filter(|reduced| !reduced.rows.iter().any(|row| row.range.is_empty()));
        let is_infeasible = reduced.is_none();
        let reduced = reduced.unwrap_or_default();
        let (objective, constant) = if is_infeasible { (vec![], 0) } else { reduction.sum(objective) };
        Self {
            reduction,
            constant,
            is_infeasible,
            propagator: Propagator::new(&reduced),
            pseudocosts: Pseudocosts::new(reduced.bounds.len()),
            root_certificate: None,
            nodes: 0,
            setup_steps: ORIGINAL_STEPS * program.size() + REDUCED_STEPS * reduced.size() + propagator.work,
            relaxation: Relaxation::new(reduced, objective),
            deadline,
        }
    }

    pub fn work(&self) -> u64 {
        (self.setup_steps + self.relaxation.work() + self.propagator.work) / STEPS_PER_WORK
    }

    pub fn free_variables(&self) -> usize {
        self.reduction.free.len()
    }

    /// The least objective that the bounds of the variables allow.
    pub fn least_objective(&self) -> i64 {
        self.constant + activity(&self.relaxation.objective, &self.relaxation.program.bounds).lower
    }

    fn relax(&mut self, bounds: &[Interval], target: &Target, until: u64) -> Result<Verdict> {
        let steps = until.saturating_sub(self.work()).saturating_mul(STEPS_PER_WORK);
        let until = self.relaxation.work().saturating_add(steps);
        self.relaxation.solve(bounds, target.cutoff - self.constant, until, self.deadline)
    }

    /// Bounds the whole program by its linear relaxation. Says whether that was solved before the work reached `until`.
    pub fn bound_root(&mut self, target: &mut Target, until: u64) -> Result<bool> {
        let Some(bounds) = self.bounds_after(&[]) else {
            target.lower_bound_to(i64::MIN);
            return Ok(true);
        };
        // It is solved to the end, so that its reduced costs can fix variables for any cutoff.
        let verdict = self.relax(&bounds, &Target::new(self.least_objective(), target.bound), until)?;
        let is_solved = !matches!(verdict, Verdict::OutOfWork(_));
        match verdict {
            Verdict::Pruned => target.lower_bound_to(i64::MIN),
            Verdict::Solved(certificate) | Verdict::OutOfWork(certificate) => {
                target.lower_bound_to(self.constant.saturating_add(certificate.bound()));
                self.root_certificate = Some(certificate);
            }
        }
        Ok(is_solved)
    }

    /// The value of each variable in the latest fractional solution.
    pub fn fractional_values(&self) -> Vec<f64> {
        let values = self.relaxation.values();
        let variables = self.reduction.new_index.iter().zip(&self.reduction.bounds);
        variables.map(|(index, range)| index.map_or(range.lower as f64, |index| values[index])).collect()
    }

    /// Bounds within which every solution lies that reaches the cutoff, by the reduced costs at the root.
    pub fn bounds_for(&self, cutoff: i64) -> Vec<Interval> {
        let mut all = self.reduction.bounds.clone();
        let cutoff = cutoff - self.constant;
        if let Some(certificate) = self.root_certificate.as_ref().filter(|root| root.bound() >= cutoff) {
            let mut bounds = self.relaxation.program.bounds.clone();
            certificate.tighten(cutoff, &mut bounds, |_| ());
            for (&variable, range) in self.reduction.free.iter().zip(bounds) {
                all[variable] = range;
            }
        }
        all
    }

    /// Changes to the original variables as changes to the reduced ones. Nothing if one contradicts a fixed variable.
    fn reduced_changes(&self, changes: &[Change]) -> Option<Vec<Change>> {
        let mut reduced = vec![];
        for &Change { variable, range } in changes {
            match self.reduction.new_index[variable] {
                Some(variable) => reduced.push(Change { variable, range }),
                None if range.contains(self.reduction.bounds[variable].lower) => {}
                None => return None,
            }
        }
        Some(reduced)
    }

    /// The bounds of the root after these changes. Nothing if propagation shows that they leave no solution.
    fn bounds_after(&mut self, changes: &[Change]) -> Option<Vec<Interval>> {
        let mut bounds = self.relaxation.program.bounds.clone();
        (!self.is_infeasible && self.apply(changes, &mut bounds)).then_some(bounds)
    }

    fn apply(&mut self, changes: &[Change], bounds: &mut [Interval]) -> bool {
        for &Change { variable, range } in changes {
            bounds[variable] = bounds[variable].intersection(range);
            if bounds[variable].is_empty() {
                return false;
            }
            self.propagator.touch(variable);
        }
        self.propagator.propagate(&self.relaxation.program, bounds)
    }

    /// Takes the fractional solution, rounded, if it keeps all rows and reaches the cutoff.
    fn try_rounding(&mut self, bounds: &[Interval], target: &mut Target) {
        let rounded = |(value, range): (&f64, &Interval)| (value.round() as i64).clamp(range.lower, range.upper);
        let values = Vec::from_iter(self.relaxation.values().iter().zip(bounds).map(rounded));
        let value = self.constant + evaluate(&self.relaxation.objective, &values);
        if value >= target.cutoff && self.relaxation.program.holds(&values) {
            target.cutoff = value + 1;
            target.found = Some(self.reduction.expand(&values));
        }
    }

    /// A heuristic: rounds up a few of the largest fractions at a time, and solves the relaxation again.
    pub fn dive(&mut self, target: &mut Target, until: u64) -> Result<()> {
        let Some(mut bounds) = self.bounds_after(&[]) else { return Ok(()) };
        // The bounds before the last level, and the other side of its first split.
        let mut retreat: Option<(Vec<Interval>, Change)> = None;
        let mut is_feasible = true;
        while self.work() < until {
            if !is_feasible || !matches!(self.relax(&bounds, target, until)?, Verdict::Solved(_)) {
                let Some((earlier, change)) = retreat.take() else { break };
                bounds = earlier;
                is_feasible = self.apply(&[change], &mut bounds);
                continue;
            }
            let mut splits = fractional_splits(&self.relaxation, &bounds);
            splits.sort_by(|a, b| b.fraction.total_cmp(&a.fraction));
            let Some(first) = splits.first() else {
                self.try_rounding(&bounds, target);
                break;
            };
            retreat = Some((bounds.clone(), side(first, &bounds, false)));
            is_feasible = self.apply(&[side(first, &bounds, true)], &mut bounds);
            for split in &splits[1..splits.len().div_ceil(FIXED_ONE_IN)] {
                let mut narrower = bounds.clone();
                self.propagator.work += bounds.len() as u64;
                if is_feasible && self.apply(&[side(split, &bounds, true)], &mut narrower) {
                    bounds = narrower;
                }
            }
        }
        Ok(())
    }

    /// Searches the solutions that keep these changes, until the target is finished or the work reaches `until`.
    pub fn search(&mut self, changes: &[Change], target: &mut Target, until: u64) -> Result<()> {
        let mut open = Open::new();
        open.extend(self.reduced_changes(changes).map(|changes| ((i64::MAX, 0), changes)));
        loop {
            target.lower_bound_to(open.last_key_value().map_or(i64::MIN, |(&(bound, _), _)| bound));
            if target.is_finished() || self.work() >= until {
                return Ok(());
            }
            if let Some(((bound, _), changes)) = open.pop_last() {
                self.plunge(bound, changes, &mut open, target, until)?;
            }
        }
    }

    /// Follows one child of each node, and leaves the other open.
    fn plunge(
        &mut self,
        mut bound: i64,
        mut changes: Vec<Change>,
        open: &mut Open,
        target: &mut Target,
        until: u64,
    ) -> Result<()> {
        let Some(mut bounds) = self.bounds_after(&changes) else { return Ok(()) };
        let mut parent: Option<(Split, f64)> = None;
        loop {
            self.nodes += 1;
            let verdict = self.relax(&bounds, target, until)?;
            if let Some((split, value)) = parent {
                self.pseudocosts.observe(&split, goes_up(&split), value - self.relaxation.value());
            }
            let (Verdict::Solved(certificate) | Verdict::OutOfWork(certificate)) = verdict else { return Ok(()) };
            bound = bound.min(self.constant.saturating_add(certificate.bound()));
            let splits = fractional_splits(&self.relaxation, &bounds);
            if splits.is_empty() {
                self.try_rounding(&bounds, target);
            }
            if bound < target.cutoff {
                return Ok(());
            }
            if self.work() >= until {
                open.insert((bound, self.nodes), changes);
                return Ok(());
            }
            let cutoff = target.cutoff - self.constant;
            let value = self.relaxation.value();
            let split = self.pseudocosts.choose(splits, &mut self.relaxation, &bounds, cutoff);
            let Some(split) = split.or_else(|| self.any_split(&bounds)) else { return Ok(()) };
            let child = side(&split, &bounds, goes_up(&split));
            let sibling = side(&split, &bounds, !goes_up(&split));
            open.insert((bound, self.nodes), [&changes[..], &[sibling]].concat());
            self.propagator.work += changes.len() as u64;
            changes.push(child);
            parent = Some((split, value));
            certificate.tighten(cutoff, &mut bounds, |variable| self.propagator.touch(variable));
            if !self.apply(&[child], &mut bounds) {
                return Ok(());
            }
        }
    }

    /// For a node whose solution looks whole, but which exact arithmetic cannot prune. It takes a free variable,
    /// if possible one that is in use. Nothing means that the node is a single point, which has been tried.
    fn any_split(&self, bounds: &[Interval]) -> Option<Split> {
        let values = self.relaxation.values();
        let free = (0..bounds.len()).filter(|&variable| !bounds[variable].is_point());
        let variable = free.max_by_key(|&variable| values[variable].round() as i64 > bounds[variable].lower)?;
        let threshold = (values[variable].round() as i64 - 1).clamp(bounds[variable].lower, bounds[variable].upper - 1);
        Some(Split { variable, threshold, fraction: 1.0 })
    }
}

/// A plunge follows the side that is nearer to the fractional solution.
fn goes_up(split: &Split) -> bool {
    split.fraction >= 0.5
}

fn side(split: &Split, bounds: &[Interval], is_up: bool) -> Change {
    Change { variable: split.variable, range: split.side(bounds[split.variable], is_up) }
}
