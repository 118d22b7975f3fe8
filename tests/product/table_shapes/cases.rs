//! The folders of `tests/cases/files` and `tests/cases/layouts`. Each has a `case.json` with the `args` of `spr convert` and what they give.

use super::desk::spr;
use serde_json::Value;
use std::path::Path;

#[test]
fn every_case_is_read_or_refused_as_it_says() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let folders =
        Vec::from_iter(["files", "layouts"].into_iter().flat_map(|kind| cases.join(kind).read_dir().unwrap()));
    assert!(folders.len() >= 30);
    for folder in folders.into_iter().map(|entry| entry.unwrap().path()) {
        let case: Value = serde_json::from_str(&std::fs::read_to_string(folder.join("case.json")).unwrap()).unwrap();
        let given = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let run = spr(
            &folder,
            &["convert", "--format", "json"].into_iter().chain(given).map(str::to_owned).collect::<Vec<_>>(),
        );
        if let Some(word) = case["refused"].as_str().or(case["or_refused"].as_str().filter(|_| run.status != 0)) {
            run.refuses(word);
            continue;
        }
        if let Some(keys) = case["has"].as_str() {
            assert!(
                keys.split('|').any(|key| run.stdout.contains(&format!("\"{key}\":"))),
                "{folder:?}: {}",
                run.stdout
            );
        }
        for key in ["students", "priority"].into_iter().filter(|&key| !case[key].is_null()) {
            run.has(&format!("/{key}"), case[key].clone());
        }
        for key in ["projects", "resources"] {
            for (name, terms) in case[key].as_object().into_iter().flatten() {
                terms
                    .as_object()
                    .unwrap()
                    .iter()
                    .for_each(|(term, value)| _ = run.has(&format!("/{key}/{name}/{term}"), value.clone()));
            }
        }
    }
}
