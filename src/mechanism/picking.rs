//! Turns in which a student may take several places.
//!
//! A project *fits* if it accepts the student, she would take it, the limits allow it and some allocation seats everybody.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Contract, Mechanism, Outcome, Preferences, StudentId, Timetable, Usage};

pub(super) struct Picker<'a> {
    student: StudentId,
    timetable: Timetable<'a>,
    /// How many of her first contracts need no further look.
    pub passed: usize,
}

pub(super) struct Picking<'a> {
    outcome: &'a Outcome,
    lists: &'a Preferences,
    seating: Seating<'a>,
    usage: Usage<'a>,
}

impl<'a> Picking<'a> {
    pub fn new(outcome: &'a Outcome, queue: &[StudentId], context: &'a Context) -> (Self, Vec<Picker<'a>>) {
        let lists = outcome.open_lists(queue);
        let picker = |&student: &StudentId| Picker { student, timetable: Timetable::of(outcome, student), passed: 0 };
        let picking = Self { outcome, lists, seating: Seating::new(outcome, context), usage: Usage::of(outcome) };
        (picking, queue.iter().map(picker).collect())
    }

    /// Gives the student the project if it fits.
    fn offer(&mut self, picker: &mut Picker, contract: &Contract) -> Result<bool> {
        let Ok(given_up) = picker.timetable.exchange(contract.project, contract.rank) else { return Ok(false) };
        let (student, left) = (picker.student, given_up.iter().copied());
        self.usage.remove_all(left.clone().map(|project| (student, project)));
        let mut fits = self.usage.blocker(student, contract.project).is_none();
        if fits {
            self.seating.release_each(left.clone())?;
            fits = self.seating.admit(contract.project)?;
            if !fits {
                self.seating.admit_each(left.clone())?;
            }
        }
        if fits {
            self.usage.add(student, contract.project);
            picker.timetable.take(contract.project, &given_up);
        } else {
            self.usage.add_all(left.map(|project| (student, project)));
        }
        Ok(fits)
    }

    /// Gives the student the best project that fits, among those that she has not passed. Says whether there was one.
    pub fn pick(&mut self, picker: &mut Picker) -> Result<bool> {
        if !picker.timetable.has_place_left()
            && self.outcome.instance.commitments.held_by(picker.student).next().is_none()
        {
            return Ok(false);
        }
        for contract in &self.lists.contracts(picker.student)[picker.passed..] {
            picker.passed += 1;
            if self.offer(picker, contract)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn finish(mut self, mechanism: Mechanism, queue: Vec<StudentId>, pickers: &[Picker]) -> Outcome {
        let places = pickers.iter().flat_map(|own| own.timetable.projects().map(|project| (own.student, project)));
        let mut next = self.outcome.after_placing(mechanism, Default::default(), queue, places);
        self.seating.leave_hints(&mut next.allocation);
        next
    }
}

/// Each student in turn goes down her list and takes every project that fits.
pub(super) fn one_after_another(outcome: &Outcome, queue: Vec<StudentId>, context: &Context) -> Result<Outcome> {
    let (mut picking, mut pickers) = Picking::new(outcome, &queue, context);
    let task = context.task("serial dictatorship", queue.len());
    for picker in &mut pickers {
        task.step()?;
        while picking.pick(picker)? {}
    }
    Ok(picking.finish(Mechanism::Sd, queue, &pickers))
}
