//! Scripts and policies, run from Rust.

use super::{Market, Outcome, Run};
use crate::api::{MatchOptions, Script, ScriptOptions, Session};
use crate::context::{Activity, Context, Stream};
use crate::error::{Error, ErrorKind, Result};
use crate::model;
use std::sync::Arc;
use std::time::Duration;

/// Runs scripts and policies. It keeps what scripts declare, and stays on the thread that made it.
///
/// A script that recurses deeply needs more stack than a spawned thread has by default; 64 MiB is enough.
pub struct Engine(Session);

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// An engine with the built-in policies, which discards what scripts print.
    pub fn new() -> Self {
        Self(Session::new(Context::default()))
    }

    /// Sends each text that a script prints to `print`.
    pub fn on_print(&mut self, print: impl Fn(&str) + Send + Sync + 'static) -> &mut Self {
        let console = move |stream, text: &str| {
            if stream == Stream::Result {
                print(text);
            }
        };
        self.0.context_mut().listen(Arc::new(console));
        self
    }

    /// Bounds each later call, which then fails as [`ErrorKind::Undecided`].
    pub fn time_limit(&mut self, limit: Duration) -> &mut Self {
        self.0.context_mut().set_time_limit(Some(limit));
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
        let step = move |outcome: &model::Outcome| step(&Outcome::new(outcome.clone())).map(|next| next.inner);
        self.0.runtime.options().steps.push((name.to_owned(), Arc::new(step)));
        self.0.runtime.refresh();
        self
    }

    /// Runs `.spr` text. Errors call it by `name`, and its paths are relative to the working folder.
    pub fn run_script(&mut self, name: &str, text: &str) -> Result<()> {
        let script = Script::Text { name: name.to_owned(), code: text.to_owned() };
        match self.0.run_script(&script, &ScriptOptions::default())?.value.status {
            0 => Ok(()),
            status => Err(Error::of_kind(ErrorKind::Property, format!("{name} ended with `exit({status})`"))),
        }
    }

    /// Runs a policy that is built in, that a script has declared, or that is in a `.spr` file.
    pub fn run(&self, market: &Market, run: &Run) -> Result<Outcome> {
        let matched = self.0.match_market(&market.inner, &MatchOptions { run: run.0.clone(), ..Default::default() })?;
        Ok(Outcome { inner: matched.value, notes: matched.notes })
    }

    /// A handle by which another thread can stop this engine's work.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.0.context().activity)
    }
}

/// Stops the work of one [`Engine`], and of no other.
#[derive(Clone)]
pub struct Canceller(Arc<Activity>);

impl Canceller {
    /// Makes the running call and all later ones fail as [`ErrorKind::Interrupted`].
    pub fn cancel(&self) {
        self.0.cancel();
    }

    /// Lets the engine work again.
    pub fn resume(&self) {
        self.0.resume();
    }
}
