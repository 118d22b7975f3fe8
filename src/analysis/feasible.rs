//! The property `feasible`: acceptable places, minimums, ceilings and seats.

use super::rules;
use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Acceptance, Facts, Outcome, ProjectId, StudentId};

fn unacceptable(outcome: &Outcome, acceptance: &Acceptance<&Facts>, student: StudentId, project: ProjectId) -> Witness {
    Witness::Unacceptable {
        student,
        project,
        is_listed: outcome.is_filled_at(student, project)
            || outcome.instance.all_lists().rank(student, Some(project)).is_some(),
        is_accepted: acceptance.priority(student, project).is_some(),
    }
}

/// Whether each student's several places go together, are acceptable, and make up for those that she held.
fn timetables(outcome: &Outcome) -> Finding {
    let (instance, lists, mut finding) = (&outcome.instance, outcome.instance.all_lists(), Finding::default());
    let is_doubtful =
        |&(student, project): &_| outcome.is_filled_at(student, project) || lists.contract(student, project).is_none();
    let doubtful = Vec::from_iter(outcome.all_places().filter(is_doubtful));
    let acceptance = Acceptance::new(&**instance, doubtful.iter().map(|place| place.0));
    for (student, project) in doubtful {
        if !outcome.is_filled_at(student, project) || acceptance.priority(student, project).is_none() {
            finding.add(|| unacceptable(outcome, &acceptance, student, project));
        }
    }
    for student in instance.students.ids() {
        if instance.misfit(instance.places(student), outcome.projects_of(student)).is_some() {
            finding.add(|| Witness::Timetable { student, projects: outcome.projects_of(student).to_vec() });
        }
        if let Some(project) = outcome.lost_for_nothing(lists, student) {
            finding.add(|| Witness::Ousted { student, project });
        }
    }
    finding
}

/// Whether each applicant with one place has one of its options.
fn options(outcome: &Outcome) -> Finding {
    let (instance, mut finding) = (&outcome.instance, Finding::default());
    let (lists, commitments) = (instance.all_lists(), &instance.commitments);
    let has_no_contract = |&student: &StudentId| {
        outcome.project_of(student).is_some_and(|place| lists.contract(student, place).is_none())
    };
    // Anybody else is single, had no place, and has none or one that both sides accept.
    let is_bound = |student| commitments.team_of(student).is_some() || commitments.tenure(student).is_some();
    let doubtful =
        Vec::from_iter(instance.students.ids().filter(|student| has_no_contract(student) || is_bound(*student)));
    let acceptance = Acceptance::new(&**instance, doubtful.iter().copied().chain(outcome.filled_students()));
    let unacceptable = |student, project| unacceptable(outcome, &acceptance, student, project);
    for applicant in lists.applicants(doubtful) {
        let (student, place) = (applicant.leader, |member| outcome.won_place(member));
        let stays_out = || applicant.members().all(|member| place(member).or(commitments.place(member)).is_none());
        if applicant.option_at(place).is_none() && !stays_out() {
            finding.add(|| match (commitments.place(student), place(student)) {
                (Some(project), _) if !applicant.is_team() => Witness::Ousted { student, project },
                (_, Some(project)) if !applicant.is_team() => unacceptable(student, project),
                _ => {
                    Witness::Scattered(applicant.members().map(|member| (member, outcome.project_of(member))).collect())
                }
            });
        }
    }
    for &(student, project) in outcome.filled.iter().filter(|place| outcome.is_at(place.0, place.1)) {
        if acceptance.priority(student, project).is_none() {
            finding.add(|| unacceptable(student, project));
        }
    }
    finding
}

/// All but the floors of rules. It leaves the allocation that it finds with `seated`, as a start for the other checks.
pub fn feasible(outcome: &Outcome, seated: &mut Outcome, context: &Context) -> Result<Finding> {
    let instance = &outcome.instance;
    let mut finding = if instance.has_several_places() { timetables(outcome) } else { options(outcome) };
    // While students wait, a short project may still get them.
    if instance.heeds_minimums() && outcome.waiting().next().is_none() {
        outcome
            .short_projects()
            .for_each(|project| finding.add(|| Witness::Short { project, students: outcome.head_count(project) }));
    }
    rules::passed_ceilings(outcome).into_iter().for_each(|witness| finding.add(|| witness));
    let mut seating = Seating::new(outcome, context);
    let mut failed = vec![false; seating.network().components.len()];
    for project in instance.projects.ids().filter(|&project| outcome.is_owed_seats(project)) {
        let (students, component) = (outcome.head_count(project), seating.network().home[project].0);
        if let Some(most) = instance.terms[project].max_students.filter(|&most| students > most) {
            failed[component] = true;
            finding.add(|| Witness::Overfull { project, students, seats: most.into() });
        } else if outcome.loaded() == Some(true) {
            finding.add(|| Witness::Overfull { project, students, seats: outcome.capacity(project) });
        } else if !failed[component] && !seating.fits(project)? {
            failed[component] = true;
            finding.add(|| Witness::NoAllocation { project });
        }
    }
    seating.leave_hints(&mut seated.allocation);
    Ok(finding)
}
