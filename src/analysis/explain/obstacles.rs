//! The limit that stood between a student and each better option, found by going through the run once.
//!
//! In a serial dictatorship that is the state at her turn. In any other step it is the state when the step ended.

use crate::model::{Action, Applicant, LimitId, Mechanism, Outcome, ProjectId, StudentId, Usage};
use hashbrown::HashMap;

/// By an applicant's leader, and the option's rank and first project.
#[derive(Default)]
pub struct Obstacles(HashMap<(StudentId, u32, ProjectId), LimitId>);

impl Obstacles {
    pub fn new(outcome: &Outcome) -> Self {
        let (instance, mut obstacles) = (&outcome.instance, Self::default());
        if instance.rules.limits.is_empty() {
            return obstacles;
        }
        let start = Outcome::with_order(instance, outcome.order.clone());
        let mut usage = Usage::under(&instance.rules, &start);
        let mut applicants: Vec<_> = instance.all_lists().applicants(outcome.order.sequence.iter().copied()).collect();
        applicants.sort_by_key(|applicant| outcome.turn_of(applicant.leader));
        for together in applicants.chunk_by(|a, b| outcome.turn_of(a.leader) == outcome.turn_of(b.leader)) {
            let Some(step) = outcome.turn_of(together[0].leader) else { continue };
            let mechanism =
                if let Action::Turn { mechanism, .. } = outcome.step(step).action { Some(mechanism) } else { None };
            let seeks_floors = matches!(mechanism, None | Some(Mechanism::Optimal));
            for moment in together.chunks(if mechanism == Some(Mechanism::Sd) { 1 } else { together.len() }) {
                for applicant in moment {
                    usage.remove_all(start.places_of(applicant.members()));
                    usage.add_all(won_places(outcome, *applicant));
                }
                moment.iter().for_each(|&applicant| obstacles.note(outcome, &mut usage, applicant, seeks_floors));
            }
        }
        obstacles
    }

    fn note(&mut self, outcome: &Outcome, usage: &mut Usage, applicant: Applicant, seeks_floors: bool) {
        for option in outcome.better(applicant) {
            let own = outcome.given_up(applicant, option).filter(|place| !outcome.is_filled_at(place.0, place.1));
            let limit = if seeks_floors {
                usage.broken_by_move(own.clone(), option.places())
            } else {
                usage.remove_all(own.clone());
                let limit = usage.blocker_of_all(option.places());
                usage.add_all(own.clone());
                limit
            };
            self.0.extend(
                limit
                    .zip(option.projects().next())
                    .map(|(limit, first)| ((applicant.leader, option.rank, first), limit)),
            );
        }
    }

    pub fn get(&self, leader: StudentId, rank: u32, first_project: ProjectId) -> Option<LimitId> {
        self.0.get(&(leader, rank, first_project)).copied()
    }
}

fn won_places<'a>(
    outcome: &'a Outcome,
    applicant: Applicant<'a>,
) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone {
    outcome.places_of(applicant.members()).filter(|place| !outcome.is_filled_at(place.0, place.1))
}
