//! The options that several commands share.

use super::console;
use crate::error::{Error, Result, bail};
use crate::feasibility::Solver;
use crate::formats::Files;
use crate::model::{Basis, Instance, Outcome, Seed};
use crate::report::{self, Block, Layout, Table};
use crate::runtime::{Options, Parameters, Runtime};
use serde_json::Value;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// microlp (default) or highs; plain-microlp and plain-highs ask the ILP every question
    #[arg(long, global = true, value_name = "NAME")]
    solver: Option<String>,
    /// Stop as undecided after this long [default: 60 for each question]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Threads to use; results never depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Show which layer answered how many feasibility questions
    #[arg(long, global = true)]
    stats: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl Solving {
    pub fn options(&self) -> Result<Options> {
        let mut solver = self.solver.as_deref().map_or_else(|| Ok(Solver::default()), Solver::named)?;
        solver.limit = self.time_limit;
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
            pool.map_err(|error| Error::new(format!("cannot start {threads} threads: {error}")))?;
        }
        Ok(Options { solver, console: Some(Arc::new(console::say)), layout: console::layout(), ..Options::default() })
    }

    pub fn tell_stats(&self, runtime: &Runtime) {
        if self.stats {
            let row = |(layer, yes, no): (&str, u64, u64)| vec![layer.to_owned(), yes.to_string(), no.to_string()];
            let table = Table::new(["answered by", "#yes", "#no"]).filled(
                Layout::default(),
                runtime.options().solver.stats(),
                row,
            );
            console::remark(&report::terminal(&[Block::Table(table)], Layout::default()));
        }
    }
}

#[derive(clap::Args)]
pub struct Lottery {
    /// The lottery's seed: a whole number or any text [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    seed: Option<String>,
    /// lottery (default), declared, priority, or a file with one student a line
    #[arg(long)]
    order: Option<String>,
}

impl Lottery {
    /// Makes the seed and order the runtime's defaults.
    pub fn apply(&self, runtime: &Runtime) -> Result<(Seed, Basis)> {
        let order = match self.order.as_deref().map(|text| (Basis::named(text), Path::new(text))) {
            None => Basis::Lottery,
            Some((Err(_), path)) if path.exists() || path.extension().is_some() => {
                let source = runtime.read(path)?;
                Basis::List(
                    source.text.lines().map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect(),
                )
            }
            Some((named, _)) => named.map_err(|error| error.hint("or give a file with one student a line"))?,
        };
        let (seed, mut options) = (self.seed.as_ref().map_or_else(Seed::default, Seed::new), runtime.options());
        (options.seed, options.order) = (seed.clone(), order.clone());
        Ok((seed, order))
    }

    pub fn start(&self, runtime: &Runtime, market: &Instance) -> Result<Outcome> {
        let (_, order) = self.apply(runtime)?;
        runtime.start(market).map_err(|error| match (order, &self.order) {
            (Basis::List(_), Some(file)) => error.within(file),
            _ => error,
        })
    }

    pub fn is_given(&self) -> bool {
        self.seed.is_some() || self.order.is_some()
    }

    pub fn note_default(&self, start: &Outcome) {
        if self.seed.is_none() && start.order.basis.uses_seed() {
            console::note(
                "the lottery has the default seed 0; for a real run, draw a --seed once names and lists are final",
            );
        }
    }
}

/// `name=value`, not yet read as a value.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub text: String,
}

impl std::str::FromStr for Setting {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, text) = text.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or("expected name=value")?;
        Ok(Self { name: name.trim().to_owned(), text: text.to_owned() })
    }
}

/// A number, a bool or JSON; anything else is text.
pub fn value(text: &str) -> Value {
    let fraction = || text.starts_with('.').then(|| text.parse::<f64>().ok().map(Value::from))?;
    serde_json::from_str(text).ok().or_else(fraction).unwrap_or_else(|| text.into())
}

/// Values with commas between them.
pub fn values(text: &str) -> Vec<Value> {
    serde_json::from_str(&format!("[{text}]"))
        .unwrap_or_else(|_| text.split(',').map(|text| value(text.trim())).collect())
}

pub fn settings<T>(all: &[Setting], read: impl Fn(&str) -> T) -> Result<indexmap::IndexMap<String, T>> {
    let mut map = indexmap::IndexMap::new();
    for setting in all {
        if map.insert(setting.name.clone(), read(&setting.text)).is_some() {
            bail!("`{}` is set twice", setting.name);
        }
    }
    Ok(map)
}

#[derive(clap::Args)]
pub struct PolicyChoice {
    /// A built-in policy, one of the market's .spr file, FILE.spr or FILE.spr:NAME [default: svda]
    #[arg(long)]
    policy: Option<String>,
    /// Set a parameter of the policy, as in rho=0.2 or rule=copeland
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Setting>,
}

impl PolicyChoice {
    pub fn read(&self, runtime: &Runtime) -> Result<(crate::runtime::Policy, Parameters)> {
        Ok((runtime.policy(self.policy.as_deref().unwrap_or("svda"))?, settings(&self.set, value)?))
    }

    /// As [`Self::read`], unless the default would be used on a market that it cannot take.
    pub fn read_for(&self, runtime: &Runtime, market: &Instance) -> Result<(crate::runtime::Policy, Parameters)> {
        if self.policy.is_none() && market.commitments.has_teams() {
            return Err(Error::new("this market has teams, which the default policy cannot take")
                .hint(crate::mechanism::FOR_TEAMS)
                .hint("choose one, as in --policy team_da"));
        }
        self.read(runtime)
    }

    pub fn is_given(&self) -> bool {
        self.policy.is_some() || !self.set.is_empty()
    }
}

pub fn files(runtime: &Runtime) -> Files {
    runtime.options().files.clone()
}

/// Runs work whose notes the user gets whether or not it succeeds.
pub fn noting<T>(work: impl FnOnce(&mut Vec<String>) -> T) -> T {
    let mut notes = vec![];
    let result = work(&mut notes);
    notes.iter().for_each(|note| console::note(note));
    result
}

pub fn note_written(runtime: &Runtime, path: &Path) {
    console::note(&format!("wrote {}", path.display()));
    files(runtime).take_note().iter().for_each(|note| console::note(note));
}

/// Writes to the file, or else to stdout.
pub fn deliver(runtime: &Runtime, path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    match path {
        Some(path) => files(runtime).write(path, bytes).map(|()| note_written(runtime, path)),
        None => {
            console::write(bytes);
            Ok(())
        }
    }
}

/// As [`deliver`], for CSV whatever the file's name.
pub fn deliver_csv(runtime: &Runtime, path: Option<&Path>, text: &[u8]) -> Result<()> {
    deliver(runtime, path, &files(runtime).csv(path, text))
}
