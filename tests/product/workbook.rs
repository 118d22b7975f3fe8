//! The workbook of an outcome, and what `spr check` says once somebody has edited it.

use crate::department::{RUN, department, sheets};
use crate::folder::Folder;
use serde_json::json;
use std::io::Read;

fn written(flags: &str) -> Folder {
    let folder = department();
    folder.spr(&format!("match {RUN} --out y.xlsx {flags}")).with_status(0);
    folder
}

fn lines(folder: &Folder, file: &str, sheet: &str) -> Vec<String> {
    let (_, rows) = sheets(folder, file).into_iter().find(|own| own.0 == sheet).unwrap();
    rows.iter().map(|row| row.join("|")).collect()
}

/// Saves the workbook as `edited.xlsx`, with other projects for these students.
fn edit(folder: &Folder, moves: &[(&str, &str)]) {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, rows) in sheets(folder, "y.xlsx") {
        let sheet = book.add_worksheet().set_name(&name).unwrap();
        for (number, mut row) in (0..).zip(rows) {
            if let Some((_, project)) = moves.iter().find(|entry| name == "students" && entry.0 == row[0]) {
                row[1] = (*project).to_owned();
            }
            sheet.write_row(number, 0, row).unwrap();
        }
    }
    book.save(folder.path("edited.xlsx")).unwrap();
}

#[test]
fn there_are_sheets_for_those_who_must_act() {
    let folder = written("--attributes email --by programme");
    let sheet = |name| lines(&folder, "y.xlsx", name);
    assert_eq!(
        sheet("students")[..2],
        ["student|project|choice|group|title|supervisor|email", "Ann|P1|1||Robot arms|Dr Adams|a@example.org"]
    );
    assert!(
        sheet("projects")[0].starts_with("project|students|capacity|empty_seats|resources|min_students|closed|title|")
    );
    assert!(sheet("projects")[1].ends_with("|Robot arms|Dr Adams|0|2|2|2nd in its ranking"));
    assert_eq!(
        sheet("unplaced")[1..],
        ["Eva|turned away|P2 (1st in line) and P1 (2nd in line)|e@example.org", "Fay|listed no project||f@example.org"]
    );
    assert_eq!(sheet("supervisors")[1..], ["Dr Adams|3|3|0|P1 (2) and P2 (1)", "Dr Brown|1|4|3|P3 (1)"]);
    assert_eq!(sheet("supervision")[4], "Dr Brown|P3|Coral reefs|Dev|2|d@example.org");
    assert_eq!(
        sheet("waiting lists")[1..3],
        ["P1|Robot arms|1|Cho|1|P2|c@example.org", "P1|Robot arms|2|Eva|2||e@example.org"]
    );
    assert_eq!(sheet("by group")[1], "Biology|3|2|0|2");
    assert!(sheet("summary").contains(&"matched|4|Students with a place".to_owned()));
    let private = format!("{:?}", sheets(&written(""), "y.xlsx"));
    assert!(!["example.org", "Physics", "hush"].iter().any(|word| private.contains(word)));
}

#[test]
fn an_empty_column_that_programs_read_is_hidden() {
    let hidden = |flags: &str| {
        let (folder, mut xml) = (department(), String::new());
        folder.spr(&format!("match in --out y.xlsx {flags}")).with_status(0);
        let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.path("y.xlsx")).unwrap()).unwrap();
        archive.by_name("xl/worksheets/sheet1.xml").unwrap().read_to_string(&mut xml).unwrap();
        let columns = xml.split("<col ").skip(1).map(|rest| rest.split('>').next().unwrap());
        Vec::from_iter(columns.filter(|column| column.contains("hidden")).map(|column| column[..7].to_owned()))
    };
    assert_eq!(hidden("--policy gda"), ["min=\"4\""]);
    assert!(hidden("--policy svda").is_empty());
}

#[test]
fn a_load_counts_students_and_not_seats_that_stay_empty() {
    let folder = Folder::new();
    let market = "students { a, b, c: p } projects { p, q }
        resources { x * 4 (supervisor true): 1 for p, q; y * 2 (supervisor true): 1 for p }";
    folder
        .write("m.spr", format!("instance m {{ {market} }}"))
        .spr("match m.spr --policy acda --out y.xlsx")
        .with_status(0);
    assert_eq!(lines(&folder, "y.xlsx", "supervisors")[1..], ["x|2|4|2|p (2)", "y|1|2|1|p (1)"]);
}

#[test]
fn a_bad_edit_is_told_with_its_row_and_its_limit() {
    let folder = written("");
    let cases: [(&[_], _); 4] = [
        (&[("Eva", "P1")], "row 6 (Eva): P1 has 3 students, and takes at most 2"),
        (&[("Eva", "Robot legs")], "row 6 (Eva): Dr Adams has 4 students (2 at P1 and 2 at P2), and takes at most 3"),
        (&[("Dev", "P4")], "row 5 (Dev): P4 has 1 student, and its minimum is 2"),
        (&[("Fay", "P3")], "row 7 (Fay): Fay did not list P3"),
    ];
    for (moves, fault) in cases {
        edit(&folder, moves);
        for flag in ["", "--reallocate"] {
            let told = folder.spr(&format!("check in edited.xlsx --require feasible {flag}")).with_status(1).stdout;
            assert!(told.contains(&format!("edited.xlsx, sheet students, {fault}\n")), "{told}");
        }
    }
    let found = folder.spr("check in edited.xlsx --reallocate --format json").json();
    assert_eq!(
        found["feasible"]["faults"],
        json!([{ "text": "Fay did not list P3", "students": ["Fay"], "rows": [7] }])
    );
}

#[test]
fn the_side_that_does_not_accept_is_named() {
    let folder = Folder::new();
    folder.write("m.spr", "instance m { students { a: p; b, c: none } projects { p (seats 3): b } }");
    let told = folder.write("y.csv", "student,project\nc,p\nb,p\na,p\n").spr("check m.spr y.csv").stdout;
    for fault in [
        "row 4 (a): p does not accept a\n",
        "row 3 (b): b did not list p\n",
        "row 2 (c): c did not list p, and p does not accept c\n",
    ] {
        assert!(told.contains(fault), "{told}");
    }
}

#[test]
fn a_good_edit_takes_the_supervisors_places_along() {
    let folder = written("");
    edit(&folder, &[("Ben", "P3"), ("Eva", "P1")]);
    let told = folder.spr("check in edited.xlsx --require feasible").with_status(1).stdout;
    assert!(
        told.contains("row 3 (Ben): P3 has 2 students and 1 seat as the resources are placed")
            && told.contains("--reallocate")
    );
    folder.spr("check in edited.xlsx --reallocate --require feasible --out final.xlsx").with_status(0);
    folder.spr("check in final.xlsx --require feasible").with_status(0);
    assert_eq!(lines(&folder, "final.xlsx", "supervisors")[2], "Dr Brown|2|4|2|P3 (2)");
}
