//! Instances and outcomes, over dense ids. Names are kept at the edge.

mod allocation;
mod applicant_rankings;
mod attributes;
mod draft;
#[cfg(test)]
mod edit;
mod fingerprint;
mod ids;
mod instance;
mod names;
mod network;
mod order;
mod outcome;
mod preferences;
mod ranking;
pub mod reads;
mod record;
mod revision;
mod selection;
mod shared_vec;
mod step;
mod tiers;

pub use allocation::Allocation;
pub use attributes::{Attribute, Attributes, Datum, Exposure, Key, Owner};
pub use draft::{Draft, Entry, Mention, Place, whole_number};
#[cfg(test)]
pub use edit::Edit;
pub use ids::{Id, KindId, ProjectId, RankingId, ResourceId, StudentId};
pub use instance::{Facts, Instance, Kind, Project};
pub use names::Names;
pub use network::{Component, Edge, Network};
pub use order::{Basis, Order, Seed};
pub use outcome::Outcome;
pub use preferences::{Choice, Contract, Lists, Preferences};
pub use ranking::Ranking;
pub use record::{AttributesRead, Guarantee, PolicySource, Record};
pub use revision::{Revision, Tiers};
pub use selection::{Reserve, Selection, Ties};
pub use step::{Action, Mechanism, Step, Tally};
