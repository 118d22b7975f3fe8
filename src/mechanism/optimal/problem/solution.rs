//! A solution of the problem, and its way from and to an outcome.

use super::Problem;
use crate::model::{Allocation, Id, Outcome, ProjectId};

#[derive(Clone)]
pub struct Solution {
    /// Each applicant's option.
    pub chosen: Vec<usize>,
    /// The copies along each edge.
    pub copies: Vec<i64>,
}

impl Solution {
    pub fn takes(&self, problem: &Problem, option: usize) -> bool {
        self.chosen[problem.options[option].applicant] == option
    }
}

impl Problem<'_> {
    pub fn head_counts(&self, chosen: &[usize]) -> Vec<i64> {
        let mut counts = self.present();
        for &option in chosen {
            self.options[option].add_to(&mut counts);
        }
        counts
    }

    /// The students whom each quota counts, given these options.
    pub fn quota_counts(&self, chosen: impl Iterator<Item = usize>) -> Vec<i64> {
        let mut counts = Vec::from_iter(self.quotas.iter().map(|quota| quota.present));
        if !counts.is_empty() {
            for used in chosen.flat_map(|option| &self.options[option].quotas) {
                counts[used.quota] += used.students;
            }
        }
        counts
    }

    /// Whether the head counts keep the minimums, and the limits that are part of the problem.
    pub fn admits(&self, solution: &Solution) -> bool {
        let counts = self.head_counts(&solution.chosen);
        let projects_hold = self.projects.iter().zip(&counts).all(|(project, &count)| {
            (project.min_students..=project.max_students).contains(&count) || count == 0 && !project.must_run
        });
        let quota_counts = self.quota_counts(solution.chosen.iter().copied());
        let quotas_hold = self
            .quotas
            .iter()
            .zip(quota_counts)
            .all(|(quota, count)| (quota.at_least..=quota.at_most).contains(&count));
        let loads_hold =
            self.pools.iter().filter(|pool| pool.min_load > 0).all(|pool| {
                pool.edges.iter().map(|&edge| counts[self.edges[edge].project]).sum::<i64>() >= pool.min_load
            });
        let open_limits_hold = self.open_limits.iter().all(|limit| limit.excess(|project| counts[project] > 0) == 0);
        projects_hold && quotas_hold && loads_hold && open_limits_hold
    }

    /// The solution that a later outcome stands for. Its fixed resources must seat its students.
    pub fn solution_of(&self, outcome: &Outcome) -> Option<Solution> {
        let mut chosen = Vec::with_capacity(self.applicants.len());
        for (applicant, options) in self.applicants.iter().zip(&self.options_of) {
            let place = |option: usize, member| self.options[option].prospect?.place_of(member);
            let is_taken = |&option: &usize| applicant.members().all(|m| place(option, m) == outcome.project_of(m));
            chosen.push(options.clone().find(is_taken)?);
        }
        let mut copies = vec![0; self.edges.len()];
        for pool in &self.pools {
            for project in pool.copies.iter().filter_map(|&copy| outcome.allocation.project_of(copy)) {
                if let Ok(at) = pool.edges.binary_search_by_key(&project.index(), |&edge| self.edges[edge].project) {
                    let edge = pool.edges[at];
                    copies[edge] = (copies[edge] + 1).min(self.edges[edge].max_copies);
                }
            }
        }
        Some(Solution { chosen, copies })
    }

    /// Each student's place, in the order of the queue.
    pub fn places(&self, solution: &Solution) -> Vec<Option<ProjectId>> {
        let mut places = vec![];
        for (applicant, &option) in self.applicants.iter().zip(&solution.chosen) {
            let prospect = self.options[option].prospect;
            places.extend(applicant.members().map(|member| prospect?.place_of(member)));
        }
        places
    }

    /// Leaves the solution's copies with the allocation, so that seating it takes no search.
    pub fn leave_hints(&self, solution: &Solution, allocation: &mut Allocation) {
        for pool in &self.pools {
            let repeated =
                |&edge: &usize| std::iter::repeat_n(self.edges[edge].project, solution.copies[edge] as usize);
            let mut places = pool.edges.iter().flat_map(repeated).map(ProjectId::new);
            for &copy in &pool.copies {
                allocation.set_hint(copy, places.next());
            }
        }
    }
}
