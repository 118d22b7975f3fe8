//! A solution of the problem, and its way from and to an outcome.

use super::{Problem, Scope};
use crate::model::{Id, Outcome, ProjectId, Prospect, ResourceId, StudentId};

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

    /// Whether it keeps the constraints on head counts that are no side constraints, and the budget.
    pub fn keeps_core(&self, solution: &Solution) -> bool {
        let counts = self.head_counts(&solution.chosen);
        let projects_hold = self.projects.iter().zip(&counts).all(|(project, &count)| {
            (project.min_students..=project.max_students).contains(&count) || count == 0 && !project.must_run
        });
        projects_hold
            && self.keeps_quotas(solution, false)
            && self.open_limits.iter().all(|limit| limit.excess(|project| counts[project] > 0) == 0)
            && self.budget.is_none_or(|budget| self.cost(&solution.copies) <= budget)
    }

    /// Checks either the quotas that are side constraints, or the others.
    pub(super) fn keeps_quotas(&self, solution: &Solution, are_side: bool) -> bool {
        let counts = self.quota_counts(solution.chosen.iter().copied());
        let mut quotas = self.quotas.iter().zip(counts);
        quotas.all(|(quota, count)| (quota.scope == Scope::Side) != are_side || quota.range.contains(count))
    }

    /// Whether its copies seat its students.
    pub(super) fn is_seated(&self, solution: &Solution, head_counts: &[i64]) -> bool {
        head_counts
            .iter()
            .enumerate()
            .all(|(project, &count)| count <= self.seats(project, |edge| solution.copies[edge]))
    }

    /// Takes away the copies that neither a student nor a floor needs, the dearest first.
    pub fn release_spare_copies(&self, solution: &mut Solution) {
        let Some(needed) = self.copies_for_loads(solution) else { return };
        for (project, count) in self.head_counts(&solution.chosen).into_iter().enumerate() {
            let mut spare_seats = self.seats(project, |edge| solution.copies[edge]) - count;
            let mut edges = self.projects[project].edges.clone();
            edges.sort_by_key(|&edge| self.copy_cost(edge));
            for edge in edges.into_iter().rev() {
                let released = (spare_seats / self.edges[edge].seats).min(solution.copies[edge] - needed[edge]);
                solution.copies[edge] -= released;
                spare_seats -= released * self.edges[edge].seats;
            }
        }
    }

    /// Everybody stays as she is, and no copy is placed.
    pub fn solution_of_staying(&self) -> Solution {
        Solution { chosen: self.staying(), copies: vec![0; self.edges.len()] }
    }

    /// The solution that a later outcome stands for. Its fixed resources must seat its students.
    pub fn solution_of(&self, outcome: &Outcome) -> Option<Solution> {
        let mut chosen = Vec::with_capacity(self.applicants.len());
        for (applicant, options) in self.applicants.iter().zip(&self.options_of) {
            let is_taken = |&option: &usize| match self.options[option].prospect {
                Some(prospect) if applicant.is_team() => {
                    applicant.members().all(|member| prospect.place_of(member) == outcome.project_of(member))
                }
                Some(prospect) => prospect.places().all(|(student, project)| outcome.is_at(student, project)),
                None => !applicant.is_team() || !applicant.members().any(|member| outcome.is_placed(member)),
            };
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
        let mut solution = Solution { chosen, copies };
        self.settle_tokens(&mut solution);
        Some(solution)
    }

    /// The places of the students whose turn it is.
    pub fn places(&self, solution: &Solution) -> impl Iterator<Item = (StudentId, ProjectId)> {
        solution.chosen.iter().filter_map(|&option| self.options[option].prospect).flat_map(Prospect::places)
    }

    /// Each free copy, with the project that the solution gives it.
    pub fn placements(&self, solution: &Solution) -> Vec<(ResourceId, Option<ProjectId>)> {
        let mut placements = vec![];
        for pool in &self.pools {
            let repeated =
                |&edge: &usize| std::iter::repeat_n(self.edges[edge].project, solution.copies[edge] as usize);
            let mut projects = pool.edges.iter().flat_map(repeated).map(ProjectId::new);
            placements.extend(pool.copies.iter().map(|&copy| (copy, projects.next())));
        }
        placements
    }
}
