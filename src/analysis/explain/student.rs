//! A student's place in the order, what the student had, and what the student got.

use super::NAMED;
use super::history::History;
use super::turn::Turn;
use super::voice::Voice;
use crate::context::Context;
use crate::error::Result;
use crate::model::{Basis, Outcome, ProjectId, StudentId, Tenure};
use crate::text::{counted, listed, ordinal};

/// As in `3rd of 12 in the declared order`.
pub fn place_in_order(outcome: &Outcome, student: StudentId) -> String {
    let (order, instance) = (&outcome.order, &outcome.instance);
    let basis = match order.basis {
        Basis::Lottery => {
            let ticket = order.seed.ticket(&instance.students[instance.ticket_holder(student)]);
            let ticket: String = ticket[..4].iter().map(|byte| format!("{byte:02x}")).collect();
            format!("lottery (seed {}, ticket {ticket}…)", order.seed)
        }
        _ => format!("{} order", order.basis.name()),
    };
    format!("{} of {} in the {basis}", ordinal(order.position[student] as usize + 1), order.sequence.len())
}

/// As in `art (their 2nd choice)`.
pub fn placed_at(outcome: &Outcome, student: StudentId, project: ProjectId, whose: &str) -> String {
    let instance = &outcome.instance;
    let standing = match outcome.choice_at(instance.all_lists(), student, project) {
        _ if outcome.market().commitments.is_assigned_to(student, project) => "assigned beforehand".to_owned(),
        _ if outcome.is_filled_at(student, project) => "filled in".to_owned(),
        Some(choice) => format!("{whose} {} choice", ordinal(choice as usize)),
        None => format!("not on {whose} list"),
    };
    let facts = Vec::from_iter(instance.period_names(project).chain([standing.as_str()]));
    format!("{} ({})", instance.label(project), facts.join(", "))
}

/// What the turn gave, to follow a verb.
fn result(turn: &Turn) -> String {
    let (outcome, instance, student) = (turn.outcome, &turn.outcome.instance, turn.student);
    let number = |rank| ordinal(instance.all_lists().choices_above(student, rank) as usize + 1);
    if turn.applicant.is_team() {
        let places: Vec<_> = turn.team_members().iter().map(|&member| outcome.won_place(member)).collect();
        let choice = turn.team_rank().map(|rank| format!(", its {} choice", number(rank)));
        return turn.places_text(&places) + choice.unwrap_or_default().as_str();
    }
    if instance.has_several_places() {
        let won =
            Vec::from_iter(outcome.won_places(student).map(|project| placed_at(outcome, student, project, "their")));
        return if won.is_empty() { "no project".to_owned() } else { listed(&won, won.len()) };
    }
    let (lists, place) = (instance.all_lists(), outcome.won_place(student));
    match (place.map(|project| instance.label(project)), lists.rank(student, place)) {
        (Some(project), Some(rank)) => format!("{project}, their {} choice", number(rank)),
        (Some(project), None) if place == instance.commitments.place(student) => format!("{project} again"),
        (Some(project), None) => format!("{project}, which is not on their list"),
        (None, _) if lists.list(student).is_empty() => "no project, having listed none".to_owned(),
        (None, _) => "no project".to_owned(),
    }
}

pub fn explain(outcome: &Outcome, student: StudentId, context: &Context) -> Result<Vec<String>> {
    let (instance, history) = (&outcome.instance, History::new(outcome));
    let name = &instance.students[student];
    let groups: Vec<_> =
        outcome.groups.iter().filter(|(_, group)| group.contains(&student)).map(|(name, _)| name).collect();
    let groups =
        if groups.is_empty() { String::new() } else { format!(", and in the group {}", listed(groups, NAMED)) };
    let mut lines = vec![format!("{name} is {}{groups}.", place_in_order(outcome, student))];
    lines.extend(
        instance
            .has_several_places()
            .then(|| format!("{name} may have {}.", counted(instance.places(student), "place"))),
    );
    for tenure in instance.commitments.tenures_of(student) {
        let project = instance.label(tenure.project());
        lines.push(match tenure {
            _ if instance.commitments.is_assigned(student) => {
                return Ok(vec![format!("{name} is assigned to {project}, and has no turn.")]);
            }
            Tenure::Assigned(_) => format!("{name} is assigned to {project}."),
            Tenure::Held(_) => format!("{name} held {project}, and could leave it only for something better."),
        });
    }
    let Some(turn) = Turn::new(&history, student, Voice::Named(name), Some(context)) else {
        return Ok([lines, vec![format!("{name} has not had a turn.")]].concat());
    };
    let (members, is_team) = (turn.team_members(), turn.applicant.is_team());
    if let Some(number) = members.iter().position(|&member| member == student) {
        lines.push(format!("{name} applies in a team of {}, as its {} member.", members.len(), ordinal(number + 1)));
    }
    lines.push(match turn.mechanism {
        Some(by) => format!("By {} {} got {}.", by.name(), if is_team { "the team" } else { name }, result(&turn)),
        None => format!("{} has {}.", if is_team { "The team" } else { name }, result(&turn)),
    });
    lines.extend(outcome.reserved.get(&student).map(|kind| format!("  It is a seat reserved for {kind}.")));
    for missed in turn.missed(usize::MAX)?.0 {
        let (whose, rank) = (if is_team { "its" } else { "their" }, ordinal(missed.rank as usize + 1));
        lines.push(format!("  Not {}, {whose} {rank} choice: {}.", missed.what, missed.why));
    }
    for &project in outcome.projects_of(student).iter().filter(|&&own| outcome.is_filled_at(student, own)) {
        let project = instance.label(project);
        lines.push(format!("{name} was then filled in at {project}, the emptiest project that was able and willing."));
    }
    Ok(lines)
}
