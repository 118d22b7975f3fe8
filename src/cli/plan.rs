//! `spr plan`.

use super::market::MarketArguments;
use super::options::{deliver, files};
use super::{Status, console};
use crate::error::Result;
use crate::mechanism::{Aim, Scenario, Staffing, staffing};
use crate::model::{Basis, Outcome, Seed};
use crate::report::{self, export};
use crate::runtime::Runtime;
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
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        if let Some(path) = &self.out {
            export::ending("a plan", path, &["json", "yaml", "yml", "xlsx"])?;
            files(runtime).allow_writing(path)?;
        }
        let past = self.market.read(runtime)?;
        let target = self.target.as_ref().map_or_else(|| Ok(past.clone()), |path| runtime.market(path))?;
        if target.resources.is_empty() {
            let error = crate::error::Error::new("this market has no resources to plan");
            return Err(error.hint("`spr advise` says where one more seat would help most"));
        }
        let (start, solver) =
            (Outcome::start(&target, Seed::new(&self.seed), Basis::Lottery)?, runtime.options().solver.restarted());
        let staffing = staffing(&start, Scenario::of_market(&start, &past)?, &Aim::named(&self.goal)?, &solver)?;
        match self.format.as_str() {
            "json" => console::write(format!("{:#}\n", report::plan::json(&staffing)).as_bytes()),
            _ => console::show(&report::plan::view(&staffing, console::layout())),
        }
        let Staffing { mut planned, .. } = staffing;
        // Who holds a place next year is for next year's market to say.
        target.students.ids().for_each(|student| planned.place(student, None));
        self.out.iter().try_for_each(|path| deliver(runtime, Some(path), &export::outcome(&planned, path, false)?))?;
        Ok(Status::Done)
    }
}
