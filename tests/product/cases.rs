//! The built-in policies, as written in `stdlib/`, against results that another program computed.

use crate::folder::{Folder, external_data, root};
use serde_json::{Value, json};
use spr::{Engine, Market, Run};
use std::path::Path;

pub fn cases(path: &Path) -> Vec<Value> {
    std::fs::read_to_string(path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

fn agree(path: &Path) {
    let (folder, engine) = (Folder::new(), Engine::new());
    for case in cases(path) {
        let market =
            Market::load(folder.write("market.json", case["instance"].to_string()).path("market.json")).unwrap();
        for expected in case["runs"].as_array().unwrap() {
            let name =
                format!("{} {} {} {}", case["name"], expected["policy"], expected["parameters"], expected["seed"]);
            let set = |run: Run, (name, value): (&String, &Value)| match value.as_f64() {
                Some(number) => run.set(name, number),
                None => run.set(name, value.as_str().unwrap()),
            };
            let run = entries(&expected["parameters"]).fold(Run::new(expected["policy"].as_str().unwrap()), set);
            let outcome = engine.run(&market, &run.seed(expected["seed"].to_string().trim_matches('"'))).expect(&name);
            let matching: Value =
                market.students().map(|student| (student, json!(outcome.project_of(student).unwrap()))).collect();
            assert_eq!(matching, expected["matching"], "{name}");
            assert!(outcome.is_strategyproof(), "{name}");
            if !expected["allocation"].is_null() {
                assert_eq!(outcome.allocation().collect::<Value>(), expected["allocation"], "{name}");
            }
            for (metric, value) in entries(&expected["metrics"]) {
                assert!(
                    (json!(outcome.metrics())[metric].as_f64().unwrap() - value.as_f64().unwrap()).abs() < 1e-9,
                    "{name} {metric}"
                );
            }
            for (property, wanted) in entries(&expected["check"]) {
                let finding = outcome.check(property).unwrap();
                assert_eq!(finding.holds, wanted["holds"].as_bool(), "{name} {property}");
                assert_eq!(finding.count, wanted["count"].as_u64().or(finding.count), "{name} {property}");
            }
        }
    }
}

#[test]
fn policies_give_the_expected_outcomes() {
    for name in ["edges", "small", "ties", "medium"] {
        agree(&root().join(format!("tests/cases/{name}.jsonl")));
    }
}

#[test]
fn check_judges_the_matchings_of_other_tools() {
    let folder = Folder::new();
    for case in cases(&root().join("tests/cases/checks.jsonl")) {
        for run in case["runs"].as_array().unwrap() {
            folder
                .write("market.json", case["instance"].to_string())
                .write("outcome.json", json!({ "matching": run["matching"] }).to_string());
            let found = folder.spr("check market.json outcome.json --format json").with_status(0).json();
            for (property, (key, value)) in
                entries(&run["check"]).flat_map(|(name, wanted)| entries(wanted).map(move |field| (name, field)))
            {
                assert_eq!(&found[property][key], value, "{} {property} {key}", case["name"]);
            }
        }
    }
}

#[test]
#[ignore = "reads SPR_EXTERNAL_DATA"]
fn glasgow_is_allocated_as_expected() {
    let (data, folder) = (external_data().join("preflib-00038"), Folder::new());
    agree(&data.join("expected.jsonl"));
    let table = folder
        .write("glasgow.yaml", std::fs::read(data.join("glasgow-2010.yaml")).unwrap())
        .spr("match glasgow.yaml --seed 1")
        .with_status(0);
    let first = &cases(&data.join("expected.jsonl"))[0];
    let run = first["runs"].as_array().unwrap().iter().find(|run| run["policy"] == "svda" && run["seed"] == 1).unwrap();
    for (student, project) in entries(&run["matching"]) {
        let row = [student, project.as_str().unwrap_or("-")];
        assert!(
            table.stdout.lines().any(|line| line
                .split("  ")
                .map(str::trim)
                .filter(|cell| !cell.is_empty())
                .take(2)
                .eq(row)),
            "{row:?}"
        );
    }
}
