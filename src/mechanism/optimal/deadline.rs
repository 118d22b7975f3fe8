//! The one test by which every loop of `optimal` stops early.

use crate::error::Result;
use crate::feasibility::Solver;

/// Fails after Ctrl-C, or once the time limit has passed.
pub fn check(solver: &Solver) -> Result<()> {
    crate::activity::poll()?;
    solver.require_time()
}
