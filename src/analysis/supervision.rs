//! Whether each resource with a `min_load` has that many students.
//!
//! An allocation says how many copies are at a project, and not which of them seat a student. So the students of each
//! project are dealt to its copies in the way that meets the most of the minimum loads, by augmenting paths.

use crate::model::{Id, KindId, Outcome, ProjectId};
use std::collections::BTreeMap;

/// Students of a project whom a resource's copies seat.
#[derive(Clone, Copy, Default)]
pub struct Share {
    copies: u32,
    pub students: u32,
}

pub struct Dealing {
    /// By project, for the resources with a `min_load`.
    pub shares: Vec<BTreeMap<KindId, Share>>,
    /// By project, the students who are not dealt.
    spare: Vec<u32>,
    projects_of: Vec<Vec<ProjectId>>,
    /// The resources that stay below their `min_load`, each with its load.
    pub short: Vec<(KindId, u32)>,
}

impl Dealing {
    pub fn new(outcome: &Outcome) -> Self {
        let instance = &outcome.instance;
        let mut dealing = Self {
            shares: vec![BTreeMap::new(); instance.projects.len()],
            spare: instance.projects.ids().map(|project| outcome.head_count(project)).collect(),
            projects_of: vec![vec![]; instance.kinds.len()],
            short: vec![],
        };
        for resource in instance.resources.ids().filter(|&resource| instance.kind(resource).min_load.is_some()) {
            let Some(project) = outcome.allocation.project_of(resource) else { continue };
            let share = dealing.shares[project].entry(instance.kind_of[resource]).or_default();
            share.copies += 1;
            if share.copies == 1 {
                dealing.projects_of[instance.kind_of[resource]].push(project);
            }
        }
        for (index, least) in instance.kinds.iter().map(|kind| kind.min_load.unwrap_or(0)).enumerate() {
            let load = (0..least).take_while(|_| dealing.add_student(KindId::new(index))).count() as u32;
            if load < least {
                dealing.short.push((KindId::new(index), load));
            }
        }
        dealing
    }

    /// Finds the resource one more student, for which others may have to change theirs.
    fn add_student(&mut self, first: KindId) -> bool {
        // Each resource reached, with the one that would take its student and the project where.
        let mut reached = indexmap::IndexMap::from([(first, None)]);
        let mut next = 0;
        while let Some((&kind, _)) = reached.get_index(next) {
            next += 1;
            let has_copy =
                |&project: &ProjectId| self.shares[project][&kind].students < self.shares[project][&kind].copies;
            let open: Vec<_> = self.projects_of[kind].iter().copied().filter(has_copy).collect();
            if let Some(&project) = open.iter().find(|&&project| self.spare[project] > 0) {
                self.spare[project] -= 1;
                self.change(project, kind, 1);
                let mut giver = kind;
                while let Some((taker, project)) = reached[&giver] {
                    self.change(project, giver, -1);
                    self.change(project, taker, 1);
                    giver = taker;
                }
                return true;
            }
            for project in open {
                for (&other, _) in self.shares[project].iter().filter(|(_, share)| share.students > 0) {
                    reached.entry(other).or_insert(Some((kind, project)));
                }
            }
        }
        false
    }

    fn change(&mut self, project: ProjectId, kind: KindId, students: i32) {
        self.shares[project]
            .entry(kind)
            .and_modify(|share| share.students = share.students.wrapping_add_signed(students));
    }
}
