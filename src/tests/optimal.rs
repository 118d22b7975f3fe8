//! `optimal` against the best of all feasible matchings.

use super::market::{Market, Places, SMALL, Shape, Terms, allocation_of, ids, markets, matching_of};
use super::oracle::Run;
use super::policies::{rest, solvers};
use crate::analysis::{Property, check, metrics};
use crate::context::Context;
use crate::formats::tests::read_market;
use crate::mechanism::{Goal, Objective, optimal, sd};
use crate::model::{Basis, Outcome, Seed};
use std::time::Duration;

const OBJECTIVES: [&str; 4] = ["matched", "borda", "greedy", "generous"];

fn objective(name: &str, fair: bool) -> Objective {
    Objective { goals: vec![Goal::named(name).unwrap()], fair, limits: vec![] }
}

/// Higher is better. Among equals, each student in turn gets her best.
fn merit(market: &Market, matching: &Places, objective: &str) -> Vec<i64> {
    let (matched, profile) = (matching.iter().flatten().count() as i64, market.profile(matching).into_iter());
    let mut merit = match objective {
        "borda" => vec![market.borda_points(matching) as i64],
        "matched" => vec![matched],
        "greedy" => [matched].into_iter().chain(profile.map(|students| students as i64)).collect(),
        _ => [matched].into_iter().chain(profile.rev().map(|students| -(students as i64))).collect(),
    };
    let choice = |&student: &usize| market.options(student).iter().position(|&p| Some(p) == matching[student]);
    merit.extend(market.order.iter().map(|student| choice(student).map_or(i64::MIN, |choice| -(choice as i64))));
    merit
}

#[test]
fn every_objective_gets_the_best_matching_fair_or_not() {
    let solvers = solvers();
    for (index, (market, mut random)) in markets("optimal", 160, Shape { students: 5, ..SMALL }).enumerate() {
        let context = &solvers[index / 2 % solvers.len()];
        let (placed, waiting) = market.order.split_at(usize::from(random.chance(0.3)));
        let (start, run) = (sd(&market.start(), &ids(placed), context).unwrap(), Run::new(&market).sd(placed));
        let mut matchings = market.matchings(&run.reach());
        matchings.retain(|matching| placed.iter().all(|&student| matching[student] == run.matching[student]));
        for fair in [false, true] {
            matchings.retain(|matching| !fair || market.envious_pairs(matching, waiting).is_empty());
            for name in OBJECTIVES {
                let found = optimal(&start, &ids(waiting), &objective(name, fair), context).unwrap();
                let best = matchings.iter().max_by_key(|matching| merit(&market, matching, name));
                assert_eq!(Some(&matching_of(&found)), best, "{name}, fair {fair}, after {placed:?} in {market:?}");
                assert!(market.is_seated_by(&matching_of(&found), &allocation_of(&found)) && found.notes.is_empty());
            }
        }
    }
}

#[test]
fn a_student_with_no_options_does_not_disturb_the_choice_among_optima() {
    let mut lists = vec![(0..30).map(|project| vec![project]).collect::<Vec<_>>(); 17];
    lists[0].clear();
    let projects = vec![Terms { seats: 1, ..Terms::default() }; 30];
    let start = Market { lists, projects, order: (0..17).collect(), ..Market::default() }.start();
    let found = optimal(&start, &rest(&start), &objective("matched", false), &Context::default()).unwrap();
    assert_eq!(matching_of(&found), [None].into_iter().chain((0..16).map(Some)).collect::<Places>());
}

#[test]
fn without_time_it_reports_its_best_and_a_gap_that_holds_the_optimum() {
    let mut context = Context::default();
    context.set_time_limit(Some(Duration::ZERO));
    let mut gaps = 0;
    for (market, _) in markets("gap", 300, SMALL) {
        let start = market.start();
        let found = optimal(&start, &rest(&start), &objective("borda", false), &context.restarted()).unwrap();
        assert!(market.is_seated_by(&matching_of(&found), &allocation_of(&found)), "{market:?}");
        let points = market.borda_points(&matching_of(&found));
        let all = market.matchings(&market.reach(&market.nothing_fixed(), &[]));
        let best = all.iter().map(|matching| market.borda_points(matching)).max().unwrap();
        let prefix = format!("not proven optimal in time: the best found has {points} Borda points, within a gap of ");
        let gap = found.notes.iter().find_map(|note| note.strip_prefix(&prefix)).map_or(0, |gap| gap.parse().unwrap());
        assert!(best <= points + gap, "{:?} in {market:?}", found.notes);
        gaps += usize::from(best > points);
    }
    assert!(gaps > 5, "{gaps}");
}

#[test]
#[ignore = "reads the folder named by SPR_EXTERNAL_DATA"]
fn it_solves_the_glasgow_years() {
    let data = std::path::PathBuf::from(std::env::var_os("SPR_EXTERNAL_DATA").expect("SPR_EXTERNAL_DATA is set"));
    let years = std::fs::read_to_string(data.join("preflib-00038/expected.jsonl")).unwrap();
    let (folder, context) = (tempfile::tempdir().unwrap(), Context::default());
    // Most matched and most Borda points, by a minimum-cost flow.
    let optima = [(34, 2126), (31, 3180), (38, 5034)];
    assert_eq!(years.lines().count(), optima.len());
    for (year, (matched, points)) in years.lines().zip(optima) {
        let (year, path) = (serde_json::from_str::<serde_json::Value>(year).unwrap(), folder.path().join("year.json"));
        std::fs::write(&path, year["instance"].to_string()).unwrap();
        let instance = read_market(&path).unwrap();
        let start = Outcome::start(&instance, Seed::new(1), Basis::Lottery).unwrap();
        for (name, fair) in OBJECTIVES.into_iter().flat_map(|name| [(name, false), (name, true)]) {
            let found = optimal(&start, &rest(&start), &objective(name, fair), &context).unwrap();
            assert_eq!(found.notes, [""; 0], "{name}");
            let findings = check(&found, &[Property::Feasible, Property::Fair], None, &context).unwrap().findings;
            assert!(findings.iter().all(|(_, finding)| finding.holds == Some(true)), "{name}");
            match (name, metrics(&found)) {
                ("borda", found) => assert_eq!(found.borda, f64::from(points) / instance.students.len() as f64),
                (_, found) => assert_eq!(found.matched, matched, "{name}"),
            }
        }
    }
}
