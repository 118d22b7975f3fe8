//! `spr compare` and `spr merge`.

use super::market::MarketArguments;
use super::options::{Lottery, Setting, deliver, deliver_csv, files, settings, values};
use super::{Status, console};
use crate::analysis::comparison::{Comparison, Run};
use crate::error::{Error, Result, bail};
use crate::formats::json_text;
use crate::report::plot::Figure;
use crate::report::{self, Layout, export};
use crate::runtime::{self, CompareOptions, Grid, Markets, Runtime};
use serde_json::Value;
use std::path::PathBuf;

#[derive(clap::Args)]
struct Output {
    /// The means as a table, or every run as JSON or CSV [default: table, or by the name of --out]
    #[arg(long, value_parser = ["table", "json", "csv"])]
    format: Option<String>,
    /// Write every run to a .csv or .json file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Write the plots to a .svg or .png file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a self-contained page with tables, plots and settings
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Output {
    /// Fails before a long run rather than after it.
    fn prepare(&self, runtime: &Runtime) -> Result<()> {
        self.out
            .iter()
            .filter(|_| self.format.is_none())
            .try_for_each(|path| export::ending("a comparison", path, &export::COMPARISON).map(drop))?;
        self.plot.iter().try_for_each(|path| export::ending("a plot", path, &export::FIGURE).map(drop))?;
        [&self.out, &self.plot, &self.report]
            .into_iter()
            .flatten()
            .try_for_each(|path| files(runtime).allow_writing(path))
    }

    fn write(&self, runtime: &Runtime, comparison: &Comparison) -> Result<()> {
        let table = |layout| report::terminal(&report::comparison::view(comparison, layout), layout) + "\n";
        let bytes = match (self.format.as_deref(), &self.out) {
            (Some("json"), _) => json_text(&comparison.to_json()).into_bytes(),
            (Some("csv"), _) => export::csv(comparison.rows().collect()).into_bytes(),
            (None, Some(path)) => export::comparison(comparison, path)?,
            (_, out) => table(if out.is_some() { Layout::default() } else { console::layout() }).into_bytes(),
        };
        let deliver_runs = if self.format.as_deref() == Some("csv") { deliver_csv } else { deliver };
        if let Some(path) = &self.out {
            deliver_runs(runtime, Some(path), &bytes)?;
        }
        if let Some(path) = &self.plot {
            deliver(
                runtime,
                Some(path),
                &export::figure(&Figure::of(report::comparison::figures(comparison)?, 2), path)?,
            )?;
        }
        if let Some(path) = &self.report {
            deliver(runtime, Some(path), report::comparison::page(comparison, Some(&console::command()))?.as_bytes())?;
        }
        if self.out.is_none() {
            deliver_runs(runtime, None, &bytes)?;
        }
        if self.out.is_some() || self.format.as_ref().is_some_and(|format| format != "table") {
            report::comparison::gaps(comparison).iter().for_each(|gap| console::note(gap));
        }
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "All policies see the same markets and lotteries. The first is the baseline of the paired differences.

Examples:
  spr compare market.yaml --policy acda,svda,mine.spr --runs 200
  spr compare --generate phi=0.1,0.4,0.7 --set rho=0.1,0.3 --report sweep.html
  spr compare --generate model=nursery --shard 2/8 --out part2.json"
)]
pub struct Arguments {
    /// Policies, each a name, FILE.spr or FILE.spr:NAME [default: acda,svda,ada,sd, or those that fit the market]
    #[arg(long, alias = "policies", value_delimiter = ',')]
    policy: Vec<String>,
    /// Values of a parameter, for each policy that has it
    #[arg(long, value_name = "NAME=VALUES")]
    set: Vec<Setting>,
    /// Without a market: values of a setting of `spr generate`
    #[arg(long, value_name = "NAME=VALUES")]
    generate: Vec<Setting>,
    /// Lotteries on the market, or random markets at each setting
    #[arg(long, value_name = "N", default_value_t = runtime::RUNS)]
    runs: usize,
    #[command(flatten)]
    lottery: Lottery,
    /// Also count claims on empty seats, which costs feasibility questions
    #[arg(long)]
    claims: bool,
    /// Also show how the students of each value of this attribute fared
    #[arg(long, value_name = "ATTRIBUTE")]
    by: Option<String>,
    /// Do only part I of N, for `spr merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<(usize, usize)>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    market: MarketArguments,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parts =
        text.split_once('/').and_then(|(part, all)| part.parse::<usize>().ok()?.checked_sub(1).zip(all.parse().ok()));
    parts.filter(|(part, all)| part < all).ok_or("expected I/N, with I from 1 to N")
}

fn usual_policies(markets: &Markets) -> Vec<&'static str> {
    let is_set =
        |grid: &Grid<Value>, name: &str| grid.get(name).into_iter().flatten().any(|share| share.as_f64() != Some(0.0));
    let (has_teams, has_holders) = match markets {
        Markets::One(market) => (market.commitments.has_teams(), market.commitments.holders().next().is_some()),
        Markets::Generated(grid) => (is_set(grid, "siblings"), is_set(grid, "transfers")),
        _ => (false, false),
    };
    match (has_teams, has_holders) {
        (true, _) => vec!["team_da", "sd"],
        (false, true) => vec!["acda", "svda", "ttc", "sd"],
        (false, false) => vec!["acda", "svda", "ada", "sd"],
    }
}

fn generator_grid(given: &[Setting]) -> Result<Grid<Value>> {
    let setting = |(name, values): (String, Vec<Value>)| runtime::market_setting(name.replace('-', "_"), values);
    Ok(settings(given, values)?.into_iter().map(setting).collect())
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let markets = match self.market.read_if_given(runtime)? {
            Some(_) if !self.generate.is_empty() => bail!("give a market or --generate, not both"),
            Some(market) => Markets::One(market),
            None => Markets::Generated(generator_grid(&self.generate)?),
        };
        let names = if self.policy.is_empty() {
            usual_policies(&markets)
        } else {
            self.policy.iter().map(|name| name.trim()).collect()
        };
        let policies = names.into_iter().map(|name| runtime.policy(name)).collect::<Result<Vec<_>>>()?;
        let ((seed, order), shard) = (self.lottery.apply(runtime)?, self.shard.unwrap_or((0, 1)));
        let options = CompareOptions {
            runs: self.runs,
            seed,
            order,
            claims: self.claims,
            measures: vec![],
            by: self.by,
            shard,
            limits_each_run: true,
        };
        self.output.prepare(runtime)?;
        let comparison = runtime.compare(&policies, &settings(&self.set, values)?, &markets, &options)?;
        self.output.write(runtime, &comparison)?;
        let status = |(_, run): &(usize, Run)| match run {
            Run::Done(_) => None,
            Run::Failed { unmet, .. } => Some(if *unmet { Status::Unmet } else { Status::Bad }),
            Run::Undecided(_) => Some(Status::Undecided),
        };
        Ok(comparison.runs.iter().find_map(status).unwrap_or(Status::Done))
    }
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  spr merge part*.json --out all.csv --report all.html")]
pub struct MergeArguments {
    /// The JSON files of all shards
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl MergeArguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let read = |path: &PathBuf| {
            let source = runtime.read(path)?;
            let json =
                serde_json::from_str(&source.text).map_err(|error| Error::new(format!("a shard is JSON: {error}")));
            Ok((source.name.clone(), json.and_then(Comparison::from_json).map_err(|error| error.within(&source.name))?))
        };
        let comparison = Comparison::merge(self.shards.iter().map(read).collect::<Result<_>>()?)?;
        self.output.prepare(runtime)?;
        self.output.write(runtime, &comparison).map(|()| Status::Done)
    }
}
