//! `spr convert`.

use super::market::MarketArguments;
use super::{Status, console};
use crate::api::{Format, Session};
use crate::error::Result;
use crate::model::Instance;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(
    after_help = "The market stays the same. Comments and policies are not carried over, nor are a table's other columns
unless --attributes names them.

Examples:
  spr convert responses.xlsx --out market.yaml
  spr convert --students form.csv --projects projects.csv --format spr
  spr convert market.spr --out tables/"
)]
pub struct Arguments {
    /// Write it to a .spr, .yaml, .json or .xlsx file, or as CSV tables to a new FOLDER/
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How to write the market [default: yaml, or by the name of --out]
    #[arg(long, value_parser = ["spr", "yaml", "json"])]
    format: Option<String>,
    #[command(flatten)]
    market: MarketArguments,
    /// The same as --out
    #[arg(value_name = "OUT", conflicts_with = "out", help_heading = None)]
    target: Option<PathBuf>,
}

/// Writes the market to the file, or else prints it, by default in the `usual` format.
pub fn deliver(
    session: &Session,
    market: &Instance,
    out: Option<&Path>,
    format: Option<&str>,
    usual: Format,
) -> Result<Status> {
    let format = format.and_then(Format::named);
    match out {
        Some(path) => session.save_market(market, path, format)?.value,
        None => console::write(&session.export_market(market, format.unwrap_or(usual))?.value),
    }
    Ok(Status::DONE)
}

impl Arguments {
    pub fn run(mut self, session: &Session) -> Result<Status> {
        let out = self.out.or(self.target).or_else(|| self.market.surplus_name().map(PathBuf::from));
        deliver(session, &self.market.read(session)?, out.as_deref(), self.format.as_deref(), Format::Yaml)
    }
}
