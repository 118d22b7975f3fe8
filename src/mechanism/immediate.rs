//! Turns in which an acceptance is final at once.

use super::Standing;
use super::allocate::require_seats;
use super::da::vacancies;
use crate::error::{Result, bail};
use crate::feasibility::Solver;
use crate::model::{Mechanism, Outcome, ProjectId, StudentId};
use hashbrown::HashMap;

/// The Boston mechanism: in round k, each project fills its vacancies with the best of those who
/// list it k-th.
pub fn immediate_acceptance(outcome: &Outcome, students: &[StudentId]) -> Result<Outcome> {
    let queue = outcome.queue(students)?;
    let (lists, mut vacancies) = (outcome.instance.lists_of(&queue), vacancies(outcome));
    let mut applications = vec![];
    for (turn, &student) in queue.iter().enumerate() {
        crate::activity::poll()?;
        // A project that refuses her still costs her its round.
        let mut contracts = lists.contracts(student).iter().peekable();
        for (round, choice) in lists.strict_list(student).iter().enumerate() {
            let contract = contracts.next_if(|contract| contract.project == choice.project);
            applications.extend(contract.map(|contract| (round, Standing::new(contract, turn), contract.project)));
        }
    }
    applications.sort_unstable();
    let mut places = vec![None; queue.len()];
    for (_, standing, project) in applications {
        if places[standing.turn()].is_none() && vacancies[project] > 0 {
            vacancies[project] -= 1;
            places[standing.turn()] = Some(project);
        }
    }
    Ok(outcome.after_turn(Mechanism::Immediate, queue, &places))
}

/// A turn whose places a script has chosen.
pub fn assign(outcome: &Outcome, places: &[(StudentId, Option<ProjectId>)], solver: &Solver) -> Result<Outcome> {
    let (instance, students): (_, Vec<_>) = (&outcome.instance, places.iter().map(|&(student, _)| student).collect());
    let queue = outcome.queue(&students)?;
    let lists = instance.lists_of(&queue);
    for &(student, project) in places {
        if let Some(project) = project.filter(|&project| lists.contract(student, project).is_none()) {
            let (student, project) = (&instance.students[student], &instance.projects[project]);
            bail!("`{student}` cannot be matched to `{project}`: they do not both accept each other");
        }
    }
    let by_student: HashMap<_, _> = places.iter().copied().collect();
    let in_order: Vec<_> = queue.iter().map(|student| by_student[student]).collect();
    let next = outcome.after_turn(Mechanism::Assign, queue, &in_order);
    require_seats(&next, in_order.into_iter().flatten(), solver)?;
    Ok(next)
}
