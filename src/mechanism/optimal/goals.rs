//! What "best" means: goals as the user names them, and as stages that are each maximised in turn.

use super::problem::{Bid, Problem, Solution};
use crate::error::{Error, Result, bail};
use crate::model::{Optimum, Outcome, ProjectId, Rank, StudentId};
use hashbrown::{HashMap, HashSet};
use serde_json::Value;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub enum Goal {
    Matched,
    Borda,
    /// Most matched, then most first choices, then most second choices, and so on.
    Greedy,
    /// Most matched, then fewest last choices, then fewest second last, and so on.
    Generous,
    RankSum,
    WorstRank,
    EvenProjects,
    EvenLoads,
    FewestMoves,
    /// Whole points for each place that a student has or could get, and how many of them make one of the user's.
    Points(Arc<HashMap<(StudentId, ProjectId), i64>>, i64),
}

/// Points are counted in millionths at the finest.
const FINEST: u32 = 6;
const MOST_POINTS: f64 = 1e11;

impl Goal {
    const NAMED: [(&str, Self); 9] = [
        ("matched", Self::Matched),
        ("borda", Self::Borda),
        ("greedy", Self::Greedy),
        ("generous", Self::Generous),
        ("rank_sum", Self::RankSum),
        ("worst_rank", Self::WorstRank),
        ("even_projects", Self::EvenProjects),
        ("even_loads", Self::EvenLoads),
        ("fewest_moves", Self::FewestMoves),
    ];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMED.into_iter().find(|known| known.0 == name).map(|known| known.1);
        known.ok_or_else(|| Error::unknown("objective", name, &Self::NAMED.map(|known| known.0)))
    }

    /// Asks for the points of every place that one of the students could get, and of those that others have.
    pub fn of_points(
        outcome: &Outcome,
        students: &[StudentId],
        mut points: impl FnMut(StudentId, ProjectId) -> Result<f64>,
    ) -> Result<Self> {
        let (queue, mut all) = (outcome.queue(students)?, HashMap::new());
        let options = outcome.instance.lists_of(&queue).applicants(queue.iter().copied()).flat_map(|own| own.options());
        let possible = options.flat_map(|option| option.seats()).map(|(student, contract)| (student, contract.project));
        let present =
            outcome.instance.students.ids().filter_map(|student| Some((student, outcome.project_of(student)?)));
        for pair in possible.chain(present) {
            if !all.contains_key(&pair) {
                all.insert(pair, points(pair.0, pair.1)?);
            }
        }
        let is_whole =
            |scale: &i64| all.values().map(|own| own * *scale as f64).all(|own| (own - own.round()).abs() < 1e-7);
        let scale = (0..FINEST).map(|power| 10i64.pow(power)).find(is_whole).unwrap_or(10i64.pow(FINEST));
        if all.values().any(|own| own.is_nan() || own.abs() * scale as f64 > MOST_POINTS) {
            bail!("points must be numbers of at most 11 digits, counting up to {FINEST} decimals");
        }
        Ok(Self::Points(
            Arc::new(all.into_iter().map(|(pair, own)| (pair, (own * scale as f64).round() as i64)).collect()),
            scale,
        ))
    }

    /// These would be met best by matching nobody.
    pub fn needs_matched_first(&self) -> bool {
        matches!(self, Self::RankSum | Self::WorstRank | Self::EvenProjects | Self::EvenLoads | Self::FewestMoves)
    }
}

/// Points for bids, less a weight times the squares of head counts, and another times the squares of loads.
#[derive(Clone, Default)]
pub struct Score {
    pub points: Vec<i64>,
    pub crowding: i64,
    pub loading: i64,
}

impl Score {
    pub fn of(&self, problem: &Problem, solution: &Solution) -> i64 {
        let crowds = problem.head_counts(&solution.choices).into_iter().map(|count| count * count);
        let loads = problem.pools.iter().filter_map(|pool| {
            Some((pool.fixed? + pool.edges.iter().map(|&edge| solution.copies[edge]).sum::<i64>()).pow(2))
        });
        let points: i64 = solution.choices.iter().map(|&bid| self.points[bid]).sum();
        points - self.crowding * crowds.sum::<i64>() - self.loading * loads.sum::<i64>()
    }

    /// Whether it counts the loads of pools that no flow places, which only the ILP can.
    pub fn has_lumpy_loads(&self, problem: &Problem) -> bool {
        self.loading > 0 && problem.pools.iter().any(|pool| pool.is_lumpy && pool.fixed.is_some())
    }

    /// No solution scores more.
    pub fn ceiling(&self, problem: &Problem) -> i64 {
        problem.bids_of.iter().filter_map(|bids| self.points[bids.clone()].iter().max()).sum()
    }

    /// No two solutions differ by more.
    pub fn range(&self, problem: &Problem) -> i128 {
        let floor: i64 = problem.bids_of.iter().filter_map(|bids| self.points[bids.clone()].iter().min()).sum();
        let crowds: i128 = problem.sites.iter().map(|site| i128::from(site.most).pow(2)).sum();
        let loads =
            problem.pools.iter().filter_map(|pool| Some((i128::from(pool.fixed?) + pool.copies.len() as i128).pow(2)));
        i128::from(self.ceiling(problem) - floor)
            + i128::from(self.crowding) * crowds
            + i128::from(self.loading) * loads.sum::<i128>()
    }

    /// This score `weight` times, and the other once.
    pub fn then(&self, weight: i64, other: &Self) -> Self {
        let own = self.points.iter().copied().chain(std::iter::repeat(0));
        Self {
            points: own.zip(&other.points).map(|(own, other)| own * weight + other).collect(),
            crowding: self.crowding * weight + other.crowding,
            loading: self.loading * weight + other.loading,
        }
    }
}

pub enum Measure {
    Sum(Score),
    /// The greatest choice number, negated. Those without a turn make it at least this.
    WorstChoice(i64),
}

pub struct Stage {
    pub measure: Measure,
    /// The index of its goal.
    goal: usize,
    pub what: String,
    /// What those without a turn add, and what the sum is divided by for the user.
    offset: i64,
    divisor: i64,
}

impl Stage {
    pub fn value(&self, problem: &Problem, solution: &Solution) -> i64 {
        match &self.measure {
            Measure::Sum(score) => score.of(problem, solution),
            &Measure::WorstChoice(floor) => {
                -solution.choices.iter().map(|&bid| problem.bids[bid].choice()).fold(floor, i64::max)
            }
        }
    }

    pub fn ceiling(&self, problem: &Problem) -> i64 {
        match &self.measure {
            Measure::Sum(score) => score.ceiling(problem),
            Measure::WorstChoice(floor) => -floor,
        }
    }

    fn scaled(number: i64, divisor: i64) -> Value {
        if divisor.abs() == 1 { (number * divisor).into() } else { (number as f64 / divisor as f64).into() }
    }

    /// A value as the user counts it.
    pub fn shown(&self, value: i64) -> Value {
        Self::scaled(value + self.offset, self.divisor)
    }

    pub fn shown_gap(&self, gap: i64) -> Value {
        Self::scaled(gap, self.divisor.abs())
    }
}

pub fn stages(goals: &[Goal], problem: &Problem, outcome: &Outcome, queue: &[StudentId]) -> Vec<Stage> {
    let (instance, in_queue) = (&outcome.instance, HashSet::<_>::from_iter(queue));
    let others: Vec<_> =
        instance.students.ids().filter(|s| !in_queue.contains(s) && outcome.project_of(*s).is_some()).collect();
    let lists = instance.lists_of(&others);
    let others: Vec<_> =
        others.iter().filter_map(|&s| Some((s, outcome.project_of(s)?, outcome.rank_of(lists, s)?))).collect();
    let mut ranks = Vec::from_iter(problem.bids.iter().filter_map(|bid| Some(bid.prospect?.rank)));
    ranks.sort_unstable();
    ranks.dedup();
    let mut stages = vec![];
    for (index, goal) in goals.iter().enumerate() {
        let stage = |what: &str, divisor: i64, each: &dyn Fn(StudentId, ProjectId, Rank) -> i64| {
            let earned = |bid: &Bid| {
                let rank = Rank { above: (bid.choice() as u32).saturating_sub(1), is_listed: true, is_wanted: true };
                let seats = bid.prospect.into_iter().flat_map(|prospect| prospect.seats());
                divisor.signum() * seats.map(|(student, contract)| each(student, contract.project, rank)).sum::<i64>()
            };
            let (crowding, loading) = ((*goal == Goal::EvenProjects).into(), (*goal == Goal::EvenLoads).into());
            let measure = Measure::Sum(Score { points: problem.bids.iter().map(earned).collect(), crowding, loading });
            let offset = others.iter().map(|&(student, project, rank)| each(student, project, rank)).sum::<i64>();
            Stage { measure, goal: index, what: what.to_owned(), offset: offset * divisor.signum(), divisor }
        };
        let at_rank = |sign, wanted: u32| {
            let what = format!("students at their {} choice", crate::text::ordinal(wanted as usize + 1));
            stage(&what, sign, &|_, _, rank| (rank.above == wanted).into())
        };
        stages.push(match goal {
            Goal::Matched | Goal::Greedy | Goal::Generous => stage("students matched", 1, &|_, _, _| 1),
            Goal::Borda => stage("Borda points", 1, &|_, _, rank| rank.points(instance.projects.len()) as i64),
            Goal::RankSum => stage("as its sum of choice numbers", -1, &|_, _, rank| i64::from(rank.above) + 1),
            Goal::WorstRank => Stage {
                measure: Measure::WorstChoice(others.iter().map(|own| i64::from(own.2.above) + 1).max().unwrap_or(0)),
                ..stage("as its greatest choice number", -1, &|_, _, _| 0)
            },
            Goal::EvenProjects => stage("as its sum of squared head counts", -1, &|_, _, _| 0),
            Goal::EvenLoads => stage("as its sum of squared loads", -1, &|_, _, _| 0),
            Goal::FewestMoves => stage("holders who move", -1, &|student, project, _| {
                instance.commitments.place(student).is_some_and(|held| held != project).into()
            }),
            Goal::Points(all, scale) => stage("points", *scale, &|student, project, _| all[&(student, project)]),
        });
        match goal {
            Goal::Greedy => stages.extend(ranks.iter().map(|&rank| at_rank(1, rank))),
            Goal::Generous => stages.extend(ranks.iter().rev().map(|&rank| at_rank(-1, rank))),
            _ => {}
        }
    }
    stages
}

/// An entry for each goal, which is a list for a goal of several stages.
pub fn optimum(stages: &[Stage], values: &[i64], bounds: &[i64]) -> Optimum {
    let entries = |numbers: &[i64]| {
        let all: Vec<_> =
            stages.iter().zip(numbers).map(|(stage, &number)| (stage.goal, stage.shown(number))).collect();
        let entry = |own: &[(usize, Value)]| match own {
            [only] => only.1.clone(),
            _ => own.iter().map(|stage| stage.1.clone()).collect(),
        };
        all.chunk_by(|a, b| a.0 == b.0).map(entry).collect()
    };
    Optimum { proven: values == bounds, value: entries(values), bound: entries(bounds) }
}
