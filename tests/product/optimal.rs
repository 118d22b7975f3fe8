//! The rules of a market and the promises of `optimal`, from the command line.

use crate::folder::Folder;
use serde_json::json;

const SHARED: &str = "students: {ann: [oak], ben: [elm]}
projects: {oak: null, elm: null}
resources:
  Ito: {seats: 1, count: 2, projects: [oak, elm], supervisor: true, BOUND}
  Lee: {seats: 1, count: 2, projects: [oak, elm], supervisor: true, BOUND}
";

#[test]
fn a_supervisors_bounds_count_her_own_students() {
    let folder = Folder::new();
    for bound in ["max_projects: 1", "min_load: 1"] {
        folder.write("m.yaml", SHARED.replace("BOUND", bound));
        folder.spr("match m.yaml --policy optimal --out y.json").with_status(0);
        folder.spr("check m.yaml y.json --require feasible").with_status(0);
        folder.spr("verify m.yaml y.json").with_status(0);
        let outcome: serde_json::Value = serde_json::from_str(&folder.read("y.json")).unwrap();
        assert_eq!(outcome["matching"], json!({ "ann": "oak", "ben": "elm" }), "{bound}");
    }
    folder.write("m.yaml", SHARED.replace("BOUND", "min_load: 2"));
    let error = folder.spr("match m.yaml --policy optimal").with_status(1).stderr;
    assert!(error.contains("together: `Ito` has at least 2 students and `Lee` has at least 2 students"), "{error}");
}

#[test]
fn filling_keeps_the_limits_that_were_given_to_optimal() {
    let folder = Folder::new();
    let script = r#"
        instance term {
          students { ann [area 0.1]: oak; ben [area 0.2]: oak; cho [area 0.1]: oak }
          projects { oak (seats 3) }
        }
        policy capped { match rest by optimal("matched", #{ limits: [#{ weight: "area", at_most: 0.3 }] }); }"#;
    let run = folder.write("m.spr", script).spr("match m.spr --policy capped --order declared --fill --format json");
    assert_eq!(run.with_status(0).json()["matching"], json!({ "ann": "oak", "ben": "oak", "cho": null }));
}

#[test]
fn a_limit_of_a_script_is_named_by_what_it_says() {
    let script = r#"let m = load("example:campus");
        optimal(m, rest(m), "borda", #{ limits: [#{ projects: "p1", at_least: 3, at_most: 9223372036854775807 }] })"#;
    let error = Folder::new().script(script).with_status(1).stderr;
    assert!(error.contains("cannot be met: limit 1 (at_least 3, at_most 1000000000 at p1)"), "{error}");
}

#[test]
fn no_time_gives_no_result() {
    let error = Folder::new().spr("match example:town --policy optimal --time-limit 0").with_status(3).stderr;
    assert!(error.contains("undecided"), "{error}");
}
