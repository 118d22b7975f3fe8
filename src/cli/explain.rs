//! `spr explain`.

use super::market::MarketArguments;
use super::options::RunArguments;
use super::{Status, console};
use crate::api::{OutcomeSource, RunOptions, Session};
use crate::error::{Result, bail};
use crate::text::printable_lines;
use std::path::PathBuf;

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
    run: RunArguments,
    /// Also tell the run step by step
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    market: MarketArguments,
    /// Students, projects or resources: a name, a title, a code, or a unique start of one
    #[arg(value_name = "NAME", help_heading = None)]
    names: Vec<String>,
}

impl Arguments {
    pub fn run(mut self, session: &Session) -> Result<Status> {
        self.names.splice(..0, self.market.surplus_name());
        let (market, run) = (self.market.read(session)?, self.run.options()?);
        match (self.all, self.names.first()) {
            (true, Some(name)) => bail!("--all writes to every student, so it takes no name such as `{name}`"),
            (false, None) if !self.trace => bail!("name a student, project or resource to explain, or give --all"),
            _ => {}
        }
        let source = match self.outcome {
            Some(_) if run != RunOptions::default() => {
                bail!("an --outcome has its own policy, parameters, seed and order")
            }
            Some(path) => OutcomeSource::File(market, path),
            None => OutcomeSource::Run(market, run),
        };
        if !self.all {
            console::print(&session.explain(&source, &self.names, self.trace)?.value.join("\n\n"));
            return Ok(Status::DONE);
        }
        // What a policy prints must not end up among the letters.
        console::keep_stdout_clear(session);
        if let Some(csv) = session.letters(&source, self.out.as_deref())?.value {
            console::write(printable_lines(&String::from_utf8_lossy(&csv)).as_bytes());
        }
        Ok(Status::DONE)
    }
}
