//! `optimal` against the best of all feasible matchings.

use super::market::{Market, Places, SMALL, Shape, Terms, allocation_of, ids, markets, matching_of};
use super::oracle::Run;
use super::policies::{generated, rest, run, solvers};
use crate::analysis::{Property, check, metrics};
use crate::context::Context;
use crate::error::ErrorKind;
use crate::formats::market_of;
use crate::formats::tests::read_market;
use crate::mechanism::{Goal, Objective, optimal, optimal_with_work, sd};
use crate::model::{Basis, Id, Outcome, Seed};
use serde_json::json;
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

/// Numbers this large differ by less than the tolerance of a floating-point solver.
#[test]
fn points_of_eleven_digits_are_told_apart() {
    let contexts = solvers();
    for (index, (market, mut random)) in markets("huge points", 300, Shape { students: 5, ..SMALL }).enumerate() {
        let mut draw = |_| (1 + random.below(3) as i64) * 10_000_000_000 + random.below(10) as i64;
        let table: Vec<Vec<i64>> =
            market.lists.iter().map(|_| market.projects.iter().map(&mut draw).collect()).collect();
        let total = |matching: &Places| -> i64 {
            matching.iter().zip(&table).filter_map(|(&place, row)| Some(row[place?])).sum()
        };
        let fair = index % 3 > 0;
        let mut matchings = market.matchings(&market.reach(&market.nothing_fixed(), &[]));
        matchings.retain(|matching| !fair || market.envious_pairs(matching, &market.order).is_empty());

        let start = market.start();
        let points = Goal::of_points(&start, &rest(&start), |s, p| Ok(table[s.index()][p.index()] as f64)).unwrap();
        let objective = Objective { goals: vec![points], fair, limits: vec![] };
        let found = optimal(&start, &rest(&start), &objective, &contexts[index % contexts.len()]).unwrap();
        assert_eq!(Some(total(&matching_of(&found))), matchings.iter().map(total).max(), "{table:?} in {market:?}");
        assert!(found.optimum.unwrap().proven && found.notes.is_empty(), "{table:?} in {market:?}");
    }
}

#[test]
fn without_time_for_sd_the_answer_is_undecided() {
    let mut context = Context::default();
    context.set_time_limit(Some(Duration::ZERO));
    let start = generated(json!({ "model": "nursery", "students": 60 }));
    let found = optimal(&start, &rest(&start), &objective("borda", false), &context.restarted());
    assert_eq!(found.err().map(|error| error.kind()), Some(ErrorKind::Undecided));
}

#[test]
fn an_unfinished_run_has_a_true_bound_and_is_no_worse_than_the_simple_policies() {
    let context = Context::default();
    let mut unfinished = 0;
    for (index, (market, _)) in markets("gap", 400, SMALL).enumerate() {
        let start = market.start();
        let fair = index % 4 >= 2;
        let work = [0, 3000, 30_000][index % 3];
        let is_allowed = |matching: &Places| !fair || market.envious_pairs(matching, &market.order).is_empty();
        let found = optimal_with_work(&start, &rest(&start), &objective("borda", fair), work, &context).unwrap();
        let matching = matching_of(&found);
        assert!(is_allowed(&matching) && market.is_seated_by(&matching, &allocation_of(&found)), "{market:?}");

        let points = market.borda_points(&matching);
        for policy in ["sd", "acda", "gda", "cutoff", "ada"] {
            // `gda` refuses resources that seat several.
            let Ok(rival) = run(policy, &start, 0.0, &context).map(|outcome| matching_of(&outcome)) else { continue };
            assert!(!is_allowed(&rival) || market.borda_points(&rival) <= points, "{policy} in {market:?}");
        }
        let all = market.matchings(&market.reach(&market.nothing_fixed(), &[]));
        let best =
            all.iter().filter(|matching| is_allowed(matching)).map(|matching| market.borda_points(matching)).max();
        let prefix = format!("not proven optimal: the best found has {points} Borda points, within a gap of ");
        let gap = found.notes.iter().find_map(|note| note.strip_prefix(&prefix)).map_or(0, |gap| gap.parse().unwrap());
        assert!(best <= Some(points + gap), "{:?} in {market:?}", found.notes);
        unfinished += usize::from(gap > 0);
    }
    assert!(unfinished > 20, "{unfinished}");
}

/// Two markets side by side, in which nobody lists a project of the other.
fn side_by_side(first: &Market, second: &Market) -> Market {
    let students = first.lists.len();
    let projects = first.projects.len();
    let mut both = first.clone();
    let shifted = |tier: &Vec<usize>| Vec::from_iter(tier.iter().map(|project| project + projects));
    both.lists.extend(second.lists.iter().map(|list| list.iter().map(shifted).collect()));
    both.order.extend(second.order.iter().map(|student| student + students));
    for terms in &second.projects {
        let mut terms = terms.clone();
        terms.ranking = terms.ranking.or(second.priority.clone()).or(Some(vec![vec![None]]));
        terms.ranking.iter_mut().flatten().flatten().flatten().for_each(|student| *student += students);
        both.projects.push(terms);
    }
    both.resources.iter_mut().for_each(|seats| seats.resize(both.projects.len(), 0));
    both.resources.extend(second.resources.iter().map(|seats| [vec![0; projects], seats.clone()].concat()));
    both
}

#[test]
fn markets_side_by_side_get_the_results_that_each_gets_alone() {
    let solve = |market: &Market, objective: &Objective| {
        let start = market.start();
        let found = optimal(&start, &rest(&start), objective, &Context::default()).unwrap();
        assert!(
            market.is_seated_by(&matching_of(&found), &allocation_of(&found)) && found.notes.is_empty(),
            "{market:?}"
        );
        matching_of(&found)
    };
    let all = Vec::from_iter(markets("side by side", 200, SMALL).map(|(market, _)| market));
    for (index, pair) in all.windows(2).enumerate() {
        let objective = objective(["matched", "greedy", "rank_sum"][index % 3], index % 4 == 0);
        let mut expected = solve(&pair[0], &objective);
        expected.extend(solve(&pair[1], &objective).iter().map(|&place| Some(place? + pair[0].projects.len())));
        assert_eq!(solve(&side_by_side(&pair[0], &pair[1]), &objective), expected, "{pair:?}");
    }
}

fn external_market(path: &str) -> Outcome {
    let data = std::path::PathBuf::from(std::env::var_os("SPR_EXTERNAL_DATA").expect("SPR_EXTERNAL_DATA is set"));
    let market = serde_json::from_slice(&std::fs::read(data.join(path)).unwrap()).unwrap();
    Outcome::start(&market_of(path, &market, &Context::default()).unwrap(), Seed::default(), Basis::Lottery).unwrap()
}

#[test]
#[ignore = "reads the folder named by SPR_EXTERNAL_DATA"]
fn it_places_nearly_all_at_wpi_without_envy() {
    let context = Context::default();
    for (year, least) in [("2017-2018", 913), ("2018-2019", 927)] {
        let start = external_market(&format!("wpi/{year}.json"));
        let found = optimal(&start, &rest(&start), &objective("matched", true), &context).unwrap();
        let findings = check(&found, &[Property::Feasible, Property::Fair], None, &context).unwrap().findings;
        assert!(findings.iter().all(|(_, finding)| finding.holds == Some(true)), "{year}");
        assert!(metrics(&found).matched >= least, "{year}");
    }
}

#[test]
#[ignore = "reads the folder named by SPR_EXTERNAL_DATA"]
fn it_proves_the_optimum_at_sdu() {
    let start = external_market("sdu-2016/market.json");
    let found = optimal(&start, &rest(&start), &objective("rank_sum", false), &Context::default()).unwrap();
    assert_eq!(found.notes, [""; 0]);
    assert_eq!(found.optimum.unwrap().bound, [416, 628]);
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

#[test]
fn the_gap_is_that_of_the_first_goal_that_is_not_proven() {
    let gap = |optimum| serde_json::from_value::<crate::model::Optimum>(optimum).unwrap().gap();
    assert_eq!(gap(serde_json::json!({ "proven": true, "value": [9], "bound": [9] })), None);
    assert_eq!(gap(serde_json::json!({ "proven": false, "value": [9, 14, 1], "bound": [9, 12, 7] })), Some(2.0));
    assert_eq!(gap(serde_json::json!({ "proven": false, "value": [[4, 2]], "bound": [[4, 5]] })), Some(3.0));
}
