//! `spr explain`.

use super::market::MarketArguments;
use super::options::{Lottery, PolicyChoice, files, noting};
use super::procedure::ProcedureArguments;
use super::{Status, console};
use crate::error::{Result, bail};
use crate::formats::SavedOutcome;
use crate::model::Outcome;
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  spr explain market.yaml Ben --outcome outcome.json
  spr explain market.yaml Ben Robotics \"Room 2\" --policy sd --seed 42")]
pub struct Arguments {
    /// Explain this saved outcome, instead of running a policy
    #[arg(long, value_name = "FILE")]
    outcome: Option<PathBuf>,
    #[command(flatten)]
    policy: PolicyChoice,
    #[command(flatten)]
    lottery: Lottery,
    /// Also tell the run step by step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    procedure: ProcedureArguments,
    #[command(flatten)]
    market: MarketArguments,
    /// Students, projects or resources
    #[arg(value_name = "NAME", help_heading = None)]
    names: Vec<String>,
}

fn with_history(saved: Outcome, runtime: &Runtime) -> Result<Outcome> {
    Ok(runtime.with_history(&saved)?.unwrap_or_else(|| {
        console::note("the file records no run to repeat, so only its final state is explained");
        saved
    }))
}

impl Arguments {
    pub fn run(mut self, runtime: &Runtime) -> Result<Status> {
        self.names.splice(..0, self.market.surplus_name());
        let market = self.market.read(runtime)?;
        if self.names.is_empty() && !self.trace {
            bail!("name a student, project or resource to explain");
        }
        let outcome = match &self.outcome {
            Some(_) if self.policy.is_given() || self.lottery.is_given() || self.procedure.is_given() => {
                bail!("an --outcome has its own policy, parameters, seed and order")
            }
            Some(path) => with_history(
                noting(|notes| {
                    let saved = SavedOutcome::read(&files(runtime), path, notes)?;
                    saved.open(&saved.market_as_read(&market, notes), notes)
                })?,
                runtime,
            )?,
            None => {
                let ((policy, parameters), start) =
                    (self.policy.read_for(runtime, &market)?, self.lottery.start(runtime, &market)?);
                let start = self.procedure.apply(runtime, start)?;
                runtime.run_policy(&policy, &start, &parameters).inspect(|_| self.lottery.note_default(&start))?
            }
        };
        let solver = runtime.options().solver.restarted();
        let trace = self.trace.then(|| Ok(crate::analysis::describe_steps(&outcome, 0).join("\n")));
        let parts =
            trace.into_iter().chain(self.names.iter().map(|name| crate::analysis::explain(&outcome, name, &solver)));
        console::print(&parts.collect::<Result<Vec<_>>>()?.join("\n\n"));
        Ok(Status::Done)
    }
}
