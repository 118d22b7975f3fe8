//! What the paper proves of its mechanisms, judged by the oracle.

use super::market::{Market, SMALL, STRICT, Shape, Terms, allocation_of, markets, matching_of};
use super::policies::{outcome_of, regular};

const BUSY: Shape = Shape { students: 10, ..SMALL };

#[test]
fn svda_is_resource_efficient_weakly_nonwasteful_and_fair_among_regular_students() {
    for (market, _) in markets("theorem 3.7", 600, BUSY) {
        for rule in ["borda", "plurality", "copeland"] {
            let outcome = outcome_of(rule, &market.start());
            let (matching, allocation) = (matching_of(&outcome), allocation_of(&outcome));
            assert!(market.is_seated_by(&matching, &allocation), "{rule} {market:?}");
            assert_eq!(market.misplaced(&allocation), [0; 0], "{rule} {market:?}");
            assert_eq!(market.strong_claimants(&matching, &market.order), [0; 0], "{rule} {market:?}");
            assert_eq!(market.envious_pairs(&matching, regular(&market.order)), [], "{rule} {market:?}");
        }
    }
}

#[test]
fn sd_is_pareto_efficient_on_strict_lists() {
    for (market, _) in markets("sd", 600, STRICT) {
        let matching = matching_of(&outcome_of("sd", &market.start()));
        assert!(market.is_pareto_efficient(&matching, &market.reach(&market.nothing_fixed(), &[])), "{market:?}");
    }
}

/// Theorem 3.4, with the allocation that `sd` returns as the one that exists.
#[test]
fn sd_has_a_resource_efficient_allocation() {
    for (market, _) in markets("theorem 3.4", 1500, BUSY) {
        let outcome = outcome_of("sd", &market.start());
        assert!(market.is_seated_by(&matching_of(&outcome), &allocation_of(&outcome)), "{market:?}");
        assert_eq!(market.misplaced(&allocation_of(&outcome)), [0; 0], "{market:?}");
    }
}

#[test]
fn acda_is_fair() {
    for (market, _) in markets("acda", 600, BUSY) {
        let matching = matching_of(&outcome_of("acda", &market.start()));
        assert_eq!(market.envious_pairs(&matching, &market.order), [], "{market:?}");
    }
}

#[test]
fn ada_is_nonwasteful() {
    for (market, _) in markets("ada", 1500, Shape { ties: false, ..BUSY }) {
        let matching = matching_of(&outcome_of("ada", &market.start()));
        let reach = market.reach(&market.nothing_fixed(), &[]);
        assert_eq!(market.claiming_pairs(&matching, &market.order, &reach), [], "{market:?}");
    }
}

/// Example 2.10, which also shows that the oracle can find fault.
#[test]
fn a_stable_matching_need_not_exist() {
    let project =
        |first, second| Terms { ranking: Some(vec![vec![Some(first)], vec![Some(second)]]), ..Terms::default() };
    let market = Market {
        lists: vec![vec![vec![0], vec![1]], vec![vec![1], vec![0]]],
        projects: vec![project(1, 0), project(0, 1)],
        priority: None,
        resources: vec![vec![1, 1]],
        order: vec![0, 1],
    };
    let reach = market.reach(&market.nothing_fixed(), &[]);
    let faults = |matching| {
        market.envious_pairs(matching, &[0, 1]).len() + market.claiming_pairs(matching, &[0, 1], &reach).len()
    };
    assert_eq!(market.matchings(&reach).iter().map(faults).collect::<Vec<_>>(), [1, 1, 1, 1, 4]);
}
