//! What is written reads back the same, whatever the names.

use super::*;
use crate::formats::{read_market, read_outcome, save_instance, write_outcome};
use crate::generate::Random;
use crate::model::{Action, Basis, Edit, Id, Outcome, Project, RankingId, Seed, Tiers};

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
            Project { ranking, seats, max_students: some(random), max_resources: some(random) },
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
            let again = save_instance(&files, &instance, &path).and_then(|()| read_market(&files, &path, &mut vec![]));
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
            std::fs::write(&path, write_outcome(&outcome, format, false).unwrap()).unwrap();
            let again = read_outcome(&Files::default(), &path, &instance, &mut vec![]);
            let again = again.unwrap_or_else(|error| panic!("{error}\n{shown}"));
            assert_eq!(places(&again), places(&outcome), "{format:?}\n{shown}");
            assert!(format == Format::Csv || again.holdings() == outcome.holdings(), "{format:?}\n{shown}");
        }
    }
}
