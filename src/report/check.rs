//! The findings of checks.

use super::{Block, Layout, NOTHING, Table};
use crate::analysis::Witness;
use crate::analysis::{Finding, Property, Report};

/// Witnesses shown for one property.
const SHOWN: usize = 5;

pub fn verdict(finding: &Finding) -> &'static str {
    finding
        .holds
        .map_or(if finding.is_undecided() { "undecided" } else { "n/a" }, |holds| if holds { "yes" } else { "no" })
}

pub fn view(report: &Report) -> Vec<Block> {
    view_with(report, &[])
}

/// If there are `faults`, they stand for the witnesses of `feasible`, and of all that is not defined without it.
pub fn view_with(report: &Report, faults: &[String]) -> Vec<Block> {
    let is_judged = report.findings.iter().all(|(_, finding)| finding.witnesses != [Witness::NotFeasible]);
    let row = |(property, finding): &(Property, Finding)| {
        let count = finding.count.map_or(NOTHING.to_owned(), |count| count.to_string());
        vec![property.name().to_owned(), verdict(finding).to_owned(), count]
    };
    let table = Table::new(["property", "holds", "#count"]).filled(Layout::default(), &report.findings, row);
    let is_told = |(property, finding): &(Property, Finding)| {
        !faults.is_empty() && (*property == Property::Feasible || finding.holds != Some(true) && !is_judged)
    };
    let (mut lines, mut seen) = (faults.to_vec(), vec![]);
    for (property, finding) in report.findings.iter().filter(|found| !is_told(found)) {
        // One witness often refutes several properties, and is told once.
        let fresh = finding.witnesses.iter().filter(|witness| !seen.contains(witness));
        let fresh: Vec<String> = fresh.take(SHOWN).map(|witness| witness.describe(&report.outcome.instance)).collect();
        let more = finding.count.unwrap_or(0).saturating_sub(SHOWN as u64);
        let more = (more > 0 && !fresh.is_empty()).then(|| format!("and {more} more"));
        lines.extend(
            fresh
                .into_iter()
                .chain(more)
                .map(|text| format!("not {}: {}", property.name(), crate::text::printable(&text))),
        );
        lines.extend(finding.meaningless.map(|why| format!("{} has no meaning here: {why}", property.name())));
        if let Some(explained) = finding.explained.as_ref().filter(|_| *property == Property::Fair) {
            let told = explained.witnesses.iter().take(SHOWN).map(|witness| witness.describe(&report.outcome.instance));
            let more = explained.count.unwrap_or(0).checked_sub(SHOWN as u64).filter(|&more| more > 0);
            let told = told.chain(more.map(|more| format!("and {more} more")));
            lines.extend(told.map(|text| format!("no fault: {}", crate::text::printable(&text))));
        }
        seen.extend(&finding.witnesses);
    }
    [Block::Table(table)].into_iter().chain((!lines.is_empty()).then(|| Block::Text(lines.join("\n")))).collect()
}
