//! Minimum-cost flow.
//!
//! **Problem.** Place the single students, and the resources that seat one, once the *design* is fixed. The design is
//! all that a flow cannot decide: where larger resources go, which projects with a minimum run, and what teams take.
//!
//! **Guarantee.** Exact, in whole numbers. A problem that has no design decisions is solved completely.
//!
//! **Cost.** One shortest-path search for each distinct path length, or for each unit of flow once few are left. After
//! a small change to the design, a few short searches restore the optimum.
//!
//! **Source.** Successive shortest paths and the primal-dual method, in Ahuja, Magnanti and Orlin, *Network Flows*
//! (1993), chapter 9.

mod arcs;
mod cycles;
mod network;
mod stages;
mod transport;

pub use stages::{best_within, improve_within_design, solve, transport_for};
pub use transport::{Decision, Design, Transport};
