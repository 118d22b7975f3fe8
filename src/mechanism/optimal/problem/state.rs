//! What is known of a problem so far. It stays true whenever time runs out.

use super::{Problem, Solution, Stage, values};
use std::cmp::Ordering;

#[derive(Clone)]
pub struct State<'s> {
    pub problem: &'s Problem<'s>,
    pub stages: &'s [Stage],
    /// The best solution found, and its value in each stage.
    incumbent: Option<Solution>,
    values: Vec<i64>,
    /// An upper bound for each stage, among the solutions that equal the incumbent in the stages before it.
    pub bounds: Vec<i64>,
    pub are_ties_broken: bool,
    pub is_infeasible: bool,
}

impl<'s> State<'s> {
    pub fn new(problem: &'s Problem, stages: &'s [Stage]) -> Self {
        let bounds = stages.iter().map(Stage::upper_bound).collect();
        Self { problem, stages, incumbent: None, values: vec![], bounds, are_ties_broken: false, is_infeasible: false }
    }

    pub fn incumbent(&self) -> Option<&Solution> {
        self.incumbent.as_ref()
    }

    /// The option that the incumbent gives an applicant, or else that of staying as it is.
    pub fn chosen(&self, applicant: usize) -> usize {
        self.incumbent().map_or(self.problem.options_of[applicant].end - 1, |best| best.chosen[applicant])
    }

    /// Those of the incumbent. It is empty if there is none.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// Takes a solution if it is better, by the stages and then by each applicant in turn. Says whether a stage gained.
    pub fn offer(&mut self, solution: Solution) -> bool {
        let values = values(self.problem, self.stages, &solution);
        let order = values.cmp(&self.values);
        let wins_tie = || self.incumbent().is_none_or(|incumbent| solution.chosen <= incumbent.chosen);
        if order == Ordering::Less || order == Ordering::Equal && !wins_tie() {
            return false;
        }
        // A gain in one stage leaves nothing known of the later ones.
        if let Some(gained) = self.values.iter().zip(&values).position(|(old, new)| old != new) {
            for (bound, stage) in self.bounds.iter_mut().zip(self.stages).skip(gained + 1) {
                *bound = stage.upper_bound();
            }
        }
        self.values = values;
        self.incumbent = Some(solution);
        order == Ordering::Greater
    }

    /// The same for a solution that may break a constraint.
    pub fn offer_if_feasible(&mut self, solution: Solution) -> bool {
        let is_promising = values(self.problem, self.stages, &solution) >= self.values;
        is_promising && self.problem.is_feasible(&solution) && self.offer(solution)
    }

    pub fn lower_bound_to(&mut self, stage: usize, bound: i64) {
        let reached = self.values.get(stage).copied().unwrap_or(i64::MIN);
        self.bounds[stage] = self.bounds[stage].min(bound.max(reached));
    }

    /// Takes the bounds of a relaxation, for as long as the two incumbents agree.
    pub fn take_bounds_of(&mut self, relaxed: &Self) {
        let agreeing = self.values.iter().zip(&relaxed.values).take_while(|(ours, theirs)| ours == theirs).count();
        for (stage, &bound) in relaxed.bounds.iter().enumerate().take(agreeing + 1) {
            self.lower_bound_to(stage, bound);
        }
    }

    /// How many of the first stages are proven.
    pub fn proven_stages(&self) -> usize {
        self.values.iter().zip(&self.bounds).take_while(|(value, bound)| value == bound).count()
    }

    pub fn is_proven(&self) -> bool {
        self.proven_stages() == self.stages.len()
    }

    /// Whether nothing is left to do.
    pub fn is_finished(&self) -> bool {
        self.are_ties_broken || self.is_infeasible
    }
}
