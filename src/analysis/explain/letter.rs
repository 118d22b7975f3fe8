//! For each student, a paragraph that says "you" and names no other student.
//!
//! No solver is asked and the run is indexed once, so the time is linear in the market, but for sorting.

use super::history::History;
use super::student::{place_in_order, placed_at};
use super::turn::Turn;
use super::voice::Voice;
use crate::context::Context;
use crate::error::Result;
use crate::model::{Mechanism, Outcome, StudentId};
use crate::text::{counted, listed, ordinal};

/// Choices that get a reason each. With more, a letter could outgrow a cell of a workbook.
const REASONS: usize = 50;

/// In declared order.
pub fn letters(outcome: &Outcome, context: &Context) -> Result<Vec<String>> {
    let (history, students) = (History::new(outcome), outcome.instance.students.ids());
    let task = context.task("writing letters", students.len());
    students.map(|student| task.step().and_then(|()| letter(&history, student))).collect()
}

fn letter(history: &History, student: StudentId) -> Result<String> {
    let (outcome, instance) = (history.outcome, &history.outcome.instance);
    let mut sentences = vec![result(outcome, student)];
    let only = Some(outcome.projects_of(student)).filter(|places| places.len() == 1);
    let supervisors = only.map(|places| history.loads.offering(places[0]));
    if let Some([supervisor]) = supervisors.as_deref() {
        sentences.push(format!("Its supervisor is {supervisor}."));
    }
    sentences.extend(outcome.reserved.get(&student).map(|kind| format!("Yours is a seat reserved for {kind}.")));
    let turn = Turn::new(history, student, Voice::You, None).filter(|_| !instance.commitments.is_assigned(student));
    let Some(turn) = turn else { return Ok(sentences.join(" ")) };
    sentences.extend(team(&turn));
    let (missed, more) = turn.missed(REASONS)?;
    sentences.extend(procedure(&turn).filter(|_| !missed.is_empty()));
    let (who, whose) = if turn.applicant.is_team() { ("Your team", "its") } else { ("You", "your") };
    for missed in missed {
        let rank = ordinal(missed.rank as usize + 1);
        sentences.push(format!("{who} did not get {}, {whose} {rank} choice: {}.", missed.what, missed.why));
    }
    sentences
        .extend((more > 0).then(|| format!("{who} also missed {} on {whose} list.", counted(more, "further choice"))));
    Ok(sentences.join(" "))
}

fn result(outcome: &Outcome, student: StudentId) -> String {
    let (instance, lists) = (&outcome.instance, outcome.instance.all_lists());
    if instance.has_several_places() {
        let places =
            Vec::from_iter(outcome.projects_of(student).iter().map(|&own| placed_at(outcome, student, own, "your")));
        return format!(
            "You have {}.",
            if places.is_empty() { "no place".to_owned() } else { listed(&places, places.len()) }
        );
    }
    let (place, held) = (outcome.project_of(student), instance.commitments.place(student));
    let whose = if instance.commitments.team_of(student).is_some() { "your team's" } else { "your" };
    let Some(project) = place.map(|project| instance.label(project)) else {
        return match lists.wished(student).is_empty() {
            _ if outcome.is_waiting(student) => "You have no place yet, as you have not had your turn.".to_owned(),
            true => format!("You have no place, as {whose} list names no project for you."),
            false => "You have no place.".to_owned(),
        };
    };
    let choice = place
        .and_then(|own| outcome.choice_at(lists, student, own))
        .map(|choice| format!(", {whose} {} choice", ordinal(choice as usize)));
    match (held, choice) {
        _ if place == held && outcome.market().commitments.is_assigned(student) => {
            format!("You have a place at {project}, which was assigned to you beforehand.")
        }
        _ if outcome.is_filled(student) => {
            format!("You have a place at {project}. You got none from {whose} list, and this project could take you.")
        }
        (_, choice) if place == held => format!("You keep your place at {project}{}.", choice.unwrap_or_default()),
        (Some(held), choice) => {
            format!("You move from {} to {project}{}.", instance.label(held), choice.unwrap_or_default())
        }
        (None, Some(choice)) => format!("You have a place at {project}{choice}."),
        (None, None) => format!("You have a place at {project}, which is not on {whose} list."),
    }
}

fn team(turn: &Turn) -> Option<String> {
    let (members, instance) = (turn.team_members(), &turn.outcome.instance);
    let number = members.iter().position(|&member| member == turn.student)? + 1;
    let is_joint = instance.all_lists().wishes().joint.contains_key(&instance.commitments.team_of(turn.student)?);
    let which = format!("; in each of its choices, the {} project is yours", ordinal(number));
    let how = match instance.all_lists().is_overruled(turn.student, &instance.commitments) {
        true => ", which goes by another member's list and not by yours",
        false if is_joint => which.as_str(),
        false => "",
    };
    Some(format!("You applied in a team of {}{how}.", members.len()))
}

/// How places were given, as far as the reasons need it.
fn procedure(turn: &Turn) -> Option<String> {
    let place = || place_in_order(turn.outcome, turn.student);
    Some(match turn.mechanism? {
        Mechanism::Assign => return None,
        Mechanism::Optimal => "The places were chosen together, for the best result over all students.".to_owned(),
        Mechanism::Sd => format!("You were {}, and chose after those before you.", place()),
        _ => format!("You were {}.", place()),
    })
}
