//! The options for what is done around a policy.

use super::options::{files, noting};
use crate::error::Result;
use crate::formats::SavedOutcome;
use crate::model::{Moves, Outcome, Procedure, Round};
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Later rounds and leftovers")]
pub struct ProcedureArguments {
    /// Start from this earlier outcome: those placed keep their places, and newcomers apply
    #[arg(long, value_name = "OUTCOME")]
    from: Option<PathBuf>,
    /// Whether those placed may move up to a project that they list higher [default: up]
    #[arg(long, requires = "from", value_parser = Moves::NAMES)]
    moves: Option<String>,
    /// Let the resources of the earlier outcome move
    #[arg(long, requires = "from")]
    reallocate: bool,
    /// Give each unmatched student the emptiest project that can take them, although they did not list it
    #[arg(long)]
    fill: bool,
}

impl ProcedureArguments {
    pub fn is_given(&self) -> bool {
        self.from.is_some() || self.fill
    }

    pub fn apply(&self, runtime: &Runtime, start: Outcome) -> Result<Outcome> {
        if !self.is_given() {
            return Ok(start);
        }
        let round = |path: &PathBuf| {
            noting(|notes| {
                let mut earlier = SavedOutcome::read(&files(runtime), path, notes)?.by_name(notes)?;
                earlier.allocation.retain(|_| !self.reallocate);
                let moves = Moves::named(self.moves.as_deref().unwrap_or("up"))?;
                Round::new(&start.instance, &earlier, moves, notes).map_err(|error| error.within(path.display()))
            })
        };
        let procedure =
            Procedure { round: self.from.as_ref().map(round).transpose()?.map(Into::into), fill: self.fill };
        Outcome::start_under(&start.instance, start.order.seed.clone(), start.order.basis.clone(), procedure)
    }
}
