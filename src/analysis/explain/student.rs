//! A student's place in the order, what she had, and what she got.

use super::NAMED;
use super::turn::Turn;
use crate::error::Result;
use crate::feasibility::Solver;
use crate::model::{Basis, Outcome, ProjectId, StudentId, Tenure};
use crate::text::{listed, ordinal};

fn place_in_order(outcome: &Outcome, student: StudentId) -> String {
    let (order, name) = (&outcome.order, &outcome.instance.students[student]);
    let basis = match order.basis {
        Basis::Lottery => {
            let ticket: String = order.seed.ticket(&outcome.instance.students[outcome.instance.ticket_holder(student)])
                [..4]
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            format!("lottery (seed {}, ticket {ticket}…)", order.seed)
        }
        _ => format!("{} order", order.basis.name()),
    };
    let groups: Vec<_> =
        outcome.groups.iter().filter(|(_, group)| group.contains(&student)).map(|(name, _)| name).collect();
    let groups =
        if groups.is_empty() { String::new() } else { format!(", and in the group {}", listed(groups, NAMED)) };
    format!(
        "{name} is {} of {} in the {basis}{groups}.",
        ordinal(order.position[student] as usize + 1),
        order.sequence.len()
    )
}

pub fn explain(outcome: &Outcome, student: StudentId, solver: &Solver) -> Result<Vec<String>> {
    let (instance, place) = (&outcome.instance, outcome.project_of(student));
    let (lists, mut lines) = (instance.all_lists(), vec![place_in_order(outcome, student)]);
    let (applicant, name) = (lists.applicant(student), |project: ProjectId| &instance.projects[project]);
    match instance.commitments.tenure(student) {
        Some(Tenure::Assigned(project)) => {
            return Ok(vec![format!(
                "{} is assigned to {}, and has no turn.",
                &instance.students[student],
                name(project)
            )]);
        }
        Some(Tenure::Held(project)) => {
            lines.push(format!("She held {}, and could leave it only for something better.", name(project)))
        }
        None => {}
    }
    let Some(step) = outcome.turn_of(student) else {
        return Ok([lines, vec!["She has not had her turn.".to_owned()]].concat());
    };
    let turn = Turn::new(outcome, applicant, student, step);
    lines.extend(if applicant.is_team() { turn.of_team(applicant, solver)? } else { turn.of_single(solver)? });
    if let Some(project) = place.filter(|_| outcome.filled.contains(&student)) {
        lines.push(format!(
            "She was then filled in at {}, the emptiest project that accepted her and could take her.",
            name(project)
        ));
    }
    Ok(lines)
}
