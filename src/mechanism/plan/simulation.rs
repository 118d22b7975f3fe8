//! Deferred acceptance on one scenario, kept up to date while capacities change.
//!
//! Each project admits a prefix of its applicants. Taking seats away shortens it, which is deferred acceptance going on.
//! Adding seats lengthens it and starts vacancy chains (Blum, Roth and Rothblum, 1997). Those end in a stable matching,
//! so just the right students are placed, though some of them may fare worse than a fresh run would have it.

use super::Scenario;
use crate::context::Context;
use crate::error::Result;
use crate::model::{Contract, Id, Outcome, StudentId};

#[derive(Clone, Copy)]
struct Wish {
    project: u32,
    /// Where it stands in `queue`.
    slot: u32,
    points: i64,
}

#[derive(Clone, Copy, Default)]
struct Door {
    /// The first slot that is not admitted, and the first that is another project's.
    cutoff: u32,
    end: u32,
    /// Below 0 while it has too many students.
    vacancies: i64,
}

#[derive(Clone)]
pub struct Simulation {
    /// By student, best first. Her last is at the door after all projects', which turns nobody away.
    wishes: Vec<Wish>,
    first: Vec<u32>,
    /// Each student's wish that is met.
    met: Vec<u32>,
    /// Students with their wishes, by project and then best first.
    queue: Vec<(u32, u32)>,
    doors: Vec<Door>,
    /// Each project's students who are no part of the scenario.
    loads: Vec<i64>,
    pub points: i64,
    /// The applications looked at so far.
    pub work: u64,
    /// What to restore if the changes since the last `end` are taken back.
    kept_points: i64,
    kept_wishes: Vec<(u32, u32)>,
    kept_doors: Vec<(u32, Door)>,
    pending: Vec<u32>,
}

impl Simulation {
    /// It means nothing until `run`.
    pub fn new(
        outcome: &Outcome,
        scenario: &Scenario,
        mut points: impl FnMut(StudentId, &Contract) -> Result<i64>,
        context: &Context,
    ) -> Result<Self> {
        let projects = outcome.instance.projects.len();
        let (mut wishes, mut first, mut applications) = (vec![], vec![], vec![]);
        for ((student, list), turn) in scenario.lists().zip(0u32..) {
            context.poll()?;
            first.push(wishes.len() as u32);
            for contract in list {
                let project = contract.project.index() as u32;
                applications.push((project, contract.priority, turn, wishes.len() as u32));
                wishes.push(Wish { project, slot: 0, points: points(student, contract)? });
            }
            wishes.push(Wish { project: projects as u32, slot: 0, points: 0 });
        }
        applications.sort_unstable();
        let mut doors = vec![Door::default(); projects + 1];
        for (&(project, _, _, wish), slot) in applications.iter().zip(0..) {
            (wishes[wish as usize].slot, doors[project as usize].end) = (slot, slot + 1);
        }
        doors[projects].end = 1;
        let mut loads: Vec<i64> =
            outcome.instance.projects.ids().map(|project| outcome.head_count(project).into()).collect();
        scenario.held.iter().for_each(|&project| loads[project] -= 1);
        Ok(Self {
            queue: applications.into_iter().map(|(_, _, turn, wish)| (turn, wish)).collect(),
            met: first.clone(),
            points: 0,
            work: 0,
            kept_points: 0,
            kept_wishes: vec![],
            kept_doors: vec![],
            pending: vec![],
            wishes,
            first,
            doors,
            loads,
        })
    }

    pub fn size(&self) -> u64 {
        (self.wishes.len() + self.doors.len()) as u64
    }

    /// Each student's first wish: its project, its points, and how many more these are than her second's.
    pub fn first_wishes(&self) -> impl Iterator<Item = (usize, i64, i64)> {
        let has_wish = |&&first: &&u32| (self.wishes[first as usize].project as usize) < self.loads.len();
        self.first.iter().filter(has_wish).map(|&first| {
            let (best, next) = (self.wishes[first as usize], self.wishes[first as usize + 1]);
            (best.project as usize, best.points, best.points - next.points)
        })
    }

    /// The students who have a wish and no place.
    pub fn unplaced(&self) -> usize {
        let is_out = |wish: u32| self.wishes[wish as usize].project as usize == self.loads.len();
        self.met.iter().zip(&self.first).filter(|(met, first)| met != first && is_out(**met)).count()
    }

    /// Whether one more seat there might be taken.
    pub fn is_full(&self, project: usize) -> bool {
        self.doors[project].cutoff < self.doors[project].end
    }

    fn seats(&self, project: usize, capacity: u64) -> i64 {
        (capacity as i64 - self.loads[project]).max(0)
    }

    /// From the start, with these capacities.
    pub fn run(&mut self, capacities: &[u64]) {
        for project in 0..self.doors.len() {
            let vacancies = capacities.get(project).map_or(i64::MAX / 2, |&capacity| self.seats(project, capacity));
            self.doors[project] = Door { cutoff: self.doors[project].end, vacancies, ..self.doors[project] };
        }
        self.met.clone_from(&self.first);
        self.points = self.first.iter().map(|&wish| self.wishes[wish as usize].points).sum();
        self.first.iter().for_each(|&wish| self.doors[self.wishes[wish as usize].project as usize].vacancies -= 1);
        self.pending.extend(0..capacities.len() as u32);
        self.reject();
        self.work += self.size();
        self.end(true);
    }

    fn door(&mut self, project: u32) -> &mut Door {
        self.kept_doors.push((project, self.doors[project as usize]));
        &mut self.doors[project as usize]
    }

    /// Gives the project that she leaves, and the one that she enters.
    fn shift(&mut self, student: u32, wish: u32) -> [u32; 2] {
        let old = std::mem::replace(&mut self.met[student as usize], wish);
        let (from, to) = (self.wishes[old as usize], self.wishes[wish as usize]);
        self.kept_wishes.push((student, old));
        self.door(from.project).vacancies += 1;
        self.door(to.project).vacancies -= 1;
        (self.points, self.work) = (self.points + to.points - from.points, self.work + 8);
        [from.project, to.project]
    }

    fn reject(&mut self) {
        while let Some(project) = self.pending.pop() {
            while self.doors[project as usize].vacancies < 0 {
                self.doors[project as usize].cutoff -= 1;
                let (student, wish) = self.queue[self.doors[project as usize].cutoff as usize];
                self.work += 1;
                if self.met[student as usize] == wish {
                    let is_admitted = |own: &Wish| own.slot < self.doors[own.project as usize].cutoff;
                    let further = self.wishes[wish as usize..].iter().position(is_admitted).unwrap_or(0);
                    let [_, entered] = self.shift(student, wish + further as u32);
                    self.pending.push(entered);
                    self.work += further as u64;
                }
            }
        }
    }

    fn admit(&mut self) {
        while let Some(project) = self.pending.pop() {
            while self.doors[project as usize].vacancies > 0 && self.is_full(project as usize) {
                let (student, wish) = self.queue[self.doors[project as usize].cutoff as usize];
                self.doors[project as usize].cutoff += 1;
                self.work += 1;
                if wish < self.met[student as usize] {
                    let [left, _] = self.shift(student, wish);
                    self.pending.push(left);
                }
            }
        }
    }

    /// Changes one project's capacity.
    pub fn resize(&mut self, project: usize, old: u64, new: u64) {
        self.door(project as u32).vacancies += self.seats(project, new) - self.seats(project, old);
        self.pending.push(project as u32);
        self.work += 4;
        if new > old { self.admit() } else { self.reject() }
    }

    /// Keeps the changes since the last call, or takes them back.
    pub fn end(&mut self, keep: bool) {
        if !keep {
            self.kept_wishes.iter().rev().for_each(|&(student, wish)| self.met[student as usize] = wish);
            self.kept_doors.iter().rev().for_each(|&(project, door)| self.doors[project as usize] = door);
            self.points = self.kept_points;
        }
        self.kept_wishes.clear();
        self.kept_doors.clear();
        self.kept_points = self.points;
    }
}
