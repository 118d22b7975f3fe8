//! A market as plain data, for tests to make one from.

use super::{Draft, Entry, Instance, Mention, Place, Project, Tiers};
use crate::error::Result;

/// A resource by name: its count, and its seats by project.
type Resource = (String, Option<u32>, Vec<(String, u32)>);

#[derive(Clone)]
pub struct Edit {
    pub students: Vec<(String, Tiers)>,
    /// `Project::ranking` indexes `rankings`.
    pub projects: Vec<(String, Project)>,
    pub rankings: Vec<Tiers>,
    pub priority: Option<Tiers>,
    pub resources: Vec<Resource>,
}

fn mention(name: &str) -> Mention<'_> {
    Mention { name, place: Place(0) }
}

fn entries(tiers: &Tiers) -> Vec<Entry<'_>> {
    let tier =
        |tier| (0..).zip(tier).map(|(index, name): (usize, &String)| Entry { mention: mention(name), tied: index > 0 });
    tiers.iter().flat_map(tier).collect()
}

impl Edit {
    pub fn finish(&self) -> Result<Instance> {
        let mut draft = Draft::default();
        for (name, list) in &self.students {
            draft.add_student(mention(name), &entries(list));
        }
        let mut added = vec![None; self.rankings.len()];
        for (name, terms) in &self.projects {
            let add = |id: super::RankingId| {
                *added[id].get_or_insert_with(|| draft.add_ranking(&entries(&self.rankings[id])))
            };
            let ranking = terms.ranking.map(add);
            draft.add_project(mention(name), Project { ranking, ..*terms });
        }
        if let Some(priority) = &self.priority {
            draft.set_priority(&entries(priority));
        }
        for (name, count, seats) in &self.resources {
            let seats: Vec<_> = seats.iter().map(|(project, seats)| (mention(project), *seats)).collect();
            draft.add_resource(mention(name), *count, &seats);
        }
        draft.finish(|error, _| error)
    }
}
