//! What the mechanisms beyond the paper promise.

use super::market::{Market, Places, SMALL, STRICT, Shape, Terms, allocation_of, markets, matching_of};
use super::oracle::{Capacities, Run, count_at};
use super::policies::{outcome_of, regular};
use crate::context::Context;
use crate::generate::Random;
use crate::mechanism::{gda, sample, stand_ins};
use crate::model::{Id, reads};

const BUSY: Shape = Shape { students: 10, ..SMALL };

#[test]
fn sda_matches_the_rest_on_the_seats_that_copies_of_the_sample_take() {
    for (market, _) in markets("sda", 600, BUSY) {
        let regular = regular(&market.order);
        let sampled = &market.order[..market.order.len() - regular.len()];
        let run = Run::new(&market).sd(sampled);
        let seats = run.provided(&sampled.iter().map(|&student| market.options(student)).collect::<Vec<_>>());
        assert_eq!(matching_of(&outcome_of("sda", &market.start())), run.da_on(regular, &seats).matching, "{market:?}");
    }
}

#[test]
fn sda_and_forecast_are_weakly_nonwasteful_and_fair_among_regular_students() {
    for (market, _) in markets("sampling", 600, BUSY) {
        for policy in ["sda", "forecast"] {
            let outcome = outcome_of(policy, &market.start());
            let matching = matching_of(&outcome);
            assert!(market.is_seated_by(&matching, &allocation_of(&outcome)), "{policy} {market:?}");
            assert_eq!(market.envious_pairs(&matching, regular(&market.order)), [], "{policy} {market:?}");
            assert_eq!(market.strong_claimants(&matching, &market.order), [0; 0], "{policy} {market:?}");
        }
    }
}

#[test]
fn stand_ins_read_the_sample_alone() {
    for (market, _) in markets("stand-ins", 200, BUSY) {
        let start = market.start();
        let sampled = sample(&start, 0.34).unwrap();
        let (lists, reads) = reads::watch(&start.instance, || {
            reads::settle(&sampled);
            stand_ins(&start, &sampled, &Context::default()).unwrap()
        });
        assert!(reads.breach.is_none());
        let mut silent = market.clone();
        regular(&market.order).iter().for_each(|&student| silent.lists[student].clear());
        assert_eq!(stand_ins(&silent.start(), &sampled, &Context::default()).unwrap(), lists, "{market:?}");
        let accepts_somebody = |project: usize| market.order.iter().any(|&s| market.tier(project, s).is_some());
        assert!(lists.iter().flatten().all(|project| accepts_somebody(project.index())), "{market:?}");
    }
}

#[test]
fn cutoff_is_fair_and_feasible() {
    for (market, _) in markets("cutoff", 600, BUSY) {
        let outcome = outcome_of("cutoff", &market.start());
        assert!(market.is_seated_by(&matching_of(&outcome), &allocation_of(&outcome)), "{market:?}");
        assert_eq!(market.envious_pairs(&matching_of(&outcome), &market.order), [], "{market:?}");
    }
}

#[test]
fn ttc_is_pareto_efficient_on_the_fixed_seats() {
    for (market, _) in markets("ttc", 600, STRICT) {
        let outcome = outcome_of("ttc", &market.start());
        let seats = Capacities(vec![market.capacities(&allocation_of(&outcome))]);
        assert!(market.is_pareto_efficient(&matching_of(&outcome), &seats), "{market:?}");
    }
}

fn is_as_good_for_all(market: &Market, better: &Places, worse: &Places) -> bool {
    better == worse || market.dominates(better, worse)
}

#[test]
fn da_and_project_da_give_the_two_ends_of_the_stable_matchings() {
    let mut differing = 0;
    for (market, _) in markets("lattice", 1200, Shape { students: 5, seats: 1, ..STRICT }) {
        let (best, worst) = (outcome_of("acda", &market.start()), outcome_of("project_da", &market.start()));
        let seats = Capacities(vec![market.capacities(&allocation_of(&best))]);
        let blocks = |matching: &Places, student: usize, project: usize| {
            let outranks = |&other: &usize| {
                matching[other] == Some(project) && market.standing(project, student) < market.standing(project, other)
            };
            market.prefers(student, Some(project), matching[student])
                && (count_at(matching, project) < seats.0[0][project] || market.order.iter().any(outranks))
        };
        let mut stable = market.matchings(&seats);
        stable.retain(|one| market.order.iter().all(|&s| market.options(s).iter().all(|&p| !blocks(one, s, p))));
        let (best, worst) = (matching_of(&best), matching_of(&worst));
        assert!(stable.contains(&best) && stable.contains(&worst), "{market:?}");
        let between = |one| is_as_good_for_all(&market, &best, one) && is_as_good_for_all(&market, one, &worst);
        assert!(stable.iter().all(between), "{market:?}");
        differing += usize::from(best != worst);
    }
    assert!(differing > 5, "{differing}");
}

/// The classic student-project problem: each project's supervisor, and each supervisor's capacity.
fn supervise(market: &mut Market, random: &mut Random) -> (Vec<usize>, Vec<u32>) {
    let capacities: Vec<u32> = (0..=random.below(3)).map(|_| 1 + random.below(2) as u32).collect();
    let supervisors: Vec<_> = market.all_projects().map(|_| random.below(capacities.len())).collect();
    market.resources.clear();
    for (supervisor, &capacity) in capacities.iter().enumerate() {
        let ranking = random.shuffled(market.order.iter().map(|&student| vec![Some(student)]));
        for project in market.all_projects().filter(|&project| supervisors[project] == supervisor) {
            let max_students = Some(1 + random.below(2) as u32);
            market.projects[project] = Terms { ranking: Some(ranking.clone()), max_students, ..Terms::default() };
        }
        let seats: Vec<_> = supervisors.iter().map(|&other| u32::from(other == supervisor)).collect();
        market.resources.extend(vec![seats; capacity as usize]);
    }
    (supervisors, capacities)
}

#[test]
fn gda_gives_the_student_optimal_stable_matching_with_supervisors() {
    let mut several = 0;
    for (mut market, mut random) in markets("supervisors", 600, Shape { students: 5, ..STRICT }) {
        let (supervisors, capacities) = supervise(&mut market, &mut random);
        // A blocking pair as Abraham, Irving and Manlove define it.
        let blocks = |matching: &Places, student: usize, project: usize| {
            let under_supervisor = |s: usize| matching[s].is_some_and(|p| supervisors[p] == supervisors[project]);
            let mut worse =
                market.order.iter().filter(|&&other| market.tier(project, student) < market.tier(project, other));
            let load = market.order.iter().filter(|&&other| under_supervisor(other)).count() as u32;
            market.prefers(student, Some(project), matching[student])
                && if Some(count_at(matching, project)) == market.projects[project].max_students {
                    worse.any(|&other| matching[other] == Some(project))
                } else {
                    load < capacities[supervisors[project]]
                        || under_supervisor(student)
                        || worse.any(|&other| under_supervisor(other))
                }
        };
        let mut stable = market.matchings(&market.reach(&market.nothing_fixed(), &[]));
        stable.retain(|one| market.order.iter().all(|&s| market.options(s).iter().all(|&p| !blocks(one, s, p))));
        let found = matching_of(&outcome_of("gda", &market.start()));
        assert!(stable.contains(&found), "{market:?}");
        assert!(stable.iter().all(|other| is_as_good_for_all(&market, &found, other)), "{market:?}");
        several += usize::from(stable.len() > 1);
    }
    assert!(several > 5, "{several}");
}

#[test]
fn gda_is_fair_wherever_resources_seat_one_and_refuses_other_markets() {
    for (market, _) in markets("gda", 900, Shape { seats: 1, resources: 5, ..BUSY }) {
        let outcome = outcome_of("gda", &market.start());
        assert!(market.is_seated_by(&matching_of(&outcome), &allocation_of(&outcome)), "{market:?}");
        assert_eq!(market.envious_pairs(&matching_of(&outcome), &market.order), [], "{market:?}");
    }
    for (market, _) in markets("gda", 50, BUSY) {
        let refused = gda(&market.start(), &[], &Context::default()).is_err();
        assert_eq!(refused, market.resources.iter().flatten().any(|&seats| seats > 1));
    }
}
