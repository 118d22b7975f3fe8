//! How an outcome was made: all that is needed to make it again.

use super::{Instance, Key, Owner};
use indexmap::IndexMap;
use std::sync::Arc;

/// Whether a run is strategyproof by construction. The text says why not, or for whom.
#[derive(Clone, Debug, PartialEq)]
pub enum Guarantee {
    Holds,
    /// It holds for the students whom the text describes.
    HoldsIf(String),
    Lost(String),
    NotEstablished(String),
    /// The policy's steps are sound, but the market or a flag voids the argument.
    Voided(String),
}

impl Guarantee {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds | Self::HoldsIf(_))
    }

    pub fn status(&self) -> &'static str {
        match self {
            Self::Holds | Self::HoldsIf(_) => "holds",
            Self::Lost(_) => "lost",
            Self::NotEstablished(_) | Self::Voided(_) => "not established",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Holds => None,
            Self::HoldsIf(reason) | Self::Lost(reason) | Self::NotEstablished(reason) | Self::Voided(reason) => {
                Some(reason)
            }
        }
    }
}

/// How far `optimal` got: for each goal its value, and what no result can beat.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Optimum {
    pub proven: bool,
    pub value: Vec<serde_json::Value>,
    pub bound: Vec<serde_json::Value>,
}

impl Optimum {
    /// How far the bound is from the value, in the first goal that is not proven.
    pub fn gap(&self) -> Option<f64> {
        fn first_difference(values: &[serde_json::Value], bounds: &[serde_json::Value]) -> Option<f64> {
            values.iter().zip(bounds).find_map(|(value, bound)| match value.as_array().zip(bound.as_array()) {
                Some((values, bounds)) => first_difference(values, bounds),
                None => Some((value.as_f64()? - bound.as_f64()?).abs()).filter(|&gap| gap > 0.0),
            })
        }
        // Points have at most six decimals, so further ones are the noise of subtracting.
        first_difference(&self.value, &self.bound).filter(|_| !self.proven).map(|gap| (gap * 1e6).round() / 1e6)
    }
}

/// The declarations that a policy needs, as `.spr` text.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct PolicySource {
    pub text: String,
    /// What `text` imports, by the names that it uses.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub imports: IndexMap<String, String>,
}

/// The attributes on which a run depends, and the hash of their values.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct AttributesRead {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    students: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    projects: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    resources: Vec<String>,
    pub sha256: String,
}

impl AttributesRead {
    /// `None` if the market has none of the `keys`.
    pub fn new(instance: &Instance, mut keys: Vec<Key>) -> Option<Self> {
        keys.retain(|(owner, key)| instance.attributes().of(*owner).contains_key(key));
        keys.sort();
        keys.dedup();
        let [students, projects, resources] =
            Owner::ALL.map(|owner| keys.iter().filter(|key| key.0 == owner).map(|key| key.1.clone()).collect());
        (!keys.is_empty()).then(|| Self {
            students,
            projects,
            resources,
            sha256: instance.attribute_fingerprint(&keys),
        })
    }

    pub fn keys(&self) -> Vec<Key> {
        let all = Owner::ALL.into_iter().zip([&self.students, &self.projects, &self.resources]);
        all.flat_map(|(owner, keys)| keys.iter().map(move |key| (owner, key.clone()))).collect()
    }
}

/// What a stored outcome says of itself, which verifying holds it to.
#[derive(Clone, Debug, Default)]
pub struct Stated {
    pub instance_sha256: Option<String>,
    pub metrics: Option<serde_json::Value>,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub policy: String,
    pub parameters: IndexMap<String, serde_json::Value>,
    /// Absent when the run cannot be repeated from a file: a closure took part, or it began midway.
    pub source: Option<Arc<PolicySource>>,
    pub guarantee: Guarantee,
    pub attributes: Option<AttributesRead>,
    pub version: String,
    /// What the reader must know, such as the gap left by a time limit.
    pub notes: Vec<String>,
    /// Empty unless the outcome was read from a file.
    pub stated: Stated,
}
