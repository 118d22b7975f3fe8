//! Each layer alone against enumeration, so that no fault hides behind an earlier layer.

use super::problem::{Demand, Offer, Problem, Verdict};
use super::{Solver, covers, formulation, negotiation, pricing};
use crate::generate::Random;

fn problem(random: &mut Random) -> Problem {
    let mut problem = Problem::default();
    let sizes: Vec<u64> = (0..=random.below(4)).map(|_| 1 + random.below(6) as u64).collect();
    problem.supply = sizes.iter().map(|_| 1 + random.below(2) as u32).collect();
    for _ in 0..=random.below(4) {
        let start = problem.offers.len();
        for (class, &size) in sizes.iter().enumerate() {
            if random.chance(0.8) {
                problem.offers.push(Offer { class, seats: size + u64::from(random.chance(0.2)) });
            }
        }
        problem.offers[start..].sort_by_key(|offer| std::cmp::Reverse(offer.seats));
        let slots = if random.chance(0.3) { 1 + random.below(3) as u32 } else { u32::MAX };
        problem.demands.push(Demand { need: 1 + random.below(8) as u64, slots, offers: start..problem.offers.len() });
    }
    problem
}

fn enumerate(problem: &Problem, plan: &mut Vec<u32>, left: &mut [u32]) -> bool {
    let Some(offer) = problem.offers.get(plan.len()) else { return problem.is_solved_by(plan) };
    (0..=left[offer.class]).any(|copies| {
        plan.push(copies);
        left[offer.class] -= copies;
        let solved = enumerate(problem, plan, left);
        left[offer.class] += copies;
        plan.pop();
        solved
    })
}

#[test]
fn every_layer_agrees_with_enumeration() {
    let (solver, mut random) = (Solver::default(), Random::new("layers"));
    let (mut feasible, mut negotiated) = (0, 0);
    for _ in 0..1500 {
        let problem = problem(&mut random);
        let truth = enumerate(&problem, &mut vec![], &mut problem.supply.clone());
        let answer = |verdict| match verdict {
            Verdict::Yes(plan) => {
                assert!(problem.is_solved_by(&plan), "{problem:?}");
                Some(true)
            }
            Verdict::No => Some(false),
            Verdict::Unknown => None,
        };
        let clock = solver.clock();
        assert_eq!(answer(covers::solve(&problem, i64::MAX)), Some(truth), "{problem:?}");
        assert_ne!(answer(covers::solve(&problem, 12)), Some(!truth), "{problem:?}");
        assert_eq!(answer(pricing::solve(&problem, true, clock).unwrap()), Some(truth), "{problem:?}");
        assert_eq!(answer(formulation::solve(&problem, solver.backend, clock).unwrap()), Some(truth), "{problem:?}");
        let found = answer(negotiation::solve(&problem, vec![0; problem.offers.len()], 20_000, clock).unwrap());
        assert_ne!(found, Some(!truth), "{problem:?}");
        feasible += u32::from(truth);
        negotiated += u32::from(found.is_some());
    }
    assert!((400..1100).contains(&feasible) && negotiated * 10 > feasible * 9, "{feasible} {negotiated}");
}
