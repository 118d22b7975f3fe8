//! The constraints that are relaxed, each of the form "a sum is at most its right side".

use super::INFEASIBLE;
use crate::mechanism::optimal::problem::{Domain, Problem, Score};

/// An applicant's first multiplier lies below its best points by this many times the step to its next best. At the
/// best points themselves the dual function is flat, and no step finds the way down.
const INITIAL_DISCOUNT: f64 = 3.0;
/// The multiplier of an open limit is the worth of a whole project, so it moves faster than a student's.
const OPEN_LIMIT_SCALE: f64 = 2.0;

/// One for each row.
pub type Multipliers = Vec<f64>;

#[derive(Clone, Copy)]
pub struct Row {
    pub right_side: f64,
    /// The least that its multiplier may be.
    pub lower_bound: f64,
    /// How fast its multiplier moves. It is 0 for a row that is not in use.
    pub scale: f64,
}

impl Row {
    const UNUSED: Self = Self { right_side: 0.0, lower_bound: 0.0, scale: 0.0 };

    fn at_most(right_side: i64, scale: f64) -> Self {
        Self { right_side: right_side as f64, lower_bound: 0.0, scale }
    }
}

/// Where each kind of row starts. Those of the applicants come first.
#[derive(Clone, Copy)]
pub struct Offsets {
    pub supply: usize,
    pub max_resources: usize,
    pub open_limit: usize,
    pub min_load: usize,
    /// Each quota has two rows: its upper bound, then its lower bound.
    pub quota: usize,
    end: usize,
}

impl Offsets {
    pub fn new(problem: &Problem) -> Self {
        let supply = problem.applicants.len();
        let max_resources = supply + problem.pools.len();
        let open_limit = max_resources + problem.projects.len();
        let min_load = open_limit + problem.open_limits.len();
        let quota = min_load + problem.pools.len();
        Self { supply, max_resources, open_limit, min_load, quota, end: quota + 2 * problem.quotas.len() }
    }
}

pub fn initial_multipliers(problem: &Problem, score: &Score) -> Multipliers {
    let mut multipliers = vec![0.0; Offsets::new(problem).end];
    for (multiplier, options) in multipliers.iter_mut().zip(&problem.options_of) {
        let points = score.points[options.clone()].iter().copied();
        let best = points.clone().max().unwrap_or(0);
        let second = points.filter(|&points| points < best).max().unwrap_or(best);
        *multiplier = best as f64 - INITIAL_DISCOUNT * (best - second) as f64;
    }
    multipliers
}

/// The rows in the order of `Offsets`. A pool that `is_exact` keeps its supply in the subproblem, and needs no row.
pub fn rows(problem: &Problem, score: &Score, domain: &Domain, is_exact: &[bool]) -> Vec<Row> {
    let applicants = 0..problem.applicants.len();
    let mut rows = Vec::from_iter(applicants.clone().map(|applicant| applicant_row(problem, score, domain, applicant)));
    // A copy is worth many seats, so its multiplier must move faster than a student's.
    let mean_seats = |edges: &[usize]| {
        edges.iter().map(|&edge| problem.edges[edge].seats as f64).sum::<f64>() / edges.len().max(1) as f64
    };
    for (pool, &is_exact) in problem.pools.iter().zip(is_exact) {
        rows.push(if is_exact { Row::UNUSED } else { Row::at_most(pool.supply(), mean_seats(&pool.edges)) });
    }
    for project in &problem.projects {
        rows.push(project.max_resources.map_or(Row::UNUSED, |most| Row::at_most(most, mean_seats(&project.edges))));
    }
    for limit in &problem.open_limits {
        rows.push(Row::at_most(limit.at_most as i64, OPEN_LIMIT_SCALE));
    }
    for pool in &problem.pools {
        rows.push(Row::at_most(-pool.min_load, f64::from(pool.min_load > 0)));
    }
    let decided = applicants.filter_map(|applicant| domain.only_option(problem, applicant));
    for (quota, sure) in problem.quotas.iter().zip(problem.quota_counts(decided)) {
        rows.push(Row::at_most(quota.at_most - sure, 1.0));
        rows.push(Row::at_most(sure - quota.at_least, f64::from(quota.at_least > 0)));
    }
    rows
}

/// An applicant takes one option. If it may stay unmatched, its multiplier is at least the points of that.
fn applicant_row(problem: &Problem, score: &Score, domain: &Domain, applicant: usize) -> Row {
    if domain.only_option(problem, applicant).is_some() {
        return Row { lower_bound: INFEASIBLE, ..Row::UNUSED };
    }
    let unmatched = domain.options(problem, applicant).rfind(|&option| problem.options[option].demands.is_empty());
    Row { lower_bound: unmatched.map_or(INFEASIBLE, |option| score.points[option] as f64), ..Row::at_most(1, 1.0) }
}
