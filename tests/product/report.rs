//! The report on an outcome: what it says, in which order, and what it keeps to itself.

use crate::department::{RUN, department};
use crate::folder::Folder;
use base64::Engine;
use sha2::Digest;

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).unwrap_or_else(|| panic!("no {start}")).0
}

/// A section's text, with `|` for each run of tags.
fn section(page: &str, id: &str) -> String {
    let html = between(page, &format!("<section id=\"{id}\">"), "</section>");
    let texts =
        html.split('<').filter_map(|piece| Some(piece.split_once('>')?.1.trim())).filter(|text| !text.is_empty());
    texts.collect::<Vec<_>>().join("|").replace("&#x27;", "'")
}

#[track_caller]
fn shows(page: &str, id: &str, pieces: &[&str]) {
    let text = section(page, id);
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "{piece}: {text}"));
}

fn report(folder: &Folder, words: &str) -> String {
    folder.spr(&format!("match {words} --report r.html")).with_status(0);
    folder.read("r.html")
}

#[test]
fn results_come_first_and_in_words() {
    let page = report(&department(), &format!("{RUN} --title Spring --by programme"));
    let ids: Vec<_> = page.split("<section id=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(
        ids,
        ["summary", "unplaced", "choices", "demand", "projects", "supervisors", "groups", "students", "method"]
    );
    assert_eq!(between(&page, "<h1>", "</h1>"), "Spring");
    let summary = [
        "4 of 6 students have a place, and 2 still need one.",
        "2 (33%) got their first choice, and 4 (67%) their first or second.",
        "1 project was closed for too few students: P4 (Glaciers).",
        "Left unused: 3 of 7 places with supervisors.",
    ];
    shows(&page, "summary", &summary);
    shows(
        &page,
        "unplaced",
        &["Eva|turned away|P2 (1st in line) and P1 (2nd in line)|Fay|listed no project", "room at P3 (1)."],
    );
    shows(&page, "demand", &["P1 (Robot arms)|3|4|2|2|2|", "P4 (Glaciers)|1|1|closed|0|0"]);
    shows(&page, "projects", &["Ann|1st choice|Ben|1st choice|Cutoff: 2nd in its ranking.|Waiting: Cho and Eva."]);
    shows(&page, "supervisors", &["Dr Adams|3|3|0|P1 (2) and P2 (1)|Ann, Ben and Cho|Dr Brown|1|4|3|P3 (1)|Dev"]);
    shows(&page, "groups", &["Biology|3|2 (67%)"]);
    assert!(!["Borda", "Adams#", "example.org", "hush"].iter().any(|word| page.contains(word)));
}

#[test]
fn attributes_appear_only_when_asked_for() {
    let page = report(&department(), &format!("{RUN} --attributes email"));
    shows(&page, "unplaced", &["e@example.org"]);
    assert!(!page.contains("Physics") && !page.contains("hush"));
}

#[test]
fn teams_holders_filling_and_reserves_are_told() {
    let folder = Folder::new();
    let market = "students { a, b: q; c: p > r; d, e: p } projects { p, q, r (seats 2) } teams { a, b } holds { c: r } assigned { d: p }";
    folder.write("m.spr", format!("instance m {{ {market} }}"));
    let page = report(&folder, "m.spr --policy sd --order declared --fill");
    let counts = [
        "1 team applied, and 1 got",
        "1 student had a place already, and 1 moved.",
        "1 student was assigned",
        "1 student had a place left",
    ];
    shows(&page, "summary", &counts);
    shows(&page, "moved", &["c|r|p|1st"]);
    shows(&page, "students", &["a|q|1st|team of a", "c|p|1st|moved from r", "d|p|1st|assigned", "e|r|filled in"]);
    let script = "instance m { students { a: p; b [poor true]: p } projects { p: a > b } resources { hall: 1 for p } }
        policy mine { allocate by even; match rest by da(#{ reserves: #{ poor: 1 } }); }";
    let page = report(folder.write("m.spr", script), "m.spr --policy mine");
    shows(&page, "summary", &["Reserved seats taken: 1 for poor.", "reserved seats explain this for 1"]);
    shows(&page, "resources", &["hall|p|1"]);
}

#[test]
fn only_its_own_script_can_run() {
    let folder = department();
    folder.write("in/projects.csv", folder.read("in/projects.csv").replace("Robot arms", "<img>\u{202e}"));
    let page = report(&folder, &format!("{RUN} --title </title><script>x()</script>"));
    assert_eq!(page.matches("<script").count(), 1);
    assert!(page.contains("&lt;img&gt;") && !page.contains("<img") && !page.contains('\u{202e}'));
    // A browser refuses the script unless the policy has its hash.
    let hash = sha2::Sha256::digest(between(&page, "<script>", "</script>"));
    assert_eq!(between(&page, "script-src 'sha256-", "'"), base64::engine::general_purpose::STANDARD.encode(hash));
}

#[test]
fn a_title_needs_a_page() {
    let folder = department();
    assert!(folder.spr(&format!("match {RUN} --title T")).with_status(2).stderr.contains("--report"));
    folder.spr(&format!("match {RUN} --title T --out r.html")).with_status(0);
    assert!(folder.read("r.html").contains("<h1>T</h1>"));
}

#[test]
fn a_stored_outcome_is_reported_with_its_faults() {
    let folder = department();
    folder
        .write("y.csv", "student,project\nAnn,P1\nBen,P1\nCho,P1\n")
        .spr("check in y.csv --report r.html")
        .with_status(0);
    shows(&folder.read("r.html"), "summary", &["breaks the market's rules", "P1 has 3 students, and takes at most 2."]);
    folder.spr(&format!("match {RUN} --out y.json")).with_status(0);
    folder.spr("check in y.json --report r.html").with_status(0);
    assert!(!folder.read("r.html").contains("breaks the"));
    shows(
        &folder.read("r.html"),
        "method",
        &["6 students took part in generalised deferred acceptance", "2 runs in all"],
    );
}
