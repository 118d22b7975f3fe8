//! Serial dictatorship: each applicant in turn takes its best option that some allocation can seat.
//!
//! Holders who are still waiting count at their places, so each can always stay.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::mechanism::abilities;
use crate::model::{Applicant, Mechanism, Outcome, Prospect, StudentId};

pub fn sd(outcome: &Outcome, students: &[StudentId], context: &Context) -> Result<Outcome> {
    let (queue, commitments) = (abilities::SD.queue(outcome, students)?, &outcome.instance.commitments);
    let (lists, task) = (outcome.open_lists(&queue), context.task("serial dictatorship", queue.len()));
    let (mut seating, mut places) = (Seating::new(outcome, context), Vec::with_capacity(queue.len()));
    for applicant in lists.applicants(queue.iter().copied()) {
        seating.release_each(applicant.members().filter_map(|member| commitments.place(member)))?;
        let taken = take_best(&mut seating, applicant)?;
        for member in applicant.members() {
            task.step()?;
            places.push(taken.and_then(|option| option.place_of(member)));
        }
    }
    let mut next = outcome.after_turn(Mechanism::Sd, queue, &places);
    seating.leave_hints(&mut next.allocation);
    Ok(next)
}

fn take_best<'a>(seating: &mut Seating, applicant: Applicant<'a>) -> Result<Option<Prospect<'a>>> {
    for option in applicant.options() {
        if seating.admit_each(option.projects())? {
            return Ok(Some(option));
        }
    }
    Ok(None)
}
