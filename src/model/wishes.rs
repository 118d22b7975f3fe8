//! What students and teams ask for, as they wrote it.

use super::{Id, ProjectId, StudentId, TeamId};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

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
                let mut named: Vec<_> = written.iter().map(|choice| choice.project).collect();
                named.sort_unstable();
                list.extend(
                    all.filter(|project| named.binary_search(project).is_err()).map(|project| Choice { project, rank }),
                );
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

/// What a choice and its contract take.
const BYTES_OF_AN_ENTRY: usize = 20;

/// A list with a `*`. Spelling that out for everybody would take room for students times projects.
#[derive(Clone)]
struct Starred {
    written: Vec<Choice>,
    expanded: OnceLock<Vec<Choice>>,
}

#[derive(Clone, Default)]
pub struct Wishes {
    /// A list with a `*` has here only the entries above it.
    pub lists: Lists,
    /// By student, up to the last who has a `*`.
    starred: Vec<Option<Arc<Starred>>>,
    /// The number of projects, if anybody has a `*`.
    projects: usize,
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
        let star = written.iter().find(|choice| choice.is_star()).map(|star| star.rank);
        let above = written.iter().take_while(|choice| Some(choice.rank) != star).count();
        self.lists.push(Choice::expanded(&written[..above], std::iter::empty()));
        if star.is_some() {
            self.starred.resize(student.index(), None);
            self.starred.push(Some(Arc::new(Starred { written, expanded: OnceLock::new() })));
            self.projects = projects;
        }
    }

    /// The same wishes, in which some of this many students have another list.
    pub(super) fn replacing(&self, students: usize, is_changed: impl Fn(StudentId) -> bool, list: &[Choice]) -> Self {
        let mut wishes =
            Self { lists: Lists::default(), starred: self.starred.clone(), joint: self.joint.clone(), ..*self };
        for student in (0..students).map(StudentId::new) {
            wishes.lists.push(if is_changed(student) { list } else { self.lists.of(student) }.iter().copied());
            if let Some(starred) = wishes.starred.get_mut(student.index()).filter(|_| is_changed(student)) {
                *starred = None;
            }
        }
        wishes
    }

    fn starred(&self, student: StudentId) -> Option<&Starred> {
        self.starred.get(student.index())?.as_deref()
    }

    pub fn has_star(&self, student: StudentId) -> bool {
        self.starred(student).is_some()
    }

    /// Her list, with its `*` if it has one.
    pub fn written(&self, student: StudentId) -> &[Choice] {
        self.starred(student).map_or_else(|| self.lists.of(student), |starred| &starred.written)
    }

    /// Her list with its `*` spelled out, which is then kept.
    pub fn list(&self, student: StudentId) -> &[Choice] {
        self.starred(student).map_or_else(
            || self.lists.of(student),
            |starred| starred.expanded.get_or_init(|| self.spelled_out(student)),
        )
    }

    /// A copy of [`Self::list`], for which nothing is kept.
    pub fn spelled_out(&self, student: StudentId) -> Vec<Choice> {
        let Some(starred) = self.starred(student) else { return self.lists.of(student).to_vec() };
        crate::memory::for_bytes_of_market(self.starred.len() * self.projects * BYTES_OF_AN_ENTRY);
        Choice::expanded(&starred.written, (0..self.projects).map(ProjectId::new))
    }

    pub fn length(&self, student: StudentId) -> usize {
        if self.has_star(student) { self.projects } else { self.lists.of(student).len() }
    }

    /// How many projects she lists strictly above this one, if she lists it.
    pub fn rank(&self, student: StudentId, project: ProjectId) -> Option<u32> {
        let named = |list: &[Choice]| list.iter().find(|choice| choice.project == project).map(|choice| choice.rank);
        let Some(Starred { written, .. }) = self.starred(student) else { return named(self.lists.of(student)) };
        let tier = named(written).or_else(|| Some(written.iter().find(|choice| choice.is_star())?.rank))?;
        let above = written.iter().take_while(|choice| choice.rank != tier);
        let unnamed = self.projects + 1 - written.len();
        Some(above.map(|choice| if choice.is_star() { unnamed } else { 1 }).sum::<usize>() as u32)
    }

    /// The list of a team without a joint one: the first of its members' that is not empty.
    pub fn shared_list(&self, members: &[StudentId]) -> &[Choice] {
        members.iter().map(|&member| self.list(member)).find(|list| !list.is_empty()).unwrap_or_default()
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
