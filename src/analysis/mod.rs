//! Judging outcomes and policies. Nothing here shares logic with the mechanisms that it judges.

mod check;
mod claims;
mod envy;
mod metrics;
mod pareto;
mod resource_efficiency;
mod strong_claims;
mod witness;

pub use check::{Property, Report, check};
pub use metrics::{Metrics, metrics};
pub use witness::{Finding, Witness};
