//! What is written reads back the same, whatever the names.

use super::*;
use super::{read_market, read_outcome};
use crate::formats::market_of;
use crate::formats::{save_instance, write_outcome};
use crate::generate::Random;
use crate::model::{Action, Basis, Edit, Id, Outcome, Project, RankingId, Seed, Tiers};
use crate::tests::town::{Features, towns};
use serde_json::json;

const AWKWARD: [&str; 36] = [
    "007",
    "7",
    "7.0",
    "1e3",
    "no",
    "null",
    "none",
    "None",
    "for",
    "all",
    "n/a",
    "-",
    "Total",
    "name",
    "student",
    "=1+1",
    "'=a",
    "@x",
    "a,b",
    "a;b",
    "a > b",
    "a = b",
    "say \"hi\"",
    " lead",
    "trail ",
    "two\nlines",
    "tab\there",
    "é",
    "e\u{301}",
    "山田",
    "#N/A",
    "[x]",
    "\u{1b}[31m",
    "_x0041_",
    "1st choice",
    "```",
];

fn names(random: &mut Random, prefix: &str, awkward: bool) -> Vec<String> {
    let count = 1 + random.below(5);
    let odd = random.shuffled(AWKWARD).into_iter().take(count);
    odd.enumerate()
        .map(|(index, odd)| if awkward && random.chance(0.7) { odd.into() } else { format!("{prefix}{index}") })
        .collect()
}

fn tiers(random: &mut Random, names: impl IntoIterator<Item = String>, ties: bool) -> Tiers {
    let (names, mut tiers) = (random.shuffled(names), Tiers::new());
    let length = random.below(names.len() + 1);
    for name in names.into_iter().take(length) {
        match tiers.last_mut() {
            Some(tier) if ties && random.chance(0.3) => tier.push(name),
            _ => tiers.push(vec![name]),
        }
    }
    tiers
}

pub fn market(random: &mut Random) -> Instance {
    let (awkward, ties) = (random.chance(0.6), random.chance(0.5));
    let [students, projects, resources] = ["s", "p", "r"].map(|prefix| names(random, prefix, awkward));
    let ranking = |random: &mut Random| tiers(random, students.iter().cloned().chain(["*".into()]), true);
    let some = |random: &mut Random| random.chance(0.4).then(|| random.below(4) as u32);
    let mut edit = Edit {
        students: students.iter().map(|name| (name.clone(), tiers(random, projects.clone(), ties))).collect(),
        projects: Default::default(),
        rankings: vec![ranking(random), ranking(random)],
        priority: random.chance(0.4).then(|| ranking(random)),
        resources: Default::default(),
    };
    for name in &projects {
        let (ranking, seats) = (random.chance(0.6).then(|| RankingId::new(random.below(2))), some(random).unwrap_or(0));
        edit.projects.extend([(
            name.clone(),
            Project { ranking, seats, max_students: some(random), max_resources: some(random), min_students: 0 },
        )]);
    }
    for name in resources.into_iter().skip(random.below(3)) {
        let suits = tiers(random, projects.clone(), false)
            .concat()
            .into_iter()
            .map(|p| (p, 1 + random.below(2) as u32))
            .collect();
        edit.resources.extend([(name, some(random), suits)]);
    }
    edit.finish().unwrap()
}

#[test]
fn every_format_holds_every_market() {
    for seed in 0..150 {
        let (instance, folder) =
            (market(&mut Random::new(&format!("round trip {seed}"))), tempfile::tempdir().unwrap());
        for name in
            [Format::Spr, Format::Json, Format::Yaml, Format::Xlsx].map(file_name).into_iter().chain(["tables/".into()])
        {
            let (files, path, shown) =
                (Files::default(), folder.path().join(&name), instance_block(&instance, "market"));
            let again = save_instance(&files, &instance, &path, &Context::default()).and_then(|()| read_market(&path));
            let again = again.unwrap_or_else(|error| panic!("{name}: {error}\n{shown}"));
            assert_eq!(again.fingerprint(), instance.fingerprint(), "{name}\n{shown}");
        }
    }
}

#[test]
fn every_format_holds_every_matching() {
    for seed in 0..150 {
        let random = &mut Random::new(&format!("matching {seed}"));
        let (instance, folder) = (market(random), tempfile::tempdir().unwrap());
        let mut outcome = Outcome::start(&instance, Seed::new(seed), Basis::Lottery).unwrap();
        let (step, projects) = (outcome.begin(Action::Allocate), instance.projects.len());
        let mut any = || instance.projects.ids().nth(random.below(projects + 1));
        instance.students.ids().for_each(|student| outcome.seat(student, any(), step));
        for resource in instance.resources.ids() {
            let fitting = any().filter(|&project| outcome.require_fit(resource, project).is_ok());
            fitting.into_iter().for_each(|project| outcome.fix(resource, project, step));
        }
        let places = |outcome: &Outcome| Vec::from_iter(instance.students.ids().map(|s| outcome.project_of(s)));
        for format in [Format::Json, Format::Yaml, Format::Xlsx, Format::Csv] {
            let (path, shown) = (folder.path().join(file_name(format)), instance_block(&instance, "market"));
            std::fs::write(&path, write_outcome(&outcome, format, false, &Context::default()).unwrap()).unwrap();
            let again = read_outcome(&path, &instance);
            let again = again.unwrap_or_else(|error| panic!("{error}\n{shown}"));
            assert_eq!(places(&again), places(&outcome), "{format:?}\n{shown}");
            assert!(format == Format::Csv || again.holdings() == outcome.holdings(), "{format:?}\n{shown}");
        }
    }
}

#[test]
fn every_format_holds_minimums_teams_holders_stars_and_attributes() {
    let features = Features { teams: true, holders: true, rooms: true, minimums: true };
    for (town, mut random) in towns("round trip", 60, features) {
        let (mut data, odd) = (town.to_json(), random.shuffled(AWKWARD));
        data["students"][odd[0]] = json!([["p1", "*"], "p0"]);
        data["students"]["a"] = json!(["p0", "*"]);
        data["students"]["b"] = json!([]);
        let extra = [
            json!(["a", "b"]),
            json!({ "members": ["b", odd[0]], "ranking": [[["p0", null], ["p1", "p1"]], [null, "p0"]] }),
            json!({ "members": ["b", "a"], "ranking": [] }),
        ];
        data["teams"].as_array_mut().unwrap().push(extra[random.below(3)].clone());
        data["attributes"] = json!({
            "students": { "a": { "rank": 2.0, format!("{} ", odd[1]): odd[2], "id": "007" }, "b": { "rank": true, "id": 1i64 << 60 } },
            "projects": { "p1": { "capacity": -3, "note": "" } },
        });
        let (instance, folder) = (market_of("town", &data, &Context::default()).unwrap(), tempfile::tempdir().unwrap());
        for name in ["m.spr", "m.json", "m.yaml", "m.xlsx", "tables/"] {
            let (files, path) = (Files::default(), folder.path().join(name));
            let again = save_instance(&files, &instance, &path, &Context::default()).and_then(|()| read_market(&path));
            let again = again.unwrap_or_else(|error| panic!("{name}: {error}\n{data}"));
            assert_eq!(instance_block(&again, "m"), instance_block(&instance, "m"), "{name}");
        }
    }
}
