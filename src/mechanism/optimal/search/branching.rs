//! The ways to split a node in two.

use super::rounding::team_fractions;
use crate::mechanism::optimal::flow::Decision;
use crate::mechanism::optimal::lagrangian::Fractional;
use crate::mechanism::optimal::problem::{Domain, Problem};

/// Among equally fractional variables the larger fraction goes first, and among whole ones the larger weight.
const FRACTION_TIE_BREAK: f64 = 1e-3;
const WEIGHT_TIE_BREAK: f64 = 1e-6;
/// Opening a project weighs this much for each student of its minimum.
const OPENING_WEIGHT: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Branch {
    /// The up branch has more than these copies, opens this project, or gives the team this option.
    decision: Decision,
    /// How far the fractional solution is on the way up, from 0 to 1.
    pub fraction: f64,
    /// About how many students it concerns.
    weight: f64,
}

impl Branch {
    /// The distance to the nearest whole number.
    pub fn fractionality(&self) -> f64 {
        self.fraction.min(1.0 - self.fraction).max(0.0)
    }

    /// The search takes the branch with the most.
    pub fn priority(&self) -> f64 {
        (self.fractionality() + FRACTION_TIE_BREAK * self.fraction + WEIGHT_TIE_BREAK) * self.weight
    }

    pub fn apply(&self, problem: &Problem, domain: &mut Domain, goes_up: bool) {
        match self.decision {
            Decision::Copies { edge, copies } if goes_up => domain.copies[edge].lower = copies + 1,
            Decision::Copies { edge, copies } => domain.copies[edge].upper = copies,
            Decision::Open { project, .. } => domain.open[project] = Some(goes_up),
            Decision::Team { option } if goes_up => domain.fix(problem, option),
            Decision::Team { option } => domain.allowed[option] = false,
        }
    }
}

/// One branch for each part of the design that the domain leaves open.
pub fn candidates(problem: &Problem, domain: &Domain, fractional: &Fractional) -> Vec<Branch> {
    let mut branches = vec![];
    for edge in problem.indivisible_edges() {
        let range = domain.copies[edge];
        if range.lower < range.upper {
            let copies = (fractional.copies[edge] as i64).clamp(range.lower, range.upper - 1);
            branches.push(Branch {
                decision: Decision::Copies { edge, copies },
                fraction: fractional.copies[edge] - copies as f64,
                weight: problem.edges[edge].seats as f64,
            });
        }
    }
    for project in (0..problem.projects.len()).filter(|&project| domain.open[project].is_none()) {
        branches.push(Branch {
            decision: Decision::Open { project, is_open: true },
            fraction: fractional.open[project],
            weight: OPENING_WEIGHT * problem.projects[project].min_students as f64,
        });
    }
    for &team in &problem.teams {
        let fractions = team_fractions(problem, domain, fractional, team);
        if fractions.len() > 1
            && let Some(largest) = fractions.iter().max_by(|a, b| a.fraction.total_cmp(&b.fraction))
        {
            branches.push(Branch {
                decision: Decision::Team { option: largest.option },
                fraction: largest.fraction,
                weight: problem.options[largest.option].size().max(1) as f64,
            });
        }
    }
    branches
}
