//! `spr plan`.

use super::market::MarketArguments;
use super::{Status, console};
use crate::api::{Aim, MarketSource, PlanOptions, Session};
use crate::error::Result;
use crate::model::Seed;
use crate::report;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "MARKET has the lists to plan by, such as last year's. They are resampled, so that the plan allows for chance.

Examples:
  spr plan last_year.xlsx --out plan.json
  spr match this_year.xlsx --from plan.json --policy acda --seed 42"
)]
pub struct Arguments {
    /// Plan for the projects and resources of this market, whose students' lists are not read [default: MARKET's]
    #[arg(long = "for", value_name = "MARKET")]
    target: Option<PathBuf>,
    /// What to make the most of: the students who are placed and then their choices, or Borda points
    #[arg(long, default_value = "matched", value_parser = Aim::NAMES)]
    goal: String,
    /// The seed of the resampling
    #[arg(long, default_value = "0", allow_negative_numbers = true)]
    seed: String,
    /// How to print the plan
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    /// Save it for `spr match --from`, as a .json, .yaml or .xlsx file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    market: MarketArguments,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Status> {
        let options = PlanOptions {
            target: self.target.map(MarketSource::of),
            goal: Aim::named(&self.goal)?,
            seed: Seed::new(&self.seed),
            out: self.out,
        };
        let staffing = session.plan(&self.market.read(session)?, &options)?.value;
        match self.format.as_str() {
            "json" => console::write(format!("{:#}\n", report::plan::json(&staffing)).as_bytes()),
            _ => console::show(&report::plan::view(&staffing, console::layout())),
        }
        Ok(Status::DONE)
    }
}
