//! The constraints that are relaxed, each of the form "a sum is at most its right side".

use crate::mechanism::optimal::problem::{Domain, Problem, Score};

/// An applicant's first multiplier lies below its best points by this many times the step to its next best. At the
/// best points themselves the dual function is flat, and no step finds the way down.
const INITIAL_DISCOUNT: f64 = 3.0;
/// The multiplier of an open limit is the worth of a whole project, so it moves faster than a student's.
const OPEN_LIMIT_SCALE: f64 = 2.0;
/// The multiplier of the budget changes the price of every copy at once, so it moves slower than that of one pool.
const BUDGET_SCALE: f64 = 0.1;
/// Likewise, that of a quota with more options than this moves slower in proportion.
const QUOTA_SIZE: f64 = 20.0;

/// One for each row.
pub type Multipliers = Vec<f64>;

#[derive(Clone, Copy)]
pub struct Row {
    pub right_side: i64,
    pub largest_coefficient: i64,
    /// The least that its multiplier may be.
    pub lower_bound: f64,
    /// How fast its multiplier moves. It is 0 for a row that is not in use.
    pub scale: f64,
}

impl Row {
    const UNUSED: Self = Self { right_side: 0, largest_coefficient: 1, lower_bound: 0.0, scale: 0.0 };

    fn at_most(right_side: i64, scale: f64) -> Self {
        Self { right_side, scale, ..Self::UNUSED }
    }

    /// Its multiplier moves as that of the row divided by its mean coefficient would.
    fn weighted(right_side: i64, scale: f64, coefficients: impl Iterator<Item = i64> + Clone) -> Self {
        let total: f64 = coefficients.clone().map(|coefficient| coefficient as f64).sum();
        let mean = (total / coefficients.clone().count().max(1) as f64).max(1.0);
        let largest_coefficient = coefficients.fold(1, i64::max);
        Self { largest_coefficient, ..Self::at_most(right_side, scale / (mean * mean)) }
    }
}

/// Where each kind of row starts. Those of the applicants come first.
#[derive(Clone, Copy)]
pub struct Offsets {
    pub supply: usize,
    pub max_resources: usize,
    pub open_limit: usize,
    pub budget: usize,
    /// Each quota has two rows: its upper bound, then its lower bound.
    pub quota: usize,
    end: usize,
}

impl Offsets {
    pub fn new(problem: &Problem) -> Self {
        let supply = problem.applicants.len();
        let max_resources = supply + problem.pools.len();
        let open_limit = max_resources + problem.projects.len();
        let budget = open_limit + problem.open_limits.len();
        let quota = budget + 1;
        Self { supply, max_resources, open_limit, budget, quota, end: quota + 2 * problem.quotas.len() }
    }
}

/// What the multipliers charge for each unit that a quota counts.
pub fn quota_price(problem: &Problem, multipliers: &Multipliers, quota: usize) -> f64 {
    let row = Offsets::new(problem).quota + 2 * quota;
    multipliers[row] - multipliers[row + 1]
}

pub fn initial_multipliers(problem: &Problem, score: &Score) -> Multipliers {
    let mut multipliers = vec![0.0; Offsets::new(problem).end];
    for (multiplier, options) in multipliers.iter_mut().zip(&problem.options_of) {
        let second = score.points[options.clone()].iter().copied().filter(|&points| points < 0).max();
        *multiplier = INITIAL_DISCOUNT * second.unwrap_or(0) as f64;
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
    rows.push(problem.budget.map_or(Row::UNUSED, |budget| {
        let edges = Vec::from_iter((0..problem.edges.len()).filter(|&edge| problem.copy_cost(edge) > 0));
        Row::weighted(budget, BUDGET_SCALE * mean_seats(&edges), edges.iter().map(|&edge| problem.copy_cost(edge)))
    }));
    let decided = applicants.filter_map(|applicant| domain.only_option(problem, applicant));
    for (quota, sure) in problem.quotas.iter().zip(problem.quota_counts(decided)) {
        let amounts = || quota.tally.terms.iter().map(|term| term.amount);
        let scale = (QUOTA_SIZE / amounts().len().max(1) as f64).min(1.0);
        rows.push(Row::weighted(quota.range.upper - sure, scale, amounts()));
        rows.push(if quota.range.lower > 0 {
            Row::weighted(sure - quota.range.lower, scale, amounts())
        } else {
            Row::UNUSED
        });
    }
    rows
}

/// An applicant takes one option. If it may stay unmatched, its multiplier is at least the points of that.
fn applicant_row(problem: &Problem, score: &Score, domain: &Domain, applicant: usize) -> Row {
    if domain.only_option(problem, applicant).is_some() || problem.is_token(applicant) {
        return Row { lower_bound: f64::NEG_INFINITY, ..Row::UNUSED };
    }
    let unmatched = domain.options(problem, applicant).rfind(|&option| problem.options[option].demands.is_empty());
    Row {
        lower_bound: unmatched.map_or(f64::NEG_INFINITY, |option| score.points[option] as f64),
        ..Row::at_most(1, 1.0)
    }
}
