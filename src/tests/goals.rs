//! Every goal of `optimal` under every rule, with minimums, teams and holders, against all matchings and allocations.

use super::market::{Places, matching_of};
use super::policies::{rest, solvers};
use super::ruled_town::{Copies, Limit, RuledTown};
use super::town::{Features, Party, Town, towns};
use crate::analysis::{Property, check, metrics};
use crate::context::Context;
use crate::error::{ErrorKind, Result};
use crate::formats::market_of;
use crate::generate::Random;
use crate::mechanism::{Goal, Objective, optimal, optimal_with_work};
use crate::model::{self, Action, Basis, Id, Outcome, ProjectId, Seed};
use serde_json::{Value, json};

const GOALS: [&str; 9] =
    ["matched", "borda", "rank_sum", "worst_rank", "even_projects", "even_loads", "fewest_moves", "cost", "points"];

/// In quarters.
fn points(student: usize, project: usize) -> i64 {
    ((student * 7 + project * 3) % 5) as i64 - 1
}

fn start_of(market: &Value) -> Outcome {
    Outcome::start(&market_of("town", market, &Context::default()).unwrap(), Seed::default(), Basis::Declared).unwrap()
}

fn solve(market: &Value, goals: &[&str]) -> Result<Outcome> {
    let start = start_of(market);
    let goals = goals.iter().map(|name| Goal::named(name).unwrap()).collect();
    optimal(&start, &rest(&start), &Objective { goals, ..Objective::default() }, &Context::default())
}

/// Higher is better. Costs are in tenths.
fn value(ruled: &RuledTown, matching: &Places, copies: &Copies, goal: &str) -> i64 {
    let town = &ruled.town;
    let of_party = |party: &Party| {
        vec![1 + town.rank(party, matching) as i64; Town::places(party, matching).iter().flatten().count()]
    };
    let choices = town.parties.iter().flat_map(of_party);
    let projects = town.seats.len();
    let placed = matching.iter().enumerate().filter_map(|(student, place)| Some((student, (*place)?)));
    match goal {
        "matched" => choices.count() as i64,
        "borda" => choices.map(|choice| (projects as i64 + 1 - choice).max(0)).sum(),
        "rank_sum" => -choices.sum::<i64>(),
        "worst_rank" => -choices.max().unwrap_or(0),
        "even_projects" => -(0..projects).map(|project| Town::count(matching, project).pow(2) as i64).sum::<i64>(),
        "even_loads" => -copies.iter().map(|copies| copies.iter().sum::<usize>().pow(2) as i64).sum::<i64>(),
        "fewest_moves" => -(placed.filter(|&(s, p)| town.present[s].is_some_and(|held| held != p)).count() as i64),
        "cost" => -(ruled.cost(copies) as i64),
        _ => placed.map(|(student, project)| points(student, project)).sum(),
    }
}

/// A number that `optimal` states, in the units of [`value`].
fn stated(number: &Value, goal: &str) -> i64 {
    let factor = match goal {
        "matched" | "borda" => 1.0,
        "points" => 4.0,
        "cost" => -10.0,
        _ => -1.0,
    };
    (number.as_f64().unwrap() * factor).round() as i64
}

/// A run of `optimal` on a town, and the truth about it.
struct Trial {
    ruled: RuledTown,
    start: Outcome,
    objective: Objective,
    /// The goals, with `matched` where `optimal` puts it.
    goals: Vec<&'static str>,
    description: String,
}

impl Trial {
    fn new(ruled: RuledTown, random: &mut Random) -> Self {
        let stated = random.below(ruled.limits.len() + 1);
        let market = ruled.to_json(stated);
        let mut start = start_of(&market);
        for (index, resource) in ruled.resources.iter().enumerate() {
            if let Some(project) = resource.fixed {
                let step = start.begin(Action::Allocate);
                start.fix(start.instance.resources.get(&format!("r{index}#1")).unwrap(), ProjectId::new(project), step);
            }
        }
        let own = Vec::from_iter(ruled.limits[stated..].iter().map(|limit| limit.to_json(&ruled.town)));
        let limits = own.iter().map(|data| model::Limit::from_data("own", data, &start.instance).unwrap()).collect();
        let mut names = random.shuffled(GOALS);
        names.truncate(1 + random.below(3));
        let of_points = Goal::of_points(&start, &rest(&start), |s, p| Ok(points(s.index(), p.index()) as f64 / 4.0));
        let of_points = of_points.unwrap();
        let goals = names.iter().map(|name| Goal::named(name).unwrap_or(of_points.clone())).collect();
        let fixed = Vec::from_iter(ruled.resources.iter().map(|resource| resource.fixed));
        let description = format!("{names:?} with {} and copies fixed at {fixed:?} in {market}", json!(own));
        if !["matched", "borda", "points"].contains(&names[0]) {
            names.insert(0, "matched");
        }
        Self { ruled, start, objective: Objective { goals, fair: false, limits }, goals: names, description }
    }

    fn values(&self, matching: &Places, copies: &Copies) -> Vec<i64> {
        self.goals.iter().map(|goal| value(&self.ruled, matching, copies, goal)).collect()
    }

    /// The best values, and among the matchings that reach them the best for each party in turn.
    fn best(&self) -> Option<(Vec<i64>, Places)> {
        let allocations = self.ruled.allocations();
        let counts_copies = self.goals.iter().any(|goal| ["cost", "even_loads"].contains(goal));
        let best_with = |matching: Places| {
            let serving = allocations.iter().filter(|copies| self.ruled.serves(copies, &matching));
            let values =
                serving.take(if counts_copies { usize::MAX } else { 1 }).map(|copies| self.values(&matching, copies));
            Some((values.max()?, matching))
        };
        // They are listed with the best for the first party first.
        self.ruled.matchings().into_iter().rev().filter_map(best_with).max_by(|(a, _), (b, _)| a.cmp(b))
    }

    /// Asserts that the result keeps every rule and has the values that it states. Gives these and its bounds.
    fn verified(&self, found: &Outcome) -> [Vec<i64>; 2] {
        let shown = &self.description;
        let mut copies = vec![vec![0; self.ruled.town.seats.len()]; self.ruled.resources.len()];
        for resource in found.instance.resources.ids() {
            if let Some(project) = found.allocation.project_of(resource) {
                copies[found.instance.kind_of[resource].index()][project.index()] += 1;
            }
        }
        let matching = matching_of(found);
        assert!(self.ruled.matchings().contains(&matching), "{matching:?} for {shown}");
        assert!(
            self.ruled.allocations().contains(&copies) && self.ruled.serves(&copies, &matching),
            "{copies:?} for {shown}"
        );
        let optimum = found.optimum.as_ref().unwrap();
        let read =
            |numbers: &[Value]| Vec::from_iter(numbers.iter().zip(&self.goals).map(|(it, goal)| stated(it, goal)));
        assert_eq!(read(&optimum.value), self.values(&matching, &copies), "{copies:?} for {shown}");
        [read(&optimum.value), read(&optimum.bound)]
    }
}

/// Towns with every mix of teams, holders, rooms and minimums, to which `add_rules` gives their rules.
fn trials(key: &str, count: usize, add_rules: fn(RuledTown, &mut Random) -> RuledTown) -> impl Iterator<Item = Trial> {
    (0..16).flat_map(move |bits| {
        let features =
            Features { teams: bits & 1 > 0, holders: bits & 2 > 0, rooms: bits & 4 > 0, minimums: bits & 8 > 0 };
        let trial = |(town, mut random): (Town, Random)| {
            let ruled = add_rules(RuledTown::plain(town, &mut random), &mut random);
            Trial::new(ruled, &mut random)
        };
        Vec::from_iter(towns(&format!("{key} {bits}"), count, features).map(trial))
    })
}

fn with_limits(mut ruled: RuledTown, random: &mut Random) -> RuledTown {
    ruled.limits = (0..random.below(3)).map(|_| Limit::random(&ruled.town, random)).collect();
    ruled
}

fn with_all_rules(ruled: RuledTown, random: &mut Random) -> RuledTown {
    let ruled = ruled.with_rules_on_resources(random);
    if random.chance(0.5) { with_limits(ruled, random) } else { ruled }
}

fn assert_all_exact(trials: impl Iterator<Item = Trial>) {
    let contexts = solvers();
    let mut solved = 0;
    let mut impossible = 0;
    for (index, trial) in trials.enumerate() {
        let context = &contexts[if index % 8 == 0 { index / 8 % contexts.len() } else { 0 }];
        let shown = &trial.description;
        match optimal(&trial.start, &rest(&trial.start), &trial.objective, context) {
            Ok(found) => {
                let [values, bounds] = trial.verified(&found);
                assert!(values == bounds && found.notes.is_empty(), "{:?} for {shown}", found.notes);
                assert_eq!(Some((values, matching_of(&found))), trial.best(), "{shown}");
                solved += 1;
            }
            Err(error) => {
                assert_eq!((error.kind(), trial.best()), (ErrorKind::Property, None), "{error} {shown}");
                impossible += 1;
            }
        }
    }
    assert!(solved > impossible && impossible > solved / 20, "{solved} solved, {impossible} impossible");
}

#[test]
fn goals_are_met_in_turn_within_any_limits() {
    assert_all_exact(trials("limits", 60, with_limits));
}

#[test]
fn goals_are_met_in_turn_within_nested_limits() {
    assert_all_exact(trials("nested", 25, |ruled, random| RuledTown {
        limits: Limit::laminar(&ruled.town, random),
        ..ruled
    }));
}

#[test]
fn goals_are_met_in_turn_under_supervisors_and_a_budget() {
    assert_all_exact(trials("resources", 120, with_all_rules).filter(|trial| !trial.ruled.resources.is_empty()));
}

#[test]
fn an_unfinished_run_keeps_every_rule_and_has_a_true_bound() {
    let mut unfinished = 0;
    for (index, trial) in trials("unfinished", 40, with_all_rules).enumerate() {
        let work = [0, 2000, 20_000][index % 3];
        let found = optimal_with_work(&trial.start, &rest(&trial.start), &trial.objective, work, &Context::default());
        let best = trial.best();
        assert_eq!(found.is_ok(), best.is_some(), "{}", trial.description);
        if let (Ok(found), Some((best, _))) = (found, best) {
            let [values, bounds] = trial.verified(&found);
            assert!(best <= bounds, "{bounds:?} for {}", trial.description);
            unfinished += usize::from(values < bounds);
        }
    }
    assert!(unfinished > 10, "{unfinished}");
}

#[test]
fn a_conflict_names_only_the_rules_that_it_needs() {
    let market = json!({
        "students": { "a": ["p"], "b": ["q"], "c": ["p", "q"] },
        "projects": { "p": {}, "q": {} },
        "resources": { "r": { "seats": 1, "projects": ["p", "q"], "count": 3, "cost": 2, "max_projects": 2 } },
        "budget": 3,
        "limits": {
            "small": { "at_most": 2 },
            "both run": { "each": true, "at_least": 1 },
            "apart": { "students": ["a", "c"], "each": true, "at_most": 1 },
        },
    });
    let error = solve(&market, &["borda"]).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Property);
    assert!(error.to_string().ends_with("cannot be met together: the budget of 3 and `both run`"), "{error}");
}

#[test]
fn a_floor_of_the_market_is_left_to_the_students_who_still_wait() {
    let start = start_of(&json!({
        "students": { "a": ["p"], "b": ["p"] },
        "projects": { "p": { "seats": 2 } },
        "limits": { "pair": { "at_least": 2 } },
    }));
    let found = optimal(&start, &rest(&start)[..1], &Objective::default(), &Context::default()).unwrap();
    assert_eq!(matching_of(&found), [Some(0), None]);
}

fn cases(name: &str) -> Vec<Value> {
    let path = format!("{}/tests/cases/{name}.jsonl", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn assert_feasible(found: &Outcome, name: &Value) {
    let findings = check(found, &[Property::Feasible], None, &Context::default()).unwrap().findings;
    assert!(findings.iter().all(|(_, finding)| finding.holds == Some(true)), "{name}");
}

#[test]
fn it_agrees_with_an_independent_program_on_markets_with_rules() {
    for case in cases("limits") {
        let name = &case["name"];
        match solve(&case["instance"], &["rank_sum"]) {
            Ok(found) => {
                assert_feasible(&found, name);
                assert_eq!(json!(found.optimum.unwrap().value), case["best"], "{name}");
            }
            Err(error) => assert_eq!((error.kind(), &case["best"]), (ErrorKind::Property, &Value::Null), "{name}"),
        }
    }
}

#[test]
#[ignore = "takes a minute without optimisation"]
fn it_comes_within_half_a_percent_on_hard_limits() {
    for case in cases("hard-limits") {
        let name = &case["name"];
        let found = solve(&case["instance"], &["borda"]).unwrap();
        assert_feasible(&found, name);
        let best = case["borda_points"].as_f64().unwrap();
        let points = metrics(&found).borda * found.instance.students.len() as f64;
        let optimum = found.optimum.unwrap();
        assert!(points >= 0.995 * best && optimum.bound[0].as_f64() >= Some(best), "{name} has {points}");
        assert!(optimum.proven || name != "districts");
    }
}
