//! Deferred acceptance (Gale and Shapley, 1962) on the fixed seats.
//!
//! Students propose one at a time, which gives the same matching as rounds do. Each list entry is
//! used once, at the cost of one heap operation.

use super::{Standing, applicants, chosen};
use crate::activity::{self, Task};
use crate::error::Result;
use crate::model::{Mechanism, Outcome, Preferences, ProjectId, StudentId};
use std::collections::BinaryHeap;

pub(super) struct Proposals<'a> {
    lists: &'a Preferences,
    queue: &'a [StudentId],
    /// The seats not yet held.
    pub vacancies: Vec<u64>,
    /// Those whom each project holds for now, the worst on top.
    pub held: Vec<BinaryHeap<Standing>>,
    /// Each student's index among her contracts: where she is held, or past the end.
    choices: Vec<usize>,
}

impl<'a> Proposals<'a> {
    pub fn new(lists: &'a Preferences, queue: &'a [StudentId], vacancies: Vec<u64>) -> Self {
        Self { lists, queue, held: vec![BinaryHeap::new(); vacancies.len()], vacancies, choices: vec![0; queue.len()] }
    }

    /// Lets one more student in. Gives the project whose vacancy ends the chain of rejections.
    pub fn add(&mut self, mut turn: usize) -> Option<ProjectId> {
        loop {
            let contract = self.lists.contracts(self.queue[turn]).get(self.choices[turn])?;
            let (standing, held) = (Standing::new(contract, turn), &mut self.held[contract.project]);
            if self.vacancies[contract.project] > 0 {
                self.vacancies[contract.project] -= 1;
                held.push(standing);
                return Some(contract.project);
            }
            if let Some(mut worst) = held.peek_mut().filter(|worst| standing < **worst) {
                turn = std::mem::replace(&mut *worst, standing).turn();
            }
            self.choices[turn] += 1;
        }
    }

    pub fn places(&self) -> Vec<Option<ProjectId>> {
        chosen(self.lists, self.queue, &self.choices)
    }
}

pub(super) fn vacancies(outcome: &Outcome) -> Vec<u64> {
    outcome.instance.projects.ids().map(|project| outcome.empty_seats(project)).collect()
}

pub fn da(outcome: &Outcome, students: &[StudentId]) -> Result<Outcome> {
    let queue = outcome.queue(students)?;
    let mut proposals = Proposals::new(outcome.instance.lists_of(&queue), &queue, vacancies(outcome));
    let task = Task::new("deferred acceptance", queue.len());
    for turn in 0..queue.len() {
        task.step()?;
        proposals.add(turn);
    }
    let places = proposals.places();
    Ok(outcome.after_turn(Mechanism::Da, queue, &places))
}

/// The projects propose, so that they get their best stable matching.
pub fn project_da(outcome: &Outcome, students: &[StudentId]) -> Result<Outcome> {
    let queue = outcome.queue(students)?;
    let (lists, mut vacancies) = (outcome.instance.lists_of(&queue), vacancies(outcome));
    let mut unasked: Vec<_> = applicants(lists, &queue, vacancies.len()).into_iter().map(Vec::into_iter).collect();
    let mut choices = vec![usize::MAX; queue.len()];
    let mut proposing: Vec<ProjectId> = outcome.instance.projects.ids().collect();
    while let Some(project) = proposing.pop() {
        activity::poll()?;
        while vacancies[project] > 0
            && let Some((standing, choice)) = unasked[project].next()
        {
            let turn = standing.turn();
            if choice < choices[turn] {
                if let Some(left) = lists.contracts(queue[turn]).get(choices[turn]) {
                    vacancies[left.project] += 1;
                    proposing.push(left.project);
                }
                choices[turn] = choice;
                vacancies[project] -= 1;
            }
        }
    }
    let places = chosen(lists, &queue, &choices);
    Ok(outcome.after_turn(Mechanism::ProjectDa, queue, &places))
}
