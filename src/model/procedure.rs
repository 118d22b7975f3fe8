//! What is done around a policy: starting from an earlier round, closing short projects, and filling.

use super::{Allocation, Directory, Id, Instance, ProjectId, ResourceId, StudentId, Tenure, Timetable};
use crate::context::{Context, UserOption};
use crate::error::{Error, Result};
use crate::named::named;
use crate::text::{counted, listed};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Procedure {
    pub round: Option<Arc<Round>>,
    /// Whether the unmatched are then given projects that they did not list.
    pub fill: bool,
}

/// A project that was closed for want of students.
#[derive(Clone, Copy, PartialEq)]
pub struct Closure {
    pub project: ProjectId,
    /// The run after which it was closed, from 1, and its students in that run.
    pub run: u32,
    pub students: u32,
}

/// What those placed in an earlier round may do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Moves {
    #[default]
    Up,
    None,
}

named!(Moves, "kind of move": "up" => Up, "none" => None);

/// An earlier result by name, since its market was another: students and resources, each with a project.
#[derive(Default)]
pub struct Earlier {
    pub places: Vec<(String, String)>,
    pub allocation: Vec<(String, String)>,
}

/// A later round of a market.
pub struct Round {
    /// As it was given, without the earlier result.
    pub market: Instance,
    pub moves: Moves,
    pub places: Vec<(StudentId, ProjectId)>,
    /// The resources that stay where they were.
    pub allocation: Vec<(ResourceId, ProjectId)>,
}

impl Round {
    /// What of the earlier result has no meaning in the market is told in a note.
    pub fn new(market: &Instance, earlier: &Earlier, moves: Moves, context: &Context) -> Result<Self> {
        let mut round = Self { market: market.clone(), moves, places: vec![], allocation: vec![] };
        let (mut left, mut ousted, mut freed) = (vec![], vec![], vec![]);
        let directory = std::cell::LazyCell::new(|| Directory::of_projects(market));
        let find = |text: &str| market.projects.get(text).or_else(|| directory.find(text).map(ProjectId::new));
        let (mut timetables, mut crowded) = (hashbrown::HashMap::new(), vec![]);
        for (name, project) in &earlier.places {
            match (market.students.get(name), find(project)) {
                (Some(student), _) if market.commitments.is_assigned(student) => {}
                (Some(student), Some(place)) if market.commitments.is_assigned_to(student, place) => {}
                (Some(student), Some(place)) => {
                    let timetable =
                        timetables.entry(student).or_insert_with(|| Timetable::of_assigned(market, student));
                    if timetable.has_room_for(place) {
                        timetable.take(place, &[]);
                        round.places.push((student, place));
                    } else {
                        crowded.push(format!("{name} (`{project}`)"));
                    }
                }
                (Some(_), None) => ousted.push(format!("{name} (`{project}`)")),
                (None, _) => left.push(name.clone()),
            }
        }
        if !left.is_empty() && left.len() == earlier.places.len() && !market.students.is_empty() {
            return Err(Error::new(format!("none of those placed earlier, such as `{}`, is in this market", left[0]))
                .hint(format!(
                    "a later round knows students by their names; without {} it starts afresh",
                    context.spell(UserOption::From)
                )));
        }
        let is_known = |(name, _): &(String, String)| market.resources.get(name).is_some();
        if let (Some((name, _)), true) = (earlier.allocation.first(), earlier.places.is_empty())
            && !earlier.allocation.iter().any(is_known)
        {
            return Err(Error::new(format!("none of the resources of this plan, such as `{name}`, is in this market")));
        }
        let mut kept = Allocation::empty(market);
        for (name, project) in &earlier.allocation {
            let Some(resource) = market.resources.get(name) else { continue };
            let fits = |&project: &ProjectId| {
                market.kind(resource).seats_at(project).is_some()
                    && kept.has_slot(market, project)
                    && kept.is_allowed(market, resource, project)
            };
            match find(project).filter(fits) {
                Some(project) => {
                    kept.fix(market, resource, project, 0);
                    round.allocation.push((resource, project));
                }
                None => freed.push(name.clone()),
            }
        }
        left.dedup();
        let remarks = [
            (left, "student", "placed earlier left the market"),
            (ousted, "student", "must apply anew, the earlier project being gone"),
            (crowded, "earlier place", "cannot be kept, because of a clash or a lower number of places"),
            (freed, "resource", "cannot stay at the earlier project"),
        ];
        for (names, noun, what) in remarks.into_iter().filter(|remark| !remark.0.is_empty()) {
            context.note(format!("{} {what}: {}", counted(names.len(), noun), listed(names, 6)));
        }
        round.places.sort_unstable();
        round.allocation.sort_unstable();
        Ok(round)
    }

    /// The market in which those placed earlier hold their places.
    pub fn instance(&self) -> Instance {
        let (mut facts, tenure) = (self.market.copy(), Tenure::SECTIONS[self.moves as usize].1);
        for places in self.places.chunk_by(|a, b| a.0 == b.0) {
            facts.commitments.release_held(places[0].0);
            places.iter().for_each(|&(student, project)| facts.commitments.add_tenure(student, tenure(project)));
        }
        self.market.with_facts(facts)
    }
}
