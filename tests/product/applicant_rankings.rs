//! Rankings that name only applicants give lists away, and the guarantee knows it.

use crate::folder::Folder;
use serde_json::{Value, json};

/// A nursery town, as `whole.json` and with each ranking cut to its applicants as `cut.json`.
fn towns(seed: u32) -> Folder {
    let folder = Folder::new();
    let mut market = folder.spr(&format!("generate --model nursery --students 120 --seed {seed}")).json();
    folder.write("whole.json", market.to_string());
    let lists = market["students"].clone();
    for (project, ranking) in market["projects"].as_object_mut().unwrap() {
        let applies = |child: &Value| lists[child.as_str().unwrap()].as_array().unwrap().contains(&json!(project));
        ranking.as_array_mut().unwrap().retain(applies);
    }
    folder.write("cut.json", market.to_string());
    folder
}

fn verdict(folder: &Folder, words: &str) -> Value {
    folder.spr(&format!("match {words} --format json")).with_status(0).json()["strategyproof"]["status"].take()
}

#[test]
fn only_policies_that_read_them_lose_their_verdict() {
    let folder = towns(1);
    for policy in ["svda", "sd", "acda", "sda", "ada"] {
        assert_eq!(verdict(&folder, &format!("cut.json --policy {policy} --require strategyproof")), "holds");
    }
    assert_eq!(verdict(&folder, "whole.json --policy forecast --require strategyproof"), "holds");
    assert_eq!(verdict(&folder, "cut.json --policy forecast"), "not established");
    assert!(
        folder.spr("match cut.json --policy forecast --format csv").stderr.contains("note: strategyproofness is not")
    );
    let refused = folder.spr("match cut.json --policy forecast --require strategyproof --out y.json").with_status(1);
    assert!(refused.stderr.contains("name only applicants") && !folder.path("y.json").exists());
    folder.spr("match cut.json --policy boston --require strategyproof").with_status(1);
    folder.spr("match cut.json --policy acda --require fair,strategyproof").with_status(0);
    folder.spr("match cut.json --policy sd --require fair").with_status(1);
}

#[test]
fn every_way_to_such_a_ranking_counts_while_somebody_waits() {
    let folder = Folder::new();
    let lists = "students: {a: [p], b: [q], c: [q, p]}";
    folder
        .write("cut.yaml", format!("{lists}\nprojects: {{p: [a, c], q: [c, b]}}\npriority: [a, b, c]"))
        .write("starred.yaml", format!("{lists}\nprojects: {{p: [a, c, '*'], q: [c, b, '*']}}"))
        .write("wider.yaml", format!("{lists}\nprojects: {{p: [a, b], q: [c, b]}}\npriority: [a, b, c]"))
        .write("lecturers.txt", "3 3 2\n1 1\n2 2\n3 3\n1 1 1\n2 1 1\n3 1 2\n1 2 2 1\n2 1 3\n")
        .spr("convert lecturers.txt lecturers.json");
    let judged = |market: &str, steps: &str| {
        folder
            .write("p.spr", format!("policy p {{ let first = projects(outcome)[0]; {steps} ensure strategyproof; }}"));
        verdict(&folder, &format!("{market} --policy p.spr"))
    };
    let routes = [
        "priority(outcome, first)",
        "priority_tiers(outcome.instance, first)",
        "stand_ins(outcome, [])",
        "run(|y| { priority(y, first); y }, outcome)",
        "start(outcome, #{ order: \"priority\" })",
    ];
    for route in routes {
        let early = format!("let x = {route}; match rest by sd;");
        assert_eq!([judged("cut.yaml", &early), judged("wider.yaml", &early)], ["not established", "holds"], "{route}");
        assert_eq!(judged("cut.yaml", &format!("match rest by sd; let x = {route};")), "holds", "{route}");
    }
    for market in ["cut.yaml", "starred.yaml", "lecturers.txt", "lecturers.json"] {
        assert_eq!(judged(market, "match priority(outcome, first) by sd;"), "not established", "{market}");
    }
    assert_eq!(verdict(&folder, "starred.yaml --policy forecast"), "holds");
}

#[test]
fn an_audit_finds_the_gain_that_the_rankings_allow() {
    let folder = towns(1);
    let found = folder.spr("audit cut.json --policy forecast --format json").with_status(1).json();
    assert_eq!(found["rankings_follow"], true);
    let mut market: Value = serde_json::from_str(&folder.read("cut.json")).unwrap();
    let (child, truth) = (found["student"].as_str().unwrap(), market["students"].clone());
    market["students"][child] = found["list"].clone();
    for (project, ranking) in market["projects"].as_object_mut().unwrap() {
        let stays = found["list"].as_array().unwrap().contains(&json!(project));
        ranking.as_array_mut().unwrap().retain(|other| stays || other != child);
    }
    folder.write("lie.json", market.to_string());
    let [honest, lying] = ["cut", "lie"].map(|market| {
        let place = folder.spr(&format!("match {market}.json --policy forecast --format json")).json()["matching"]
            [child]
            .take();
        truth[child].as_array().unwrap().iter().position(|project| *project == place).unwrap_or(usize::MAX)
    });
    assert!(lying < honest);
    for policy in ["svda", "acda", "sd"] {
        assert!(folder.spr(&format!("audit cut.json --policy {policy}")).with_status(0).stdout.contains("also tried"));
    }
}

#[test]
fn an_outcome_that_said_holds_still_verifies_with_a_note() {
    let folder = towns(1);
    let mut outcome = folder.spr("match cut.json --policy forecast --format json").json();
    assert!(
        !folder
            .write("y.json", outcome.to_string())
            .spr("verify cut.json y.json")
            .with_status(0)
            .stdout
            .contains("Note")
    );
    outcome["strategyproof"] = json!({ "status": "holds", "reason": null });
    let said = folder.write("y.json", outcome.to_string()).spr("verify cut.json y.json").with_status(0).stdout;
    assert!(said.starts_with("Confirmed") && said.contains("Note: it says that strategyproofness holds"));
}
