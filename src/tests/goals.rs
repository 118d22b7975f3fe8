//! Every goal and limit of `optimal`, with minimums, teams and holders, against all matchings.

use super::market::{Places, matching_of};
use super::policies::{rest, solvers};
use super::town::{Features, Party, Town, product, towns};
use crate::context::Context;
use crate::error::ErrorKind;
use crate::formats::market_of;
use crate::generate::Random;
use crate::mechanism::{Goal, Limit, Objective, optimal};
use crate::model::{Basis, Id, Outcome, ProjectId, Seed, StudentId};
use serde_json::json;

const GOALS: [&str; 8] =
    ["matched", "borda", "rank_sum", "worst_rank", "even_projects", "even_loads", "fewest_moves", "points"];

fn points(student: usize, project: usize) -> i64 {
    ((student * 7 + project * 3) % 5) as i64 - 1
}

/// Rooms that are alike are the copies of one resource.
fn start(town: &Town) -> Outcome {
    let (mut data, mut resources) = (town.to_json(), serde_json::Map::new());
    for (index, copies) in town.rooms.chunk_by(|a, b| a == b).enumerate() {
        let projects = Vec::from_iter(copies[0].1.iter().map(|project| format!("p{project}")));
        resources
            .insert(format!("r{index}"), json!({ "seats": copies[0].0, "projects": projects, "count": copies.len() }));
    }
    data["resources"] = resources.into();
    Outcome::start(&market_of("town", &data, &Context::default()).unwrap(), Seed::default(), Basis::Declared).unwrap()
}

fn least_squared_loads(town: &Town, matching: &Places) -> i64 {
    let kinds: Vec<_> = town.rooms.chunk_by(|a, b| a == b).collect();
    let seats = |loads: &Vec<usize>| {
        let rooms = kinds.iter().zip(loads).flat_map(|(copies, &load)| copies[..load].to_vec()).collect();
        Town { rooms, ..town.clone() }.is_seatable(matching)
    };
    let all = product(kinds.iter().map(|copies| (0..=copies.len()).collect()));
    all.into_iter().filter(seats).map(|loads| loads.iter().map(|load| (load * load) as i64).sum()).min().unwrap()
}

/// Higher is better.
fn value(town: &Town, matching: &Places, goal: &str) -> i64 {
    let own = |party: &Party| {
        vec![1 + town.rank(party, matching) as i64; Town::places(party, matching).iter().flatten().count()]
    };
    let (choices, projects) = (town.parties.iter().flat_map(own), town.seats.len());
    let placed = matching.iter().enumerate().filter_map(|(student, place)| Some((student, (*place)?)));
    match goal {
        "matched" => choices.count() as i64,
        "borda" => choices.map(|choice| (projects as i64 + 1 - choice).max(0)).sum(),
        "rank_sum" => -choices.sum::<i64>(),
        "worst_rank" => -choices.max().unwrap_or(0),
        "even_projects" => -(0..projects).map(|project| Town::count(matching, project).pow(2) as i64).sum::<i64>(),
        "even_loads" => -least_squared_loads(town, matching),
        "fewest_moves" => -(placed.filter(|&(s, p)| town.present[s].is_some_and(|held| held != p)).count() as i64),
        _ => placed.map(|(student, project)| points(student, project)).sum(),
    }
}

fn random_limit(town: &Town, random: &mut Random) -> Limit {
    let mut some = |count| random.chance(0.6).then(|| Vec::from_iter((0..count).filter(|_| random.chance(0.6))));
    let (students, projects) = (some(town.present.len()), some(town.seats.len()));
    let mut number = |chance, below| random.chance(chance).then(|| random.below(below) as u32);
    Limit {
        students: students.map(|all| all.into_iter().map(StudentId::new).collect()),
        projects: projects.map(|all| all.into_iter().map(ProjectId::new).collect()),
        at_least: number(0.3, 2),
        at_most: number(0.5, 3),
        open_at_most: number(0.3, 3),
        each: random.chance(0.5),
        name: String::new(),
    }
}

/// Parts the students in two, and limits each part at each of some projects.
fn quotas(town: &Town, random: &mut Random) -> Vec<Limit> {
    let (some, others) = (0..town.present.len()).map(StudentId::new).partition(|_| random.chance(0.6));
    let quota = |students: Vec<StudentId>| Limit {
        students: Some(students),
        projects: Some((0..town.seats.len()).map(ProjectId::new).filter(|_| random.chance(0.7)).collect()),
        at_least: random.chance(0.15).then_some(1),
        at_most: Some(1 + u32::from(random.chance(0.2))),
        each: true,
        ..Limit::default()
    };
    [some, others].map(quota).into()
}

/// Gives the projects to supervisors, two to each, and gives the limits of these.
fn supervise(town: &mut Town, random: &mut Random) -> Vec<Limit> {
    town.seats.fill(0);
    town.rooms.clear();
    let mut limits = vec![];
    for own in Vec::from_iter(0..town.seats.len()).chunks(2) {
        town.rooms.extend(vec![(1, own.to_vec()); 1 + random.below(3)]);
        let projects = Some(own.iter().copied().map(ProjectId::new).collect());
        let (at_least, open_at_most) = (Some(random.below(3) as u32), random.chance(0.5).then_some(1));
        limits.push(Limit { projects, at_least, open_at_most, ..Limit::default() });
    }
    limits
}

fn keeps(town: &Town, matching: &Places, limit: &Limit) -> bool {
    let counts = |s: &usize| limit.students.as_ref().is_none_or(|all| all.contains(&StudentId::new(*s)));
    let projects =
        (0..town.seats.len()).filter(|&p| limit.projects.as_ref().is_none_or(|all| all.contains(&ProjectId::new(p))));
    let at = projects.map(|p| (0..matching.len()).filter(counts).filter(|&s| matching[s] == Some(p)).count() as u32);
    let is_within =
        |count| limit.at_least.is_none_or(|least| count >= least) && limit.at_most.is_none_or(|most| count <= most);
    limit.open_at_most.is_none_or(|most| at.clone().filter(|&count| count > 0).count() as u32 <= most)
        && if limit.each { at.clone().all(is_within) } else { is_within(at.sum()) }
}

#[test]
fn projects_that_must_run_cannot_share_one_seat() {
    let market = json!({
        "students": { "a": ["p"], "b": ["q"] },
        "projects": { "p": {}, "q": {} },
        "resources": { "r": { "seats": 1, "projects": ["p", "q"] } },
    });
    let start =
        Outcome::start(&market_of("town", &market, &Context::default()).unwrap(), Seed::default(), Basis::Declared)
            .unwrap();
    let limits = vec![Limit { each: true, at_least: Some(1), ..Limit::default() }];
    let found = optimal(&start, &rest(&start), &Objective { limits, ..Objective::default() }, &solvers()[0]);
    assert_eq!(found.err().map(|error| error.kind()), Some(ErrorKind::Property));
}

#[test]
fn goals_are_met_in_turn_within_the_limits() {
    let (solvers, mut impossible, mut impossible_with_quotas) = (solvers(), 0, 0);
    for bits in 0..16 {
        let features =
            Features { teams: bits & 1 > 0, holders: bits & 2 > 0, rooms: bits & 4 > 0, minimums: bits & 8 > 0 };
        for (index, (mut town, mut random)) in towns(&format!("goals {bits}"), 300, features).enumerate() {
            town.rooms.extend(town.rooms.last().cloned().filter(|_| random.chance(0.6)));
            let is_supervised = features.rooms && !features.holders && index % 2 == 1;
            let mut limits = if is_supervised { supervise(&mut town, &mut random) } else { vec![] };
            let (start, mut names) = (start(&town), random.shuffled(GOALS));
            names.truncate(1 + random.below(3));
            let own =
                Goal::of_points(&start, &rest(&start), |s, p| Ok(points(s.index(), p.index()) as f64 / 4.0)).unwrap();
            let goals = names.iter().map(|name| Goal::named(name).unwrap_or(own.clone())).collect();
            let more = random.below(6).saturating_sub(3 + usize::from(is_supervised));
            limits.extend((0..more).map(|_| random_limit(&town, &mut random)));
            let has_quotas = index >= 200;
            limits.extend(if has_quotas { quotas(&town, &mut random) } else { vec![] });
            if !["matched", "borda", "points"].contains(&names[0]) {
                names.insert(0, "matched");
            }
            let is_allowed =
                |own: &Places| town.meets_minimums(own) && limits.iter().all(|limit| keeps(&town, own, limit));
            let values = |own: &Places| Vec::from_iter(names.iter().map(|name| value(&town, own, name)));
            // They are listed with the best for the first party first.
            let best = town.matchings().into_iter().rev().filter(is_allowed).max_by_key(values);
            let (context, shown) = (
                &solvers[if index < 20 { index % solvers.len() } else { 0 }],
                format!("{names:?} {bits} {index} in {}", town.to_json()),
            );
            match optimal(&start, &rest(&start), &Objective { goals, fair: false, limits: limits.clone() }, context) {
                Ok(found) => {
                    assert_eq!((Some(matching_of(&found)), &found.notes), (best.clone(), &vec![]), "{shown}");
                    let (optimum, values) = (found.optimum.unwrap(), values(&best.unwrap()));
                    let stated = optimum
                        .value
                        .iter()
                        .zip(&names)
                        .map(|(own, name)| own.as_f64().unwrap() * if *name == "points" { 4.0 } else { 1.0 });
                    assert!(
                        optimum.proven && stated.map(|own| own.abs() as i64).eq(values.iter().map(|own| own.abs())),
                        "{shown}"
                    );
                }
                Err(error) => {
                    assert_eq!((error.kind(), best), (ErrorKind::Property, None), "{error} {shown}");
                    *(if has_quotas { &mut impossible_with_quotas } else { &mut impossible }) += 1;
                }
            }
        }
    }
    assert!((100..1000).contains(&impossible), "{impossible}");
    assert!((100..1000).contains(&impossible_with_quotas), "{impossible_with_quotas}");
}
