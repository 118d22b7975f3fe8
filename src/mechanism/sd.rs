//! Serial dictatorship: each student in turn takes her best project that some allocation can seat.

use crate::activity::Task;
use crate::error::Result;
use crate::feasibility::{Seating, Solver};
use crate::model::{Contract, Mechanism, Outcome, ProjectId, StudentId};

pub fn sd(outcome: &Outcome, students: &[StudentId], solver: &Solver) -> Result<Outcome> {
    let queue = outcome.queue(students)?;
    let (lists, task) = (outcome.instance.lists_of(&queue), Task::new("serial dictatorship", queue.len()));
    let mut seating = Seating::new(outcome, solver);
    let places = queue.iter().map(|&student| {
        task.step()?;
        take_best(&mut seating, lists.contracts(student))
    });
    let places = places.collect::<Result<Vec<_>>>()?;
    let mut next = outcome.after_turn(Mechanism::Sd, queue, &places);
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}

fn take_best(seating: &mut Seating, contracts: &[Contract]) -> Result<Option<ProjectId>> {
    for contract in contracts {
        if seating.admit(contract.project)? {
            return Ok(Some(contract.project));
        }
    }
    Ok(None)
}
