//! `spr explain`.

use super::market::MarketArguments;
use super::options::{Lottery, PolicyChoice, deliver, deliver_csv, files, noting};
use super::procedure::ProcedureArguments;
use super::{Status, console};
use crate::analysis::{Property, check_one, without_allocation};
use crate::error::{Error, Result, bail};
use crate::formats::{self, Format, SavedOutcome};
use crate::model::{Instance, Outcome};
use crate::report::export;
use crate::runtime::Runtime;
use crate::text::{printable, printable_lines};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  spr explain market.yaml Ben --outcome outcome.json
  spr explain market.yaml Ben Robotics \"Room 2\" --policy sd --seed 42
  spr explain market.xlsx --outcome outcome.json --all --attributes email --out letters.xlsx")]
pub struct Arguments {
    /// Explain this saved outcome, instead of running a policy
    #[arg(long, value_name = "FILE")]
    outcome: Option<PathBuf>,
    /// Write a letter to each student, as a row for a mail merge; it names no other student
    #[arg(long, conflicts_with = "trace")]
    all: bool,
    /// Write the letters to a .csv or .xlsx file
    #[arg(long, value_name = "FILE", requires = "all")]
    out: Option<PathBuf>,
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
    /// Students, projects or resources: a name, a title, a code, or a unique start of one
    #[arg(value_name = "NAME", help_heading = None)]
    names: Vec<String>,
}

fn with_history(saved: Outcome, runtime: &Runtime) -> Result<Outcome> {
    Ok(runtime.with_history(&saved)?.unwrap_or_else(|| {
        console::note("the file records no run to repeat, so only its final state is explained");
        saved
    }))
}

fn write_letters(runtime: &Runtime, outcome: &Outcome, path: Option<&Path>) -> Result<()> {
    if outcome.loaded().is_some() {
        // An outcome that is not feasible may be meant so, but nobody should send its letters unawares.
        let (freed, solver) = (without_allocation(outcome), runtime.options().solver.restarted());
        let finding = check_one(&freed, Property::Feasible, None, &solver)?;
        if let Some(witness) = finding.witnesses.first() {
            let fault = witness.describe(&outcome.instance);
            console::note(&format!("the outcome is not feasible: {}; `spr check` tells more", printable(&fault)));
        }
    }
    let bytes = formats::write_letters(outcome, path.and_then(Format::of).unwrap_or(Format::Csv))?;
    match path {
        Some(_) => deliver(runtime, path, &bytes),
        None => deliver_csv(runtime, None, printable_lines(&String::from_utf8_lossy(&bytes)).as_bytes()),
    }
}

impl Arguments {
    fn open(&self, path: &Path, market: &Instance, runtime: &Runtime, notes: &mut Vec<String>) -> Result<Outcome> {
        let saved = SavedOutcome::read(&files(runtime), path, notes)?;
        let market = saved.market_as_read(market, notes);
        let outcome = saved.open(&market, notes)?;
        if saved.fingerprint().is_some_and(|other| other != market.fingerprint()) {
            let other = format!("{} was made from another market, or with other flags for it", path.display());
            if self.all && outcome.record.as_ref().is_some_and(|record| record.source.is_some()) {
                let hint = "letters must tell the run as it was: give the files and flags that `spr match` had";
                return Err(Error::new(other).hint(hint));
            }
            notes.push(other);
        }
        Ok(outcome)
    }

    pub fn run(mut self, runtime: &Runtime) -> Result<Status> {
        self.names.splice(..0, self.market.surplus_name());
        let market = self.market.read(runtime)?;
        match (self.all, self.names.first()) {
            (true, Some(name)) => bail!("--all writes to every student, so it takes no name such as `{name}`"),
            (false, None) if !self.trace => bail!("name a student, project or resource to explain, or give --all"),
            _ => {}
        }
        if let Some(path) = &self.out {
            export::ending("letters", path, &export::LETTERS)?;
            files(runtime).allow_writing(path)?;
        }
        if self.all {
            // What a policy prints must not end up among the letters.
            console::keep_stdout_clear(runtime);
        }
        let outcome = match &self.outcome {
            Some(_) if self.policy.is_given() || self.lottery.is_given() || self.procedure.is_given() => {
                bail!("an --outcome has its own policy, parameters, seed and order")
            }
            Some(path) => with_history(noting(|notes| self.open(path, &market, runtime, notes))?, runtime)?,
            None => {
                let ((policy, parameters), start) =
                    (self.policy.read_for(runtime, &market)?, self.lottery.start(runtime, &market)?);
                let start = self.procedure.apply(runtime, start)?;
                runtime.run_policy(&policy, &start, &parameters).inspect(|_| self.lottery.note_default(&start))?
            }
        };
        if self.all {
            return write_letters(runtime, &outcome, self.out.as_deref()).map(|()| Status::Done);
        }
        let solver = runtime.options().solver.restarted();
        let trace = self.trace.then(|| Ok(crate::analysis::describe_steps(&outcome, 0).join("\n")));
        let parts =
            trace.into_iter().chain(self.names.iter().map(|name| crate::analysis::explain(&outcome, name, &solver)));
        console::print(&parts.collect::<Result<Vec<_>>>()?.join("\n\n"));
        Ok(Status::Done)
    }
}
