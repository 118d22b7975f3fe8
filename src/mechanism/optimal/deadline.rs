//! The one test by which every loop of `optimal` stops early.
//!
//! A run that the clock stops must not be worse than the simple policies, so these have to run before it is too late.
//! The test therefore pauses the work once, when a part of the time has passed, and lets them run. Their results are
//! only kept for the end, so the pause does not change what the work finds.

use crate::context::Context;
use crate::error::Result;
use std::cell::Cell;
use std::time::{Duration, Instant};

/// The pause comes after one part in this of the time, and lasts at most as long.
const PARTS: u32 = 3;
/// An outside solver may give up this long before its time is over.
const EARLY_STOP: Duration = Duration::from_millis(100);

/// Whether work that has ended undecided did so for lack of time.
pub fn is_time_up(context: &Context) -> bool {
    context.clock().left() <= EARLY_STOP
}

pub struct Deadline<'d> {
    pub context: &'d Context,
    pause_at: Cell<Option<Instant>>,
    during_pause: &'d dyn Fn(&Context) -> Result<()>,
}

impl<'d> Deadline<'d> {
    pub fn new(context: &'d Context, during_pause: &'d dyn Fn(&Context) -> Result<()>) -> Self {
        Self { context, pause_at: Cell::new(Some(Instant::now() + context.clock().left() / PARTS)), during_pause }
    }

    pub fn without_pause(context: &'d Context) -> Self {
        Self { context, pause_at: Cell::new(None), during_pause: &|_| Ok(()) }
    }

    /// Fails after Ctrl-C, or once the time limit has passed.
    pub fn check(&self) -> Result<()> {
        if self.pause_at.get().is_some_and(|moment| Instant::now() >= moment) {
            self.pause_at.set(None);
            let mut shorter = self.context.clone();
            shorter.set_time_limit(Some(self.context.clock().left() / (PARTS - 1)));
            (self.during_pause)(&shorter.restarted())?;
        }
        self.context.require_time()
    }
}

#[test]
fn the_pause_comes_once_and_before_the_work_is_stopped() {
    let mut context = Context::default();
    context.set_time_limit(Some(Duration::ZERO));
    let context = context.restarted();
    let pauses = Cell::new(0);
    let count = |_: &Context| {
        pauses.set(pauses.get() + 1);
        Ok(())
    };
    let deadline = Deadline::new(&context, &count);
    while deadline.check().is_ok() {}
    assert!(deadline.check().is_err());
    assert_eq!(pauses.get(), 1);
}
