//! Stand-ins use only what they may, and find the tastes that a market was drawn with.

use super::market::{SMALL, markets};
use super::policies::{generated, run};
use crate::analysis::metrics;
use crate::context::Context;
use crate::mechanism::{sample, sd, stand_ins};
use crate::model::{Choice, Outcome, ProjectId, StudentId};
use serde_json::{Value, json};

fn predicted(start: &Outcome, rho: f64) -> (Vec<StudentId>, Vec<Vec<ProjectId>>) {
    let sampled = sample(start, rho).unwrap();
    let outcome = sd(start, &sampled, &Context::default()).unwrap();
    (outcome.waiting().collect(), stand_ins(&outcome, &sampled, &Context::default()).unwrap())
}

#[test]
fn a_waiting_students_list_changes_nothing() {
    for (market, mut random) in markets("stand-ins", 300, SMALL) {
        let start = market.start();
        for rho in [0.0, 0.4, 1.0] {
            let (waiting, lists) = predicted(&start, rho);
            assert_eq!(lists.len(), waiting.len());
            let changed = waiting.iter().fold(start.instance.clone(), |instance, &student| {
                let list: Vec<_> = Choice::strict(random.shuffled(instance.projects.ids())).collect();
                instance.with_list(student, &list)
            });
            assert_eq!(predicted(&Outcome::with_order(&changed, start.order.clone()), rho).1, lists, "{market:?}");
        }
    }
}

#[test]
fn each_child_has_a_stand_in_of_her_own_age() {
    let start = generated(json!({ "model": "nursery" }));
    let age = |project: ProjectId| start.instance.projects[project].chars().next_back();
    for rho in [0.0, 0.1] {
        let (waiting, lists) = predicted(&start, rho);
        for list in &lists {
            assert!((1..=5).contains(&list.len()));
            assert!((1..list.len()).all(|at| age(list[at]) == age(list[0]) && !list[..at].contains(&list[at])));
        }
        let mut ages: Vec<_> = waiting.iter().map(|&s| age(start.instance.all_lists().list(s)[0].project)).collect();
        let mut expected: Vec<_> = lists.iter().map(|list| age(list[0])).collect();
        ages.sort_unstable();
        expected.sort_unstable();
        assert_eq!(expected, ages);
    }
}

/// At this φ nearly everybody has her type's list. One taste for all would blend them into lists that nobody has.
#[test]
fn separate_types_are_told_apart() {
    for seed in 0..10 {
        let start = generated(json!({ "seed": seed, "students": 600, "types": 3, "phi": 8 }));
        let (waiting, lists) = predicted(&start, 0.1);
        let top = |&student: &StudentId| start.instance.all_lists().list(student)[..3].iter().map(|c| c.project);
        let is_real = |list: &&Vec<ProjectId>| waiting.iter().any(|s| top(s).eq(list[..3].iter().copied()));
        let real = lists.iter().filter(is_real).count();
        assert!(real * 10 > lists.len() * 6, "seed {seed}: {real}");
    }
}

/// The mean Borda score and number matched over 30 markets.
fn means(policy: &str, settings: &Value) -> (f64, f64) {
    (0..30).fold((0.0, 0.0), |(borda, matched), seed| {
        let mut settings = settings.clone();
        settings["seed"] = json!(seed);
        let metrics = metrics(&run(policy, &generated(settings), 0.1, &Context::default()).unwrap());
        (borda + metrics.borda / 30.0, matched + metrics.matched as f64 / 30.0)
    })
}

#[test]
fn forecast_keeps_up_with_the_other_fair_policies() {
    for settings in [json!({ "phi": 0.1 }), json!({ "phi": 0.7 }), json!({ "phi": 0.3, "compatibility": 0.6 })] {
        let best = ["acda", "svda", "sda"].map(|policy| means(policy, &settings).0).into_iter().fold(0.0, f64::max);
        assert!(means("forecast", &settings).0 > best - 0.05, "{settings}");
    }
    let [acda, svda, sda, forecast, sd] =
        ["acda", "svda", "sda", "forecast", "sd"].map(|policy| means(policy, &json!({ "model": "nursery" })).1);
    assert!(forecast > f64::midpoint(acda.max(svda).max(sda), sd), "{forecast}");
}

/// A published result must be repeatable by a later release on any platform.
#[test]
fn a_seed_gives_the_same_stand_ins_in_every_release() {
    let digests = [json!({}), json!({ "types": 2, "phi": 1.5 }), json!({ "model": "nursery" })].map(|settings| {
        let start = generated(settings);
        let lists = predicted(&start, 0.1).1;
        let names: String = lists.iter().flatten().map(|&project| &start.instance.projects[project]).collect();
        start.order.seed.ticket(&names)[..4].iter().fold(0, |digest, &byte| digest << 8 | u32::from(byte))
    });
    assert_eq!(digests, [3_028_234_886, 3_693_222_540, 3_887_279_067]);
}
