//! The places of one student who may have several, and what she would give up for another.

use super::{Facts, Outcome, ProjectId, StudentId};

/// Why a student would not take a project.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hindrance {
    /// She has it already.
    Has,
    /// It clashes with this place, which she would not or may not give up for it.
    Clash(ProjectId),
    NoPlaceLeft,
}

#[derive(Clone, Copy)]
struct Entry {
    project: ProjectId,
    /// The entries of her list above it. A place that she cannot give up counts as the best of all.
    rank: u32,
}

#[derive(Clone)]
pub struct Timetable<'a> {
    facts: &'a Facts,
    places: usize,
    entries: Vec<Entry>,
}

impl<'a> Timetable<'a> {
    /// It looks at her list without noting that, so the caller must have asked for the list.
    pub fn of(outcome: &'a Outcome, student: StudentId) -> Self {
        let (facts, lists) = (&*outcome.instance, outcome.instance.unnoted_lists());
        let entry = |&project: &ProjectId| {
            let rank = match lists.rank(student, Some(project)) {
                _ if facts.commitments.is_assigned_to(student, project) => 0,
                Some(rank) if !outcome.is_filled_at(student, project) => rank,
                _ => lists.wishes().length(student) as u32,
            };
            Entry { project, rank }
        };
        Self {
            facts,
            places: facts.places(student) as usize,
            entries: outcome.projects_of(student).iter().map(entry).collect(),
        }
    }

    /// Only her assigned places.
    pub fn of_assigned(facts: &'a Facts, student: StudentId) -> Self {
        let entries = facts.commitments.assigned_to(student).map(|project| Entry { project, rank: 0 }).collect();
        Self { facts, places: facts.places(student) as usize, entries }
    }

    pub fn projects(&self) -> impl Iterator<Item = ProjectId> + Clone {
        self.entries.iter().map(|entry| entry.project)
    }

    pub fn has_place_left(&self) -> bool {
        self.entries.len() < self.places
    }

    /// Whether she has a place left, and the project clashes with none that she has.
    pub fn has_room_for(&self, project: ProjectId) -> bool {
        self.has_place_left() && self.projects().all(|own| self.facts.schedule().clash(own, project).is_none())
    }

    /// What she gives up for a project that has `rank` entries of her list above it: the places that clash with it, or
    /// else her worst if she has none left. Each of those must be strictly worse.
    pub fn exchange(&self, project: ProjectId, rank: u32) -> Result<Vec<ProjectId>, Hindrance> {
        let (schedule, mut given_up) = (self.facts.schedule(), vec![]);
        for entry in self.entries.iter().filter(|entry| schedule.clash(entry.project, project).is_some()) {
            match entry {
                _ if entry.project == project => return Err(Hindrance::Has),
                _ if entry.rank <= rank => return Err(Hindrance::Clash(entry.project)),
                _ => given_up.push(entry.project),
            }
        }
        if given_up.is_empty() && !self.has_place_left() {
            let worst = self.entries.iter().max_by_key(|entry| (entry.rank, entry.project));
            given_up.push(worst.filter(|worst| worst.rank > rank).ok_or(Hindrance::NoPlaceLeft)?.project);
        }
        Ok(given_up)
    }

    /// She does not give up again what she takes.
    pub fn take(&mut self, project: ProjectId, given_up: &[ProjectId]) {
        self.entries.retain(|entry| !given_up.contains(&entry.project));
        self.entries.push(Entry { project, rank: 0 });
    }
}
