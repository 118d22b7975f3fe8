//! A run so far: a partial matching, a partial allocation and the order.

use super::shared_vec::SharedVec;
use super::{
    Action, Allocation, Basis, Instance, Mechanism, Order, ProjectId, Record, ResourceId, Seed, Selection, Step,
    StudentId,
};
use crate::error::{Error, Result, bail};
use indexmap::IndexMap;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
struct Turn {
    step: Option<u32>,
    project: Option<ProjectId>,
}

/// Clones are cheap, and share all that neither changes.
#[derive(Clone)]
pub struct Outcome {
    pub instance: Instance,
    pub order: Arc<Order>,
    pub allocation: Allocation,
    pub groups: Arc<IndexMap<String, Arc<[StudentId]>>>,
    /// Those who fill a reserved seat, each with its kind.
    pub reserved: Arc<BTreeMap<StudentId, Arc<str>>>,
    /// The attribute by which reports split the students.
    pub split_by: Option<Arc<str>>,
    /// Set when a policy ends, and cleared by any further step.
    pub record: Option<Arc<Record>>,
    /// Remarks of steps, on their way into the record.
    pub notes: Vec<String>,
    turns: SharedVec<StudentId, Turn>,
    head_counts: SharedVec<ProjectId, u32>,
    steps: SharedVec<usize, Arc<Step>>,
}

impl Outcome {
    pub fn start(instance: &Instance, seed: Seed, basis: Basis) -> Result<Self> {
        Ok(Self::with_order(instance, Arc::new(Order::new(instance, seed, basis)?)))
    }

    pub fn with_order(instance: &Instance, order: Arc<Order>) -> Self {
        Self {
            instance: instance.clone(),
            order,
            allocation: Allocation::empty(instance),
            groups: Arc::default(),
            reserved: Arc::default(),
            split_by: None,
            record: None,
            notes: vec![],
            turns: SharedVec::filled(Turn::default(), instance.students.len()),
            head_counts: SharedVec::filled(0, instance.projects.len()),
            steps: SharedVec::empty(),
        }
    }

    pub fn project_of(&self, student: StudentId) -> Option<ProjectId> {
        self.turns[student].project
    }

    /// The index of the step in which she had her turn.
    pub fn turn_of(&self, student: StudentId) -> Option<usize> {
        self.turns[student].step.map(|step| step as usize)
    }

    pub fn head_count(&self, project: ProjectId) -> u32 {
        self.head_counts[project]
    }

    pub fn capacity(&self, project: ProjectId) -> u64 {
        self.allocation.capacity(&self.instance, project)
    }

    pub fn empty_seats(&self, project: ProjectId) -> u64 {
        self.capacity(project).saturating_sub(self.head_count(project).into())
    }

    /// Whether the project has more students than fixed seats.
    pub fn is_owed_seats(&self, project: ProjectId) -> bool {
        u64::from(self.head_count(project)) > self.capacity(project)
    }

    /// Those who have had no turn, in the run's order.
    pub fn waiting(&self) -> impl Iterator<Item = StudentId> {
        self.order.sequence.iter().copied().filter(|&student| self.turn_of(student).is_none())
    }

    pub fn free_resources(&self) -> impl DoubleEndedIterator<Item = ResourceId> {
        self.instance.resources.ids().filter(|&resource| self.allocation.project_of(resource).is_none())
    }

    /// The compatible projects that can still grow, in declared order.
    pub fn candidates(&self, resource: ResourceId) -> impl Iterator<Item = ProjectId> {
        let compatible = self.instance.kind(resource).seats().iter().map(|&(project, _)| project);
        compatible.filter(|&project| self.allocation.can_grow(&self.instance, project))
    }

    /// The names of each student's groups.
    pub fn groups_by_student(&self) -> Vec<Vec<&str>> {
        let mut groups = vec![vec![]; self.instance.students.len()];
        for (name, members) in self.groups.iter() {
            members.iter().for_each(|&student| groups[student].push(name.as_str()));
        }
        groups
    }

    /// Each project's fixed resources, in declared order.
    pub fn holdings(&self) -> Vec<Vec<ResourceId>> {
        let mut holdings = vec![vec![]; self.instance.projects.len()];
        for resource in self.instance.resources.ids() {
            if let Some(project) = self.allocation.project_of(resource) {
                holdings[project].push(resource);
            }
        }
        holdings
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.steps.iter().map(|step| &**step)
    }

    pub fn step(&self, index: usize) -> &Step {
        &self.steps[index]
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Whether it stands as it was read from a file, and then whether that gave an allocation.
    pub fn loaded(&self) -> Option<bool> {
        match self.steps().next_back()?.action {
            Action::Load { allocated } => Some(allocated),
            _ => None,
        }
    }

    /// Whether this outcome is `earlier`, or was made from it by further steps.
    pub fn continues(&self, earlier: &Outcome) -> bool {
        let shared = |last: usize| last < self.steps.len() && Arc::ptr_eq(&self.steps[last], &earlier.steps[last]);
        self.instance.is(&earlier.instance) && earlier.steps.len().checked_sub(1).is_none_or(shared)
    }

    /// Notes a step, and gives its index.
    pub fn begin(&mut self, action: Action) -> usize {
        self.record = None;
        self.steps.push(Arc::new(Step { action, serial: Step::next_serial() }));
        self.steps.len() - 1
    }

    /// The students in turn order, provided that each is still to have her turn.
    pub fn queue(&self, students: &[StudentId]) -> Result<Vec<StudentId>> {
        let mut queue = students.to_vec();
        self.order.sort(&mut queue);
        let repeated = queue.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
        match repeated.or_else(|| queue.iter().copied().find(|&student| self.turn_of(student).is_some())) {
            Some(student) => {
                Err(Error::new(format!("student `{}` would have a second turn", &self.instance.students[student]))
                    .hint("a student has one turn in a run; `rest` is everybody who has not had hers"))
            }
            None => Ok(queue),
        }
    }

    /// The outcome after the turn of `queue`, whose students get `places`.
    pub fn after_turn(&self, mechanism: Mechanism, queue: Vec<StudentId>, places: &[Option<ProjectId>]) -> Self {
        self.after_selection(mechanism, Arc::default(), queue, places)
    }

    pub fn after_selection(
        &self,
        mechanism: Mechanism,
        selection: Arc<Selection>,
        queue: Vec<StudentId>,
        places: &[Option<ProjectId>],
    ) -> Self {
        let mut next = self.clone();
        for (&student, &project) in queue.iter().zip(places) {
            next.seat(student, project, self.steps.len());
        }
        next.begin(Action::Turn { mechanism, students: queue, allocation: self.allocation.clone(), selection });
        next
    }

    pub fn seat(&mut self, student: StudentId, project: Option<ProjectId>, step: usize) {
        self.turns[student] = Turn { step: Some(step as u32), project };
        if let Some(project) = project {
            self.head_counts[project] += 1;
        }
    }

    /// Fails unless the resource is free and the project can hold it.
    pub fn require_fit(&self, resource: ResourceId, project: ProjectId) -> Result<()> {
        let instance = &self.instance;
        let (name, target) = (&instance.resources[resource], &instance.projects[project]);
        if let Some(holder) = self.allocation.project_of(resource) {
            bail!("resource `{name}` is already allocated to `{}`", &instance.projects[holder]);
        }
        let kind = instance.kind(resource);
        if kind.seats_at(project).is_none() {
            let suits = crate::text::listed(kind.seats().iter().map(|&(project, _)| &instance.projects[project]), 8);
            return Err(Error::new(format!("resource `{name}` is not compatible with project `{target}`"))
                .hint(format!("its projects: {suits}")));
        }
        if !self.allocation.has_slot(instance, project) {
            let most = self.allocation.resources(project);
            bail!("resource `{name}` does not fit: project `{target}` is at its max_resources of {most}");
        }
        Ok(())
    }

    pub fn fix(&mut self, resource: ResourceId, project: ProjectId, step: usize) {
        self.allocation.fix(&self.instance, resource, project, step);
    }

    pub fn name_group(&mut self, name: &str, students: &[StudentId]) {
        Arc::make_mut(&mut self.groups).insert(name.to_owned(), students.into());
    }
}
