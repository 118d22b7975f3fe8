//! Generated markets never change, and have the stated shape.

use super::policies::{generated, run};
use crate::analysis::metrics;
use crate::context::Context;
use serde_json::json;

#[test]
fn a_seed_gives_the_same_market_in_every_release() {
    let markets = [
        json!({}),
        json!({ "seed": 1, "phi": 0.1, "compatibility": 0.6 }),
        json!({ "seed": "text", "compatibility": 1.0, "sizes": [2, 3], "resources": 7 }),
        json!({ "students": 50, "projects": 30, "list_length": 4, "types": 3, "correlation": 0.5 }),
        json!({ "correlation": 1.0, "phi": 0 }),
        json!({ "model": "nursery" }),
        json!({ "model": "nursery", "seed": 7, "students": 90, "nurseries": 2 }),
    ];
    let fingerprints = markets.map(|settings| generated(settings).instance.fingerprint()[..16].to_owned());
    assert_eq!(
        fingerprints,
        [
            "26063ac5747715ce",
            "582c8d6a628bc390",
            "89a4b068750830ee",
            "9c8e8ebc3d08dd0b",
            "28838a17799b29d0",
            "e692613b8994ade9",
            "50a8284bf358d81b"
        ]
    );
}

#[test]
fn the_default_market_is_the_papers() {
    let mut compatible = 0;
    for seed in 0..100 {
        let instance = generated(json!({ "seed": seed })).instance;
        let seats: Vec<_> = instance.kinds.iter().map(|kind| kind.seats()[0].1).collect();
        assert_eq!(seats, [1, 5, 10, 15, 20].map(|seats| [seats; 4]).concat());
        assert_eq!((instance.students.len(), instance.projects.len()), (200, 10));
        assert!(instance.students.ids().all(|student| instance.all_lists().contracts(student).len() == 10));
        compatible += instance.kinds.iter().map(|kind| kind.seats().len()).sum::<usize>();
    }
    // Ten projects at 0.2 each, given at least one. The standard error is 0.025.
    let (mean, expected) = (compatible as f64 / 2000.0, 2.0 / (1.0 - 0.8f64.powi(10)));
    assert!((mean - expected).abs() < 0.075, "{mean}");
}

#[test]
fn a_child_lists_one_age_group_at_one_to_five_nurseries() {
    let instance = generated(json!({ "model": "nursery", "students": 10_000 })).instance;
    assert_eq!((instance.kinds.len(), instance.projects.len()), (300, 1800));
    assert!(instance.kinds.iter().all(|kind| (6..=9).contains(&kind.copies())));
    let mut ages = [0.0; 6];
    for child in instance.students.ids() {
        let contracts = instance.all_lists().contracts(child);
        let age =
            |at: usize| instance.projects[contracts[at].project].rsplit('_').next().unwrap().parse::<usize>().unwrap();
        assert!((1..=5).contains(&contracts.len()) && (0..contracts.len()).all(|at| age(at) == age(0)));
        ages[age(0)] += 1e-4;
    }
    let shares = [0.30, 0.30, 0.15, 0.15, 0.05, 0.05];
    assert!(ages.iter().zip(shares).all(|(seen, share): (&f64, f64)| (seen - share).abs() < 0.015), "{ages:?}");
}

/// The expected means are an independent program's, over 100 markets of its own drawing. Their standard
/// errors are at most 0.07 and 0.006, and ours half of that.
#[test]
fn mean_results_agree_with_an_independent_generator() {
    const MARKETS: usize = 400;
    let expected = [
        ("acda", 0.0, [(6.61, 1.0), (9.09, 1.0)]),
        ("svda", 0.1, [(7.99, 0.966), (8.97, 0.993)]),
        ("svda", 0.4, [(8.11, 0.863), (9.26, 0.977)]),
        ("ada", 0.0, [(8.39, 0.816), (9.61, 0.970)]),
        ("sd", 0.0, [(8.40, 0.788), (9.60, 0.967)]),
    ];
    for (column, phi) in [0.7, 0.1].into_iter().enumerate() {
        let starts: Vec<_> = (0..MARKETS).map(|seed| generated(json!({ "seed": seed, "phi": phi }))).collect();
        for (policy, rho, means) in expected {
            let all = starts.iter().map(|start| metrics(&run(policy, start, rho, &Context::default()).unwrap()));
            let (borda, pairs) = all.fold((0.0, 0.0), |sums, one| (sums.0 + one.borda, sums.1 + one.envy_free_pairs));
            let (borda, pairs) = (borda / MARKETS as f64, pairs / MARKETS as f64);
            let agrees = (borda - means[column].0).abs() < 0.16 && (pairs - means[column].1).abs() < 0.014;
            assert!(agrees, "{policy} {rho} at phi {phi}: {borda} {pairs}");
        }
    }
}
