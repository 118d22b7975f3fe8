//! Placing resources without looking at anybody's list.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::feasibility::Seating;
use crate::model::{Action, Outcome, ProjectId, ResourceId};

pub fn allocate(outcome: &Outcome, resource: ResourceId, project: ProjectId, context: &Context) -> Result<Outcome> {
    outcome.require_fit(resource, project)?;
    if !outcome.allocation.is_allowed(&outcome.instance, resource, project) {
        let rule =
            if outcome.allocation.can_afford(&outcome.instance, resource) { "its max_projects" } else { "the budget" };
        let (resource, project) = (&outcome.instance.resources[resource], &outcome.instance.projects[project]);
        return Err(Error::new(format!("resource `{resource}` cannot go to `{project}` within {rule}")));
    }
    let mut next = outcome.clone();
    let step = next.begin(Action::Allocate);
    next.fix(resource, project, step);
    let network = outcome.instance.network();
    let affected = &network.components[network.home[project].0].projects;
    require_seats(&next, affected.iter().copied(), context)?;
    Ok(next)
}

/// Each free resource goes to its candidate of least capacity so far.
pub fn even(outcome: &Outcome, context: &Context) -> Result<Outcome> {
    let outcome = &with_tenures_seated(outcome, context)?;
    let mut next = outcome.clone();
    let step = next.begin(Action::Even);
    for resource in outcome.free_resources() {
        context.poll()?;
        if let Some(project) = next.candidates(resource).min_by_key(|&project| next.capacity(project)) {
            next.fix(resource, project, step);
        }
    }
    require_seats(&next, outcome.instance.projects.ids(), context)?;
    Ok(next)
}

/// Before resources are handed out, holders and assigned students get the seats that they are owed.
pub(super) fn with_tenures_seated(outcome: &Outcome, context: &Context) -> Result<Outcome> {
    match outcome.instance.commitments.tenures().any(|(_, tenure)| outcome.is_owed_seats(tenure.project())) {
        true => super::minimal::minimal(outcome, context),
        false => Ok(outcome.clone()),
    }
}

/// Fails if the students of one of `projects` can no longer be seated.
pub(super) fn require_seats(
    outcome: &Outcome,
    projects: impl Iterator<Item = ProjectId>,
    context: &Context,
) -> Result<()> {
    let mut seating = Seating::new(outcome, context);
    for project in projects.filter(|&project| outcome.is_owed_seats(project)) {
        if !seating.fits(project)? {
            let name = &outcome.instance.projects[project];
            return Err(Error::new(format!(
                "this step would leave matched students without seats, at or beside `{name}`"
            ))
            .hint("`minimal` fixes the resources that matched students need; use it before other allocation steps"));
        }
    }
    Ok(())
}
