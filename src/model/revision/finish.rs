//! The market that a revision stands for.

use super::Revision;
use crate::model::rules::{self, Renumbering};
use crate::model::{Basis, Choice, Facts, Id, Instance, Kind, Project, Ranking, RankingId, StudentId, Wishes};

impl Revision {
    /// Her list as written, which may name projects that are gone.
    pub(super) fn written(&self, student: StudentId) -> &[Choice] {
        self.students
            .changed(student)
            .map_or_else(|| self.original.all_lists().wishes().written(student), Vec::as_slice)
    }

    pub fn list(&self, student: StudentId) -> Vec<Choice> {
        let left: Vec<_> =
            self.written(student).iter().copied().filter(|choice| self.projects.is_filled(choice.project)).collect();
        Choice::expanded(&left, self.projects.filled())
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
        let (students, projects, mut wishes) = (self.students.ids(), self.projects.ids(), Wishes::default());
        let renumbered = |&choice: &Choice| match choice.is_star() {
            true => Some(choice),
            false => Some(Choice { project: projects[choice.project]?, ..choice }),
        };
        for (id, slot) in self.students.filled().enumerate() {
            wishes.push(
                StudentId::new(id),
                self.written(slot).iter().filter_map(renumbered).collect(),
                self.projects.len(),
            );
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
            kind.with_seats(seats.collect())
        };
        let mut kinds: Vec<_> = self.kinds.filled().map(|slot| kind(self.kind(slot))).collect();
        let attributes = self.finish_attributes();
        rules::adopt_bounds(&mut kinds, &attributes).expect("each bound was checked when it was set");
        let mut facts = Facts::new(self.student_names(), self.project_names(), terms, rankings, priority, kinds);
        facts.commitments = self.finish_commitments(&students, &projects, &mut wishes);
        let project_count = facts.projects.len();
        let change = Renumbering { students: &students, projects: &projects, project_count, attributes: &attributes };
        facts.rules = self.original.rules.renumbered(&change).into();
        Instance::new(facts, wishes).with_attributes(attributes)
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
