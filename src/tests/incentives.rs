//! No student gains by any false list.

use super::market::{Market, SMALL, Shape, markets};
use super::policies::outcome_of;
use crate::model::{Choice, Id, Outcome, ProjectId, StudentId};

const TINY: Shape = Shape { students: 5, projects: 3, seats: 2, ..SMALL };

/// Every list of some of the projects, with and without ties.
pub fn all_lists(projects: usize) -> Vec<Vec<Choice>> {
    let (mut lists, mut at) = (vec![Vec::<Choice>::new()], 0);
    while let Some(list) = lists.get(at).cloned() {
        for project in (0..projects).map(ProjectId::new).filter(|&p| list.iter().all(|choice| choice.project != p)) {
            let tied = list.last().filter(|last| last.project < project).map(|last| last.rank);
            for rank in tied.into_iter().chain([list.len() as u32]) {
                lists.push([&list[..], &[Choice { project, rank }]].concat());
            }
        }
        at += 1;
    }
    lists
}

fn has_a_liar(policy: &str, market: &Market) -> bool {
    let start = market.start();
    let (honest, lists) = (outcome_of(policy, &start), all_lists(market.projects.len()));
    market.order.iter().any(|&liar| {
        let place = |outcome: &Outcome| outcome.project_of(StudentId::new(liar)).map(Id::index);
        let gains = |list: &Vec<Choice>| {
            let lying = Outcome::with_order(&start.instance.with_list(StudentId::new(liar), list), start.order.clone());
            market.prefers(liar, place(&outcome_of(policy, &lying)), place(&honest))
        };
        market.options(liar).first().copied() != place(&honest) && lists.iter().any(gains)
    })
}

#[test]
fn nobody_gains_by_lying() {
    for policy in ["svda", "plurality", "copeland", "acda", "sd", "ada", "sda", "forecast", "ttc", "gda"] {
        for (market, _) in markets(policy, 300, if policy == "gda" { Shape { seats: 1, ..TINY } } else { TINY }) {
            assert!(!has_a_liar(policy, &market), "{policy} in {market:?}");
        }
    }
}

#[test]
fn the_search_finds_a_liar_where_a_policy_is_not_strategyproof() {
    for policy in ["cutoff", "project_da"] {
        assert!(markets(policy, 2000, TINY).any(|(market, _)| has_a_liar(policy, &market)), "{policy}");
    }
}
