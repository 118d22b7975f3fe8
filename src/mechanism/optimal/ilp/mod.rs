//! The whole problem as an integer linear program.
//!
//! **Problem.** All that the flow and the search cannot keep: fairness, limits that overlap or span several projects,
//! and goals that cannot be weighed into one score.
//!
//! **Guarantee.** Each solution is verified in whole numbers. Its optimality is the word of the ILP solver.
//!
//! **Cost.** One program for each stage, and one for each small group of applicants in the choice among optima. It
//! stops on the clock.

mod formulation;
mod stages;

pub use formulation::Model;
