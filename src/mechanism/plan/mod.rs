//! Placing the free resources so that deferred acceptance does best on applications that might come.

mod annealing;
mod layout;
mod scenario;
mod simulation;
mod staffing;

pub use scenario::Scenario;
pub use staffing::{Staffing, staffing};

use crate::context::Context;
use crate::error::{Error, Result, bail};
use crate::model::{Action, Contract, Id, Outcome, ProjectId, Rank};
use annealing::Annealing;
use layout::Layout;
use simulation::Simulation;

/// One's own points are counted in thousandths, and none may pass this.
const MOST_POINTS: f64 = 1e7;

/// What a plan is to make the most of.
pub enum Aim<'a> {
    /// The students who are placed, and then their choices.
    Matched,
    Borda,
    /// The points for a student at a project, both by name.
    Points(&'a dyn Fn(&str, &str) -> Result<f64>),
}

impl Aim<'_> {
    pub const NAMES: [&'static str; 2] = ["matched", "borda"];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMES.into_iter().zip([Self::Matched, Self::Borda]).find(|known| known.0 == name);
        known.map(|known| known.1).ok_or_else(|| Error::unknown("goal of a plan", name, &Self::NAMES))
    }

    fn simulations(&self, outcome: &Outcome, scenarios: &[Scenario], context: &Context) -> Result<Vec<Simulation>> {
        let projects = &outcome.instance.projects;
        // One more student outweighs the choices of all.
        let lasts = scenarios.iter().flat_map(Scenario::lists).filter_map(|(_, list)| list.last());
        let place = 1 + lasts.map(|last| i64::from(last.rank)).sum::<i64>();
        let simulation = |scenario: &Scenario| {
            let above = |student, rank| scenario.choices_above(student, rank);
            Simulation::new(
                outcome,
                scenario,
                |student, &Contract { project, rank, .. }| match self {
                    Self::Matched => Ok(place - i64::from(above(student, rank))),
                    Self::Borda => Ok(Rank { above: above(student, rank), is_listed: true, is_wanted: true }
                        .points(projects.len()) as i64),
                    Self::Points(points) => match points(&scenario.source.students[student], &projects[project])? {
                        points if points.abs() <= MOST_POINTS => Ok((points * 1000.0).round() as i64),
                        points => bail!("the points of a plan must be within {MOST_POINTS} of 0, not {points}"),
                    },
                },
                context,
            )
        };
        scenarios.iter().map(simulation).collect()
    }
}

/// The same scenarios give the same plan, whatever the machine.
pub fn plan(outcome: &Outcome, scenarios: &[Scenario], aim: &Aim, context: &Context) -> Result<Outcome> {
    let is_owed = outcome.instance.projects.ids().any(|project| outcome.is_owed_seats(project));
    let mut next = if is_owed { super::minimal(outcome, context)? } else { outcome.clone() };
    let mut layout = Layout::new(&next);
    let mut simulations = aim.simulations(&next, if layout.pieces.is_empty() { &[] } else { scenarios }, context)?;
    let mut demand: Vec<f64> = next.instance.projects.ids().map(|project| next.head_count(project).into()).collect();
    for (project, ..) in simulations.iter().flat_map(Simulation::first_wishes) {
        demand[project] += 1.0 / scenarios.len() as f64;
    }
    let mut earlier = layout.clone();
    earlier.recall(&next);
    [&mut layout, &mut earlier].into_iter().for_each(|layout| layout.spread(&demand));
    let mut search = Annealing::new(layout, &mut simulations, context);
    search.consider(earlier);
    // No plan is worse on its scenarios than the even spread.
    let (even, mut spread) = (super::even(&next, context)?, Layout::new(&next));
    spread.adopt(next.free_resources().filter_map(|resource| Some((resource, even.allocation.project_of(resource)?))));
    spread.spread(&demand);
    search.consider(spread);
    let is_repeated = next.instance.has_closed_projects && !context.solver.replans_in_full;
    let (best, step) = (search.run(is_repeated)?, next.begin(Action::Plan(scenarios.len())));
    for (resource, project) in best.pieces.iter().filter_map(|piece| Some((piece.resource, piece.project?))) {
        next.fix(resource, ProjectId::new(project), step);
    }
    Ok(next)
}
