//! Lagrangian relaxation.
//!
//! **Problem.** Bound the best score within a domain. The constraints that link projects are moved into the objective,
//! each with a multiplier. What remains is a knapsack problem for each project, which is solved exactly.
//!
//! **Guarantee.** Any multipliers give an upper bound. The best ones give a bound at least as tight as that of the
//! linear relaxation, but the search for them stops early. The multipliers are rounded to fixed point, and the bound
//! is computed in integers, so it has no rounding error.
//!
//! **Cost.** One step sorts each project's applicants and solves its knapsack problems by dynamic programming.
//!
//! **Source.** The multipliers move by the volume algorithm, a subgradient method that also estimates a fractional
//! solution: Barahona and Anbil, "The volume algorithm: producing primal solutions with a subgradient method" (2000).

mod dual;
mod intake;
mod purchase;
mod rows;
mod volume;

pub use rows::{Multipliers, initial_multipliers, quota_price};
pub use volume::{Fractional, Relaxation};

/// The value of what is infeasible. It is far below any true value, and two of them can be added without overflow.
const INFEASIBLE: i64 = -(1 << 61);
