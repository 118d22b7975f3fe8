//! Numbers that sum up an outcome.

use super::envy;
use crate::model::Outcome;
use serde::Serialize;

/// How well an outcome serves the students.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Students with a project.
    pub matched: usize,
    /// Students without one.
    pub unmatched: usize,
    /// The mean of `|P| − i + 1` for an i-th choice, and of 0 for the unmatched.
    pub borda: f64,
    /// The share of unordered pairs of students with no justified envy either way.
    pub envy_free_pairs: f64,
    /// Students with justified envy.
    pub envious_students: usize,
    /// The most students whom one student envies.
    pub most_envied: usize,
    /// Seats that the allocation gives and nobody takes.
    pub empty_seats: u64,
    /// Students at their first choice, their second, and so on to the worst that anybody got.
    pub rank_profile: Vec<usize>,
}

pub fn metrics(outcome: &Outcome) -> Metrics {
    let (instance, envy) = (&outcome.instance, envy::measure(outcome));
    let (lists, students) = (instance.all_lists(), instance.students.len());
    let mut rank_profile = vec![];
    for rank in instance.students.ids().filter_map(|student| lists.rank(student, outcome.project_of(student))) {
        rank_profile.resize(rank_profile.len().max(rank as usize + 1), 0);
        rank_profile[rank as usize] += 1;
    }
    let points: usize =
        rank_profile.iter().enumerate().map(|(rank, count)| count * (instance.projects.len() - rank)).sum();
    let matched = instance.projects.ids().map(|project| outcome.head_count(project) as usize).sum();
    let pairs = students as u64 * students.saturating_sub(1) as u64 / 2;
    Metrics {
        matched,
        unmatched: students - matched,
        borda: points as f64 / students.max(1) as f64,
        envy_free_pairs: if pairs == 0 { 1.0 } else { (pairs - envy.pairs) as f64 / pairs as f64 },
        envious_students: envy.envious_students,
        most_envied: envy.most_envied,
        empty_seats: instance.projects.ids().map(|project| outcome.empty_seats(project)).fold(0, u64::saturating_add),
        rank_profile,
    }
}
