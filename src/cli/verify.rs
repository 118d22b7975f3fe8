//! `spr verify`.

use super::market::OutcomeArguments;
use super::options::{files, noting};
use super::{Status, console};
use crate::error::Result;
use crate::formats::SavedOutcome;
use crate::runtime::Runtime;

#[derive(clap::Args)]
#[command(after_help = "The recorded policy runs with no access to files. The status is 1 if the result differs.

Example:
  spr verify market.yaml outcome.json")]
pub struct Arguments {
    #[command(flatten)]
    input: OutcomeArguments,
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let (market, path) = self.input.read(runtime)?;
        let saved = noting(|notes| SavedOutcome::read(&files(runtime), &path, notes))?;
        let market = noting(|notes| saved.market_as_read(&market, notes));
        let (outcome, own) = (noting(|notes| saved.open(&market, notes)), market.fingerprint());
        let verification = outcome.and_then(|outcome| runtime.verify(&outcome, saved.metrics()?));
        if let Some(other) = saved.fingerprint().filter(|&other| other != own) {
            console::print(&format!(
                "Not confirmed: the outcome is of another market.\nIt records the SHA-256 {other},\nand this market has {own}."
            ));
            verification
                .iter()
                .filter(|repeated| repeated.blocks.len() > 1)
                .for_each(|repeated| console::show(&repeated.blocks[1..]));
            return Ok(Status::Unmet);
        }
        let verification = verification?;
        console::show(&verification.blocks);
        Ok(if verification.confirmed { Status::Done } else { Status::Unmet })
    }
}
