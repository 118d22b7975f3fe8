//! Lists and rankings by name, as groups of tied names.

use super::{Choice, Instance, ProjectId, StudentId};

impl Instance {
    /// Her list as written, by name.
    pub fn list_tiers(&self, student: StudentId) -> Vec<Vec<&str>> {
        self.tiers_of(self.lists_of(&[student]).wishes().written(student))
    }

    /// Any list as groups of tied names.
    pub fn tiers_of(&self, list: &[Choice]) -> Vec<Vec<&str>> {
        let tiers = list.chunk_by(|a, b| a.rank == b.rank);
        tiers
            .map(|tier| {
                tier.iter().map(|choice| if choice.is_star() { "*" } else { &self.projects[choice.project] }).collect()
            })
            .collect()
    }

    /// An entry of a joint list, as in `(oak, none)`.
    pub fn joint_text(&self, places: impl IntoIterator<Item = Option<ProjectId>>) -> String {
        let names: Vec<_> =
            places.into_iter().map(|place| place.map_or("none", |project| &self.projects[project])).collect();
        format!("({})", names.join(", "))
    }

    /// A team by its members' names.
    pub fn team_text(&self, members: impl IntoIterator<Item = StudentId>) -> String {
        crate::text::listed(members.into_iter().map(|member| &self.students[member]), 6)
    }

    /// A ranking as written, by name.
    pub fn ranking_tiers(&self, ranking: &super::Ranking) -> Vec<Vec<&str>> {
        let name = |&(student, _): &(Option<StudentId>, u32)| student.map_or("*", |student| &self.students[student]);
        ranking.written().chunk_by(|a, b| a.1 == b.1).map(|tier| tier.iter().map(name).collect()).collect()
    }
}
