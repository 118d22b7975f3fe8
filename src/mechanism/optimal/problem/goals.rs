//! What "best" means: the goals as the user names them.

use crate::error::{Error, Result, bail};
use crate::model::{Limit, Outcome, ProjectId, StudentId};
use hashbrown::HashMap;
use std::sync::Arc;

/// Points are counted in millionths at the finest.
const MOST_DECIMALS: u32 = 6;
/// With more points than this for one place, the sum over a large market could overflow.
const MOST_POINTS: f64 = 1e11;
/// A scaled number this close to a whole one is taken as whole, since it came through floating point.
const ROUNDING_ERROR: f64 = 1e-7;

#[derive(Clone, Default)]
pub struct Objective {
    pub goals: Vec<Goal>,
    /// Whether justified envy among these students is forbidden.
    pub fair: bool,
    /// They hold beside those of the market.
    pub limits: Vec<Limit>,
}

#[derive(Clone, PartialEq)]
pub enum Goal {
    Matched,
    Borda,
    /// Most matched, then most first choices, then most second choices, and so on.
    Greedy,
    /// Most matched, then fewest last choices, then fewest second last, and so on.
    Generous,
    RankSum,
    SquaredRanks,
    WorstRank,
    EvenPlaces,
    EvenProjects,
    EvenLoads,
    FewestMoves,
    Cost,
    Points {
        /// Whole points for each place that a student has or could get.
        table: Arc<HashMap<(StudentId, ProjectId), i64>>,
        /// How many of them make one of the user's.
        scale: i64,
    },
}

impl Goal {
    const NAMED: [(&str, Self); 12] = [
        ("matched", Self::Matched),
        ("borda", Self::Borda),
        ("greedy", Self::Greedy),
        ("generous", Self::Generous),
        ("rank_sum", Self::RankSum),
        ("squared_ranks", Self::SquaredRanks),
        ("even_places", Self::EvenPlaces),
        ("worst_rank", Self::WorstRank),
        ("even_projects", Self::EvenProjects),
        ("even_loads", Self::EvenLoads),
        ("fewest_moves", Self::FewestMoves),
        ("cost", Self::Cost),
    ];

    pub fn named(name: &str) -> Result<Self> {
        match Self::NAMED.into_iter().find(|(known, _)| *known == name) {
            Some((_, goal)) => Ok(goal),
            None => Err(Error::unknown("objective", name, &Self::NAMED.map(|(known, _)| known))),
        }
    }

    /// Asks for the points of every place that one of the students could get, and of those that others have.
    pub fn of_points(
        outcome: &Outcome,
        students: &[StudentId],
        mut points: impl FnMut(StudentId, ProjectId) -> Result<f64>,
    ) -> Result<Self> {
        let queue = outcome.queue(students)?;
        let applicants = outcome.instance.lists_of(&queue).applicants(queue.iter().copied());
        let seats = applicants.flat_map(|applicant| applicant.options()).flat_map(|option| option.seats());
        let possible = seats.map(|(student, contract)| (student, contract.project));
        let mut given = HashMap::new();
        for (student, project) in possible.chain(outcome.all_places()) {
            if !given.contains_key(&(student, project)) {
                given.insert((student, project), points(student, project)?);
            }
        }
        let is_whole = |number: f64| (number - number.round()).abs() < ROUNDING_ERROR;
        let mut scales = (0..MOST_DECIMALS).map(|power| 10i64.pow(power));
        let scale = scales.find(|&scale| given.values().all(|points| is_whole(points * scale as f64)));
        let scale = scale.unwrap_or(10i64.pow(MOST_DECIMALS));
        if given.values().any(|points| points.is_nan() || points.abs() * scale as f64 > MOST_POINTS) {
            bail!("points must be numbers of at most 11 digits, counting up to {MOST_DECIMALS} decimals");
        }
        let table = given.into_iter().map(|(place, points)| (place, (points * scale as f64).round() as i64));
        Ok(Self::Points { table: Arc::new(table.collect()), scale })
    }

    /// Whether an empty matching would meet it best.
    pub fn needs_matched_first(&self) -> bool {
        matches!(
            self,
            Self::RankSum
                | Self::SquaredRanks
                | Self::WorstRank
                | Self::EvenProjects
                | Self::EvenLoads
                | Self::FewestMoves
                | Self::Cost
        )
    }
}
