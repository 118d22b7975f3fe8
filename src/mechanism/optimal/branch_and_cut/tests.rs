//! Random programs against the enumeration of all their points.

use super::{BranchAndCut, Change, Program, Sum, Target, evaluate};
use crate::context::Context;
use crate::generate::Random;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::problem::Interval;

const VARIABLES: usize = 7;

struct Case {
    program: Program,
    objective: Sum,
    /// The points that keep the rows as they were given.
    solutions: Vec<Vec<i64>>,
}

/// With a large `scale`, coefficients differ from each other only in their last digits.
fn random_case(random: &mut Random, scale: i64) -> Case {
    let mut program = Program::default();
    let mut solutions = vec![vec![]];
    for _ in 0..VARIABLES {
        let upper = 1 + random.below(2) as i64;
        program.add_variable(upper);
        let longer = |point: &Vec<i64>| Vec::from_iter((0..=upper).map(|value| [&point[..], &[value]].concat()));
        solutions = solutions.iter().flat_map(longer).collect();
    }
    let random_sum = |random: &mut Random| {
        let mut coefficient = || (random.below(5) as i64 - 1) * scale + random.below(7) as i64 - 3;
        Sum::from_iter((0..VARIABLES).map(|variable| (variable, coefficient())))
    };
    for _ in 0..1 + random.below(4) {
        let sum = random_sum(random);
        let near = evaluate(&sum, &solutions[random.below(solutions.len())]) + random.below(3) as i64 - 1;
        let range = match random.below(4) {
            0 => Interval::point(near),
            1 => Interval { lower: near, upper: i64::MAX },
            _ => Interval { lower: i64::MIN, upper: near },
        };
        solutions.retain(|point| range.contains(evaluate(&sum, point)));
        if range.lower == i64::MIN && random.chance(0.5) {
            program.lazily_at_most(sum, range.upper);
        } else {
            program.between(sum, range.lower, range.upper);
        }
        if solutions.is_empty() {
            break;
        }
    }
    Case { program, objective: random_sum(random), solutions }
}

#[test]
fn it_finds_the_exact_optimum_whatever_the_size_of_the_numbers() {
    let context = Context::default();
    let deadline = Deadline::without_pause(&context);
    let mut random = Random::new("programs");
    let mut infeasible = 0;
    for index in 0..600 {
        let Case { program, objective, solutions } = random_case(&mut random, [1, 1000, 30_000_000_000][index % 3]);
        let mut tree = BranchAndCut::new(&program, &objective, program.bounds.clone(), &deadline);
        // The second search starts from the basis that the first one leaves.
        for range in [Interval::point(0), Interval { lower: 0, upper: 2 }] {
            let allowed = solutions.iter().filter(|point| range.contains(point[0]));
            let best = allowed.map(|point| evaluate(&objective, point)).max();
            let mut target = Target::new(tree.least_objective(), i64::MAX);
            tree.search(&[Change { variable: 0, range }], &mut target, u64::MAX).unwrap();
            assert!(target.is_finished() && target.found.iter().all(|point| solutions.contains(point)), "{index}");
            assert_eq!(target.found.map(|point| evaluate(&objective, &point)), best, "{index}");
        }
        infeasible += usize::from(solutions.is_empty());
    }
    assert!((20..300).contains(&infeasible), "{infeasible}");
}

#[test]
fn reduced_costs_remove_no_solution_that_reaches_the_cutoff() {
    let context = Context::default();
    let deadline = Deadline::without_pause(&context);
    let mut random = Random::new("reduced costs");
    let mut tightened = 0;
    for index in 0..600 {
        let Case { program, objective, solutions } = random_case(&mut random, [1, 30_000_000_000][index % 2]);
        let Some(best) = solutions.iter().map(|point| evaluate(&objective, point)).max() else { continue };
        let mut tree = BranchAndCut::new(&program, &objective, program.bounds.clone(), &deadline);
        let mut target = Target::new(tree.least_objective(), i64::MAX);
        tree.bound_root(&mut target, u64::MAX).unwrap();
        assert!(target.bound >= best, "{index}");
        let cutoff = best - random.below(3) as i64;
        let bounds = tree.bounds_for(cutoff);
        for point in solutions.iter().filter(|point| evaluate(&objective, point) >= cutoff) {
            assert!(point.iter().zip(&bounds).all(|(&value, range)| range.contains(value)), "{index}");
        }
        tightened += usize::from(bounds != tree.bounds_for(tree.least_objective()));
    }
    assert!(tightened > 200, "{tightened}");
}
