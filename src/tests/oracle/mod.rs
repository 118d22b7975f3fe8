//! The definitions, word for word and by exhaustive search. Nothing here calls the core.

mod mechanisms;
mod properties;

pub use mechanisms::Run;

use super::market::{Market, Places};

/// Every way to pick one entry from each list.
fn product(options: impl Iterator<Item = Places>) -> Vec<Places> {
    options.fold(vec![vec![]], |starts, options| {
        starts.iter().flat_map(|start| options.iter().map(move |&next| [&start[..], &[next]].concat())).collect()
    })
}

pub fn count_at(places: &Places, project: usize) -> u32 {
    places.iter().filter(|&&place| place == Some(project)).count() as u32
}

pub fn within(heads: &[u32], capacities: &[u32]) -> bool {
    heads.iter().zip(capacities).all(|(heads, capacity)| heads <= capacity)
}

/// The capacities of every allocation in some set.
pub struct Capacities(pub Vec<Vec<u32>>);

impl Capacities {
    pub fn seat(&self, heads: &[u32]) -> bool {
        self.0.iter().any(|capacities| within(heads, capacities))
    }

    pub fn seat_one_more(&self, heads: &[u32], project: usize) -> bool {
        self.0.iter().any(|capacities| heads[project] < capacities[project] && within(heads, capacities))
    }
}

impl Market {
    pub fn all_projects(&self) -> std::ops::Range<usize> {
        0..self.projects.len()
    }

    /// How many projects she lists strictly higher.
    pub fn rank(&self, student: usize, project: usize) -> Option<usize> {
        let tier = self.lists[student].iter().position(|tier| tier.contains(&project))?;
        Some(self.lists[student][..tier].iter().map(Vec::len).sum())
    }

    /// Unlisted projects tie with having none.
    pub fn prefers(&self, student: usize, first: Option<usize>, second: Option<usize>) -> bool {
        let rank = |place: Option<usize>| place.and_then(|project| self.rank(student, project)).unwrap_or(usize::MAX);
        rank(first) < rank(second)
    }

    pub fn tier(&self, project: usize, student: usize) -> Option<usize> {
        let Some(ranking) = self.projects[project].ranking.as_ref().or(self.priority.as_ref()) else { return Some(0) };
        let find = |entry| ranking.iter().position(|tier| tier.contains(&entry));
        find(Some(student)).or(find(None))
    }

    /// Lower is better: her tier, then her place in the order.
    pub fn standing(&self, project: usize, student: usize) -> Option<(usize, usize)> {
        self.tier(project, student).zip(self.order.iter().position(|&other| other == student))
    }

    /// The projects that she lists and that accept her, best first, ties in declared order.
    pub fn options(&self, student: usize) -> Vec<usize> {
        let mutual = |&project: &usize| self.rank(student, project).and(self.tier(project, student)).is_some();
        let mut options: Vec<_> = self.all_projects().filter(mutual).collect();
        options.sort_by_key(|&project| self.rank(student, project));
        options
    }

    pub fn heads(&self, matching: &Places) -> Vec<u32> {
        self.all_projects().map(|project| count_at(matching, project)).collect()
    }

    pub fn capacities(&self, allocation: &Places) -> Vec<u32> {
        let capacity = |project: usize| {
            let held = allocation.iter().zip(&self.resources).filter(|&(&place, _)| place == Some(project));
            let terms = &self.projects[project];
            (terms.seats + held.map(|(_, seats)| seats[project]).sum::<u32>())
                .min(terms.max_students.unwrap_or(u32::MAX))
        };
        self.all_projects().map(capacity).collect()
    }

    pub fn has_slot(&self, allocation: &Places, project: usize) -> bool {
        self.projects[project].max_resources.is_none_or(|most| count_at(allocation, project) < most)
    }

    pub fn candidates(&self, allocation: &Places, resource: usize) -> Vec<usize> {
        let capacities = self.capacities(allocation);
        let below_cap = |p: usize| self.projects[p].max_students.is_none_or(|most| capacities[p] < most);
        let suits = self.all_projects().filter(|&project| self.resources[resource][project] > 0);
        suits.filter(|&project| below_cap(project) && self.has_slot(allocation, project)).collect()
    }

    pub fn nothing_fixed(&self) -> Places {
        vec![None; self.resources.len()]
    }

    /// The allocations that keep `fixed` and leave the resources `released` idle.
    pub fn allocations(&self, fixed: &Places, released: &[usize]) -> Vec<Places> {
        let options = |resource: usize| match fixed[resource] {
            None if !released.contains(&resource) => {
                self.all_projects().filter(|&p| self.resources[resource][p] > 0).map(Some).chain([None]).collect()
            }
            place => vec![place],
        };
        let mut all = product((0..self.resources.len()).map(options));
        all.retain(|allocation| {
            self.all_projects()
                .all(|p| self.projects[p].max_resources.is_none_or(|most| count_at(allocation, p) <= most))
        });
        all
    }

    pub fn reach(&self, fixed: &Places, released: &[usize]) -> Capacities {
        let mut all: Vec<_> = self.allocations(fixed, released).iter().map(|one| self.capacities(one)).collect();
        all.sort_unstable();
        all.dedup();
        Capacities(all)
    }

    pub fn matchings(&self, reach: &Capacities) -> Vec<Places> {
        let options = |student| self.options(student).into_iter().map(Some).chain([None]).collect();
        let mut all = product((0..self.lists.len()).map(options));
        all.retain(|matching| reach.seat(&self.heads(matching)));
        all
    }
}
