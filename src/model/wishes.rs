//! What students and teams ask for, as they wrote it.

use super::{Id, ProjectId, StudentId, TeamId};
use std::collections::BTreeMap;

/// A project on a student's list. `rank` counts the projects that she puts strictly higher.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub project: ProjectId,
    pub rank: u32,
}

impl Choice {
    /// Stands for `*` in a list as written.
    pub fn star(rank: u32) -> Self {
        Self { project: ProjectId::new(u32::MAX as usize), rank }
    }

    pub fn is_star(&self) -> bool {
        *self == Self::star(self.rank)
    }

    /// A list as written with every other one of `projects` for its `*`, and with ranks that count projects.
    pub fn expanded(written: &[Choice], projects: impl Iterator<Item = ProjectId>) -> Vec<Choice> {
        let (mut list, mut projects) = (Vec::with_capacity(written.len()), Some(projects));
        for tier in written.chunk_by(|a, b| a.rank == b.rank) {
            let rank = list.len() as u32;
            list.extend(tier.iter().filter(|choice| !choice.is_star()).map(|&choice| Choice { rank, ..choice }));
            if let Some(all) = projects.take_if(|_| tier.iter().any(Choice::is_star)) {
                let named: hashbrown::HashSet<_> = written.iter().map(|choice| choice.project).collect();
                list.extend(all.filter(|project| !named.contains(project)).map(|project| Choice { project, rank }));
            }
        }
        list
    }

    pub fn strict(projects: impl IntoIterator<Item = ProjectId>) -> impl Iterator<Item = Choice> {
        projects.into_iter().zip(0..).map(|(project, rank)| Choice { project, rank })
    }
}

/// An entry of a team's joint list. `rank` counts the entries strictly above it.
#[derive(Clone, Debug, PartialEq)]
pub struct JointChoice {
    pub rank: u32,
    /// One for each member. `None` leaves her where she is.
    pub places: Vec<Option<ProjectId>>,
}

impl JointChoice {
    /// The list without its repeats, and with ranks that count entries.
    pub fn renumbered(list: impl IntoIterator<Item = JointChoice>) -> Vec<JointChoice> {
        let (mut seen, mut last) = (hashbrown::HashSet::new(), None);
        let fresh = list.into_iter().filter(|choice| seen.insert(choice.places.clone())).zip(0..);
        let renumber = |(choice, index): (JointChoice, u32)| {
            let (_, rank) = *last.insert(last.filter(|&(old, _)| old == choice.rank).unwrap_or((choice.rank, index)));
            JointChoice { rank, ..choice }
        };
        fresh.map(renumber).collect()
    }
}

/// One list a student, in one buffer.
#[derive(Clone)]
pub struct Lists<T = Choice> {
    pub(super) entries: Vec<T>,
    bounds: Vec<u32>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { entries: vec![], bounds: vec![0] }
    }
}

impl<T> Lists<T> {
    /// Adds the next student's list.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.entries.extend(list);
        self.bounds.push(self.entries.len() as u32);
    }

    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    pub fn of(&self, student: StudentId) -> &[T] {
        &self.entries[self.range(student)]
    }

    pub(super) fn range(&self, student: StudentId) -> std::ops::Range<usize> {
        self.bounds[student.index()] as usize..self.bounds[student.index() + 1] as usize
    }
}

#[derive(Clone, Default)]
pub struct Wishes {
    /// With every `*` spelled out.
    pub lists: Lists,
    /// The lists that have a `*`, as written.
    pub starred: BTreeMap<StudentId, Vec<Choice>>,
    pub joint: BTreeMap<TeamId, Vec<JointChoice>>,
}

impl From<Lists> for Wishes {
    fn from(lists: Lists) -> Self {
        Self { lists, ..Self::default() }
    }
}

impl Wishes {
    /// Adds the next student's list as written, in a market of this many projects.
    pub fn push(&mut self, student: StudentId, written: Vec<Choice>, projects: usize) {
        self.lists.push(Choice::expanded(&written, (0..projects).map(ProjectId::new)));
        self.starred.extend(written.iter().any(Choice::is_star).then_some((student, written)));
    }

    /// Her list, with its `*` if it has one.
    pub fn written(&self, student: StudentId) -> &[Choice] {
        self.starred.get(&student).map_or_else(|| self.lists.of(student), Vec::as_slice)
    }

    /// The list of a team without a joint one: the first of its members' that is not empty.
    pub fn shared_list(&self, members: &[StudentId]) -> &[Choice] {
        members.iter().map(|&member| self.lists.of(member)).find(|list| !list.is_empty()).unwrap_or_default()
    }

    /// A team's list as a joint one, however it was given.
    pub fn team_list(&self, team: TeamId, members: &[StudentId]) -> Vec<JointChoice> {
        self.joint.get(&team).cloned().unwrap_or_else(|| {
            let mut list = self.shared_list(members).to_vec();
            list.sort_unstable_by_key(|choice| (choice.rank, choice.project));
            list.iter()
                .map(|choice| JointChoice { rank: choice.rank, places: vec![Some(choice.project); members.len()] })
                .collect()
        })
    }
}
