//! Teams, holders and assigned students against their definitions.

use super::market::{Places, matching_of};
use super::policies::{outcome_of, rest};
use super::town::{Features, Party, Town, product, towns};
use crate::analysis::{Property, check_one, metrics};
use crate::context::Context;
use crate::mechanism::team_da;
use crate::model::{Action, Id, Outcome, ProjectId, StudentId};

const ALL: Features = Features { teams: true, holders: true, rooms: true, minimums: false };

fn loaded(town: &Town, matching: &Places) -> Outcome {
    let mut outcome = town.start();
    let step = outcome.begin(Action::Load { allocated: false });
    for (student, place) in matching.iter().enumerate() {
        outcome.seat(StudentId::new(student), place.map(ProjectId::new), step);
    }
    outcome
}

#[test]
fn each_team_takes_its_best_option_that_leaves_everybody_seated() {
    for (town, _) in towns("team sd", 1500, ALL) {
        assert_eq!(matching_of(&outcome_of("sd", &town.start())), town.serial_dictatorship(), "{}", town.to_json());
    }
}

#[test]
fn team_da_leaves_the_fewest_blocking_teams() {
    let mut unstable = 0;
    for (town, _) in towns("team da", 6000, Features { rooms: false, ..ALL }) {
        let start = town.start();
        let outcome = team_da(&start, &rest(&start), &Context::default()).unwrap();
        let (found, all) = (matching_of(&outcome), town.matchings());
        let fewest = all.iter().map(|matching| town.blocking(matching)).min().unwrap();
        assert!(all.contains(&found) && town.blocking(&found) == fewest, "{}", town.to_json());
        assert_eq!(outcome.notes.iter().any(|note| note.starts_with("no stable matching exists")), fewest > 0);
        unstable += fewest;
    }
    assert!(unstable > 3, "{unstable}");
}

#[test]
fn checks_and_metrics_follow_the_definitions() {
    let mut refused = 0;
    for (index, (town, mut random)) in towns("team checks", 1500, Features { minimums: true, ..ALL }).enumerate() {
        let all = town.matchings();
        let mut matching = all[random.below(all.len())].clone();
        if index % 2 == 0 {
            let student = random.below(matching.len());
            matching[student] = random.chance(0.8).then(|| random.below(town.seats.len()));
        }
        let (outcome, shown) = (loaded(&town, &matching), format!("{matching:?} in {}", town.to_json()));
        let finding = |property| check_one(&outcome, property, None, &Context::default()).unwrap();
        let is_feasible = all.contains(&matching) && town.meets_minimums(&matching);
        assert_eq!(finding(Property::Feasible).holds, Some(is_feasible), "{shown}");
        refused += usize::from(!is_feasible);
        if !is_feasible {
            continue;
        }
        let choices =
            |party: &Party| Town::places(party, &matching).iter().flatten().count() * (1 + town.rank(party, &matching));
        assert_eq!(metrics(&outcome).rank_sum as usize, town.parties.iter().map(choices).sum::<usize>(), "{shown}");
        if town.rooms.is_empty() && town.parties.len() < matching.len() && town.minimums.iter().all(|&least| least < 2)
        {
            assert_eq!(finding(Property::Stable).count, Some(town.blocking(&matching) as u64), "{shown}");
        }
    }
    assert!((400..1200).contains(&refused), "{refused}");
}

/// Every strict list of at most `longest` of these entries.
fn lists(entries: &[Places], longest: usize) -> Vec<Vec<Places>> {
    let all = (0..=longest).flat_map(|length| product(vec![entries.to_vec(); length]));
    all.filter(|list| (0..list.len()).all(|at| !list[..at].contains(&list[at]))).collect()
}

fn audit(policy: &str, count: usize, features: Features) {
    for (town, _) in towns(policy, count, features) {
        let honest = matching_of(&outcome_of(policy, &town.start()));
        for (index, party) in town.parties.iter().enumerate() {
            let (options, shown) = (town.options(party), format!("{policy}, party {index} in {}", town.to_json()));
            let place = |matching: &Places| options.iter().position(|own| *own == Town::places(party, matching));
            // The last option is to stay, so nobody is worse off.
            let truthful = place(&honest).expect(&shown);
            let size = party.members.len();
            for list in lists(&Town::entries(size, town.seats.len()), 4 - size).into_iter().filter(|_| truthful > 0) {
                let mut lying = town.clone();
                lying.parties[index].list = list;
                let gained = place(&matching_of(&outcome_of(policy, &lying.start())));
                assert!(gained.is_none_or(|gained| gained >= truthful), "{shown}");
            }
        }
    }
}

#[test]
fn no_team_gains_by_lying_under_sd() {
    audit("sd", 120, ALL);
}

#[test]
fn no_holder_gains_by_lying_or_ends_worse_off() {
    for policy in ["sd", "acda", "ttc"] {
        audit(policy, 400, Features { teams: false, ..ALL });
    }
}
