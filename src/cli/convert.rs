//! `spr convert`.

use super::Status;
use super::market::MarketArguments;
use super::options::{deliver, files, note_written};
use crate::error::Result;
use crate::formats::{Format, save_instance, write_instance};
use crate::runtime::Runtime;
use std::path::PathBuf;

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

impl Arguments {
    pub fn run(mut self, runtime: &Runtime) -> Result<Status> {
        let out = self.out.or(self.target).or_else(|| self.market.surplus_name().map(PathBuf::from));
        let market = self.market.read(runtime)?;
        market.privacy_note().iter().for_each(|note| super::console::note(note));
        match (self.format.as_deref().and_then(Format::named), out) {
            (None, Some(path)) => {
                save_instance(&files(runtime), &market, &path)?;
                note_written(runtime, &path);
            }
            (format, out) => {
                deliver(runtime, out.as_deref(), &write_instance(&market, format.unwrap_or(Format::Yaml))?)?
            }
        }
        Ok(Status::Done)
    }
}
