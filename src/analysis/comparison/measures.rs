//! The numbers kept from one run.

use crate::analysis::Metrics;
use crate::error::{Error, Result};
use serde_json::Value;

/// Each with its title, and whether it is a count.
const FIXED: [(&str, &str, bool); 7] = [
    ("borda", "Borda", false),
    ("envy_free_pairs", "envy-free pairs", false),
    ("matched", "matched", true),
    ("envious_students", "students with envy", true),
    ("most_envied", "most envied by one", true),
    ("empty_seats", "empty seats", true),
    ("claims", "claims", true),
];

/// One of the fixed metrics, or the students at one rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Metric(usize);

impl Metric {
    pub const BORDA: Self = Self(0);
    pub const ENVY_FREE_PAIRS: Self = Self(1);
    const CLAIMS: Self = Self(6);

    pub(super) fn all(claims: bool, ranks: usize) -> Vec<Self> {
        (0..FIXED.len() + ranks).map(Self).filter(|&metric| claims || metric != Self::CLAIMS).collect()
    }

    pub fn named(name: &str) -> Result<Self> {
        let rank = name.strip_prefix("rank_").and_then(|rank| rank.parse::<u32>().ok()?.checked_sub(1));
        let index = FIXED.iter().position(|fixed| fixed.0 == name).or(rank.map(|rank| FIXED.len() + rank as usize));
        let known: Vec<&str> = FIXED.iter().map(|fixed| fixed.0).chain(["rank_1"]).collect();
        index.map(Self).ok_or_else(|| Error::unknown("metric", name, &known))
    }

    /// The rank that it counts, from 1.
    pub fn rank(self) -> Option<usize> {
        self.0.checked_sub(FIXED.len()).map(|rank| rank + 1)
    }

    pub fn name(self) -> String {
        self.rank().map_or_else(|| FIXED[self.0].0.to_owned(), |rank| format!("rank_{rank}"))
    }

    pub fn title(self) -> String {
        self.rank().map_or_else(|| FIXED[self.0].1.to_owned(), |rank| format!("{} choice", crate::text::ordinal(rank)))
    }

    pub fn is_count(self) -> bool {
        FIXED.get(self.0).is_none_or(|fixed| fixed.2)
    }
}

#[derive(Clone, PartialEq)]
pub struct Measures(Vec<f64>);

impl Measures {
    pub fn new(metrics: &Metrics, claims: u64) -> Self {
        let counts = [metrics.matched, metrics.envious_students, metrics.most_envied].map(|count| count as f64);
        let mut values = vec![metrics.borda, metrics.envy_free_pairs];
        values.extend(counts.into_iter().chain([metrics.empty_seats as f64, claims as f64]));
        values.extend(metrics.rank_profile.iter().map(|&students| students as f64));
        Self(values)
    }

    pub fn get(&self, metric: Metric) -> f64 {
        self.0.get(metric.0).copied().unwrap_or(0.0)
    }

    pub(super) fn ranks(&self) -> usize {
        self.0.len() - FIXED.len()
    }

    pub(super) fn to_json(&self, metric: Metric) -> Value {
        if metric.is_count() { (self.get(metric) as u64).into() } else { self.get(metric).into() }
    }

    pub(super) fn from_json(row: &Value, claims: bool) -> Option<Self> {
        let read =
            |metric: Metric| if metric == Metric::CLAIMS && !claims { Some(0.0) } else { row[metric.name()].as_f64() };
        let mut values: Vec<f64> = (0..FIXED.len()).map(Metric).map(read).collect::<Option<_>>()?;
        values.extend((FIXED.len()..).map(Metric).map_while(read));
        Some(Self(values))
    }
}
