//! Damaged files never cause a panic, and what is accepted is a sound market.
//!
//! `SPR_FUZZ_RUNS` makes a longer search.

use super::read_outcome;
use super::text_formats::{HOSPITALS, LECTURERS, TOI};
use super::workbooks::{ODS_ROWS, ods, zipped};
use super::*;
use crate::formats::{Cells, Duplicates, Similar, Unknown, write_instance, write_outcome};
use crate::generate::Random;
use crate::model::{Basis, Outcome, Seed};
use std::io::{Cursor, Read as _};

const TOKENS: [&str; 48] = [
    ",",
    ";",
    "\t",
    "\n",
    "\r",
    "\"",
    " \"",
    "'",
    " ",
    "=",
    ">",
    "*",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    ":",
    "#",
    "-",
    "0",
    "1",
    "2",
    "1.5",
    "4294967295",
    "99999999999999999999",
    "1e999",
    "é",
    "第",
    "\u{feff}",
    "\0",
    "none",
    "Art",
    "ann",
    "X",
    "Total",
    "student",
    "project",
    "supervisor",
    "rank",
    "score",
    "ranking",
    "choice 1",
    "ranking_of",
    "&a ",
    "*a",
    "\\",
];

const TABLES: [(&str, &[&str]); 5] = [
    (
        "students.csv",
        &[
            "name,score,choice 1,choice 2\nann,1,Art,Bio\nbo,2,Bio,\n",
            "student,project,rank\nann,Art,1\nann,Bio,1\nbo,Art,2\n",
            "name,Rank [Art],Rank [Bio]\nann,1,2nd\nbo,,1\n",
            "ann,Art,Bio\nbo,Bio\n# late\n",
            "ann Art Bio\nbo Bio\n",
            "choice,ann,bo\n1,Art,Bio\n2,Bio\n",
            "name,Order,\n,Art,Bio\nann,1,0\nbo,0,0\n",
            "Naam,Art,Art - Text,Bio,Bio - Text\nann,1,a,0,b\nbo,2,c,1,a\n",
            "name,Art,Bio\nann,x,\nbo,x,x\n",
            "name;ranking\nann;\"Art;Bio\"\nbo;Art = Bio\n",
        ],
    ),
    (
        "projects.csv",
        &["project,capacity,supervisor,ranking_of\nArt,1,X\nBio,2,Y\n", "name,seats,ranking\nArt,1,ann\nBio,2\n"],
    ),
    ("resources.csv", &["resource,seats,projects,count\nlab,2,Art;Bio,2\nhall,1,all\n"]),
    ("supervisors.csv", &["name,capacity,projects,ranking\nX,1,Art\nY,2,Bio,ann > bo\n"]),
    (
        "priorities.csv",
        &[
            "project,student,rank\nBio,ann,1\nBio,*,2\n",
            "student,Art,Bio\nann,1,2\nbo,2,1\n",
            "supervisor,1,2\nX,bo,ann\n",
        ],
    ),
];

fn damage(random: &mut Random, bytes: &mut Vec<u8>) {
    for _ in 0..1 + random.below(3) {
        let start = random.below(bytes.len() + 1);
        let end = (start + random.below(9) * random.below(2)).min(bytes.len());
        let from = random.below(bytes.len() + 1);
        let patch = match random.below(12) {
            0 => vec![random.below(256) as u8],
            1 | 2 => vec![],
            3 | 4 => bytes[from..(from + random.below(30)).min(bytes.len())].to_vec(),
            _ => TOKENS[random.below(TOKENS.len())].into(),
        };
        bytes.splice(start..end, patch);
    }
}

/// A workbook is damaged inside one of its parts, since its checksums stop anything else.
fn damaged(random: &mut Random, mut bytes: Vec<u8>) -> Vec<u8> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes.clone())) else {
        damage(random, &mut bytes);
        return bytes;
    };
    let count = archive.len();
    let part = |index| {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), vec![]);
        part.read_to_end(&mut bytes).unwrap();
        (part.enclosed_name().unwrap().display().to_string().replace('\\', "/"), bytes)
    };
    let mut parts: Vec<_> = (0..count).map(part).collect();
    parts.retain(|(name, _)| !name.contains("theme") && !name.contains("docProps"));
    let index = random.below(parts.len());
    damage(random, &mut parts[index].1);
    zipped(&parts)
}

fn pick<T: Clone>(random: &mut Random, all: &[T]) -> T {
    all[random.below(all.len())].clone()
}

/// Runs `read` on fresh seeds, and checks that the damage is neither always nor never fatal.
fn search(key: &str, read: impl Fn(&mut Random) -> Result<Instance>) {
    let (runs, mut accepted) = (std::env::var("SPR_FUZZ_RUNS").map_or(600, |runs| runs.parse().unwrap()), 0);
    for run in 0..runs {
        let attempt = std::panic::AssertUnwindSafe(|| read(&mut Random::new(&format!("{key} {run}"))));
        match std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("run {run} of {key} panicked")) {
            Err(error) => assert!(error.to_string().starts_with("error: ")),
            Ok(instance) => {
                let again = read_from(
                    "m.json",
                    &[("m.json", write_instance(&instance, Format::Json, &Context::default()).unwrap())],
                    &Options::default(),
                );
                assert_eq!(again.instance().fingerprint(), instance.fingerprint(), "run {run} of {key}");
                accepted += 1;
            }
        }
    }
    assert!(accepted > runs / 50 && accepted < runs, "{accepted} of {runs} were accepted");
}

#[test]
fn tables() {
    search("tables", |random| {
        let table = |&(name, forms): &(&'static str, &[&str])| {
            (name == "students.csv" || random.chance(0.6)).then(|| (name, Vec::from(pick(random, forms))))
        };
        let mut files: Vec<_> = TABLES.iter().filter_map(table).collect();
        let index = random.below(files.len());
        damage(random, &mut files[index].1);
        let options = Options {
            seats: pick(random, &[None, Some(1)]),
            cells: pick(random, &[None, None, None, Some(Cells::Names), Some(Cells::Scores)]),
            unknown: pick(random, &[Unknown::Stop, Unknown::Skip]),
            duplicates: pick(random, &[Duplicates::Stop, Duplicates::First, Duplicates::Last]),
            similar_names: pick(random, &[Similar::Stop, Similar::Same, Similar::Distinct]),
            exact_names: random.chance(0.1),
            ..Options::default()
        };
        read_from("", &files, &options).market
    });
}

#[test]
fn preflib_and_glasgow_text() {
    search("text", |random| {
        let old = "2\n1,Art\n2,Bio\n3,3,2\n2,{1,2}\n1,2\n";
        let (categories, quotas) =
            (format!("# CATEGORY NAME 2: No\n{TOI}"), "1 1 1\n1: 1\n1: 0: 2: 1\n1: 0: 1: 3: 1\n");
        let merged = "students: {a: [p]}\nprojects:\n  p: &a {seats: 1}\n  q: {<<: [*a], max_students: 1}\n";
        let (name, text) = pick(
            random,
            &[
                ("m.toi", categories.as_str()),
                ("m.txt", quotas),
                ("m.yaml", merged),
                ("m.toi", TOI),
                ("m.toi", old),
                ("m.txt", HOSPITALS),
                ("m.txt", LECTURERS),
            ],
        );
        let dat = Vec::from("Supervisor,Capacity,Projects\nX,2,0 1\n");
        let mut files = [(name, text.into()), ("m.dat", dat)];
        let index = usize::from(name == "m.toi" && random.chance(0.3));
        damage(random, &mut files[index].1);
        read_from(if name == "m.toi" { "" } else { name }, &files, &Options::default()).market
    });
}

#[test]
fn dictionaries() {
    search("dictionaries", |random| {
        let mut files = [
            ("students.yml", "ann: [Art, [Bio]]\nbo: []\n"),
            ("projects.yml", "Art: 1\nBio: {capacity: 2}\n"),
            ("priorities.yml", "Art: [ann, bo]\n"),
        ]
        .map(|(name, text)| (name, Vec::from(text)));
        let index = random.below(files.len());
        damage(random, &mut files[index].1);
        read_from("", &files, &Options::default()).market
    });
}

#[test]
fn documents_and_workbooks() {
    search("documents", |random| {
        let (format, instance) = (
            pick(random, &[Format::Json, Format::Yaml, Format::Spr, Format::Xlsx, Format::Csv]),
            round_trip::market(random),
        );
        let (name, bytes, seats) = match write_instance(&instance, format, &Context::default()) {
            Ok(bytes) => (file_name(format), bytes, None),
            Err(_) => ("m.ods".to_owned(), ods(ODS_ROWS), Some(1)),
        };
        read_from(&name, &[(&name, damaged(random, bytes))], &Options { seats, ..Options::default() }).market
    });
}

#[test]
fn outcomes() {
    search("outcomes", |random| {
        let (format, instance) =
            (pick(random, &[Format::Json, Format::Yaml, Format::Xlsx, Format::Csv]), round_trip::market(random));
        let (outcome, folder) =
            (Outcome::start(&instance, Seed::default(), Basis::Lottery)?, tempfile::tempdir().unwrap());
        let path = folder.path().join(file_name(format));
        std::fs::write(&path, damaged(random, write_outcome(&outcome, format, false, &Context::default())?)).unwrap();
        read_outcome(&path, &instance).map(|outcome| outcome.instance)
    });
}
