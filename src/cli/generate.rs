//! `spr generate`.

use super::Status;
use super::convert::deliver;
use super::options::{value, values};
use crate::api::{Format, GeneratorSettings, Session};
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    after_help = "The defaults are the SVDA paper's experiment. A seed gives the same market on every platform and in every release.

Examples:
  spr generate --phi 0.3 --seed 7 --out market.yaml
  spr generate --model nursery --students 100000 --out city.json"
)]
pub struct Arguments {
    /// The kind of market
    #[arg(long, default_value = "paper", value_parser = ["paper", "nursery", "week"])]
    model: String,
    /// A whole number or any text
    #[arg(long, default_value = "0")]
    seed: String,
    /// Students [default: 200; 400 children; 120 in a week]
    #[arg(long, value_name = "N")]
    students: Option<String>,
    /// Projects [default: 10; in a week, one a day for about 15 students]
    #[arg(long, value_name = "N")]
    projects: Option<String>,
    /// Resources [default: 20]
    #[arg(long, value_name = "N")]
    resources: Option<String>,
    /// How alike the lists are: Mallows with weights exp(-phi * distance), so 0 is uniform [default: 0.7]
    #[arg(long)]
    phi: Option<String>,
    /// The chance that a resource suits a project [default: 0.2]
    #[arg(long, value_name = "SHARE")]
    compatibility: Option<String>,
    /// The seats of the resources, in equal numbers [default: 1,5,10,15,20]
    #[arg(long, value_name = "SEATS")]
    sizes: Option<String>,
    /// Projects on each student's list [default: all; in a week, 3 for each day]
    #[arg(long, value_name = "N")]
    list_length: Option<String>,
    /// Types of student, each with a central ranking of its own [default: 1]
    #[arg(long, value_name = "N")]
    types: Option<String>,
    /// How alike the projects' rankings are, from 0 (independent) to 1 (common) [default: 0]
    #[arg(long, value_name = "SHARE")]
    correlation: Option<String>,
    /// In the nursery model, the nurseries [default: one for about 33 children]
    #[arg(long, value_name = "N")]
    nurseries: Option<String>,
    /// In the nursery model, the share of children who apply with a sibling [default: 0]
    #[arg(long, value_name = "SHARE")]
    siblings: Option<String>,
    /// In the nursery model, the share of children who hold a place and would like to transfer [default: 0]
    #[arg(long, value_name = "SHARE")]
    transfers: Option<String>,
    /// In the nursery model, whether each age has a priority of its own, or one holds for all [default: by_age]
    #[arg(long, value_parser = ["by_age", "common"])]
    priority: Option<String>,
    /// In the week model, the days [default: 3]
    #[arg(long, value_name = "N")]
    periods: Option<String>,
    /// How to write the market [default: json, or by the name of --out]
    #[arg(long, value_parser = ["json", "yaml", "spr"])]
    format: Option<String>,
    /// Write it to a file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Status> {
        let mut settings = GeneratorSettings::default();
        settings.set("model", &self.model.into())?;
        settings.set("seed", &self.seed.into())?;
        self.sizes.iter().try_for_each(|sizes| settings.set("sizes", &values(sizes).into()))?;
        let numbers = [
            ("students", self.students),
            ("projects", self.projects),
            ("resources", self.resources),
            ("phi", self.phi),
            ("compatibility", self.compatibility),
            ("list_length", self.list_length),
            ("types", self.types),
            ("correlation", self.correlation),
            ("nurseries", self.nurseries),
            ("siblings", self.siblings),
            ("transfers", self.transfers),
            ("priority", self.priority),
            ("periods", self.periods),
        ];
        numbers
            .iter()
            .try_for_each(|(name, text)| text.iter().try_for_each(|text| settings.set(name, &value(text))))?;
        let market = session.generate(&settings)?.value;
        deliver(session, &market, self.out.as_deref(), self.format.as_deref(), Format::Json)
    }
}
