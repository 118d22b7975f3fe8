//! A solution of the problem, and its way from and to an outcome.

use super::{Pool, Problem, Scope, copies_along};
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

    /// Whether it keeps what the flow and the search keep, which is all but the side constraints. Its copies must seat
    /// its students.
    pub fn keeps_core(&self, solution: &Solution) -> bool {
        let counts = self.head_counts(&solution.chosen);
        let projects_hold = self.projects.iter().zip(&counts).all(|(project, &count)| {
            (project.min_students..=project.max_students).contains(&count) || count == 0 && !project.must_run
        });
        projects_hold
            && self.keeps_quotas(solution, false)
            && self.keeps_min_loads(solution, &counts, |pool| !pool.is_indivisible)
            && self.open_limits.iter().all(|limit| limit.excess(|project| counts[project] > 0) == 0)
            && self.budget.is_none_or(|budget| self.cost(&solution.copies) <= budget)
    }

    /// Checks either the quotas that are side constraints, or the others.
    pub(super) fn keeps_quotas(&self, solution: &Solution, are_side: bool) -> bool {
        let counts = self.quota_counts(solution.chosen.iter().copied());
        let mut quotas = self.quotas.iter().zip(counts);
        quotas.all(|(quota, count)| (quota.scope == Scope::Side) != are_side || quota.range.contains(count))
    }

    /// Whether these pools have their least loads. Each copy of such a pool needs a student of its own.
    pub(super) fn keeps_min_loads(
        &self,
        solution: &Solution,
        head_counts: &[i64],
        is_checked: fn(&Pool) -> bool,
    ) -> bool {
        let mut unclaimed = head_counts.to_vec();
        for pool in self.pools.iter().filter(|pool| pool.min_load > 0 && is_checked(pool)) {
            if copies_along(&pool.edges, &solution.copies) < pool.min_load {
                return false;
            }
            for &edge in &pool.edges {
                unclaimed[self.edges[edge].project] -= solution.copies[edge];
            }
        }
        unclaimed.iter().all(|&students| students >= 0)
    }

    /// Takes away the copies that neither a student nor a least load needs, the dearest first.
    pub fn release_spare_copies(&self, solution: &mut Solution) {
        for (index, count) in self.head_counts(&solution.chosen).into_iter().enumerate() {
            let mut spare_seats = self.seats(index, |edge| solution.copies[edge]) - count;
            let mut edges = self.projects[index].edges.clone();
            edges.sort_by_key(|&edge| self.copy_cost(edge));
            for edge in edges.into_iter().rev() {
                let pool = &self.pools[self.edges[edge].pool];
                let mut released = (spare_seats / self.edges[edge].seats).min(solution.copies[edge]);
                if pool.min_load > 0 {
                    released = released.min(copies_along(&pool.edges, &solution.copies) - pool.min_load);
                }
                solution.copies[edge] -= released.max(0);
                spare_seats -= released.max(0) * self.edges[edge].seats;
            }
        }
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
