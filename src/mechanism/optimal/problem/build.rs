//! From an outcome to its problem, without limits.

use super::{ApplicantOption, Demand, Edge, Pool, Problem, Project};
use crate::model::{Id, Outcome, ProjectId, Prospect, ResourceId, StudentId};
use indexmap::IndexMap;

impl<'a> Problem<'a> {
    /// With `counts_loads`, resources of different names are never one pool.
    pub fn new(outcome: &'a Outcome, queue: &[StudentId], counts_loads: bool) -> Self {
        let instance = &outcome.instance;
        let mut problem = Self {
            applicants: outcome.open_lists(queue).applicants(queue.iter().copied()).collect(),
            projects: instance.projects.ids().map(|project| bare_project(outcome, project)).collect(),
            ..Self::default()
        };
        for held in queue.iter().filter_map(|&student| outcome.project_of(student)) {
            problem.projects[held].present -= 1;
        }
        for applicant in 0..problem.applicants.len() {
            problem.add_options(applicant, outcome);
        }
        for (project, terms) in problem.projects.iter_mut().zip(&instance.terms) {
            let possible = project.max_students + project.present;
            project.max_students = possible.min(terms.max_students.map_or(i64::MAX, i64::from));
        }
        problem.add_pools(outcome, counts_loads);
        for project in instance.projects.ids() {
            problem.limit_to_resources(project.index(), resource_slots(outcome, project));
        }
        problem
    }

    fn add_options(&mut self, index: usize, outcome: &Outcome) {
        let applicant = self.applicants[index];
        let first = self.options.len();
        for prospect in applicant.options() {
            let demands = demands(prospect);
            for demand in &demands {
                self.projects[demand.project].options.push(self.options.len());
                self.projects[demand.project].max_students += demand.students;
            }
            self.options.push(ApplicantOption {
                applicant: index,
                prospect: Some(prospect),
                demands,
                quotas: vec![],
                group: None,
            });
        }
        if applicant.members().all(|member| outcome.project_of(member).is_none()) {
            self.options.push(ApplicantOption {
                applicant: index,
                prospect: None,
                demands: vec![],
                quotas: vec![],
                group: None,
            });
        }
        if self.options[first..].iter().any(|option| option.size() > 1) {
            self.teams.push(index);
        }
        self.options_of.push(first..self.options.len());
    }

    fn add_pools(&mut self, outcome: &Outcome, counts_loads: bool) {
        let mut pools = IndexMap::<_, Pool>::new();
        let mut first = 0;
        for (index, kind) in outcome.instance.kinds.iter().enumerate() {
            let pool = pools.entry((kind.seats(), counts_loads.then_some(index))).or_default();
            let copies = (first..first + kind.copies() as usize).map(ResourceId::new);
            pool.copies.extend(copies.filter(|&copy| outcome.allocation.project_of(copy).is_none()));
            pool.fixed_load = kind.count.filter(|_| counts_loads).map(|count| i64::from(count) - pool.supply());
            first += kind.copies() as usize;
        }
        for ((offers, _), mut pool) in pools {
            for &(id, seats) in offers {
                let project = &mut self.projects[id];
                let missing = (project.max_students - project.seats).max(0);
                let seats = i64::from(seats).min(missing.max(1));
                let available = pool.supply().min(resource_slots(outcome, id).unwrap_or(i64::MAX));
                let max_copies = ((missing + seats - 1) / seats).min(available);
                if max_copies > 0 {
                    project.edges.push(self.edges.len());
                    pool.edges.push(self.edges.len());
                    pool.is_indivisible |= seats > 1;
                    self.edges.push(Edge { project: id.index(), pool: self.pools.len(), seats, max_copies });
                }
            }
            self.pools.push(pool);
        }
    }

    /// Lowers a project's `max_students` to what its resources can seat, and keeps its `max_resources` if that binds.
    fn limit_to_resources(&mut self, index: usize, slots: Option<i64>) {
        let capacity = self.capacity(index, |edge| self.edges[edge].max_copies);
        let project = &mut self.projects[index];
        let edges = || project.edges.iter().map(|&edge| &self.edges[edge]);
        let copies = edges().map(|edge| edge.max_copies).sum();
        let largest = edges().map(|edge| edge.seats).max().unwrap_or(0);
        let slots = slots.unwrap_or(copies);
        project.max_students = capacity.min(project.seats + slots * largest);
        // Where every resource seats one, the limit on students says it all.
        if slots < copies && largest > 1 {
            project.max_resources = Some(slots);
            for edge in edges() {
                self.pools[edge.pool].is_indivisible = true;
            }
        }
    }
}

fn bare_project(outcome: &Outcome, project: ProjectId) -> Project {
    let terms = &outcome.instance.terms[project];
    Project {
        present: outcome.head_count(project).into(),
        seats: (u64::from(terms.seats) + outcome.allocation.seats(project)) as i64,
        min_students: if terms.min_students > 1 { terms.min_students.into() } else { 0 },
        ..Project::default()
    }
}

/// How many more resources the project may have.
fn resource_slots(outcome: &Outcome, project: ProjectId) -> Option<i64> {
    let most = outcome.instance.terms[project].max_resources?;
    Some(i64::from(most - outcome.allocation.resources(project)))
}

fn demands(prospect: Prospect) -> Vec<Demand> {
    let mut demands = Vec::<Demand>::new();
    for project in prospect.projects().map(ProjectId::index) {
        match demands.iter_mut().find(|demand| demand.project == project) {
            Some(demand) => demand.students += 1,
            None => demands.push(Demand { project, students: 1 }),
        }
    }
    demands
}
