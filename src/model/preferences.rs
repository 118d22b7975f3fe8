//! Students' lists, and the contracts that both sides accept.

use super::applicant_rankings::Disclosure;
use super::{Facts, Id, ProjectId, StudentId};
use std::sync::OnceLock;

/// A project on a student's list. `rank` counts the projects that she puts strictly higher.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Choice {
    pub project: ProjectId,
    pub rank: u32,
}

impl Choice {
    pub fn strict(projects: impl IntoIterator<Item = ProjectId>) -> impl Iterator<Item = Choice> {
        projects.into_iter().zip(0..).map(|(project, rank)| Choice { project, rank })
    }
}

/// A choice whose project accepts the student, in its tier `priority`.
#[derive(Clone, Copy, Debug)]
pub struct Contract {
    pub project: ProjectId,
    pub rank: u32,
    pub priority: u32,
}

/// One list a student, in one buffer.
#[derive(Clone)]
pub struct Lists<T = Choice> {
    entries: Vec<T>,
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

    fn range(&self, student: StudentId) -> std::ops::Range<usize> {
        self.bounds[student.index()] as usize..self.bounds[student.index() + 1] as usize
    }
}

/// The private part of an instance.
pub struct Preferences {
    pub(super) lists: Lists,
    contracts: Lists<Contract>,
    pub(super) disclosure: OnceLock<Disclosure>,
}

impl Preferences {
    pub(super) fn new(lists: Lists, facts: &Facts) -> Self {
        let priorities = priorities(&lists, facts);
        let mut contracts = Lists::default();
        contracts.entries.reserve(lists.entries.len());
        for student in facts.students.ids() {
            contracts.push(lists.range(student).filter_map(|entry| {
                let Choice { project, rank } = lists.entries[entry];
                Some(Contract { project, rank, priority: priorities[entry]? })
            }));
            let range = contracts.range(student);
            contracts.entries[range].sort_unstable_by_key(|contract| (contract.rank, contract.project));
        }
        Self { lists, contracts, disclosure: OnceLock::new() }
    }

    /// Her list as written.
    pub fn list(&self, student: StudentId) -> &[Choice] {
        &self.lists.entries[self.lists.range(student)]
    }

    /// Her list with ties broken by declared project order.
    pub fn strict_list(&self, student: StudentId) -> Vec<Choice> {
        let mut list = self.list(student).to_vec();
        list.sort_unstable_by_key(|choice| (choice.rank, choice.project));
        list
    }

    /// The projects on her list that accept her, best first, ties in declared order.
    pub fn contracts(&self, student: StudentId) -> &[Contract] {
        &self.contracts.entries[self.contracts.range(student)]
    }

    pub fn contract(&self, student: StudentId, project: ProjectId) -> Option<Contract> {
        self.contracts(student).iter().find(|contract| contract.project == project).copied()
    }

    /// The contracts that she strictly prefers to `place`.
    pub fn better(&self, student: StudentId, place: Option<ProjectId>) -> &[Contract] {
        let contracts = self.contracts(student);
        match self.rank(student, place) {
            Some(rank) => &contracts[..contracts.partition_point(|contract| contract.rank < rank)],
            None => contracts,
        }
    }

    /// How many projects she lists strictly above `place`, if she lists it.
    pub fn rank(&self, student: StudentId, place: Option<ProjectId>) -> Option<u32> {
        let project = place?;
        self.list(student).iter().find(|choice| choice.project == project).map(|choice| choice.rank)
    }
}

/// The tier of every list entry's student at its project, in time linear in lists and rankings.
fn priorities(lists: &Lists, facts: &Facts) -> Vec<Option<u32>> {
    let mut priorities = vec![Some(0); lists.entries.len()];
    let mut applications = vec![Vec::new(); facts.rankings.len()];
    for student in facts.students.ids() {
        for entry in lists.range(student) {
            if let Some(ranking) = facts.ranking_id(lists.entries[entry].project) {
                applications[ranking].push((student, entry as u32));
            }
        }
    }
    let mut tiers = vec![None; facts.students.len()];
    for (ranking, applications) in facts.rankings.iter().zip(applications) {
        ranking.named.iter().for_each(|&(student, tier)| tiers[student] = Some(tier));
        for (student, entry) in applications {
            priorities[entry as usize] = tiers[student].or(ranking.others);
        }
        ranking.named.iter().for_each(|&(student, _)| tiers[student] = None);
    }
    priorities
}
