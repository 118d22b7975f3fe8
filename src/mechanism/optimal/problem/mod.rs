//! The optimisation problem: what is left to decide in an outcome, over dense indices.
//!
//! Each applicant takes exactly one of its options, and each pool of resources sends copies along its edges to projects.
//! A project must seat its students, and is either empty or has at least its minimum.

mod build;
mod domain;
mod fairness;
mod goals;
mod limits;
mod numbers;
mod parts;
mod places;
mod quotas;
mod rules;
mod score;
mod side;
mod solution;
mod stage;
mod state;
mod supervisors;

pub use build::cost_unit;
use build::settled_places;
pub use domain::Domain;
pub use goals::{Goal, Objective};
use numbers::whole_total;
pub use numbers::{Interval, common_divisor};
pub use parts::Part;
pub use quotas::{Quota, QuotaUse, Scope, Tally, Term};
pub use rules::Rule;
pub use score::Score;
pub use solution::Solution;
pub use stage::{Stage, optimum, values};
pub use state::State;

use crate::model::{Applicant, Prospect, ResourceId};
use std::ops::Range;

#[derive(Default)]
pub struct Problem<'a> {
    /// A student with several places stands here once for each of her slots and tokens, side by side.
    pub applicants: Vec<Applicant<'a>>,
    pub bundles: Vec<places::Bundle>,
    /// How many of the first quotas bind the slots of a student together.
    linking_quotas: usize,
    /// By applicant, best first. An applicant's last option is to stay as it is, or to be empty.
    pub options: Vec<ApplicantOption<'a>>,
    pub options_of: Vec<Range<usize>>,
    /// The applicants that a flow cannot place, since they take several seats at once. In ascending order.
    pub teams: Vec<usize>,
    pub projects: Vec<Project>,
    pub pools: Vec<Pool>,
    pub edges: Vec<Edge>,
    pub open_limits: Vec<OpenLimit>,
    pub quotas: Vec<Quota>,
    /// What the free copies may cost together, if that can bind.
    pub budget: Option<i64>,
    pub load_floors: Vec<supervisors::LoadFloor>,
    pub side: side::Side,
    /// The index of a rule that cannot be met even alone, if building the problem has shown one.
    pub hopeless_rule: Option<usize>,
}

/// One thing that an applicant can be given. The option of staying unmatched has no prospect and no demands.
pub struct ApplicantOption<'a> {
    pub applicant: usize,
    pub prospect: Option<Prospect<'a>>,
    /// The choice number of those whom it places, or 0. It counts topics, so only `prospect` tells all options apart.
    pub choice: i64,
    pub demands: Vec<Demand>,
    pub quotas: Vec<QuotaUse>,
    /// The smallest group quota that the flow leads it through.
    pub group: Option<usize>,
}

/// The students whom an option sends to one project.
#[derive(Clone, Copy)]
pub struct Demand {
    pub project: usize,
    pub students: i64,
}

#[derive(Default)]
pub struct Project {
    /// The students who are there and have no turn now.
    pub present: i64,
    /// Its own seats and those of fixed resources.
    pub seats: i64,
    /// The most students that its applicants and seats allow, and the most that the limits also do.
    pub possible: i64,
    pub max_students: i64,
    /// The fewest students with whom it runs. It is 0 unless opening the project is a decision.
    pub min_students: i64,
    /// Whether a limit forbids it to be empty.
    pub must_run: bool,
    /// How many more resources it may have, if that can bind.
    pub max_resources: Option<i64>,
    /// The smallest region quota that the flow leads its students through.
    pub region: Option<usize>,
    pub open_limits: Vec<usize>,
    pub edges: Vec<usize>,
    pub options: Vec<usize>,
}

/// Free resources that are interchangeable.
#[derive(Default)]
pub struct Pool {
    pub copies: Vec<ResourceId>,
    /// The copies that are fixed already, if the goal `even_loads` counts this pool.
    pub fixed_load: Option<i64>,
    /// Whether a flow cannot place its copies, since they seat several, or count towards `max_resources` or the budget.
    pub is_indivisible: bool,
    /// The fewest copies through which the flow must send a student.
    pub min_load: i64,
    /// The cost of one copy, in the unit of [`cost_unit`].
    pub cost: i64,
    pub edges: Vec<usize>,
}

/// A project at which a pool's copies are of use.
pub struct Edge {
    pub project: usize,
    pub pool: usize,
    /// The seats that one copy gives.
    pub seats: i64,
    pub max_copies: i64,
}

/// A cardinality constraint: only so many of these projects may run.
pub struct OpenLimit {
    pub projects: Vec<usize>,
    pub at_most: usize,
}

impl ApplicantOption<'_> {
    /// The students whom it places.
    pub fn size(&self) -> i64 {
        self.demands.iter().map(|demand| demand.students).sum()
    }

    pub fn students_at(&self, project: usize) -> i64 {
        self.demands.iter().find(|demand| demand.project == project).map_or(0, |demand| demand.students)
    }

    /// Adds its students to the head count of each project.
    pub fn add_to(&self, head_counts: &mut [i64]) {
        for demand in &self.demands {
            head_counts[demand.project] += demand.students;
        }
    }
}

impl Pool {
    pub fn supply(&self) -> i64 {
        self.copies.len() as i64
    }
}

impl OpenLimit {
    /// How many projects too many are open.
    pub fn excess(&self, is_open: impl Fn(usize) -> bool) -> usize {
        self.projects.iter().filter(|&&project| is_open(project)).count().saturating_sub(self.at_most)
    }
}

impl Problem<'_> {
    /// Whether one minimum-cost flow decides it all, side constraints apart.
    pub fn is_flow(&self) -> bool {
        self.teams.is_empty()
            && self.projects.iter().all(|project| project.min_students == 0)
            && self.pools.iter().all(|pool| !pool.is_indivisible)
    }

    /// Whether none of the applicant's options is at a project.
    pub fn is_token(&self, applicant: usize) -> bool {
        self.options[self.options_of[applicant].start].demands.is_empty()
    }

    pub fn is_team(&self, applicant: usize) -> bool {
        self.teams.binary_search(&applicant).is_ok()
    }

    pub fn is_indivisible(&self, edge: usize) -> bool {
        self.pools[self.edges[edge].pool].is_indivisible
    }

    pub fn indivisible_edges(&self) -> impl Iterator<Item = usize> {
        (0..self.edges.len()).filter(|&edge| self.is_indivisible(edge))
    }

    /// The options whose choice number is greater than this.
    pub fn options_beyond(&self, choice: i64) -> impl Iterator<Item = usize> {
        (0..self.options.len()).filter(move |&option| self.options[option].choice > choice)
    }

    /// Each applicant's last option.
    pub fn staying(&self) -> Vec<usize> {
        self.options_of.iter().map(|options| options.end - 1).collect()
    }

    /// The students at each project who have no turn now.
    pub fn present(&self) -> Vec<i64> {
        self.projects.iter().map(|project| project.present).collect()
    }

    /// What these copies along the edges cost.
    pub fn cost(&self, copies: &[i64]) -> i64 {
        self.pools.iter().map(|pool| pool.cost * copies_along(&pool.edges, copies)).sum()
    }

    pub fn copy_cost(&self, edge: usize) -> i64 {
        self.pools[self.edges[edge].pool].cost
    }

    /// The seats of a project, given the copies along each edge. They may be more than its `max_students`.
    pub fn seats(&self, project: usize, copies: impl Fn(usize) -> i64) -> i64 {
        let project = &self.projects[project];
        project.seats + project.edges.iter().map(|&edge| copies(edge) * self.edges[edge].seats).sum::<i64>()
    }

    /// The students whom a project can take, given the copies along each edge.
    pub fn capacity(&self, project: usize, copies: impl Fn(usize) -> i64) -> i64 {
        self.seats(project, copies).min(self.projects[project].max_students)
    }
}

/// The sum of the copies along these edges.
pub fn copies_along(edges: &[usize], copies: &[i64]) -> i64 {
    edges.iter().map(|&edge| copies[edge]).sum()
}
