//! Changed copies of an instance, for what-if questions.

use super::{Choice, Draft, Entry, Instance, KindId, Lists, Mention, Place, Project, ProjectId, StudentId};
use crate::error::Result;

/// A list by name: groups of tied names, best first.
pub type Tiers = Vec<Vec<String>>;

/// A resource by name: its count, and its seats by project.
type Resource = (String, Option<u32>, Vec<(String, u32)>);

/// An instance taken apart by name, so that anything can be added, changed or removed.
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

impl Instance {
    /// The same market with another list for one student.
    pub fn with_list(&self, student: StudentId, list: &[Choice]) -> Instance {
        let (old, mut lists) = (self.all_lists(), Lists::default());
        for other in self.students.ids() {
            lists.push(if other == student { list } else { old.list(other) }.iter().copied());
        }
        self.with_lists(lists)
    }

    /// Her list as written, by name.
    pub fn list_tiers(&self, student: StudentId) -> Vec<Vec<&str>> {
        self.tiers_of(self.lists_of(&[student]).list(student))
    }

    /// Any list as groups of tied names.
    pub fn tiers_of(&self, list: &[Choice]) -> Vec<Vec<&str>> {
        let tiers = list.chunk_by(|a, b| a.rank == b.rank);
        tiers.map(|tier| tier.iter().map(|choice| &self.projects[choice.project]).collect()).collect()
    }

    /// A ranking as written, by name.
    pub fn ranking_tiers(&self, ranking: &super::Ranking) -> Vec<Vec<&str>> {
        let name = |&(student, _): &(Option<StudentId>, u32)| student.map_or("*", |student| &self.students[student]);
        ranking.written().chunk_by(|a, b| a.1 == b.1).map(|tier| tier.iter().map(name).collect()).collect()
    }

    pub fn edit(&self) -> Edit {
        let own = |tiers: Vec<Vec<&str>>| {
            tiers.into_iter().map(|tier| tier.into_iter().map(str::to_owned).collect()).collect()
        };
        let seats = |&(project, seats): &(ProjectId, u32)| (self.projects[project].to_owned(), seats);
        let rankings: Vec<Tiers> = self.rankings.iter().map(|ranking| own(self.ranking_tiers(ranking))).collect();
        Edit {
            students: self.students.ids().map(|s| (self.students[s].to_owned(), own(self.list_tiers(s)))).collect(),
            projects: self.projects.ids().map(|p| (self.projects[p].to_owned(), self.terms[p])).collect(),
            priority: self.priority.map(|id| rankings[id].clone()),
            rankings,
            resources: self
                .kinds
                .iter()
                .map(|k| (k.name.clone(), k.count, k.written.iter().map(seats).collect()))
                .collect(),
        }
    }

    pub fn find_kind(&self, name: &str) -> Result<KindId> {
        let kinds: super::Names<KindId> = self.kinds.iter().map(|kind| &kind.name).collect();
        kinds.find(name)
    }
}

fn strike(tiers: &mut Tiers, name: &str) {
    tiers.iter_mut().for_each(|tier| tier.retain(|other| other != name));
}

impl Edit {
    pub fn remove_student(&mut self, name: &str) {
        self.students.retain(|(other, _)| other != name);
        self.rankings.iter_mut().chain(&mut self.priority).for_each(|ranking| strike(ranking, name));
    }

    pub fn remove_project(&mut self, name: &str) {
        self.projects.retain(|(other, _)| other != name);
        self.students.iter_mut().for_each(|(_, list)| strike(list, name));
        self.resources.iter_mut().for_each(|(_, _, seats)| seats.retain(|(other, _)| other != name));
    }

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
