//! How an outcome was made: all that is needed to make it again.

use indexmap::IndexMap;
use std::sync::Arc;

/// Whether a run is strategyproof by construction. The text says why not.
#[derive(Clone, Debug, PartialEq)]
pub enum Guarantee {
    Holds,
    Lost(String),
    NotEstablished(String),
    /// The policy's steps are sound, but the market or a flag voids the argument.
    Voided(String),
}

impl Guarantee {
    pub fn status(&self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Lost(_) => "lost",
            Self::NotEstablished(_) | Self::Voided(_) => "not established",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Holds => None,
            Self::Lost(reason) | Self::NotEstablished(reason) | Self::Voided(reason) => Some(reason),
        }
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

#[derive(Clone, Debug)]
pub struct Record {
    pub policy: String,
    pub parameters: IndexMap<String, serde_json::Value>,
    /// Absent when the run cannot be repeated from a file: a closure took part, or it began midway.
    pub source: Option<Arc<PolicySource>>,
    pub guarantee: Guarantee,
    pub version: String,
    /// What the reader must know, such as the gap left by a time limit.
    pub notes: Vec<String>,
}
