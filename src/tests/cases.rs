//! The results in `tests/cases`, which an independent program computed.

use super::policies::{rest, run, solvers};
use crate::analysis::{Property, check, metrics};
use crate::context::Context;
use crate::formats::tests::read_market;
use crate::mechanism::Goal;
use crate::mechanism::{Objective, optimal};
use crate::model::{Action, Basis, Instance, Outcome, Seed};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Each market of a file with its name and its runs.
fn cases(file: &Path) -> Vec<(String, Instance, Vec<Value>)> {
    let case = |line: &str| {
        let case: Value = serde_json::from_str(line).unwrap();
        let market = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
        std::fs::write(&market, case["instance"].to_string()).unwrap();
        let instance = read_market(market.path()).unwrap();
        (case["name"].to_string(), instance, case["runs"].as_array().unwrap().clone())
    };
    let cases: Vec<_> = std::fs::read_to_string(file).unwrap().lines().map(case).collect();
    assert!(!cases.is_empty());
    cases
}

fn ours(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{name}.jsonl"))
}

fn glasgow() -> PathBuf {
    let data = std::env::var_os("SPR_EXTERNAL_DATA").expect("SPR_EXTERNAL_DATA names the folder of external data");
    Path::new(&data).join("preflib-00038/expected.jsonl")
}

/// Runs the policy, or without one takes the matching as given.
fn outcome_of(instance: &Instance, expected: &Value, context: &Context) -> Outcome {
    let mut start = Outcome::start(instance, Seed::new(&expected["seed"]), Basis::Lottery).unwrap();
    let parameters = &expected["parameters"];
    if let Some(policy) = parameters["rule"].as_str().or(expected["policy"].as_str()) {
        return run(policy, &start, parameters["rho"].as_f64().unwrap_or(0.0), context).unwrap();
    }
    let step = start.begin(Action::Load { allocated: false });
    for student in instance.students.ids() {
        let project = expected["matching"][&instance.students[student]].as_str();
        start.seat(student, project.map(|name| instance.projects.find(name).unwrap()), step);
    }
    start
}

fn agree(file: &Path, context: &Context) {
    for (name, instance, runs) in cases(file) {
        for expected in runs {
            let outcome = outcome_of(&instance, &expected, context);
            let place = format!("{name}, {} {}", expected["policy"], expected["parameters"]);
            let entries = |key: &str| expected[key].as_object().into_iter().flatten();
            let named = |project: Option<_>| json!(project.map(|project| &instance.projects[project]));
            for (student, project) in entries("matching") {
                assert_eq!(&named(outcome.project_of(instance.students.find(student).unwrap())), project, "{place}");
            }
            for (resource, project) in entries("allocation") {
                let resource = instance.resources.find(resource).unwrap();
                assert_eq!(&named(outcome.allocation.project_of(resource)), project, "{place}");
            }
            let measured = json!(metrics(&outcome));
            for (metric, value) in entries("metrics") {
                let error = measured[metric].as_f64().unwrap() - value.as_f64().unwrap();
                assert!(error.abs() < 1e-6, "{place}: {metric}");
            }
            for (property, verdict) in entries("check") {
                let report = check(&outcome, &[Property::named(property).unwrap()], None, context).unwrap();
                let finding = &report.findings[0].1;
                assert_eq!(json!(finding.holds), verdict["holds"], "{place}: {property}");
                assert!(verdict.get("count").is_none_or(|count| *count == json!(finding.count)), "{place}: {property}");
            }
        }
    }
}

#[test]
fn small_markets_agree_with_every_solver() {
    for context in solvers() {
        ["edges", "ties", "small", "checks"].into_iter().for_each(|name| agree(&ours(name), &context));
    }
}

#[test]
fn large_markets_agree() {
    ["medium", "hard"].into_iter().for_each(|name| agree(&ours(name), &Context::default()));
}

#[test]
#[ignore = "reads SPR_EXTERNAL_DATA"]
fn the_glasgow_years_agree() {
    agree(&glasgow(), &Context::default());
}

#[test]
#[ignore = "reads SPR_EXTERNAL_DATA"]
fn optimal_solves_the_glasgow_years() {
    for (name, instance, _) in cases(&glasgow()) {
        let start = Outcome::start(&instance, Seed::default(), Basis::Lottery).unwrap();
        let [matched, borda, greedy, generous] = ["matched", "borda", "greedy", "generous"].map(|objective| {
            let objective = Objective { goals: vec![Goal::named(objective).unwrap()], ..Objective::default() };
            let outcome = optimal(&start, &rest(&start), &objective, &Context::default()).unwrap();
            assert_eq!(outcome.notes, [""; 0], "{name}");
            metrics(&outcome)
        });
        for other in [&matched, &borda, &greedy, &generous] {
            let worst_first = |profile: &[usize]| (profile.len(), profile.iter().rev().copied().collect::<Vec<_>>());
            assert!(other.unmatched == 0 && borda.borda >= other.borda, "{name}");
            assert!(greedy.rank_profile >= other.rank_profile, "{name}");
            assert!(worst_first(&generous.rank_profile) <= worst_first(&other.rank_profile), "{name}");
        }
    }
}
