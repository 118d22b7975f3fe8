//! Each layer alone against enumeration, so that no fault hides behind an earlier layer.

use super::knapsack::{Knapsack, Lot, Purchase};
use super::problem::{Demand, Offer, Problem, Verdict};
use super::{branch_and_price, covers, formulation, multipliers, negotiation, price_proof, size_bound};
use crate::context::Context;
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
    let (context, mut random) = (Context::default(), Random::new("layers"));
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
        let clock = context.clock();
        assert_eq!(answer(covers::solve(&problem, i64::MAX)), Some(truth), "{problem:?}");
        assert_ne!(answer(covers::solve(&problem, 12)), Some(!truth), "{problem:?}");
        assert_eq!(
            answer(branch_and_price::solve(&problem, true, &mut Default::default(), clock).unwrap().0),
            Some(truth),
            "{problem:?}"
        );
        assert_eq!(
            answer(formulation::solve(&problem, context.solver.backend, clock).unwrap()),
            Some(truth),
            "{problem:?}"
        );
        let found = answer(negotiation::solve(&problem, vec![0; problem.offers.len()], 20_000, clock).unwrap());
        assert_ne!(found, Some(!truth), "{problem:?}");
        feasible += u32::from(truth);
        negotiated += u32::from(found.is_some());
    }
    assert!((400..1100).contains(&feasible) && negotiated * 10 > feasible * 9, "{feasible} {negotiated}");
}

#[test]
fn prices_refute_only_what_enumeration_refutes() {
    let (context, mut random) = (Context::default(), Random::new("prices"));
    let (mut guessed, mut pooled, mut found, mut infeasible) = (0, 0, 0, 0);
    for _ in 0..3000 {
        let mut problem = problem(&mut random);
        if random.chance(0.5) {
            problem.offers.iter_mut().for_each(|offer| offer.seats = 2 + offer.seats / 4);
        }
        let truth = enumerate(&problem, &mut vec![], &mut problem.supply.clone());
        let guess: Vec<u64> = problem.supply.iter().map(|_| random.below(4) as u64).collect();
        if price_proof::refute(&problem, &guess, &Context::default()).unwrap() {
            assert!(!truth, "{guess:?} in {problem:?}");
            guessed += 1;
        }
        if let Some(proof) = size_bound::prices(&problem, context.clock()).unwrap() {
            assert!(
                !truth && price_proof::refute(&problem, &proof, &Context::default()).unwrap(),
                "{proof:?} in {problem:?}"
            );
            pooled += 1;
        }
        if multipliers::prices(&problem, &vec![0; problem.offers.len()], context.clock()).unwrap().is_some() {
            assert!(!truth, "{problem:?}");
            found += 1;
        }
        // A project that no cover satisfies is refuted before the multipliers are asked.
        let free = vec![0; problem.supply.len()];
        infeasible += u32::from(!truth && !price_proof::refute(&problem, &free, &context).unwrap());
    }
    assert!(infeasible > 200 && found * 10 > infeasible * 9, "{found} of {infeasible}");
    assert!(guessed > 500 && pooled > 200, "{guessed} {pooled}");
}

#[test]
fn an_lp_carried_from_question_to_question_agrees_with_enumeration() {
    let (context, mut random, mut start) =
        (Context::default(), Random::new("starts"), branch_and_price::Start::default());
    for _ in 0..300 {
        let mut problem = problem(&mut random);
        for _ in 0..10 {
            let changed = random.below(problem.demands.len());
            problem.demands[changed].need = 1 + random.below(8) as u64;
            let truth = enumerate(&problem, &mut vec![], &mut problem.supply.clone());
            match branch_and_price::solve(&problem, true, &mut start, context.clock()).unwrap().0 {
                Verdict::Yes(plan) => assert!(problem.is_solved_by(&plan), "{problem:?}"),
                verdict => assert!(matches!(verdict, Verdict::No) && !truth, "{problem:?}"),
            }
        }
    }
}

fn least_price(lots: &[Lot], need: u64, slots: u32) -> Option<u64> {
    let Some((lot, others)) = lots.split_first() else { return (need == 0).then_some(0) };
    let with = |copies: u32| {
        let rest = least_price(others, need.saturating_sub(lot.seats * u64::from(copies)), slots - copies)?;
        Some(rest + lot.price * u64::from(copies))
    };
    (0..=lot.copies.min(slots)).filter_map(with).min()
}

#[test]
fn the_knapsack_finds_the_least_price() {
    let (mut random, mut knapsack) = (Random::new("knapsack"), Knapsack::default());
    for _ in 0..5000 {
        let mut draw = |bound| random.below(bound) as u64;
        knapsack.lots = (0..5).map(|_| Lot { seats: 1 + draw(3), copies: draw(4) as u32, price: draw(9) }).collect();
        let (need, slots) = (draw(14), [1, 2, 4, u32::MAX][draw(4) as usize]);
        let price = if let Purchase::Costs(price) = knapsack.cheapest(need, slots) { Some(price) } else { None };
        assert_eq!(price, least_price(&knapsack.lots, need, slots));
        if price.is_some() {
            let total = |each: fn(&Lot) -> u64| -> u64 {
                knapsack.lots.iter().zip(&knapsack.taken).map(|(lot, &taken)| each(lot) * u64::from(taken)).sum()
            };
            assert!(total(|lot| lot.seats) >= need && total(|_| 1) <= slots.into());
            assert_eq!(Some(total(|lot| lot.price)), price);
        }
    }
}
