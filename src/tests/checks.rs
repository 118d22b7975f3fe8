//! Each check and metric against its definition, on arbitrary matchings.

use super::market::{Market, Places, SMALL, Shape, ids, markets, matching_of};
use super::oracle::within;
use super::policies::{outcome_of, solvers};
use crate::analysis::{Finding, Property, Witness, check, metrics};
use crate::context::Context;
use crate::generate::Random;
use crate::model::{Action, Id, Outcome, ProjectId, ResourceId, StudentId};

/// An outcome as a file gives it.
fn loaded(market: &Market, matching: &Places, allocation: Option<&Places>) -> Outcome {
    let mut outcome = market.start();
    let step = outcome.begin(Action::Load { allocated: allocation.is_some() });
    for (student, place) in matching.iter().enumerate() {
        outcome.seat(StudentId::new(student), place.map(ProjectId::new), step);
    }
    for (resource, place) in allocation.into_iter().flatten().enumerate() {
        place.iter().for_each(|&project| outcome.fix(ResourceId::new(resource), ProjectId::new(project), step));
    }
    outcome
}

fn pick<T>(random: &mut Random, mut all: Vec<T>) -> T {
    all.swap_remove(random.below(all.len()))
}

/// A feasible matching, often one without claims, because those reach the deeper searches.
fn feasible_matching(market: &Market, random: &mut Random) -> Places {
    let reach = market.reach(&market.nothing_fixed(), &[]);
    let mut matching = pick(random, market.matchings(&reach));
    for _ in 0..[0, 1, 99][random.below(3)] {
        let claims = market.claiming_pairs(&matching, &market.order, &reach);
        let Some(&(student, project)) = claims.first() else { break };
        matching[student] = Some(project);
    }
    matching
}

fn finding(outcome: &Outcome, property: Property, among: Option<&[usize]>, context: &Context) -> Finding {
    check(outcome, &[property], among.map(ids).as_deref(), context).unwrap().findings.remove(0).1
}

fn pairs(finding: &Finding) -> Vec<(usize, usize)> {
    let pair = |witness: &Witness| match *witness {
        Witness::Envy { student, project, .. } | Witness::Claim { student, project } => {
            (student.index(), project.index())
        }
        Witness::StrongClaim { student } => (student.index(), 0),
        Witness::Misplaced { resource, .. } => (resource.index(), 0),
        _ => panic!("{witness:?}"),
    };
    finding.witnesses.iter().map(pair).collect()
}

/// Runs `judge`, which says whether the property holds, and requires both answers to be common.
fn on_many_markets(key: &str, judge: impl Fn(&Market, &mut Random, &Context) -> bool) {
    let (solvers, mut held) = (solvers(), 0);
    for (index, (market, mut random)) in markets(key, 1200, SMALL).enumerate() {
        let context = &solvers[if index < 100 { index / 2 % solvers.len() } else { 0 }];
        held += usize::from(judge(&market, &mut random, context));
    }
    assert!((60..1140).contains(&held), "{key} held on {held} markets");
}

/// For a property that lists its witnesses, of everybody or of a random group.
fn lists_exactly(property: Property, expected: impl Fn(&Market, &Places, &[usize]) -> Vec<(usize, usize)>) {
    on_many_markets(property.name(), |market, random, context| {
        let (matching, whole) = (feasible_matching(market, random), random.chance(0.7));
        let group: Vec<_> = (0..matching.len()).filter(|_| whole || random.chance(0.6)).collect();
        let mut allocations = market.allocations(&market.nothing_fixed(), &[]);
        allocations.retain(|allocation| within(&market.heads(&matching), &market.capacities(allocation)));
        let allocation = random.chance(0.5).then(|| pick(random, allocations));
        let outcome = loaded(market, &matching, allocation.as_ref());
        let found = finding(&outcome, property, (!whole).then_some(&group), context);
        let expected = expected(market, &matching, &group);
        assert_eq!(pairs(&found), expected, "{matching:?} {allocation:?} among {group:?} in {market:?}");
        assert_eq!((found.holds, found.count), (Some(expected.is_empty()), Some(expected.len() as u64)));
        for witness in &found.witnesses {
            if let Witness::Envy { student, envied, .. } = witness {
                assert!(group.contains(&envied.index()) && market.envies(&matching, student.index(), envied.index()));
            }
        }
        expected.is_empty()
    });
}

fn claims(market: &Market, matching: &Places, group: &[usize]) -> Vec<(usize, usize)> {
    market.claiming_pairs(matching, group, &market.reach(&market.nothing_fixed(), &[]))
}

#[test]
fn feasible() {
    on_many_markets("feasible", |market, random, context| {
        let mut matching = feasible_matching(market, random);
        let student = random.below(matching.len());
        matching[student] = Some(random.below(market.projects.len()));
        let mut allocations = market.allocations(&market.nothing_fixed(), &[]);
        let given = random.chance(0.3);
        if given {
            allocations = vec![pick(random, allocations)];
        }
        let seats = |allocation| within(&market.heads(&matching), &market.capacities(allocation));
        let expected = market.is_mutual(&matching) && allocations.iter().any(seats);
        let outcome = loaded(market, &matching, given.then(|| &allocations[0]));
        let findings = check(&outcome, &Property::ALL, None, context).unwrap().findings;
        assert_eq!(findings[0].1.holds, Some(expected), "{matching:?} in {market:?}");
        assert!(expected || findings.iter().all(|(_, finding)| finding.holds == Some(false)));
        expected
    });
}

#[test]
fn fair() {
    lists_exactly(Property::Fair, Market::envious_pairs);
}

#[test]
fn nonwasteful() {
    lists_exactly(Property::Nonwasteful, claims);
}

#[test]
fn stable() {
    lists_exactly(Property::Stable, |market, matching, group| {
        [market.envious_pairs(matching, group), claims(market, matching, group)].concat()
    });
}

#[test]
fn weakly_nonwasteful() {
    lists_exactly(Property::WeaklyNonwasteful, |market, matching, group| {
        market.strong_claimants(matching, group).into_iter().map(|student| (student, 0)).collect()
    });
}

#[test]
fn pareto_efficient() {
    on_many_markets("pareto", |market, random, context| {
        let (matching, reach) = (feasible_matching(market, random), market.reach(&market.nothing_fixed(), &[]));
        let found = finding(&loaded(market, &matching, None), Property::ParetoEfficient, None, context);
        let expected = market.is_pareto_efficient(&matching, &reach);
        assert_eq!(found.holds, Some(expected), "{matching:?} in {market:?}");
        if let [Witness::Improvement(moves)] = &found.witnesses[..] {
            let mut better = matching.clone();
            moves.iter().for_each(|(student, project)| better[student.index()] = Some(project.index()));
            assert!(market.is_mutual(&better) && reach.seat(&market.heads(&better)), "{moves:?} in {market:?}");
            assert!(market.dominates(&better, &matching), "{moves:?} in {market:?}");
        }
        assert_eq!(found.witnesses.is_empty(), expected);
        expected
    });
}

#[test]
fn resource_efficient_for_a_given_allocation() {
    on_many_markets("given allocation", |market, random, context| {
        let allocation = pick(random, market.allocations(&market.nothing_fixed(), &[]));
        let outcome = loaded(market, &vec![None; market.lists.len()], Some(&allocation));
        let expected: Vec<_> = market.misplaced(&allocation).into_iter().map(|resource| (resource, 0)).collect();
        let found = finding(&outcome, Property::ResourceEfficient, None, context);
        assert_eq!(pairs(&found), expected, "{allocation:?} in {market:?}");
        expected.is_empty()
    });
}

fn is_efficient_by_some_allocation(market: &Market, random: &mut Random, context: &Context) -> bool {
    let matching = pick(random, market.matchings(&market.reach(&market.nothing_fixed(), &[])));
    let serves =
        |one: &Places| within(&market.heads(&matching), &market.capacities(one)) && market.misplaced(one).is_empty();
    let expected = market.allocations(&market.nothing_fixed(), &[]).iter().any(serves);
    let found = finding(&loaded(market, &matching, None), Property::ResourceEfficient, None, context);
    assert_eq!(found.holds, Some(expected), "{matching:?} in {market:?}");
    expected
}

#[test]
fn resource_efficient_for_some_allocation() {
    on_many_markets("some allocation", is_efficient_by_some_allocation);
}

#[test]
fn resource_efficient_with_seats_and_caps_near_the_limit() {
    on_many_markets("vast caps", |market, random, context| {
        let mut market = market.clone();
        let mut vast = |seats: &mut u32| *seats = *seats * 160_000_000 + random.below(2).min(*seats as usize) as u32;
        market.resources.iter_mut().flatten().for_each(&mut vast);
        market.projects.iter_mut().filter_map(|terms| terms.max_students.as_mut()).for_each(vast);
        is_efficient_by_some_allocation(&market, random, context)
    });
}

#[test]
fn metrics_follow_their_definitions() {
    let mut mutual = 0;
    for (market, mut random) in markets("metrics", 600, Shape { students: 14, ..SMALL }) {
        let mut place =
            |student| pick(&mut random, market.options(student).into_iter().map(Some).chain([None]).collect());
        let matching: Places = (0..market.lists.len()).map(&mut place).collect();
        let (students, found) = (matching.len(), metrics(&loaded(&market, &matching, None)));
        let envies = |student, other| market.envies(&matching, student, other);
        let envied: Vec<_> = (0..students).map(|s| (0..students).filter(|&other| envies(s, other)).count()).collect();
        let pairs: Vec<_> = (0..students).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let calm = pairs.iter().filter(|&&(a, b)| !envies(a, b) && !envies(b, a)).count();
        mutual += pairs.iter().filter(|&&(a, b)| envies(a, b) && envies(b, a)).count();
        let mut profile = market.profile(&matching);
        while profile.pop_if(|students| *students == 0).is_some() {}
        assert_eq!((found.matched, found.matched + found.unmatched), (matching.iter().flatten().count(), students));
        assert_eq!(found.borda, market.borda_points(&matching) as f64 / students as f64);
        assert_eq!(found.envy_free_pairs, if pairs.is_empty() { 1.0 } else { calm as f64 / pairs.len() as f64 });
        assert_eq!(found.envious_students, envied.iter().filter(|&&envied| envied > 0).count());
        assert_eq!((Some(&found.most_envied), found.rank_profile), (envied.iter().max(), profile));

        let outcome = outcome_of("acda", &market.start());
        let seats: u32 = market.capacities(&super::market::allocation_of(&outcome)).iter().sum();
        assert_eq!(
            metrics(&outcome).empty_seats as usize,
            seats as usize - matching_of(&outcome).iter().flatten().count()
        );
    }
    assert!(mutual > 50, "{mutual}");
}
