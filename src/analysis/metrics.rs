//! Numbers that sum up an outcome.

use super::{Spread, blocking, envy_counts};
use crate::model::Outcome;
use serde::Serialize;

/// How well an outcome serves the students.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Students with a project. Where a student may have several, it counts the places.
    pub matched: usize,
    /// Students without any.
    pub unmatched: usize,
    /// The mean of `|P| − i + 1` for an i-th choice, and of 0 for the unmatched.
    pub borda: f64,
    /// The share of unordered pairs of students with no justified envy either way.
    pub envy_free_pairs: f64,
    /// Students with justified envy. Here and in the two beside it, teams envy nobody: see `blocking_teams`.
    pub envious_students: usize,
    /// The most students whom one student envies.
    pub most_envied: usize,
    /// Seats that the allocation gives and nobody takes, at projects that were not closed.
    pub empty_seats: u64,
    /// Students at their first choice, their second, and so on to the worst that anybody got.
    pub rank_profile: Vec<usize>,
    /// The sum of the matched students' choice numbers. That of an unlisted place is 1 plus the list's length.
    pub rank_sum: u64,
    /// Matched students whose place is not on their list: held, assigned or filled in.
    #[serde(skip_serializing_if = "is_zero")]
    pub unlisted: usize,
    /// In a market with teams, the teams and single students who block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocking_teams: Option<u64>,
    /// In a market with costs or a budget, what the allocated resources cost.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_possible")]
    pub cost: Option<f64>,
    /// In a market with several places, how evenly they were spread.
    #[serde(flatten)]
    pub(crate) spread: Option<Spread>,
}

fn whole_if_possible<S: serde::Serializer>(number: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    match *number {
        Some(number) if number.fract() == 0.0 => serializer.serialize_i64(number as i64),
        other => other.serialize(serializer),
    }
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

pub fn metrics(outcome: &Outcome) -> Metrics {
    let (instance, envy) = (&outcome.instance, envy_counts::measure(outcome));
    let (lists, students) = (instance.all_lists(), instance.students.len());
    let (mut rank_profile, mut points, mut rank_sum, mut unlisted) = (vec![], 0, 0, 0);
    let placements = outcome.placements(lists);
    for rank in placements.iter().filter_map(|placement| placement.rank) {
        let above = rank.above as usize;
        rank_sum += above as u64 + 1;
        points += rank.points(instance.projects.len());
        unlisted += usize::from(!rank.is_listed);
        if rank.is_listed {
            rank_profile.resize(rank_profile.len().max(above + 1), 0);
            rank_profile[above] += 1;
        }
    }
    let closed: hashbrown::HashSet<_> = outcome.closed.iter().map(|closure| closure.project).collect();
    let has_blocks = instance.commitments.has_teams() && blocking::is_defined(outcome);
    let matched = instance.projects.ids().map(|project| outcome.head_count(project) as usize).sum();
    let pairs = students as u64 * students.saturating_sub(1) as u64 / 2;
    Metrics {
        matched,
        unmatched: placements.iter().filter(|placement| placement.project.is_none()).count(),
        spread: instance.has_several_places().then(|| Spread::new(outcome, &placements)),
        borda: points as f64 / students.max(1) as f64,
        envy_free_pairs: if pairs == 0 { 1.0 } else { (pairs - envy.pairs) as f64 / pairs as f64 },
        envious_students: envy.envious_students,
        most_envied: envy.most_envied,
        empty_seats: instance
            .projects
            .ids()
            .filter(|project| !closed.contains(project))
            .map(|project| outcome.empty_seats(project))
            .fold(0, u64::saturating_add),
        rank_profile,
        rank_sum,
        unlisted,
        cost: (instance.has_costs() && outcome.loaded() != Some(false)).then(|| outcome.allocation.spent().to_f64()),
        blocking_teams: has_blocks
            .then(|| blocking::stable(outcome, &Vec::from_iter(instance.students.ids())).count)
            .flatten(),
    }
}
