//! A supervisor's most projects and least load, from the table to the letters.

use crate::folder::Folder;
use serde_json::json;

fn department(least: u32) -> Folder {
    let folder = Folder::new();
    folder.write("in/students.csv", "Student,Choice 1,Choice 2\nAnn,A,B\nBen,B,A\nCho,A,C\nDev,A,C\n");
    folder.write("in/projects.csv", "Project,Supervisor,Capacity\nA,Adams,4\nB,Adams,4\nC,Brown,4\n");
    folder.write(
        "in/supervisors.csv",
        format!("Supervisor,Capacity,Max. projects,Minimum load\nAdams,4,1,\nBrown,4,,{least}\n"),
    );
    folder
}

#[test]
fn optimal_keeps_them_in_every_format() {
    let folder = department(1);
    for file in ["m.yaml", "m.spr", "m.xlsx"] {
        folder.spr(&format!("convert in --out {file}")).with_status(0);
    }
    for market in ["in", "m.yaml", "m.spr", "m.xlsx"] {
        let run = folder.spr(&format!("match {market} --policy optimal --order declared --format json")).with_status(0);
        assert!(!run.stderr.contains("ignored"), "{}", run.stderr);
        assert_eq!(run.json()["matching"], json!({ "Ann": "A", "Ben": "A", "Cho": "A", "Dev": "C" }), "{market}");
    }
    let why = folder.spr("explain in Ben --policy optimal").with_status(0).stdout;
    assert!(why.contains("it does not run, as Adams has as many other projects as allowed"), "{why}");
}

#[test]
fn other_policies_keep_the_most_projects_and_name_a_low_load() {
    let (folder, missed) = (department(1), "Brown has 0 students");
    let run = folder.spr("match in --policy sd --order declared --out y.json").with_status(0);
    assert!(run.stderr.contains(missed), "{}", run.stderr);
    assert!(folder.read("y.json").contains(r#""Ben": "A""#));
    let check = folder.spr("check in y.json --require feasible").with_status(1);
    assert!(check.stdout.contains(missed), "{}", check.stdout);
}

#[test]
fn a_least_load_that_too_few_ask_for_is_named() {
    let error = department(3).spr("match in --policy optimal").with_status(1).stderr;
    assert!(error.contains("this limit cannot be met: `Brown` has at least 3 students"), "{error}");
}
