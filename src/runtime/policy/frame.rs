//! The policies that are running on this thread.

use crate::model::{Outcome, StudentId};
use crate::runtime::host::catalog::Policy;
use crate::runtime::host::values::Generator;
use crate::source::Span;
use indexmap::IndexMap;
use rhai::Dynamic;
use std::cell::RefCell;

/// A policy that is running.
pub struct Frame {
    pub policy: Policy,
    pub start: Outcome,
    pub outcome: Outcome,
    /// The index of the step that is running.
    pub step: usize,
    /// For each loop that is running, the passes that it has begun.
    pub passes: Vec<usize>,
    pub given: IndexMap<String, Dynamic>,
    pub bound: IndexMap<String, Dynamic>,
    /// The group of the `match` step that is running.
    pub group: Option<Vec<StudentId>>,
    /// Why the guarantee is not established, and where.
    pub doubt: Option<(String, Option<Span>)>,
    /// The run's own random numbers, once asked for.
    pub random: Option<Generator>,
    /// Whether `ensure` is heeded.
    pub ensures: bool,
}

thread_local! {
    /// Outermost first.
    static FRAMES: RefCell<Vec<Frame>> = const { RefCell::new(Vec::new()) };
}

/// Runs a policy in its frame, and gives the frame as the policy left it.
pub fn within<T>(frame: Frame, policy: impl FnOnce() -> T) -> (T, Frame) {
    FRAMES.with_borrow_mut(|frames| frames.push(frame));
    let result = policy();
    (result, FRAMES.with_borrow_mut(Vec::pop).expect("the frame was pushed above"))
}

/// Works on the innermost policy's frame, if one is running. `work` must not call back into scripts.
pub fn innermost<T>(work: impl FnOnce(&mut Frame) -> T) -> Option<T> {
    FRAMES.with_borrow_mut(|frames| frames.last_mut().map(work))
}

pub fn is_in_policy() -> bool {
    innermost(|_| ()).is_some()
}
