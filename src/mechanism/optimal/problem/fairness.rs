//! Justified envy among the applicants, none of whom may be a team.

use super::{Problem, Solution};

impl Problem<'_> {
    /// The student's tier in the ranking of the option's project, the lower the better.
    pub fn priority(&self, option: usize) -> Option<u32> {
        let (_, contract) = self.options[option].prospect?.seats().next()?;
        Some(contract.priority)
    }

    /// A project's options in the tiers of its ranking, best first.
    pub fn tiers(&self, project: usize) -> Vec<Vec<usize>> {
        let mut options = self.projects[project].options.clone();
        options.sort_by_key(|&option| self.priority(option));
        options.chunk_by(|&a, &b| self.priority(a) == self.priority(b)).map(<[_]>::to_vec).collect()
    }

    /// Whether the applicant strictly prefers one of its options to another.
    pub fn prefers(&self, option: usize, other: usize) -> bool {
        let rank = |option: usize| self.options[option].prospect.map_or(u32::MAX, |prospect| prospect.rank);
        rank(option) < rank(other)
    }

    /// Whether they are options of one applicant, which likes them equally.
    pub fn are_tied(&self, a: usize, b: usize) -> bool {
        self.options[a].applicant == self.options[b].applicant && !self.prefers(a, b) && !self.prefers(b, a)
    }

    /// The lowest tier that each project takes. It is 0 for a project that takes nobody.
    pub fn cutoffs(&self, solution: &Solution) -> Vec<u32> {
        let mut cutoffs = vec![0; self.projects.len()];
        for &option in &solution.chosen {
            if let (Some(demand), Some(priority)) = (self.options[option].demands.first(), self.priority(option)) {
                cutoffs[demand.project] = priority.max(cutoffs[demand.project]);
            }
        }
        cutoffs
    }

    /// For each project, the highest tier in which a student would rather be there.
    pub fn highest_refused(&self, solution: &Solution) -> Vec<u32> {
        let mut highest = vec![u32::MAX; self.projects.len()];
        for (options, &chosen) in self.options_of.iter().zip(&solution.chosen) {
            for option in options.clone().take_while(|&option| self.prefers(option, chosen)) {
                if let (Some(demand), Some(priority)) = (self.options[option].demands.first(), self.priority(option)) {
                    highest[demand.project] = priority.min(highest[demand.project]);
                }
            }
        }
        highest
    }

    /// Whether nobody prefers a project that takes somebody whom it ranks lower.
    pub fn is_fair(&self, solution: &Solution) -> bool {
        self.cutoffs(solution).iter().zip(self.highest_refused(solution)).all(|(&cutoff, refused)| cutoff <= refused)
    }
}
