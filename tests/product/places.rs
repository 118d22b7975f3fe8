//! Several places and periods, from tables to timetables.

use crate::folder::{Folder, external_data};
use serde_json::{Value, json};

const TABLES: &str = "--students students.csv --projects projects.csv";

fn market(students: &str, projects: &str, flags: &str) -> crate::folder::Ended {
    Folder::new()
        .write("students.csv", students)
        .write("projects.csv", projects)
        .spr(&format!("convert {TABLES} --format json {flags}"))
}

fn periods(market: &Value) -> Value {
    market["projects"]
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, terms)| (name.clone(), terms["periods"].clone()))
        .collect()
}

#[test]
fn a_project_with_a_row_for_each_day_is_a_topic_with_a_group_on_each() {
    let projects = "Workshop,Day,Capacity\nArt,Mon,2\nArt,Tue,3\nBio,Mon,2\nTrip,Mon Tue,2\n";
    let blocks = "Name,Monday: choice 1,Monday: choice 2,Tuesday: choice 1,Tuesday: choice 2\nAnn,Bio,Art,Art,Trip\nBen,Trip,,Trip,Art\n";
    let rows = "Name,Day,Choice 1,Choice 2\nAnn,Monday,Bio,Art\nAnn,Tuesday,Art,Trip\nBen,Monday,Trip,\nBen,Tuesday,Trip,Art\n";
    for students in [blocks, rows] {
        let market = market(students, projects, "").with_status(0).json();
        assert_eq!(
            market["students"],
            json!({ "Ann": [["Bio", "Art@Tue"], ["Art@Mon", "Trip"]], "Ben": ["Trip", "Art@Tue"] })
        );
        assert_eq!(
            periods(&market),
            json!({ "Art@Mon": ["Mon"], "Art@Tue": ["Tue"], "Bio": ["Mon"], "Trip": ["Mon", "Tue"] })
        );
        assert_eq!((&market["ranked"], &market["projects"]["Art@Tue"]["topic"]), (&json!("by_period"), &json!("Art")));
    }
}

#[test]
fn a_choice_for_the_wrong_period_stops_the_run() {
    let students = "Name,Morning 1st,Afternoon 1st\nAnn,Art,Bio\nBen,Bio,Art\n";
    let unknown = market(students, "project,capacity\nArt,2\nBio,2\n", "").with_status(2).stderr;
    assert!(
        unknown.contains("`Bio` is chosen for afternoon, and also for morning") && unknown.contains("row 3"),
        "{unknown}"
    );
    let wrong = market(students, "project,capacity,period\nArt,2,morning\nBio,2,afternoon\n", "").with_status(2).stderr;
    assert!(wrong.contains("`Bio` is chosen for morning, and does not meet then"), "{wrong}");
}

#[test]
fn a_column_of_times_is_a_rule_only_when_it_is_named() {
    let students = "Name,Places,Has,Choice 1,Choice 2\nAnn,2,Art; Chem,Art,Bio\nBen,1,,Bio,Chem\n";
    let projects = "Course,Capacity,Time\nArt,2,Tue Thu 10:00-11:15\nBio,2,Thu 11:00-12:00\nChem,2,Thu 11:15-12:00\n";
    let plain = market(students, projects, "").with_status(0);
    assert!(
        plain.stderr.contains("--column period=Time") && plain.stderr.contains("--column places=Places"),
        "{}",
        plain.stderr
    );
    assert_eq!(periods(&plain.json()), json!({ "Art": null, "Bio": null, "Chem": null }));
    let named = market(students, projects, "--column period=Time --column places=Places --column holds=Has")
        .with_status(0)
        .json();
    assert_eq!(
        periods(&named),
        json!({ "Art": ["Tue 10:00", "Thu 11:00"], "Bio": ["Thu 11:00", "Thu 11:15"], "Chem": ["Thu 11:15"] })
    );
    assert_eq!(
        (&named["places"], &named["holds"]),
        (&json!({ "Ann": 2, "Ben": 1 }), &json!({ "Ann": ["Art", "Chem"] }))
    );
}

#[test]
fn what_cannot_take_several_places_says_so() {
    let folder = Folder::new();
    for policy in [
        "svda",
        "ada",
        "sda",
        "forecast",
        "lookahead",
        "tuned",
        "cutoff",
        "gda",
        "ttc",
        "project_da",
        "boston",
        "team_da",
    ] {
        let error = folder.spr(&format!("match example:week --policy {policy}")).with_status(2).stderr;
        assert!(
            error.contains("cannot take several places") && error.contains("sd, draft and optimal"),
            "{policy}: {error}"
        );
    }
    for command in ["audit example:week --policy sd", "plan example:week", "match example:week"] {
        assert!(folder.spr(command).with_status(2).stderr.contains("several places"), "{command}");
    }
    assert!(
        folder.script(r#"run(sd, example("week")).project_of("s1")"#).with_status(2).stderr.contains("`projects_of`")
    );
    let market = json!({ "students": { "a": ["p"], "b": ["p"] }, "projects": { "p": { "seats": 2, "periods": ["x", "y"] }, "q": { "periods": "y" } } });
    for (key, value, cause) in [
        ("teams", json!([["a", "b"]]), "teams cannot apply in a market with several places"),
        ("holds", json!({ "a": ["p", "q"] }), "`a` has p and q, which share the period y"),
        (
            "resources",
            json!({ "hall": { "seats": 1, "projects": ["p"], "per_period": true } }),
            "`p` has several periods",
        ),
        ("places", json!({ "c": 1 }), "unknown student `c`"),
        ("places", json!(1001), "limit of 1000 places"),
    ] {
        let mut market = market.clone();
        market[key] = value;
        let error = folder.write("m.json", market.to_string()).spr("validate m.json").with_status(2).stderr;
        assert!(error.contains(cause) && error.contains("m.json:1"), "{error}");
    }
}

#[test]
fn a_week_is_verified_compared_and_advised_on() {
    let folder = Folder::new();
    folder.spr("generate --model week --students 30 --out week.json").with_status(0);
    for policy in ["sd", "draft", "optimal"] {
        folder.spr(&format!("match week.json --policy {policy} --fill --out result.json")).with_status(0);
        assert!(folder.spr("verify week.json result.json").with_status(0).stdout.starts_with("Confirmed"));
    }
    let verdict = &folder.spr("match week.json --policy sd --format json").json()["strategyproof"];
    assert!(verdict["status"] == "holds" && verdict["reason"].as_str().unwrap().contains("no ties"), "{verdict}");
    assert_eq!(
        folder.spr("match week.json --policy draft --format json").json()["strategyproof"]["status"],
        "not established"
    );
    assert!(folder.spr("compare week.json --runs 3").with_status(0).stdout.contains("draft"));
    assert!(folder.spr("compare --generate model=week --runs 2").with_status(0).stdout.contains("draft"));
    assert!(folder.spr("advise week.json --time-limit 1").with_status(0).stdout.contains("of 90 places"));
}

#[test]
#[ignore = "reads other people's data"]
fn the_umass_survey_is_within_half_a_percent_of_the_optimum() {
    let path = external_data().join("umass-2024/market.json");
    let result =
        Folder::new().spr(&format!("match {} --policy optimal --time-limit 600 --format json", path.display())).json();
    let points = result["optimum"]["value"][0].as_f64().unwrap();
    assert!(
        (171_816.0 * 0.995..=171_816.0).contains(&points) && result["optimum"]["bound"][0].as_f64() >= Some(171_816.0),
        "{points}"
    );
}
