//! Which solver answers questions of feasibility, and how often each of its layers has answered.

use crate::error::{Error, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backend {
    #[default]
    Microlp,
    #[cfg(feature = "highs")]
    Highs,
}

#[derive(Clone, Copy, Debug)]
pub enum Layer {
    Spare,
    Closed,
    Idle,
    Chain,
    Recall,
    Search,
    Prices,
    Sizes,
    Negotiation,
    Multipliers,
    Pricing,
    Ilp,
}

const LAYERS: [&str; 12] = [
    "spare seat",
    "closed project",
    "idle resource",
    "ejection chain",
    "earlier allocation",
    "cover search",
    "earlier prices",
    "prices by size",
    "negotiation",
    "multipliers",
    "branch and price",
    "ILP",
];

/// Answers by layer: no, then yes.
#[derive(Default)]
pub struct Counts([[u64; 2]; LAYERS.len()]);

impl Counts {
    pub fn answer(&mut self, layer: Layer, answer: bool) -> bool {
        self.0[layer as usize][usize::from(answer)] += 1;
        answer
    }
}

#[derive(Clone, Default)]
pub struct Solver {
    pub backend: Backend,
    /// Asks the ILP every question, as the paper does.
    pub plain: bool,
    /// Lets the ILP go on where `optimal`'s own search stops, as it did in the first release.
    pub exhaustive: bool,
    /// Searches for a plan in full after each closing of short projects, as the first two releases did.
    pub replans_in_full: bool,
    totals: Arc<[[AtomicU64; 2]; LAYERS.len()]>,
}

impl Solver {
    pub const NAMES: [&str; 4] = ["microlp", "highs", "plain-microlp", "plain-highs"];

    pub fn named(name: &str) -> Result<Self> {
        let backend = match name.strip_prefix("plain-").unwrap_or(name) {
            "microlp" | "plain" => Backend::Microlp,
            #[cfg(feature = "highs")]
            "highs" => Backend::Highs,
            #[cfg(not(feature = "highs"))]
            "highs" => {
                return Err(Error::new("this build of spr has no HiGHS")
                    .hint("build it with the feature `highs`, which needs cmake, a C++ compiler and libclang"));
            }
            _ => return Err(Error::unknown("solver", name, &Self::NAMES)),
        };
        Ok(Self { backend, plain: name.starts_with("plain"), ..Self::default() })
    }

    /// Whether the ILP is to take up what a search leaves open. Only HiGHS is likely to do better.
    pub fn wants_ilp(&self) -> bool {
        self.plain || self.exhaustive || self.backend != Backend::Microlp
    }

    pub fn add(&self, counts: &Counts) {
        for (total, &count) in self.totals.iter().flatten().zip(counts.0.iter().flatten()) {
            if count > 0 {
                total.fetch_add(count, Relaxed);
            }
        }
    }

    /// Each layer's name with the questions that it answered yes and no.
    pub fn stats(&self) -> impl Iterator<Item = (&'static str, u64, u64)> {
        LAYERS.iter().zip(self.totals.iter()).map(|(&name, [no, yes])| (name, yes.load(Relaxed), no.load(Relaxed)))
    }
}
