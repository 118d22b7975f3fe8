//! Where resources are, and the capacity that this gives.

use super::shared_vec::SharedVec;
use super::{Amount, Facts, ProjectId, ResourceId};

#[derive(Clone, Copy)]
enum Placement {
    /// Not fixed. The hint is where it last helped to seat students, and only speeds up solving.
    Free {
        hint: Option<ProjectId>,
    },
    Fixed {
        project: ProjectId,
        step: u32,
    },
}

#[derive(Clone, Copy, Default)]
struct Holding {
    seats: u64,
    resources: u32,
}

#[derive(Clone)]
pub struct Allocation {
    placements: SharedVec<ResourceId, Placement>,
    holdings: SharedVec<ProjectId, Holding>,
    spent: Amount,
}

impl Allocation {
    pub fn empty(facts: &Facts) -> Self {
        Self {
            placements: SharedVec::filled(Placement::Free { hint: None }, facts.resources.len()),
            holdings: SharedVec::filled(Holding::default(), facts.projects.len()),
            spent: Amount::ZERO,
        }
    }

    /// The project that the resource is fixed on, and the index of the step that fixed it.
    pub fn origin(&self, resource: ResourceId) -> Option<(ProjectId, usize)> {
        match self.placements[resource] {
            Placement::Fixed { project, step } => Some((project, step as usize)),
            Placement::Free { .. } => None,
        }
    }

    pub fn project_of(&self, resource: ResourceId) -> Option<ProjectId> {
        self.origin(resource).map(|(project, _)| project)
    }

    /// Where the resource is fixed, or else where it was last useful.
    pub fn likely_project(&self, resource: ResourceId) -> Option<ProjectId> {
        match self.placements[resource] {
            Placement::Fixed { project, .. } => Some(project),
            Placement::Free { hint } => hint,
        }
    }

    /// The seats that fixed resources give, before any cap.
    pub fn seats(&self, project: ProjectId) -> u64 {
        self.holdings[project].seats
    }

    pub fn resources(&self, project: ProjectId) -> u32 {
        self.holdings[project].resources
    }

    pub fn capacity(&self, facts: &Facts, project: ProjectId) -> u64 {
        facts.terms[project].capacity_with(self.seats(project))
    }

    /// Whether the project is below `max_resources`.
    pub fn has_slot(&self, facts: &Facts, project: ProjectId) -> bool {
        facts.terms[project].max_resources.is_none_or(|most| self.resources(project) < most)
    }

    /// Whether one more resource would give the project another seat.
    pub fn can_grow(&self, facts: &Facts, project: ProjectId) -> bool {
        let most = facts.terms[project].max_students;
        self.has_slot(facts, project) && most.is_none_or(|most| self.capacity(facts, project) < u64::from(most))
    }

    /// What the fixed resources cost.
    pub fn spent(&self) -> Amount {
        self.spent
    }

    pub fn can_afford(&self, facts: &Facts, resource: ResourceId) -> bool {
        let cost = facts.kind(resource).cost;
        cost == Amount::ZERO || facts.rules.budget.is_none_or(|budget| self.spent + cost <= budget)
    }

    /// The projects at which copies like this one are fixed, in declared order.
    pub fn projects_of_copies(&self, facts: &Facts, resource: ResourceId) -> Vec<ProjectId> {
        let mut projects: Vec<_> = facts.copies_like(resource).filter_map(|copy| self.project_of(copy)).collect();
        projects.sort_unstable();
        projects.dedup();
        projects
    }

    /// The only projects to which the rules on resources let a free one go, unless they let it go anywhere.
    pub fn confined_to(&self, facts: &Facts, resource: ResourceId) -> Option<Vec<ProjectId>> {
        if !self.can_afford(facts, resource) {
            return Some(vec![]);
        }
        let most = facts.kind(resource).max_projects?;
        Some(self.projects_of_copies(facts, resource)).filter(|projects| projects.len() >= most as usize)
    }

    /// Whether a free resource may go to the project within the budget and its `max_projects`.
    pub fn is_allowed(&self, facts: &Facts, resource: ResourceId, project: ProjectId) -> bool {
        self.confined_to(facts, resource).is_none_or(|projects| projects.contains(&project))
    }

    /// The resource must be free and compatible with the project.
    pub fn fix(&mut self, facts: &Facts, resource: ResourceId, project: ProjectId, step: usize) {
        let seats = facts.kind(resource).seats_at(project).expect("a compatible project");
        self.placements[resource] = Placement::Fixed { project, step: step as u32 };
        let holding = &mut self.holdings[project];
        holding.seats += u64::from(seats);
        holding.resources += 1;
        self.spent += facts.kind(resource).cost;
    }

    /// Does nothing to a free resource.
    pub fn release(&mut self, facts: &Facts, resource: ResourceId) {
        let Some(project) = self.project_of(resource) else { return };
        self.placements[resource] = Placement::Free { hint: None };
        let holding = &mut self.holdings[project];
        holding.seats -= u64::from(facts.kind(resource).seats_at(project).unwrap_or(0));
        holding.resources -= 1;
        self.spent -= facts.kind(resource).cost;
    }

    /// Does nothing to a fixed resource.
    pub fn set_hint(&mut self, resource: ResourceId, hint: Option<ProjectId>) {
        if matches!(self.placements[resource], Placement::Free { hint: old } if old != hint) {
            self.placements[resource] = Placement::Free { hint };
        }
    }
}
