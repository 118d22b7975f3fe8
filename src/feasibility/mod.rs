//! Can these head counts be seated? The question is strongly NP-complete, so cheap exact layers
//! answer first and the ILP last. A yes always comes with an allocation, and a no with a proof.
//!
//! Layers give up after a fixed amount of work, never after a time, so that the allocation found
//! is the same on every run. Only the deadline looks at a clock, and it ends in "undecided".

mod allowance;
mod bisection;
mod branch_and_price;
mod covers;
mod ejection_chain;
mod formulation;
mod ilp;
mod knapsack;
mod layers;
mod multipliers;
mod negotiation;
mod part;
mod price_proof;
mod problem;
mod region;
mod resource_rules;
mod rows;
mod seating;
mod simplex;
mod size_bound;
#[cfg(test)]
mod tests;

pub use allowance::Heeded;
pub use formulation::{Placements, can_meet_min_loads};
pub use ilp::{Answer, Program};
pub use rows::{Sum, Variable};
pub use seating::Seating;
