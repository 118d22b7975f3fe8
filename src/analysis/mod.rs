//! Judging outcomes and policies. Nothing here shares logic with the mechanisms that it judges.

pub mod advice;
pub mod audit;
mod blocking;
mod check;
mod claims;
pub mod comparison;
pub mod diff;
mod envy;
mod explain;
mod faults;
mod loads;
mod metrics;
mod oddities;
mod outcomes;
mod pareto;
mod priorities;
mod resource_efficiency;
mod shrink;
mod split;
mod strong_claims;
mod unplaced;
mod waiting;
mod witness;

pub use check::{Property, Report, check, check_one};
pub use envy::unexplained_envy;
pub use explain::{describe_steps, explain, letters, resource_names};
pub use faults::{Fault, faults, without_allocation};
pub use loads::{Load, Loads};
pub use metrics::{Metrics, metrics};
pub use oddities::oddities;
pub use outcomes::outcomes;
pub use shrink::shrink;
pub use split::{Group, Split};
pub use unplaced::{Unplaced, unplaced};
pub use waiting::{Queue, ignores_lines, queues, waiting_order};
pub use witness::Finding;
#[cfg(test)]
pub use witness::Witness;
