//! The search over designs: branch and bound, with diving and simulated annealing as its heuristics.
//!
//! **Problem.** Decide what a flow cannot: where larger resources go, which projects with a minimum run, and what teams
//! take. This is NP-hard. A flow gives the value of each design, and the Lagrangian relaxation bounds each branch.
//!
//! **Guarantee.** The incumbent is feasible and the bound is valid at all times. A search that finishes is exact.
//! Side constraints are the exception: the bound holds with them, but the incumbent may break them.
//!
//! **Cost.** It stops after a fixed amount of work, and never by the clock, so that every machine gets the same result.
//!
//! **Source.** Branch and bound with a Lagrangian bound: Fisher, "The Lagrangian relaxation method for solving integer
//! programming problems" (1981). Annealing: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing" (1983).

mod branching;
mod heuristics;
mod moves;
mod rounding;
mod schedule;
mod stages;
mod tree;

pub use stages::{can_weigh_all, solve};
