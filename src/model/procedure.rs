//! What is done around a policy: starting from an earlier round, closing short projects, and filling.

use super::{Instance, ProjectId, ResourceId, StudentId, Tenure};
use crate::error::{Error, Result};
use crate::text::{counted, listed};
use hashbrown::HashMap;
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
#[derive(Clone, Copy, PartialEq)]
pub enum Moves {
    Up,
    None,
}

impl Moves {
    pub const NAMES: [&str; 2] = ["up", "none"];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMES.into_iter().zip([Self::Up, Self::None]).find(|known| known.0 == name);
        known.map(|known| known.1).ok_or_else(|| Error::unknown("kind of move", name, &Self::NAMES))
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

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

/// The projects by name or title in lower case, as an edit by hand may give them. `None` stands for several.
fn other_spellings(market: &Instance) -> HashMap<String, Option<ProjectId>> {
    let mut all = HashMap::new();
    for project in market.projects.ids() {
        for text in [Some(market.projects[project].into()), market.title(project)].into_iter().flatten() {
            all.entry(text.to_lowercase()).or_insert(Some(project)).take_if(|other| *other != project);
        }
    }
    all
}

impl Round {
    /// What of the earlier result has no meaning in the market is told in `notes`.
    pub fn new(market: &Instance, earlier: &Earlier, moves: Moves, notes: &mut Vec<String>) -> Result<Self> {
        let mut round = Self { market: market.clone(), moves, places: vec![], allocation: vec![] };
        let (mut left, mut ousted, mut freed) = (vec![], vec![], vec![]);
        let spellings = std::cell::LazyCell::new(|| other_spellings(market));
        let find = |text: &str| market.projects.get(text).or_else(|| *spellings.get(&text.to_lowercase())?);
        for (name, project) in &earlier.places {
            match (market.students.get(name), find(project)) {
                (Some(student), _) if market.commitments.is_assigned(student) => {}
                (Some(student), Some(project)) => round.places.push((student, project)),
                (Some(_), None) => ousted.push(format!("{name} (`{project}`)")),
                (None, _) => left.push(name.clone()),
            }
        }
        if !left.is_empty() && left.len() == earlier.places.len() && !market.students.is_empty() {
            return Err(Error::new(format!("none of those placed earlier, such as `{}`, is in this market", left[0]))
                .hint("a later round knows students by their names; without --from it starts afresh"));
        }
        let is_known = |(name, _): &(String, String)| market.resources.get(name).is_some();
        if let (Some((name, _)), true) = (earlier.allocation.first(), earlier.places.is_empty())
            && !earlier.allocation.iter().any(is_known)
        {
            return Err(Error::new(format!("none of the resources of this plan, such as `{name}`, is in this market")));
        }
        let mut held = vec![0; market.projects.len()];
        for (name, project) in &earlier.allocation {
            let Some(resource) = market.resources.get(name) else { continue };
            let fits = |&project: &ProjectId| {
                market.kind(resource).seats_at(project).is_some()
                    && market.terms[project].max_resources.is_none_or(|most| held[project] < most)
            };
            match market.projects.get(project).filter(fits) {
                Some(project) => {
                    held[project] += 1;
                    round.allocation.push((resource, project));
                }
                None => freed.push(name.clone()),
            }
        }
        let remarks = [
            (left, "student", "placed earlier left the market"),
            (ousted, "student", "must apply anew, the earlier project being gone"),
            (freed, "resource", "cannot stay at the earlier project"),
        ];
        for (names, noun, what) in remarks.into_iter().filter(|remark| !remark.0.is_empty()) {
            notes.push(format!("{} {what}: {}", counted(names.len(), noun), listed(names, 6)));
        }
        round.places.sort_unstable();
        round.allocation.sort_unstable();
        Ok(round)
    }

    /// The market in which those placed earlier hold their places.
    pub fn instance(&self) -> Instance {
        let (mut facts, tenure) = (self.market.copy(), Tenure::SECTIONS[self.moves as usize].1);
        self.places.iter().for_each(|&(student, project)| _ = facts.commitments.set_tenure(student, tenure(project)));
        self.market.with_facts(facts)
    }
}
