//! What `spr advise` says is what `spr match` then gives.

use crate::folder::Folder;
use serde_json::{Value, json};

/// Long enough that no run is cut short on a busy machine.
const PATIENT: &str = "--seed 5 --time-limit 600";

fn matched(folder: &Folder, market: &Value, policy: &Value) -> i64 {
    folder.write("variant.json", market.to_string());
    let command = format!("match variant.json --policy {} {PATIENT} --format json", policy.as_str().unwrap());
    folder.spr(&command).with_status(0).json()["metrics"]["matched"].as_i64().unwrap()
}

/// A project that has only a ranking is written as that.
fn seats(project: &mut Value) -> &mut Value {
    if project.is_array() {
        *project = json!({ "ranking": project.take() });
    }
    &mut project["seats"]
}

fn advice(folder: &Folder, market: &Value) -> Value {
    folder
        .write("market.json", market.to_string())
        .spr(&format!("advise market.json {PATIENT} --format json"))
        .with_status(0)
        .json()
}

#[test]
fn every_figure_is_that_of_a_run() {
    let folder = Folder::new();
    let market = folder.spr("generate --model nursery --students 80 --nurseries 2 --seed 2").json();
    let advice = advice(&folder, &market);
    let (policies, extra) = (advice["policies"].as_array().unwrap(), advice["extra"].as_array().unwrap());
    assert!(policies.len() >= 12 && extra.len() >= 4, "{advice}");
    for row in policies {
        assert_eq!(row["matched"], matched(&folder, &market, &row["policy"]), "{row}");
    }
    let base = matched(&folder, &market, &advice["recommended"]);
    for change in extra {
        let mut more = market.clone();
        let number = match (change["resource"].as_str(), change["project"].as_str()) {
            (Some(resource), _) => &mut more["resources"][resource]["count"],
            (_, project) => seats(&mut more["projects"][project.unwrap()]),
        };
        *number = json!(number.as_i64().unwrap_or(0) + 1);
        assert_eq!(change["matched_gain"], matched(&folder, &more, &advice["recommended"]) - base, "{change}");
    }
    assert!(
        extra.is_sorted_by_key(|change| -change["matched_gain"].as_i64().unwrap()) && extra[0]["matched_gain"] != 0
    );
}

#[test]
fn it_finds_the_bottleneck_and_what_is_spare() {
    let market = json!({
        "students": { "a": ["x"], "b": ["x"], "c": ["x"], "d": ["y"] },
        "projects": { "x": {}, "y": {} },
        "resources": { "small": { "seats": 1, "projects": ["x"] }, "room": { "seats": 2, "count": 2, "projects": ["y"] } },
    });
    let advice = advice(&Folder::new(), &market);
    assert_eq!((&advice["extra"][0]["matched_gain"], &advice["spare"][0]["resource"]), (&json!(1), &json!("room")));
    assert_eq!(advice["spare"].as_array().unwrap().len(), 1);
    assert_eq!(advice["command"], "spr match market.json --seed 5 --policy acda");
}

#[test]
fn only_policies_that_fit_are_tried() {
    let names = |market: Value| -> Vec<Value> {
        advice(&Folder::new(), &market)["policies"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["policy"].clone())
            .collect()
    };
    let mut market = json!({
        "students": { "a": ["x"], "b": ["x"] },
        "projects": { "x": {} },
        "resources": { "r": { "seats": 1, "count": 2, "projects": ["x"] } },
    });
    market["teams"] = json!([["a", "b"]]);
    assert_eq!(names(market.clone()), ["sd", "team_da", "optimal"]);
    market["limits"] = json!({ "few": { "at_most": 2 } });
    assert_eq!(names(market.clone()), ["sd", "optimal"]);
    market["limits"] = json!({ "some": { "at_least": 1, "students": ["a"] } });
    assert!(names(market).contains(&json!("optimal")));
}

#[test]
fn the_default_points_to_advice_only_where_it_fits_badly() {
    let folder = Folder::new();
    let mut fixed = folder.spr("generate --students 100 --resources 0").json();
    fixed["projects"].as_object_mut().unwrap().values_mut().for_each(|project| *seats(project) = json!(10));
    folder.write("fixed.json", fixed.to_string());
    let is_noted = |words: &str| folder.spr(&format!("match {words}")).with_status(0).stderr.contains("spr advise");
    assert!(is_noted("fixed.json") && is_noted("example:nursery"));
    assert!(!is_noted("fixed.json --policy svda") && !is_noted("example:campus") && !is_noted("example:paper"));
    assert_eq!(advice(&folder, &fixed)["recommended"], "acda");
}
