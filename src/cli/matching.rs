//! `spr match`.

use super::market::MarketArguments;
use super::options::{Lottery, PolicyChoice, deliver, deliver_csv, files};
use super::page::PageArguments;
use super::procedure::ProcedureArguments;
use super::{Status, console};
use crate::analysis::advice::misfit;
use crate::error::Result;
use crate::formats::{self, Format};
use crate::report::{self, Layout, export};
use crate::runtime::{Runtime, requirement};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  spr match market.yaml --seed 42
  spr match market.yaml --policy sda --set rho=0.2 --seed 42 --out outcome.json --report outcome.html
  spr match market.spr --policy mine.spr:cautious --order declared --trace")]
pub struct Arguments {
    #[command(flatten)]
    policy: PolicyChoice,
    #[command(flatten)]
    lottery: Lottery,
    /// How to write the outcome [default: table, or by the name of --out]
    #[arg(long, value_parser = ["table", "json", "yaml", "csv"])]
    format: Option<String>,
    /// Write it to a .json, .yaml, .csv or .xlsx file; repeat for several
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    #[command(flatten)]
    page: PageArguments,
    /// Give no result, and end with status 1, unless these hold: strategyproof, or properties of `spr check`
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    require: Vec<String>,
    /// Tell each step of the policy as it is taken
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    procedure: ProcedureArguments,
    #[command(flatten)]
    market: MarketArguments,
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let required = self.require.iter().map(|name| requirement(name.trim())).collect::<Result<Vec<_>>>()?;
        let market = self.market.read(runtime)?;
        let ((policy, parameters), start) =
            (self.policy.read_for(runtime, &market)?, self.lottery.start(runtime, &market)?);
        let start = self.procedure.apply(runtime, start)?;
        self.out
            .iter()
            .filter(|_| self.format.is_none())
            .try_for_each(|path| export::ending("an outcome", path, &export::OUTCOME).map(drop))?;
        self.out.iter().try_for_each(|path| files(runtime).allow_writing(path))?;
        runtime.options().trace = self.trace;
        // What a policy prints must not end up inside JSON or CSV.
        console::keep_stdout_clear(runtime);
        let is_page = |path: &PathBuf| self.format.is_none() && export::ending("a page", path, &["html"]).is_ok();
        self.page.prepare(runtime, &market, self.out.iter().any(is_page))?;
        let mut outcome = runtime.run_policy(&policy, &start, &parameters)?;
        outcome.split_by = self.page.split_by();
        runtime.require(&outcome, &required)?;
        self.lottery.note_default(&start);
        if let Some(sign) = (!self.policy.is_given()).then(|| misfit(&outcome)).flatten() {
            console::note(&format!("with the default policy {sign}; `spr advise` compares the others"));
        }
        let bytes = |path: Option<&PathBuf>| match (self.format.as_deref().map(Format::named), path) {
            (Some(Some(format)), _) => formats::write_outcome(&outcome, format, false),
            (None, Some(path)) if is_page(path) => self.page.bytes(&outcome, &[]),
            (None, Some(path)) => export::outcome(&outcome, path, false),
            _ => {
                let layout = if path.is_some() { Layout::default() } else { console::layout() };
                Ok((report::terminal(&report::outcome::view(&outcome, layout), layout) + "\n").into_bytes())
            }
        };
        self.page.write(runtime, &outcome, &[])?;
        for path in self.out.iter().map(Some).chain(self.out.is_empty().then_some(None)) {
            let deliver = if self.format.as_deref() == Some("csv") { deliver_csv } else { deliver };
            deliver(runtime, path.map(PathBuf::as_path), &bytes(path)?)?;
        }
        if !self.out.is_empty() {
            console::remark(&report::terminal(&report::outcome::brief(&outcome), Layout::default()));
        } else if self.format.as_ref().is_some_and(|format| format != "table") {
            outcome.notes.iter().for_each(|note| console::note(note));
            let split = report::outcome::split(&outcome).filter(|_| self.format.as_deref() == Some("csv"));
            split.into_iter().for_each(|split| console::remark(&report::terminal(&[split], Layout::default())));
        }
        Ok(Status::Done)
    }
}
