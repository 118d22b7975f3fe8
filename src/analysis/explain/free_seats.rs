//! Why a project had no seat for a student, in a step in which resources were still free to move.

use super::NAMED;
use super::turn::Turn;
use super::voice::Voice;
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::{Heeded, Seating};
use crate::model::{Action, Contract, Mechanism, Outcome, ProjectId};
use crate::text::{counted, listed};

impl Turn<'_> {
    /// The seats taken before the applicant's could be, and the resources fixed at the time. A single student
    /// keeps her own places, but for those `given_up`.
    pub fn before(&self, given_up: &[ProjectId]) -> Outcome {
        let (outcome, position) = (self.outcome, &self.outcome.order.position);
        let mut before = Outcome::with_order(&outcome.instance, outcome.order.clone());
        if let Action::Turn { allocation, .. } = &outcome.step(self.step).action {
            before.allocation = allocation.clone();
        }
        for other in outcome.instance.students.ids() {
            let is_later = self.is_serial() && position[other] > position[self.student];
            if let Some(turn) =
                outcome.turn_of(other).filter(|&turn| turn < self.step || turn == self.step && !is_later)
            {
                before.seat(other, None, turn);
                outcome.won_places(other).for_each(|project| before.add_place(other, project));
            }
        }
        for member in self.applicant.members() {
            before.place(member, None);
            let kept = outcome.won_places(member).filter(|own| !given_up.contains(own));
            kept.filter(|_| !self.applicant.is_team()).for_each(|project| before.add_place(member, project));
        }
        before
    }

    fn has_resources(&self, project: ProjectId) -> bool {
        self.history.loads.suiting(project).any(|load| load.kind.copies() > 0)
    }

    /// The most students whom the project can have, unless that depends on resources.
    pub fn limit(&self, project: ProjectId) -> Option<u64> {
        let terms = self.outcome.instance.terms[project];
        if self.has_resources(project) { terms.max_students.map(u64::from) } else { Some(terms.capacity_with(0)) }
    }

    /// Asks the solver whether any allocation had a seat, and what stood in the way.
    pub fn on_any_allocation(&self, contract: Contract, context: &Context) -> Result<String> {
        let given_up = self.outcome.given_up_for(self.student, &contract);
        let (project, before, when) = (contract.project, self.before(&given_up), self.when());
        let mut seating = Seating::new(&before, context);
        let most = before.instance.terms[project].max_students.filter(|&most| before.head_count(project) >= most);
        let reason = if !seating.fits(project)? {
            "no allocation seats even the students that it and its neighbours have".to_owned()
        } else if let Some(most) = most {
            format!("it was full{when}, at its max_students of {most}")
        } else if seating.has_room(project)? {
            return Ok(format!("some allocation has a seat for {} there, but {}", self.voice.who(), self.why_unused()));
        } else if let Some(rule) = rule_in_the_way(&before, project, context)? {
            format!("no allocation could give it another seat{when} within {rule}")
        } else if self.has_resources(project) {
            format!("no allocation could give it another seat{when}. {}", bottleneck(&before, &mut seating, project)?)
        } else {
            format!("it was full{when}, with {}", counted(before.capacity(project), "seat"))
        };
        Ok(self.with_who_got_them(project, reason))
    }

    /// Relies on the mechanism, which turned the student away only for want of a seat.
    pub fn as_the_run_shows(&self, project: ProjectId) -> String {
        use Mechanism::{Ada, Cutoff, Draft, Gda, Sd};
        let (heads, loads, when) = (self.heads(project), &self.history.loads, self.when());
        // The student's own supervisor would have the place that the student leaves.
        let is_spent = loads.suiting(project).all(|load| {
            load.is_supervisor
                && load.unused() == 0
                && loads.supervisors_of(self.student).all(|own| own != load.kind.name)
        });
        let reason = match self.mechanism {
            _ if self.limit(project) == Some(0) => return "it has no seats".to_owned(),
            _ if self.limit(project).is_some_and(|most| u64::from(heads) >= most) => {
                format!("it was full{when}, with {}", counted(heads, "student"))
            }
            _ if self.has_resources(project) && is_spent && loads.room(project) == 0 => {
                match &loads.offering(project)[..] {
                    [one] => format!("its supervisor, {one}, had no place left"),
                    all => format!("its supervisors, {}, had no place left", listed(all, NAMED)),
                }
            }
            _ if let Some(load) = loads.barred_by(project) => {
                format!("it does not run, as {} has as many other projects as allowed", load.kind.name)
            }
            None | Some(Mechanism::Optimal) if loads.lacks_money(project) && self.outcome.empty_seats(project) == 0 => {
                format!("it has {}, and what is left of the budget pays for no further seat", counted(heads, "student"))
            }
            Some(Sd | Draft | Gda | Ada) if self.has_resources(project) => {
                let when = if when.is_empty() { " at the time" } else { &when };
                format!(
                    "no further seat could be found for it{when}, beside those of the students already placed{}",
                    self.outcome.instance.within_resource_rules()
                )
            }
            Some(Cutoff) => format!("it could not seat {0}, or an applicant who stands before {0}", self.voice.who()),
            _ if self.outcome.empty_seats(project) > 0 => {
                return format!("it has an empty seat, but {}", self.why_unused());
            }
            None | Some(Mechanism::Optimal) if loads.room(project) > 0 || self.shares_supervisor(project) => {
                return format!("it could take another student, but {}", self.why_unused());
            }
            _ if heads == 0 => return "it was given no seat".to_owned(),
            _ => format!("it has {}, and was given no further seat", counted(heads, "student")),
        };
        self.with_who_got_them(project, reason)
    }

    /// Whether the place that the student has with a supervisor could go to the project.
    fn shares_supervisor(&self, project: ProjectId) -> bool {
        let loads = &self.history.loads;
        self.outcome.instance.terms[project].max_resources.is_none()
            && loads.supervisors_of(self.student).any(|own| loads.offering(project).contains(&own))
    }

    fn with_who_got_them(&self, project: ProjectId, reason: String) -> String {
        let is_below = |last: (u32, u128)| last.0 < self.standing(project).0;
        let more = match self.mechanism {
            _ if self.limit(project) == Some(0) => None,
            Some(Mechanism::Gda | Mechanism::Cutoff) => self.cutoff(project),
            Some(Mechanism::Ada) => {
                Some("The seats went to students who are earlier in the order, or whom it ranks higher".to_owned())
            }
            Some(Mechanism::Optimal) if self.voice != Voice::You => {
                Some("The optimum found gives those seats to others".to_owned())
            }
            // With no history nothing is known of the cause, but this much can be seen.
            None if self.last_admitted(project).is_some_and(is_below) && self.outcome.reserved.is_empty() => {
                let is_all_won = self.outcome.head_count(project) == self.heads(project);
                is_all_won.then(|| format!("All its students stand before {} in its ranking", self.voice.who()))
            }
            _ => None,
        };
        more.map_or(reason.clone(), |more| format!("{reason}. {more}"))
    }
}

/// The rule on resources without which the project would have another seat, if that is so.
fn rule_in_the_way(before: &Outcome, project: ProjectId, context: &Context) -> Result<Option<String>> {
    let instance = &before.instance;
    let has_room =
        |budget, max_projects| Seating::new(before, context).heeding(Heeded { budget, max_projects }).has_room(project);
    if instance.within_resource_rules().is_empty() || !has_room(false, false)? {
        return Ok(None);
    }
    let bounded = instance.kinds.iter().filter(|kind| kind.seats_at(project).is_some());
    let bounds = Vec::from_iter(bounded.filter_map(|kind| Some(format!("{} ({})", kind.name, kind.max_projects?))));
    Ok(Some(match instance.rules.budget {
        Some(budget) if has_room(false, true)? => format!("the budget of {budget}"),
        _ if bounds.is_empty() => "the max_projects of the supervisors around it".to_owned(),
        _ => format!("the max_projects of {}", listed(bounds, NAMED)),
    }))
}

fn bottleneck(before: &Outcome, seating: &mut Seating, project: ProjectId) -> Result<String> {
    let (instance, projects) = (&before.instance, seating.bottleneck(project)?);
    let could_serve = |&resource: &_| match before.allocation.project_of(resource) {
        Some(holder) => projects.contains(&holder),
        None => instance.kind(resource).seats().iter().any(|(other, _)| projects.contains(other)),
    };
    let resources: Vec<_> = instance.resources.ids().filter(could_serve).collect();
    let held =
        projects.iter().map(|&p| format!("{} ({})", &instance.projects[p], counted(before.head_count(p), "student")));
    Ok(match (listed(held, NAMED), resources.is_empty()) {
        (held, true) => format!("The bottleneck is {held}, with no resource to use"),
        (held, false) => {
            format!("The bottleneck is {held}, with only {} to use", super::resource::names(instance, &resources))
        }
    })
}
