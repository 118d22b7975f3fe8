//! Projects that a policy has closed to those who are still waiting.

use super::{Action, Id, Instance, Outcome, Preferences, ProjectId, Ranking, RankingId, StudentId};
use std::collections::BTreeMap;
use std::sync::Arc;

pub struct Shut {
    /// Each with the index of the step that closed it.
    steps: BTreeMap<ProjectId, usize>,
    /// The market in which they accept nobody, so that no step needs to know of closing.
    market: Instance,
}

impl Outcome {
    /// The index of the step that closed the project, if one has.
    pub fn shut_by(&self, project: ProjectId) -> Option<usize> {
        self.shut.as_ref()?.steps.get(&project).copied()
    }

    /// From here on these projects take no student and no resource. Whoever is there may stay.
    pub fn close(&self, projects: &[ProjectId]) -> Self {
        let (mut next, mut steps) =
            (self.clone(), self.shut.as_ref().map(|shut| shut.steps.clone()).unwrap_or_default());
        let is_new = |project: &ProjectId| *steps.entry(*project).or_insert(self.step_count()) == self.step_count();
        let mut projects: Vec<_> = projects.iter().copied().filter(is_new).collect();
        projects.sort_unstable();
        projects.dedup();
        if !projects.is_empty() {
            let mut facts = self.instance.copy();
            let nobody = RankingId::new(facts.rankings.len());
            facts.rankings.push(Ranking::default());
            steps.keys().for_each(|&project| facts.terms[project].ranking = Some(nobody));
            next.shut = Some(Arc::new(Shut { steps, market: self.instance.with_facts(facts) }));
        }
        next.begin(Action::Close(projects));
        next
    }

    /// The lists of those whose turn it is, with contracts only at projects that are still open to them.
    pub fn open_lists(&self, queue: &[StudentId]) -> &Preferences {
        let whole = self.instance.lists_of(queue);
        self.shut.as_ref().map_or(whole, |shut| shut.market.unnoted_lists())
    }
}
