//! The stages of the lexicographic objective. Each is maximised among the optima of those before it.

use super::{Goal, Problem, Score, Solution, cost_unit, settled_places};
use crate::model::{Amount, Optimum, Outcome, ProjectId, Rank, StudentId};
use crate::text::ordinal;
use serde_json::Value;

enum Measure {
    Sum(Score),
    /// The greatest choice number, negated. The students without a turn make that number at least `floor`.
    WorstChoice {
        floor: i64,
    },
}

pub struct Stage {
    measure: Measure,
    /// What it counts, in words that follow a number.
    pub unit: String,
    /// The index of its goal.
    goal: usize,
    /// What the students without a turn add, and what normalising the score took away.
    offset: i64,
    /// What a value is divided by for the user. It is negative for a goal that seeks the least.
    divisor: i64,
}

impl Stage {
    pub fn of_goals(goals: &[Goal], problem: &Problem, outcome: &Outcome, queue: &[StudentId]) -> Vec<Self> {
        let settled = settled(outcome, queue);
        let builder = |goal| Builder { problem, outcome, queue, settled: &settled, goal };
        goals.iter().enumerate().flat_map(|(index, goal)| builder(index).stages(goal)).collect()
    }

    /// A stage in which all solutions are equal.
    pub fn constant(problem: &Problem) -> Self {
        Self { measure: Measure::Sum(Score::zero(problem)), unit: String::new(), goal: 0, offset: 0, divisor: MOST }
    }

    /// One score that orders solutions as the first two stages do, if there is one of a safe size.
    pub fn first_two(problem: &Problem, stages: &[Self]) -> Option<Score> {
        stages.first()?.score()?.followed_by(problem, stages.get(1)?.score()?)
    }

    pub fn with_score(&self, score: Score) -> Self {
        Self { measure: Measure::Sum(score), unit: self.unit.clone(), ..*self }
    }

    pub fn score(&self) -> Option<&Score> {
        match &self.measure {
            Measure::Sum(score) => Some(score),
            Measure::WorstChoice { .. } => None,
        }
    }

    pub fn value(&self, problem: &Problem, solution: &Solution) -> i64 {
        match &self.measure {
            Measure::Sum(score) => score.of(problem, solution),
            &Measure::WorstChoice { floor } => {
                -solution.chosen.iter().map(|&option| problem.options[option].choice).fold(floor, i64::max)
            }
        }
    }

    /// A bound that takes no search.
    pub fn upper_bound(&self) -> i64 {
        match &self.measure {
            Measure::Sum(_) => 0,
            Measure::WorstChoice { floor } => -floor,
        }
    }

    /// A value as the user counts it.
    pub fn shown(&self, value: i64) -> Value {
        divided(value + self.offset, self.divisor)
    }

    pub fn shown_gap(&self, gap: i64) -> Value {
        divided(gap, self.divisor.abs())
    }

    /// What a progress bar says of it.
    pub fn remark(&self, value: i64, bound: i64) -> String {
        format!("best {}, bound {}", self.shown(value), self.shown(bound))
    }
}

fn divided(number: i64, divisor: i64) -> Value {
    if divisor.abs() == 1 { (number * divisor).into() } else { (number as f64 / divisor as f64).into() }
}

/// A solution's value in each stage. Vectors compare lexicographically, so the greater is the better.
pub fn values(problem: &Problem, stages: &[Stage], solution: &Solution) -> Vec<i64> {
    stages.iter().map(|stage| stage.value(problem, solution)).collect()
}

/// Has an entry for each goal, which is a list for a goal of several stages.
pub fn optimum(stages: &[Stage], values: &[i64], bounds: &[i64]) -> Optimum {
    let entries = |numbers: &[i64]| {
        let mut shown = stages.iter().zip(numbers).map(|(stage, &number)| stage.shown(number));
        let entry = |goal: &[Stage]| match goal.len() {
            1 => shown.next().unwrap_or_default(),
            count => shown.by_ref().take(count).collect(),
        };
        stages.chunk_by(|a, b| a.goal == b.goal).map(entry).collect()
    };
    Optimum { proven: values == bounds, value: entries(values), bound: entries(bounds) }
}

/// A student at a project.
struct Place {
    student: StudentId,
    project: ProjectId,
    rank: Rank,
}

impl Place {
    fn choice(&self) -> i64 {
        i64::from(self.rank.above) + 1
    }
}

/// The places that are not in question, with how each stands on its list.
fn settled(outcome: &Outcome, queue: &[StudentId]) -> Vec<Place> {
    let places = settled_places(outcome, queue);
    let lists = outcome.instance.lists_of(&Vec::from_iter(places.iter().map(|&(student, _)| student)));
    let place = |(student, project)| Place { student, project, rank: outcome.rank_at(lists, student, project) };
    places.into_iter().map(place).collect()
}

/// The divisors of a goal that seeks the most, and of one that seeks the least.
const MOST: i64 = 1;
const LEAST: i64 = -1;

/// Makes the stages of one goal.
struct Builder<'b> {
    problem: &'b Problem<'b>,
    outcome: &'b Outcome,
    queue: &'b [StudentId],
    settled: &'b [Place],
    goal: usize,
}

impl Builder<'_> {
    fn stages(&self, goal: &Goal) -> Vec<Stage> {
        let instance = &self.outcome.instance;
        let zero = || Score::zero(self.problem);
        let first = match goal {
            Goal::Matched | Goal::Greedy | Goal::Generous => {
                self.sum(if instance.has_several_places() { "places given" } else { "students matched" }, MOST, |_| 1)
            }
            Goal::SquaredRanks => {
                self.sum("as its sum of squared choice numbers", LEAST, |place| place.choice().pow(2))
            }
            Goal::EvenPlaces => self.missing_places(),
            Goal::Borda => self.sum("Borda points", MOST, |place| place.rank.points(instance.projects.len()) as i64),
            Goal::RankSum => self.sum("as its sum of choice numbers", LEAST, Place::choice),
            Goal::WorstRank => {
                let floor = self.settled.iter().map(Place::choice).max().unwrap_or(0);
                self.least("as its greatest choice number", Measure::WorstChoice { floor })
            }
            Goal::EvenProjects => {
                self.least("as its sum of squared head counts", Measure::Sum(Score { head_count_weight: 1, ..zero() }))
            }
            Goal::EvenLoads => {
                self.least("as its sum of squared loads", Measure::Sum(Score { load_weight: 1, ..zero() }))
            }
            Goal::FewestMoves => {
                let unit = if instance.has_several_places() { "held places given up" } else { "holders who move" };
                let is_kept = |place: &Place| instance.commitments.tenure_at(place.student, place.project).is_some();
                self.shortfall(unit, instance.commitments.tenures().count(), is_kept)
            }
            Goal::Cost => {
                let unit = cost_unit(instance);
                Stage {
                    offset: -self.outcome.allocation.spent().floor_in(unit) as i64,
                    divisor: -Amount::ONE.floor_in(unit) as i64,
                    ..self.least("as its cost", Measure::Sum(Score { cost_weight: 1, ..zero() }))
                }
            }
            Goal::Points { table, scale } => self.sum("points", *scale, |place| table[&(place.student, place.project)]),
        };
        let mut stages = vec![first];
        match goal {
            Goal::Greedy => stages.extend(self.ranks().into_iter().map(|rank| self.at_rank(rank, MOST))),
            Goal::Generous => stages.extend(self.ranks().into_iter().rev().map(|rank| self.at_rank(rank, LEAST))),
            _ => {}
        }
        stages
    }

    /// A stage that adds up a number for each student who has a place.
    fn sum(&self, unit: &str, divisor: i64, number: impl Fn(&Place) -> i64) -> Stage {
        let sign = divisor.signum();
        let mut score = Score::zero(self.problem);
        for (points, option) in score.points.iter_mut().zip(&self.problem.options) {
            let Some(prospect) = option.prospect else { continue };
            let rank = Rank { above: option.choice as u32 - 1, is_listed: true, is_wanted: true };
            for (student, contract) in prospect.seats() {
                *points += sign * number(&Place { student, project: contract.project, rank });
            }
        }
        let offset = score.normalise(self.problem) + sign * self.settled.iter().map(number).sum::<i64>();
        Stage { measure: Measure::Sum(score), unit: unit.to_owned(), goal: self.goal, offset, divisor }
    }

    /// A stage that seeks the least of `total` less the places that count.
    fn shortfall(&self, unit: &str, total: usize, counts: impl Fn(&Place) -> bool) -> Stage {
        let stage = self.sum(unit, LEAST, |place| -i64::from(counts(place)));
        Stage { offset: stage.offset - total as i64, ..stage }
    }

    fn missing_places(&self) -> Stage {
        const UNIT: &str = "as its sum of squared missing places";
        let (market, problem) = (&self.outcome.instance, self.problem);
        if !market.has_several_places() {
            return self.shortfall(UNIT, market.students.len(), |_| true);
        }
        let squared =
            |student| (i64::from(market.places(student)) - self.outcome.projects_of(student).len() as i64).pow(2);
        let mut sure =
            market.students.ids().map(squared).sum::<i64>() - self.queue.iter().copied().map(squared).sum::<i64>();
        let mut score = Score::zero(problem);
        for bundle in &problem.bundles {
            sure += bundle.surely_missing.pow(2);
            // The square of n + 1 is 2n + 1 more than that of n.
            for (token, before) in bundle.tokens.clone().zip(bundle.surely_missing..) {
                score.points[problem.options_of[token].end - 1] = -(2 * before + 1);
            }
        }
        Stage { offset: -sure, ..self.least(UNIT, Measure::Sum(score)) }
    }

    fn least(&self, unit: &str, measure: Measure) -> Stage {
        Stage { measure, unit: unit.to_owned(), goal: self.goal, offset: 0, divisor: LEAST }
    }

    fn at_rank(&self, rank: u32, divisor: i64) -> Stage {
        let unit = format!("students at their {} choice", ordinal(rank as usize + 1));
        self.sum(&unit, divisor, |place| (place.rank.above == rank).into())
    }

    /// The ranks that some option has, best first.
    fn ranks(&self) -> Vec<u32> {
        let mut ranks =
            Vec::from_iter(self.problem.options.iter().filter_map(|option| (option.choice as u32).checked_sub(1)));
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }
}
