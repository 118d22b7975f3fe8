//! The paper's definitions 2.4 to 3.3, and the metrics.

use super::{Capacities, within};
use crate::tests::market::{Market, Places};

impl Market {
    fn wishes(&self, matching: &Places, group: &[usize]) -> Vec<(usize, usize)> {
        let all = group.iter().flat_map(|&student| self.options(student).into_iter().map(move |p| (student, p)));
        all.filter(|&(student, project)| self.prefers(student, Some(project), matching[student])).collect()
    }

    pub fn is_mutual(&self, matching: &Places) -> bool {
        matching.iter().enumerate().all(|(student, place)| place.is_none_or(|p| self.options(student).contains(&p)))
    }

    pub fn is_seated_by(&self, matching: &Places, allocation: &Places) -> bool {
        self.is_mutual(matching)
            && self.allocations(&self.nothing_fixed(), &[]).contains(allocation)
            && within(&self.heads(matching), &self.capacities(allocation))
    }

    pub fn envies(&self, matching: &Places, student: usize, other: usize) -> bool {
        matching[other].is_some_and(|project| {
            self.prefers(student, Some(project), matching[student])
                && self.tier(project, student).is_some_and(|tier| Some(tier) < self.tier(project, other))
        })
    }

    pub fn envious_pairs(&self, matching: &Places, group: &[usize]) -> Vec<(usize, usize)> {
        let mut pairs = self.wishes(matching, group);
        pairs.retain(|&(student, project)| {
            group.iter().any(|&other| matching[other] == Some(project) && self.envies(matching, student, other))
        });
        pairs
    }

    pub fn claiming_pairs(&self, matching: &Places, group: &[usize], reach: &Capacities) -> Vec<(usize, usize)> {
        let mut pairs = self.wishes(matching, group);
        pairs.retain(|&(student, project)| {
            let mut moved = matching.clone();
            moved[student] = Some(project);
            reach.seat(&self.heads(&moved))
        });
        pairs
    }

    pub fn strong_claimants(&self, matching: &Places, group: &[usize]) -> Vec<usize> {
        let may_idle = |allocation: &Places, resource: usize| {
            self.all_projects().all(|p| self.resources[resource][p] == 0 || !self.has_slot(allocation, p))
        };
        let mut allocations = self.allocations(&self.nothing_fixed(), &[]);
        allocations.retain(|one| (0..one.len()).all(|resource| one[resource].is_some() || may_idle(one, resource)));
        let (heads, all) = (self.heads(matching), allocations.iter().map(|one| self.capacities(one)));
        let seating: Vec<_> = all.filter(|capacities| within(&heads, capacities)).collect();
        let claims = |student| seating.iter().all(|seats| self.options(student).iter().any(|&p| heads[p] < seats[p]));
        group.iter().copied().filter(|&student| matching[student].is_none() && claims(student)).collect()
    }

    pub fn dominates(&self, better: &Places, worse: &Places) -> bool {
        self.order.iter().all(|&student| !self.prefers(student, worse[student], better[student]))
            && self.order.iter().any(|&student| self.prefers(student, better[student], worse[student]))
    }

    pub fn is_pareto_efficient(&self, matching: &Places, reach: &Capacities) -> bool {
        !self.matchings(reach).iter().any(|other| self.dominates(other, matching))
    }

    /// The resources whose project everybody likes less than another that could use them.
    pub fn misplaced(&self, allocation: &Places) -> Vec<usize> {
        let unanimous = |better: usize, worse: Option<usize>| {
            self.order.iter().all(|&s| self.tier(better, s).is_some() && self.prefers(s, Some(better), worse))
        };
        let placed = (0..allocation.len()).filter(|&resource| allocation[resource].is_some());
        placed
            .filter(|&r| self.candidates(allocation, r).iter().any(|&other| unanimous(other, allocation[r])))
            .collect()
    }

    pub fn borda_points(&self, matching: &Places) -> usize {
        self.order.iter().filter_map(|&s| Some(self.projects.len() - self.rank(s, matching[s]?)?)).sum()
    }

    /// The students at each rank.
    pub fn profile(&self, matching: &Places) -> Vec<usize> {
        let at = |rank| self.order.iter().filter(|&&s| matching[s].and_then(|p| self.rank(s, p)) == Some(rank)).count();
        self.all_projects().map(at).collect()
    }
}
