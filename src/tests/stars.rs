//! A `*` in a list is spelled out only when needed, and must mean just what the whole list would.

use super::market::{SMALL, markets};
use super::policies::outcome_of;
use crate::model::{Choice, Contract, Instance, Outcome, Tenure, Wishes};

#[test]
fn a_list_with_a_star_behaves_as_if_it_were_spelled_out() {
    for (market, mut random) in markets("stars", 300, SMALL) {
        let start = market.start();
        let (plain, projects) = (&start.instance, start.instance.projects.len());
        let (mut short, mut long, mut facts) = (Wishes::default(), Wishes::default(), plain.copy());
        for student in plain.students.ids() {
            let mut list = plain.all_lists().list(student).to_vec();
            if let Some(at) = Some(random.below(list.len() + 1)).filter(|&at| at < list.len()) {
                list[at] = Choice::star(list[at].rank);
            }
            long.push(student, Choice::expanded(&list, plain.projects.ids()), projects);
            short.push(student, list, projects);
        }
        let holder = plain.students.ids().zip(plain.projects.ids().last()).next().filter(|_| random.chance(0.3));
        if let Some((student, project)) = holder {
            facts.terms[project].seats += 1;
            facts.terms[project].max_students = None;
            facts.commitments.add_tenure(student, Tenure::Held(project));
        }
        let [short, long] = [short, long].map(|wishes| Instance::new(facts.copy(), wishes));
        assert_eq!(short.fingerprint(), long.fingerprint());
        for policy in ["sd", "acda"] {
            let [first, second] =
                [&short, &long].map(|market| outcome_of(policy, &Outcome::with_order(market, start.order.clone())));
            assert!(
                plain.students.ids().all(|student| first.project_of(student) == second.project_of(student)),
                "{market:?}"
            );
        }
        for student in plain.students.ids() {
            let described = |market: &Instance| {
                let lists = market.all_lists();
                let at = |project| {
                    let better: &[Contract] = lists.better(student, Some(project));
                    format!(
                        "{:?} {:?} {better:?}",
                        lists.rank(student, Some(project)),
                        lists.contract(student, project)
                    )
                };
                let options = Vec::from_iter(lists.applicant(student).options().flat_map(|option| option.seats()));
                format!("{:?} {options:?} {:?}", Vec::from_iter(plain.projects.ids().map(at)), lists.contracts(student))
            };
            assert_eq!(described(&short), described(&long), "{market:?}");
        }
    }
}
