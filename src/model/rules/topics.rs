//! Projects that are groups of one topic.

use crate::model::{Choice, Id, ProjectId};
use hashbrown::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A project without a topic is a topic of its own.
#[derive(Clone, Default)]
pub struct Topics(BTreeMap<ProjectId, Arc<str>>);

impl Topics {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, project: ProjectId) -> Option<&str> {
        self.0.get(&project).map(|topic| &**topic)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ProjectId, &str)> {
        self.0.iter().map(|(&project, topic)| (project, &**topic))
    }

    pub fn projects(&self, topic: &str) -> Vec<ProjectId> {
        self.iter().filter(|&(_, other)| other == topic).map(|(project, _)| project).collect()
    }

    pub(super) fn set(&mut self, project: ProjectId, topic: Option<&str>) {
        match topic {
            Some(topic) => self.0.insert(project, topic.into()),
            None => self.0.remove(&project),
        };
    }

    pub(super) fn renumbered(&self, projects: &[Option<ProjectId>]) -> Self {
        Self(self.0.iter().filter_map(|(project, topic)| Some((projects[project.index()]?, topic.clone()))).collect())
    }

    /// For each of `count` projects, the first project of its topic.
    pub fn leaders(&self, count: usize) -> Vec<ProjectId> {
        let (mut leaders, mut first) = (Vec::from_iter((0..count).map(ProjectId::new)), HashMap::new());
        self.iter().for_each(|(project, topic)| leaders[project] = *first.entry(topic).or_insert(project));
        leaders
    }

    /// A list as written, in which an entry that has `groups` stands for those of them that the list does not name.
    /// They are tied. An entry that is itself one of its groups also stands for itself.
    pub fn expand<'a>(written: &[Choice], groups: impl Fn(ProjectId) -> Option<&'a [ProjectId]>) -> Vec<Choice> {
        let named: HashSet<_> = written.iter().map(|choice| choice.project).collect();
        let mut list = vec![];
        for tier in written.chunk_by(|a, b| a.rank == b.rank) {
            let rank = list.len() as u32;
            for choice in tier {
                let meant = groups(choice.project).unwrap_or(std::slice::from_ref(&choice.project));
                let meant = meant.iter().filter(|&&project| project == choice.project || !named.contains(&project));
                list.extend(meant.map(|&project| Choice { project, rank }));
            }
        }
        list
    }
}
