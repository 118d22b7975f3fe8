//! Scripts and policies, run from Rust.

use super::{Market, Outcome, Run};
use crate::error::Result;
use crate::model;
use crate::runtime::{Options, Runtime, Stream};
use crate::source::Source;
use std::sync::Arc;
use std::time::Duration;

/// Runs scripts and policies. It keeps what scripts declare, and stays on the thread that made it.
///
/// A script that recurses deeply needs more stack than a spawned thread has by default; 64 MiB is enough.
pub struct Engine(Runtime);

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// An engine with the built-in policies, which discards what scripts print.
    pub fn new() -> Self {
        Self(Runtime::new(Options::default()))
    }

    /// Sends each text that a script prints to `print`.
    pub fn on_print(&mut self, print: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        let console = move |stream, text: &str| {
            if stream == Stream::Result {
                print(text);
            }
        };
        self.0.options().console = Some(Arc::new(console));
        self
    }

    /// Bounds each later call, which then fails as [`ErrorKind::Undecided`](crate::ErrorKind::Undecided).
    pub fn time_limit(&mut self, limit: Duration) -> &mut Self {
        self.0.options().solver.limit = Some(limit);
        self
    }

    /// Adds a primitive from outcome to outcome, for use as in `allocate by name;`.
    ///
    /// Its reads of students' lists count towards `ensure strategyproof`, if it makes them on the
    /// calling thread.
    pub fn register_step(
        &mut self,
        name: &str,
        step: impl Fn(&Outcome) -> Result<Outcome> + Send + Sync + 'static,
    ) -> &mut Self {
        let step = move |outcome: &model::Outcome| step(&Outcome(outcome.clone())).map(|next| next.0);
        self.0.options().steps.push((name.to_owned(), Arc::new(step)));
        self.0.refresh();
        self
    }

    /// Runs `.spr` text. Errors call it by `name`, and its paths are relative to the working folder.
    pub fn run_script(&mut self, name: &str, text: &str) -> Result<()> {
        self.0.run(&Source::new(name, text), None)
    }

    /// Runs a policy that is built in, that a script has declared, or that is in a `.spr` file.
    pub fn run(&self, market: &Market, run: &Run) -> Result<Outcome> {
        let start = model::Outcome::start(&market.0, run.seed.clone(), run.order.clone())?;
        self.0.run_policy(&self.0.policy(&run.policy)?, &start, &run.parameters).map(Outcome)
    }
}
