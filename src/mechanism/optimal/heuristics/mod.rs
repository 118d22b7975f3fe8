//! Heuristics for side constraints.
//!
//! **Problem.** The flow or the search has found a solution that breaks a side constraint. Find a good one that keeps
//! them all, at a cost that grows about as the market does.
//!
//! **Guarantee.** None. Each result is checked against every constraint before it becomes the incumbent.
//!
//! **Cost.** A few flows for limits. For fairness, runs of deferred acceptance up to a fixed amount of work.
//!
//! **Source.** Raising cutoffs until all upper bounds hold is the algorithm of Kamada and Kojima, "Fair matching under
//! constraints: theory and applications". Diving is the usual heuristic of integer programming, here on a flow.

mod ceilings;
mod fair;
mod pricing;
mod repair;

pub use fair::seek_fair;
pub use pricing::priced_score;
pub use repair::{dive, repair_greedily};
