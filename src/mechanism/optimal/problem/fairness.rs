//! Justified envy among the applicants, none of whom may be a team.

use super::{Problem, Solution};

impl Problem<'_> {
    /// A project's options in the tiers of its ranking, best first.
    pub fn tiers(&self, project: usize) -> Vec<Vec<usize>> {
        let priority = |&option: &usize| {
            let (_, contract) = self.options[option].prospect?.seats().next()?;
            Some(contract.priority)
        };
        let mut options = self.projects[project].options.clone();
        options.sort_by_key(priority);
        options.chunk_by(|a, b| priority(a) == priority(b)).map(<[_]>::to_vec).collect()
    }

    /// Whether nobody prefers a project that takes somebody whom it ranks lower.
    pub fn is_fair(&self, solution: &Solution) -> bool {
        let is_preferred = |&option: &usize| {
            let wanted = &self.options[option];
            let given = &self.options[solution.chosen[wanted.applicant]];
            given.prospect.is_none() || wanted.choice() < given.choice()
        };
        (0..self.projects.len()).all(|project| {
            let tiers = self.tiers(project);
            let cutoff = tiers.iter().rposition(|tier| tier.iter().any(|&option| solution.takes(self, option)));
            !tiers[..cutoff.unwrap_or(0)].iter().flatten().any(is_preferred)
        })
    }
}
