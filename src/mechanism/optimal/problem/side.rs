//! Side constraints: what a solution must keep, and neither the flow nor the search can.

use super::{Problem, Scope, Solution, Tally};

/// A floor that holds if the project has any student.
pub struct OpenFloor {
    pub project: usize,
    pub tally: Tally,
    pub at_least: i64,
}

/// Only so many of these tallies may be above 0. Each counts students at one project.
pub struct Spread {
    pub tallies: Vec<Tally>,
    pub at_most: usize,
}

/// Only so many of these edges may have a copy.
pub struct EdgeLimit {
    pub edges: Vec<usize>,
    pub at_most: usize,
}

impl EdgeLimit {
    pub fn holds(&self, solution: &Solution) -> bool {
        self.edges.iter().filter(|&&edge| solution.copies[edge] > 0).count() <= self.at_most
    }

    /// The edges to do without. They are those that the solution uses least.
    pub fn surplus(&self, solution: &Solution) -> Vec<usize> {
        let mut edges = self.edges.clone();
        edges.sort_by_key(|&edge| -solution.copies[edge]);
        edges.split_off(self.at_most.min(edges.len()))
    }
}

/// All of them but the quotas and the floors on loads, which say for themselves whether they are one.
#[derive(Default)]
pub struct Side {
    pub forbids_envy: bool,
    pub open_floors: Vec<OpenFloor>,
    pub spreads: Vec<Spread>,
    pub edge_limits: Vec<EdgeLimit>,
}

impl Problem<'_> {
    pub fn has_side_constraints(&self) -> bool {
        let Side { forbids_envy, open_floors, spreads, edge_limits } = &self.side;
        *forbids_envy
            || !open_floors.is_empty()
            || !spreads.is_empty()
            || !edge_limits.is_empty()
            || self.quotas.iter().any(|quota| quota.scope == Scope::Side)
            || self.load_floors.iter().any(|floor| floor.is_side)
    }

    /// The edges to do without, so that each edge limit holds.
    pub fn surplus_edges(&self, solution: &Solution) -> Vec<usize> {
        self.side.edge_limits.iter().flat_map(|limit| limit.surplus(solution)).collect()
    }

    /// Whether it keeps every constraint.
    pub fn is_feasible(&self, solution: &Solution) -> bool {
        self.keeps_core(solution) && self.keeps_side_constraints(solution)
    }

    fn keeps_side_constraints(&self, solution: &Solution) -> bool {
        let head_counts = self.head_counts(&solution.chosen);
        let floor_holds =
            |floor: &OpenFloor| head_counts[floor.project] == 0 || floor.tally.of(self, solution) >= floor.at_least;
        let spread_holds = |spread: &Spread| {
            spread.tallies.iter().filter(|tally| tally.of(self, solution) > 0).count() <= spread.at_most
        };
        self.is_seated(solution, &head_counts)
            && self.keeps_quotas(solution, true)
            && self.copies_for_loads(solution).is_some()
            && self.side.open_floors.iter().all(floor_holds)
            && self.side.spreads.iter().all(spread_holds)
            && self.side.edge_limits.iter().all(|limit| limit.holds(solution))
            && (!self.side.forbids_envy || self.is_fair(solution))
    }
}
