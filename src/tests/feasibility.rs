//! The layered core, the plain ILP and brute force give the same answers.

use super::market::{Market, Shape, allocation_of, markets, matching_of};
use super::oracle::within;
use super::policies::{generated, run, solvers};
use crate::context::Context;
use crate::error::ErrorKind;
use crate::feasibility::Seating;
use crate::generate::Random;
use crate::limits::SEATS;
use crate::mechanism::allocate;
use crate::model::{Id, ProjectId, ResourceId};
use serde_json::json;
use std::time::Duration;

const CROWDED: Shape = Shape { students: 1, projects: 4, resources: 6, seats: 7, ties: false };

/// Asks random questions of one seating, so that whatever it remembers is put to the test.
fn interrogate(market: &Market, context: &Context, random: &mut Random, answers: &mut [u32; 2]) {
    let mut outcome = market.start();
    let (resource, project) = (random.below(market.resources.len()), random.below(market.projects.len()));
    if let Ok(next) = allocate(&outcome, ResourceId::new(resource), ProjectId::new(project), context) {
        outcome = next;
    }
    let fixed = allocation_of(&outcome);
    let (reach, mut heads) = (market.reach(&fixed, &[]), vec![0; market.projects.len()]);
    let mut seating = Seating::new(&outcome, context);
    for _ in 0..40 {
        let (from, to, many) = (random.below(heads.len()), random.below(heads.len()), 1 + random.below(3) as u32);
        let (source, target, mut asked) = (ProjectId::new(from), ProjectId::new(to), heads.clone());
        let question = random.below(8);
        asked[to] += if question > 3 { many } else { 1 };
        let answer = match question {
            0 if heads[from] > 0 => {
                heads[from] -= 1;
                seating.release(source, 1).unwrap();
                continue;
            }
            1 | 2 if heads[from] > 0 && from != to => {
                asked[from] -= 1;
                seating.could_move(source, target)
            }
            0..=3 => seating.has_room(target),
            4 => {
                asked[from] += 1;
                seating.admit_all(&[(source, 1), (target, many)])
            }
            _ => seating.admit_many(target, many),
        };
        let answer = answer.unwrap();
        assert_eq!(answer, reach.seat(&asked), "{asked:?} after {heads:?} with {fixed:?} in {market:?}");
        answers[usize::from(answer)] += 1;
        if answer && question > 3 {
            heads = asked;
        }
    }
    let mut witness = fixed;
    seating.witness().into_iter().for_each(|(resource, project)| witness[resource.index()] = project.map(Id::index));
    assert!(market.is_seated_by(&vec![None], &witness) && within(&heads, &market.capacities(&witness)), "{market:?}");
}

#[test]
fn every_solver_answers_as_brute_force_does() {
    for context in solvers() {
        let (count, mut answers) = (if context.solver.plain { 30 } else { 400 }, [0; 2]);
        for shape in [CROWDED, Shape { seats: 1, ..CROWDED }] {
            for (market, mut random) in markets("feasibility", count, shape) {
                interrogate(&market, &context, &mut random, &mut answers);
            }
        }
        assert!(answers.iter().all(|&answers| answers > 10 * count as u32), "{answers:?}");
    }
}

#[test]
fn solvers_agree_on_markets_past_brute_force() {
    for seed in 0..3 {
        let sparse = json!({ "seed": seed, "students": 70, "projects": 16, "resources": 20, "sizes": [2, 3, 5], "compatibility": 0.12, "list_length": 4, "phi": 0.1 });
        let town = json!({ "seed": seed, "model": "nursery", "students": 50, "nurseries": 1 });
        for start in [generated(sparse), generated(town)] {
            for policy in ["sd", "svda"] {
                let result = |context: &Context| matching_of(&run(policy, &start, 0.7, context).unwrap());
                let results: Vec<_> = solvers().iter().map(result).collect();
                assert!(results.iter().all(|result| *result == results[0]), "{policy}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_solver_without_time_is_undecided() {
    let start = generated(json!({ "compatibility": 0.6, "phi": 0.1 }));
    for mut context in solvers() {
        context.set_time_limit(Some(Duration::ZERO));
        let error = run("sd", &start, 0.1, &context.restarted()).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Undecided);
    }
}

#[test]
fn seats_near_the_limit_are_counted_to_the_last_one() {
    let mut answers = [0; 2];
    for (mut market, mut random) in markets("vast", 400, Shape { resources: 4, ..CROWDED }) {
        // The oracle counts in 32 bits, which four such resources just fit.
        let mut vast =
            |seats: &mut u32| *seats = (*seats * 150_000_000 - random.below(3).min(*seats as usize) as u32).min(SEATS);
        market.resources.iter_mut().flatten().for_each(&mut vast);
        market.projects.iter_mut().filter_map(|terms| terms.max_students.as_mut()).for_each(vast);
        let (start, reach) = (market.start(), market.reach(&market.nothing_fixed(), &[]));
        for _ in 0..4 {
            let near = |&capacity: &u32| (capacity + random.below(4) as u32 / 3).saturating_sub(random.below(2) as u32);
            let heads: Vec<u32> = reach.0[reach.0.len() * (1 + answers[1] % 7) / 8].iter().map(near).collect();
            let wanted: Vec<_> = start.instance.projects.ids().zip(heads.iter().copied()).collect();
            for context in solvers() {
                assert_eq!(
                    Seating::new(&start, &context).admit_all(&wanted).unwrap(),
                    reach.seat(&heads),
                    "{heads:?} in {market:?}"
                );
            }
            answers[usize::from(reach.seat(&heads))] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}
