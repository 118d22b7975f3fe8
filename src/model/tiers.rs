//! Lists and rankings by name, as groups of tied names.

use super::{Choice, Instance, StudentId};

impl Instance {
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
}
