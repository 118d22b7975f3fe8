//! The market that a revision stands for.

use super::Revision;
use crate::model::{Basis, Choice, Facts, Id, Instance, Kind, Lists, Project, Ranking, RankingId, StudentId};

impl Revision {
    /// Her list as written, without the projects that were removed.
    pub fn list(&self, student: StudentId) -> Vec<Choice> {
        let original = || self.original.all_lists().list(student);
        let written = self.students.changed(student).map_or_else(original, Vec::as_slice);
        let mut list = Vec::with_capacity(written.len());
        for tier in written.chunk_by(|a, b| a.rank == b.rank) {
            let (rank, left) =
                (list.len() as u32, tier.iter().filter(|choice| self.projects.is_filled(choice.project)));
            list.extend(left.map(|&choice| Choice { rank, ..choice }));
        }
        list
    }

    /// The ranking with the students' final ids, and with no tier left empty.
    fn ranking(&self, id: RankingId, students: &[Option<StudentId>]) -> Ranking {
        let added = id.index().checked_sub(self.original.rankings.len());
        let written = added.map_or_else(|| &self.original.rankings[id], |added| &self.rankings[added]).written();
        let (mut ranking, mut tier) = (Ranking::default(), 0);
        for entries in written.chunk_by(|a, b| a.1 == b.1) {
            let before = ranking.named.len();
            ranking.named.extend(entries.iter().filter_map(|entry| Some((students[entry.0?.index()]?, tier))));
            let has_star = entries.iter().any(|entry| entry.0.is_none());
            ranking.others = ranking.others.or(has_star.then_some(tier));
            tier += u32::from(has_star || ranking.named.len() > before);
        }
        ranking
    }

    pub fn finish(&self) -> Instance {
        let (students, projects, mut lists) = (self.students.ids(), self.projects.ids(), Lists::default());
        for student in self.students.filled() {
            let renumbered = |choice: Choice| Some(Choice { project: projects[choice.project]?, ..choice });
            lists.push(self.list(student).into_iter().filter_map(renumbered));
        }
        let (mut rankings, mut kept) = (vec![], vec![None; self.original.rankings.len() + self.rankings.len()]);
        let mut keep = |id: RankingId| {
            *kept[id].get_or_insert_with(|| {
                rankings.push(self.ranking(id, &students));
                RankingId::new(rankings.len() - 1)
            })
        };
        let terms = self.projects.filled().map(|project| self.terms(project));
        let terms = terms.map(|terms| Project { ranking: terms.ranking.map(&mut keep), ..terms }).collect();
        let priority = self.original.priority.map(keep);
        let kind = |kind: &Kind| {
            let seats = kind.written.iter().filter_map(|&(project, seats)| Some((projects[project]?, seats)));
            Kind::new(kind.name.clone(), kind.count, seats.collect())
        };
        let kinds = self.kinds.filled().map(|slot| kind(self.kind(slot))).collect();
        Instance::new(Facts::new(self.student_names(), self.project_names(), terms, rankings, priority, kinds), lists)
            .with_attributes(self.finish_attributes())
    }

    /// An order of the original as one of the changed market. In a given order, newcomers come last.
    pub fn basis(&self, original: &Basis) -> Basis {
        let Basis::List(names) = original else { return original.clone() };
        let staying = names.iter().filter_map(|name| self.original.students.get(name));
        let staying = staying.filter(|&student| self.students.is_filled(student));
        let joining = self.students.filled().skip_while(|student| student.index() < self.original.students.len());
        Basis::List(staying.chain(joining).map(|student| self.student_name(student).to_owned()).collect())
    }
}
