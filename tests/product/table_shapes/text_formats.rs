//! Other programs' formats: dictionaries, merge keys, matchingproblems and PrefLib's categories.

use super::desk::{Desk, LISTS};
use serde_json::json;

const LISTED: &str = r#"{"Ann": ["Bio", "Art"], "Ben": ["Chem", "Bio"], "Cho": ["Art", "Chem"]}"#;

#[test]
fn dictionaries_stand_for_tables() {
    let desk = Desk::new().with("in/residents.json", LISTED).with("in/hospitals.yml", "Art: [[Ann, Cho]]\nBio: []\n");
    let desk = desk.with("in/capacities.yml", "Art: 1\nBio: 2\nChem: 1\n");
    let run = desk.read("in");
    run.gives(LISTS)
        .has("/projects/Art/ranking", json!([["Ann", "Cho"]]))
        .has("/projects/Bio", json!({"ranking": [], "seats": 2}));
    desk.read("in/residents.json --projects p.csv").gives(LISTS);

    let desk = desk.with("p.yml", "Art: {capacity: 1, supervisor: Ito}\nBio: {supervisor: Ito, capacity: 2}\nChem: {capacity: 1, supervisor: Lee}\n");
    let desk = desk.with("v.yml", "Ito: 2\nLee: 1\n").with("q.yml", "Ito: [Cho, Ann]\n");
    let run = desk.read("--students s.csv --projects p.yml --supervisors v.yml --priorities q.yml");
    run.has("/resources/Ito/projects", json!(["Art", "Bio"])).has("/projects/Art/ranking", json!(["Cho", "Ann"]));
}

#[test]
fn a_faulty_dictionary_is_refused_at_its_line() {
    let read = |text| Desk::new().with("s.yml", text).read("--students s.yml --projects p.csv");
    read("Ann: [Art, Bio]\n\nBen: [Boi]\n").refuses("s.yml, line 3: unknown project `Boi`");
    read("Ann: [Art]\nAnn: [Bio]\n").refuses("the key `Ann` is repeated");
    read("Ann: 3\n").refuses("expected a list");
    read("students: {Ann: [Art]}\nprojects: {Art: }\n").refuses("name a whole market first");
    read("007: [Art]\nno: [Bio]\n").gives("007: Art; no: Bio");
}

#[test]
fn merge_keys_yield_to_a_map_s_own() {
    let text = "students: {\"<<\": [a]}\nprojects:
  a: &a {seats: 1, max_students: 5}
  b: &b {seats: 2, <<: *a, max_resources: 3}
  c: {<<: [*b, *a], max_students: 7}
  '<<': {seats: 4}\n";
    let run = Desk::new().with("m.yaml", text).read("m.yaml");
    run.gives("<<: a").has("/projects/c", json!({"seats": 2, "max_students": 7, "max_resources": 3}));
    run.has("/projects/<</seats", json!(4));
}

#[test]
fn matchingproblems_has_lower_quotas() {
    let read = |text| Desk::new().with("m.txt", text).read("m.txt");
    let two_sided =
        "2 2\n1: 2 1\n2: 1\n1: 0: 2: (1 2)\n2: 0: 1: 1\n\ninstance generation parameters\nnumber_of_agents_type_1: 2\n";
    read(two_sided).gives("r1: h2 > h1; r2: h1").has("/projects/h1", json!({"ranking": [["r1", "r2"]], "seats": 2}));
    read("1 1\n1: 1\n1: 0: 2: \n").has("/projects/h1", json!({"seats": 2}));
    let lecturers = read("1 1 1\n1: 1\n1: 0: 2: 1\n1: 0: 1: 3:\n");
    lecturers.has("/resources/l1/count", json!(3)).has("/projects/p1", json!({"max_students": 2}));
    read("1 1\n1: 1\n1: 2: 2: 1\n").has("/projects/h1/min_students", json!(2));
    read("1 1 1\n1: 1\n1: 0: 2: 1\n1: 1: 1: 3:\n").refuses("a lecturer's lower quota above 0");
    read("1 1\n1: 1\n1: 0: 1\n").has("/projects/h1", json!(["r1"]));
}

#[test]
fn categories_are_tiers_and_no_is_unacceptable() {
    let text = "# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n# CATEGORY NAME 3: No\n# ALTERNATIVE NAME 1: Art
# ALTERNATIVE NAME 2: Bio\n# ALTERNATIVE NAME 3: Chem\n1: 2,{1, 3},{}\n1: {},3,{1,2}\n";
    let run = Desk::new().with("m.cat", text).read("m.cat --seats 1");
    run.gives("s1: Bio > Art = Chem; s2: Chem").says("unacceptable: `No`");
}
