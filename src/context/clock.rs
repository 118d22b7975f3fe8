//! Time limits. Work that passes one ends as "undecided".

use super::Context;
use crate::error::{Error, ErrorKind, Result};
use std::time::{Duration, Instant};

/// The time that one question gets when the user sets no limit.
const PATIENCE: Duration = Duration::from_secs(60);
/// A longer limit could overflow the clock.
const LONGEST: Duration = Duration::from_secs(1 << 31);

#[derive(Clone, Copy, Default)]
pub(super) struct TimeLimit {
    pub limit: Option<Duration>,
    deadline: Option<Instant>,
}

impl TimeLimit {
    pub fn restarted(self) -> Self {
        Self { deadline: self.limit.map(|limit| Instant::now() + limit.min(LONGEST)), ..self }
    }

    pub fn bounded(self) -> Self {
        Self { deadline: Some(self.next_deadline()), ..self }
    }

    /// The deadline of a question that is asked now.
    pub fn next_deadline(self) -> Instant {
        self.deadline.unwrap_or_else(|| Instant::now() + self.limit.unwrap_or(PATIENCE).min(LONGEST))
    }

    pub fn is_overdue(self, grace: Duration) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline + grace)
    }

    pub fn exceeded(self) -> Error {
        let seconds = self.limit.unwrap_or(PATIENCE).as_secs_f64();
        Error::of_kind(ErrorKind::Undecided, format!("undecided: no answer within the time limit of {seconds} s"))
    }
}

/// The time left for one question.
#[derive(Clone, Copy)]
pub struct Clock<'a> {
    pub context: &'a Context,
    deadline: Instant,
}

impl<'a> Clock<'a> {
    pub(super) fn new(context: &'a Context, deadline: Instant) -> Self {
        Self { context, deadline }
    }

    pub fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Fails once the work is cancelled or the time is up.
    pub fn poll(&self) -> Result<()> {
        self.context.poll()?;
        if self.left().is_zero() { Err(self.context.out_of_time()) } else { Ok(()) }
    }
}
