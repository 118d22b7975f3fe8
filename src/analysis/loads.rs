//! How much of each supervisor and resource is used, and how many more students each project could take.
//!
//! A supervisor is a resource with copies that seat one. The allocation says how many students she has at a project,
//! and not which: where several share a project, its students are dealt out to them in declared order.

use crate::model::{Id, Kind, KindId, Outcome, ProjectId, StudentId};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub struct Load<'a> {
    pub kind: &'a Kind,
    pub is_supervisor: bool,
    /// Whether it runs as many projects as its `max_projects` allows.
    pub is_at_most_projects: bool,
    /// A supervisor's students at each project, or the copies there of any other resource.
    pub projects: BTreeMap<ProjectId, u32>,
    /// Their sum.
    pub used: u32,
    /// A supervisor's, project by project.
    pub students: Vec<StudentId>,
}

impl Load<'_> {
    pub fn unused(&self) -> u32 {
        self.kind.copies().saturating_sub(self.used)
    }

    fn add(&mut self, project: ProjectId) {
        *self.projects.entry(project).or_default() += 1;
        self.used += 1;
    }
}

pub struct Loads<'a> {
    outcome: &'a Outcome,
    /// By resource as declared.
    pub all: Vec<Load<'a>>,
    /// Each project's students, in declared order.
    pub members: Vec<Vec<StudentId>>,
    /// The resources that suit each project.
    suited: Vec<Vec<KindId>>,
    supervisor_of: Vec<Option<KindId>>,
}

impl<'a> Loads<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let (instance, projects) = (&outcome.instance, outcome.instance.projects.len());
        let load = |(kind, most, _): (&'a Kind, Option<u32>, _)| {
            let is_at_most_projects = most.is_some_and(|most| outcome.projects_run(kind) >= most);
            let is_supervisor = kind.count.is_some() && kind.seats().iter().all(|&(_, seats)| seats == 1);
            Load { kind, is_supervisor, is_at_most_projects, projects: BTreeMap::new(), used: 0, students: vec![] }
        };
        let unlimited = |_| instance.kinds.iter().map(|kind| (kind, None, None::<u32>)).collect();
        let limits = instance.supervisors_limits().unwrap_or_else(unlimited);
        let mut loads = Self {
            outcome,
            all: limits.into_iter().map(load).collect(),
            members: vec![vec![]; projects],
            suited: vec![vec![]; projects],
            supervisor_of: vec![None; instance.students.len()],
        };
        for student in instance.students.ids() {
            outcome.project_of(student).into_iter().for_each(|project| loads.members[project].push(student));
        }
        for (id, kind) in instance.kinds.iter().enumerate() {
            kind.seats().iter().for_each(|&(project, _)| loads.suited[project].push(KindId::new(id)));
        }
        loads.deal();
        loads
    }

    fn deal(&mut self) {
        let (instance, mut owed) = (&self.outcome.instance, vec![]);
        for (project, held) in instance.projects.ids().zip(self.outcome.holdings()) {
            let (mut seats, mut places) = (instance.terms[project].seats as usize, vec![]);
            for copies in held.chunk_by(|&a, &b| instance.kind_of[a] == instance.kind_of[b]) {
                let id = instance.kind_of[copies[0]];
                let load = &mut self.all[id];
                if load.is_supervisor {
                    places.extend((0..copies.len()).map(|turn| (turn, id)));
                } else {
                    copies.iter().for_each(|_| load.add(project));
                    seats += copies.len() * load.kind.seats_at(project).unwrap_or(0) as usize;
                }
            }
            places.sort_unstable();
            for index in 0..self.members[project].len().saturating_sub(seats) {
                let student = self.members[project][index];
                match places.get(index) {
                    Some(&(_, supervisor)) => self.give(student, project, supervisor),
                    None => owed.push((student, project)),
                }
            }
        }
        // Without an allocation, or after an edit by hand, a student still counts for a supervisor of the project.
        for (student, project) in owed {
            let supervisors = self.suited[project].iter().copied().filter(|&id| self.all[id].is_supervisor);
            if let Some(supervisor) = supervisors.min_by_key(|&id| Reverse(self.all[id].unused())) {
                self.give(student, project, supervisor);
            }
        }
        self.all.iter_mut().for_each(|load| load.students.sort_by_key(|&student| self.outcome.project_of(student)));
    }

    fn give(&mut self, student: StudentId, project: ProjectId, supervisor: KindId) {
        self.all[supervisor].add(project);
        self.all[supervisor].students.push(student);
        self.supervisor_of[student] = Some(supervisor);
    }

    /// Each with its index among the resources as declared.
    pub fn supervisors(&self) -> impl Iterator<Item = (usize, &Load<'a>)> + Clone {
        self.all.iter().enumerate().filter(|(_, load)| load.is_supervisor)
    }

    /// The resources that are no supervisors.
    pub fn others(&self) -> impl Iterator<Item = (usize, &Load<'a>)> + Clone {
        self.all.iter().enumerate().filter(|(_, load)| !load.is_supervisor)
    }

    pub fn suiting(&self, project: ProjectId) -> impl Iterator<Item = &Load<'a>> + Clone {
        self.suited[project].iter().map(|&id| &self.all[id])
    }

    /// The names of the supervisors who offer the project.
    pub fn offering(&self, project: ProjectId) -> Vec<&str> {
        self.suiting(project).filter(|load| load.is_supervisor).map(|load| load.kind.name.as_str()).collect()
    }

    pub fn supervisor_id(&self, student: StudentId) -> Option<KindId> {
        self.supervisor_of[student]
    }

    pub fn supervisor_of(&self, student: StudentId) -> Option<&str> {
        self.supervisor_of[student].map(|id| self.all[id].kind.name.as_str())
    }

    /// A supervisor of the project who may not run it, having enough others, if it has no student.
    pub fn barred_by(&self, project: ProjectId) -> Option<&Load<'a>> {
        self.suiting(project).find(|load| load.is_at_most_projects && self.outcome.head_count(project) == 0)
    }

    /// The students whom the project could take besides, if it alone had all that is unused and suits it.
    pub fn room(&self, project: ProjectId) -> u64 {
        if self.barred_by(project).is_some() {
            return 0;
        }
        let (terms, mut offers) = (self.outcome.instance.terms[project], vec![]);
        let (mut seats, mut slots) = (0u64, terms.max_resources.unwrap_or(u32::MAX));
        for load in self.suiting(project) {
            let each = u64::from(load.kind.seats_at(project).unwrap_or(0));
            let held = load.projects.get(&project).copied().unwrap_or(0);
            (seats, slots) = (seats + each * u64::from(held), slots.saturating_sub(held));
            offers.push((Reverse(each), load.unused()));
        }
        offers.sort_unstable();
        for (Reverse(each), copies) in offers {
            seats += each * u64::from(copies.min(slots));
            slots = slots.saturating_sub(copies);
        }
        terms.capacity_with(seats).saturating_sub(self.outcome.head_count(project).into())
    }
}
