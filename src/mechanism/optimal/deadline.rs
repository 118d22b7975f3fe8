//! The one test by which every loop of `optimal` stops early.

use crate::context::Context;
use crate::error::Result;

/// Fails after Ctrl-C, or once the time limit has passed.
pub fn check(context: &Context) -> Result<()> {
    context.require_time()
}
