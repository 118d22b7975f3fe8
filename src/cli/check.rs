//! `spr check`.

use super::market::OutcomeArguments;
use super::options::{files, noting};
use super::{Status, console};
use crate::analysis::{Property, check};
use crate::error::{Error, Result};
use crate::formats::{json_text, read_outcome};
use crate::report;
use crate::runtime::Runtime;

#[derive(clap::Args)]
#[command(
    after_help = "Properties: feasible, fair, nonwasteful, weakly_nonwasteful, stable, pareto_efficient, resource_efficient.

Examples:
  spr check market.yaml outcome.json
  spr check market.yaml outcome.json --among regular --require fair"
)]
pub struct Arguments {
    /// End with status 1 unless these properties hold
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    require: Vec<String>,
    /// Check only these, and those required
    #[arg(long, value_name = "PROPERTIES", value_delimiter = ',')]
    only: Vec<String>,
    /// Check only among a group that the outcome names
    #[arg(long, value_name = "GROUP")]
    among: Option<String>,
    /// How to write the findings
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    input: OutcomeArguments,
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let named =
            |names: &[String]| names.iter().map(|name| Property::named(name.trim())).collect::<Result<Vec<_>>>();
        let (required, only) = (named(&self.require)?, named(&self.only)?);
        let (market, path) = self.input.read(runtime)?;
        let outcome = noting(|notes| read_outcome(&files(runtime), &path, &market, notes))?;
        let groups: Vec<&str> = outcome.groups.keys().map(String::as_str).collect();
        let group = |name: &String| {
            outcome.groups.get(name).map(|group| &group[..]).ok_or_else(|| Error::unknown("group", name, &groups))
        };
        let among = self.among.as_ref().map(group).transpose()?;
        let is_wanted = |property: &Property| {
            required.contains(property)
                || only.contains(property)
                || only.is_empty() && (among.is_none() || property.concerns_students())
        };
        let properties: Vec<Property> = Property::ALL.into_iter().filter(is_wanted).collect();
        let solver = runtime.options().solver.restarted();
        let report = check(&outcome, &properties, among, &solver)?;
        if self.format == "json" {
            let findings =
                report.findings.iter().map(|(property, finding)| (property.name(), finding.to_json(&market)));
            console::write(json_text(&findings.collect()).as_bytes());
        } else {
            console::show(&report::check::view(&report));
        }
        for (property, finding) in
            report.findings.iter().filter(|found| required.contains(&found.0) && found.1.meaningless.is_some())
        {
            finding.verdict(*property, &solver)?;
        }
        let heeded = report.findings.iter().filter(|(property, finding)| {
            finding.meaningless.is_none() && (required.is_empty() || required.contains(property))
        });
        let with =
            |holds| Vec::from_iter(heeded.clone().filter(|found| found.1.holds == holds).map(|found| found.0.name()));
        match (with(Some(false)), with(None)) {
            (unmet, _) if !required.is_empty() && !unmet.is_empty() => Err(Error::of_kind(
                crate::ErrorKind::Property,
                format!("the outcome is not {}", unmet.join(", and not ")),
            )),
            (_, undecided) if !undecided.is_empty() => Err(solver.out_of_time().within(undecided.join(", "))),
            _ => Ok(Status::Done),
        }
    }
}
