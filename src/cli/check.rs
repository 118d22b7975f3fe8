//! `spr check`.

use super::market::OutcomeArguments;
use super::options::{deliver, files, noting};
use super::page::PageArguments;
use super::{Status, console};
use crate::analysis::{Property, check, faults, without_allocation};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{SavedOutcome, json_text};
use crate::model::Outcome;
use crate::report::{self, export};
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Properties: feasible, fair, nonwasteful, weakly_nonwasteful, stable, pareto_efficient, resource_efficient.

Examples:
  spr check market.yaml outcome.json
  spr check market.yaml outcome.json --among regular --require fair
  spr check market.xlsx edited.xlsx --reallocate --out final.xlsx --report final.html"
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
    /// Ignore where the file puts the resources and supervisors' places, as after moving students by hand
    #[arg(long)]
    reallocate: bool,
    /// Also write the outcome anew, as .xlsx, .csv, .json or .yaml, so that all sheets follow an edit by hand
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    page: PageArguments,
    #[command(flatten)]
    input: OutcomeArguments,
}

/// The outcome as it is written anew: with its run if that gives it again, and with seats if it came without.
fn for_writing(runtime: &Runtime, saved: &Outcome, is_feasible: bool) -> Result<Outcome> {
    match runtime.with_history(saved) {
        Ok(Some(repeated)) if is_feasible => return Ok(repeated),
        Err(error) if error.kind() != ErrorKind::Input => return Err(error),
        _ => {}
    }
    let mut outcome = saved.clone();
    outcome.record = None;
    if is_feasible { crate::mechanism::cover(&outcome, &runtime.options().solver.restarted()) } else { Ok(outcome) }
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let named =
            |names: &[String]| names.iter().map(|name| Property::named(name.trim())).collect::<Result<Vec<_>>>();
        let (required, only) = (named(&self.require)?, named(&self.only)?);
        let (market, path) = self.input.read(runtime)?;
        let (saved, rows) =
            noting(|notes| SavedOutcome::read(&files(runtime), &path, notes)?.open_with_rows(&market, notes))?;
        self.page.prepare(runtime, &market, false)?;
        if let Some(path) = &self.out {
            export::ending("an outcome", path, &["xlsx", "csv", "json", "yaml", "yml"])?;
            files(runtime).allow_writing(path)?;
        }
        let is_written = self.page.is_wanted() || self.out.is_some();
        if self.page.split_by().is_some() && !is_written {
            return Err(Error::new("--by splits the students in a report").hint("add --report FILE.html"));
        }
        let outcome = if self.reallocate { without_allocation(&saved) } else { saved };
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
        // No property holds unless the outcome is feasible, and all are undecided if that is.
        let is_faultless =
            report.findings.iter().any(|(_, finding)| finding.holds == Some(true) || finding.is_undecided());
        let (faults, more) = if is_faultless { (vec![], 0) } else { faults(&outcome, &solver)? };
        if self.format == "json" {
            let findings =
                report.findings.iter().map(|(property, finding)| (property.name(), finding.to_json(&market)));
            let mut findings: serde_json::Value = findings.collect();
            if let Some(feasible) = findings.get_mut("feasible").filter(|_| !faults.is_empty()) {
                feasible["faults"] = report::faults::json(&market, &faults, &rows);
            }
            console::write(json_text(&findings).as_bytes());
        } else {
            console::show(&report::check::view_with(&report, &report::faults::lines(&market, &faults, more, &rows)));
        }
        if let Some(broken) = outcome.broken_supervisors_limits()? {
            console::note(&format!(
                "the supervisors' own limits are no part of `feasible`, and some are broken: {broken}"
            ));
        }
        if is_written {
            let mut told = for_writing(runtime, &outcome, faults.is_empty())?;
            told.split_by = self.page.split_by();
            self.page.write(runtime, &told, &faults)?;
            self.out.iter().try_for_each(|path| deliver(runtime, Some(path), &export::outcome(&told, path, false)?))?;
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
            (unmet, _) if !required.is_empty() && !unmet.is_empty() => {
                Err(Error::of_kind(ErrorKind::Property, format!("the outcome is not {}", unmet.join(", and not "))))
            }
            (_, undecided) if !undecided.is_empty() => Err(solver.out_of_time().within(undecided.join(", "))),
            _ => Ok(Status::Done),
        }
    }
}
