//! An objective function in whole numbers, which is maximised.

use super::{Problem, Solution, copies_along};

/// The points of the chosen options, less two weighted sums of squares and the weighted cost.
///
/// No option has more than 0 points, so no score is above 0. That keeps the numbers as small as their differences.
#[derive(Clone)]
pub struct Score {
    /// By option.
    pub points: Vec<i64>,
    /// The weight of the projects' squared head counts.
    pub head_count_weight: i64,
    /// The weight of the pools' squared loads.
    pub load_weight: i64,
    /// The weight of what the copies cost.
    pub cost_weight: i64,
}

impl Score {
    /// The widest range of a weighted sum. It leaves room for penalties and for fixed point.
    pub const MAX_RANGE: i128 = 1 << 40;

    pub fn zero(problem: &Problem) -> Self {
        Self { points: vec![0; problem.options.len()], head_count_weight: 0, load_weight: 0, cost_weight: 0 }
    }

    pub fn of(&self, problem: &Problem, solution: &Solution) -> i64 {
        let points: i64 = solution.chosen.iter().map(|&option| self.points[option]).sum();
        let squared_counts: i64 = problem.head_counts(&solution.chosen).iter().map(|count| count * count).sum();
        let loads = problem
            .pools
            .iter()
            .filter_map(|pool| Some(pool.fixed_load? + copies_along(&pool.edges, &solution.copies)));
        let squared_loads: i64 = loads.map(|load| load * load).sum();
        points
            - self.head_count_weight * squared_counts
            - self.load_weight * squared_loads
            - self.cost_weight * problem.cost(&solution.copies)
    }

    /// Whether it counts the loads of pools that no flow places, which only the ILP can do.
    pub fn has_indivisible_loads(&self, problem: &Problem) -> bool {
        self.load_weight > 0 && problem.pools.iter().any(|pool| pool.is_indivisible && pool.fixed_load.is_some())
    }

    /// Lowers each applicant's points until its best option has 0, and gives what that takes off every solution.
    pub fn normalise(&mut self, problem: &Problem) -> i64 {
        let mut total = 0;
        for options in &problem.options_of {
            let points = &mut self.points[options.clone()];
            let best = points.iter().copied().max().unwrap_or(0);
            points.iter_mut().for_each(|points| *points -= best);
            total += best;
        }
        total
    }

    /// No solution scores less than the negative of this.
    pub fn range(&self, problem: &Problem) -> i128 {
        let fewest_points: i64 =
            problem.options_of.iter().filter_map(|options| self.points[options.clone()].iter().min()).sum();
        let square = |number: i64| i128::from(number).pow(2);
        let squared_counts: i128 = problem.projects.iter().map(|project| square(project.max_students)).sum();
        let squared_loads: i128 =
            problem.pools.iter().filter_map(|pool| Some(square(pool.fixed_load? + pool.supply()))).sum();
        let cost: i128 = problem.pools.iter().map(|pool| i128::from(pool.cost) * i128::from(pool.supply())).sum();
        -i128::from(fewest_points)
            + i128::from(self.head_count_weight) * squared_counts
            + i128::from(self.load_weight) * squared_loads
            + i128::from(self.cost_weight) * cost
    }

    /// One score that orders solutions by this and then by the other, unless its range would be too wide.
    pub fn followed_by(&self, problem: &Problem, other: &Self) -> Option<Self> {
        let weight = other.range(problem) + 1;
        ((self.range(problem) + 1).saturating_mul(weight) <= Self::MAX_RANGE).then(|| self.then(weight as i64, other))
    }

    /// This score times `weight`, plus the other. A weight above the other's range makes the order lexicographic.
    pub fn then(&self, weight: i64, other: &Self) -> Self {
        Self {
            points: self.points.iter().zip(&other.points).map(|(first, second)| first * weight + second).collect(),
            head_count_weight: self.head_count_weight * weight + other.head_count_weight,
            load_weight: self.load_weight * weight + other.load_weight,
            cost_weight: self.cost_weight * weight + other.cost_weight,
        }
    }
}
