//! What is left to decide in an outcome, over dense indices.

use crate::model::{Allocation, Applicant, Id, Outcome, ProjectId, Prospect, ResourceId, StudentId};
use indexmap::IndexMap;
use std::ops::Range;

/// One option of an applicant. That of staying unmatched has no prospect and no heads.
pub struct Bid<'a> {
    pub applicant: usize,
    pub prospect: Option<Prospect<'a>>,
    /// Projects, each with the students who go there.
    pub heads: Vec<(usize, i64)>,
    /// Quotas, each with the students whom it counts. A bid that the flow decides has at most one.
    pub quotas: Vec<(usize, i64)>,
}

impl Bid<'_> {
    /// The choice number of those whom it places, or 0.
    pub fn choice(&self) -> i64 {
        self.prospect.map_or(0, |prospect| i64::from(prospect.rank) + 1)
    }

    pub fn size(&self) -> i64 {
        self.heads.iter().map(|head| head.1).sum()
    }
}

/// A project.
#[derive(Default)]
pub struct Site {
    /// The students who are there and have no turn now.
    pub load: i64,
    /// Its own seats and those of fixed resources.
    pub seats: i64,
    /// The most students that it can come to have.
    pub most: i64,
    /// The least students with whom it runs, if whether it runs is a decision.
    pub least: i64,
    /// Whether a limit forbids it to be empty.
    pub must_run: bool,
    /// The clubs that it is in.
    pub clubs: Vec<usize>,
    /// How many more resources it may have, if that is a limit.
    pub slots: Option<i64>,
    pub edges: Vec<usize>,
    pub bids: Vec<usize>,
}

/// Free resources that are interchangeable.
#[derive(Default)]
pub struct Pool {
    pub copies: Vec<ResourceId>,
    /// If its load counts: the copies that are fixed already.
    pub fixed: Option<i64>,
    /// Whether a flow cannot place its copies, since they seat several or take up a slot.
    pub is_lumpy: bool,
    /// The least copies in use. It is above 0 only where they are its projects' only seats.
    pub least: i64,
    pub edges: Vec<usize>,
}

/// Projects of which only so many may run.
pub struct Club {
    pub projects: Vec<usize>,
    pub most: usize,
}

impl Club {
    /// By how many it is over.
    pub fn excess(&self, runs: impl Fn(usize) -> bool) -> usize {
        self.projects.iter().filter(|&&project| runs(project)).count().saturating_sub(self.most)
    }
}

/// Bounds on the number of certain students at one project.
pub struct Quota {
    pub project: usize,
    pub least: i64,
    pub most: i64,
    /// Those of them who are there and have no turn now.
    pub present: i64,
}

pub struct Edge {
    pub project: usize,
    pub pool: usize,
    pub seats: i64,
    /// The most copies that are of use there.
    pub most: i64,
}

#[derive(Clone)]
pub struct Solution {
    /// Each applicant's bid.
    pub choices: Vec<usize>,
    /// By edge.
    pub copies: Vec<i64>,
}

pub struct Problem<'a> {
    pub applicants: Vec<Applicant<'a>>,
    /// By applicant, best first. An applicant's last is to stay as it is.
    pub bids: Vec<Bid<'a>>,
    pub bids_of: Vec<Range<usize>>,
    /// The applicants that a flow cannot place, since they take several seats at once.
    pub teams: Vec<usize>,
    pub sites: Vec<Site>,
    pub pools: Vec<Pool>,
    pub edges: Vec<Edge>,
    pub clubs: Vec<Club>,
    pub quotas: Vec<Quota>,
}

impl<'a> Problem<'a> {
    /// With `by_kind`, resources of different names are never one pool.
    pub fn new(outcome: &'a Outcome, queue: &[StudentId], by_kind: bool) -> Self {
        let instance = &outcome.instance;
        let site = |project: ProjectId| Site {
            load: outcome.head_count(project).into(),
            seats: (u64::from(instance.terms[project].seats) + outcome.allocation.seats(project)) as i64,
            least: Some(instance.terms[project].min_students).filter(|&least| least > 1).unwrap_or(0).into(),
            ..Site::default()
        };
        let mut problem = Self {
            applicants: outcome.open_lists(queue).applicants(queue.iter().copied()).collect(),
            sites: instance.projects.ids().map(site).collect(),
            bids: vec![],
            bids_of: vec![],
            teams: vec![],
            pools: vec![],
            edges: vec![],
            clubs: vec![],
            quotas: vec![],
        };
        queue.iter().filter_map(|&student| outcome.project_of(student)).for_each(|held| problem.sites[held].load -= 1);
        (0..problem.applicants.len()).for_each(|applicant| problem.add_bids(applicant, outcome));
        for (site, terms) in problem.sites.iter_mut().zip(&instance.terms) {
            site.most = (site.most + site.load).min(terms.max_students.map_or(i64::MAX, i64::from));
        }
        problem.add_pools(outcome, by_kind);
        problem
    }

    fn add_bids(&mut self, index: usize, outcome: &Outcome) {
        let (applicant, first) = (self.applicants[index], self.bids.len());
        let is_placed = applicant.members().any(|member| outcome.project_of(member).is_some());
        for prospect in applicant.options().map(Some).chain((!is_placed).then_some(None)) {
            let mut heads = Vec::<(usize, i64)>::new();
            for project in prospect.into_iter().flat_map(Prospect::projects).map(ProjectId::index) {
                match heads.iter_mut().find(|head| head.0 == project) {
                    Some(head) => head.1 += 1,
                    None => heads.push((project, 1)),
                }
            }
            for &(project, count) in &heads {
                self.sites[project].bids.push(self.bids.len());
                self.sites[project].most += count;
            }
            self.bids.push(Bid { applicant: index, prospect, heads, quotas: vec![] });
        }
        self.teams.extend(self.bids[first..].iter().any(|bid| bid.size() > 1).then_some(index));
        self.bids_of.push(first..self.bids.len());
    }

    fn add_pools(&mut self, outcome: &Outcome, by_kind: bool) {
        let (instance, mut pools) = (&outcome.instance, IndexMap::<_, Pool>::new());
        let mut first = 0;
        for (index, kind) in instance.kinds.iter().enumerate() {
            let pool = pools.entry((kind.seats(), by_kind.then_some(index))).or_default();
            let copies = (first..first + kind.copies() as usize).map(ResourceId::new);
            pool.copies.extend(copies.filter(|&copy| outcome.allocation.project_of(copy).is_none()));
            pool.fixed = kind.count.filter(|_| by_kind).map(|count| i64::from(count) - pool.copies.len() as i64);
            first += kind.copies() as usize;
        }
        let slots = |project: ProjectId| {
            instance.terms[project].max_resources.map(|most| i64::from(most - outcome.allocation.resources(project)))
        };
        for ((offers, _), mut pool) in pools {
            for &(project, seats) in offers {
                let site = &mut self.sites[project];
                let (need, supply) = ((site.most - site.seats).max(0), pool.copies.len() as i64);
                let seats = i64::from(seats).min(need.max(1));
                let most = ((need + seats - 1) / seats).min(supply).min(slots(project).unwrap_or(supply));
                if most > 0 {
                    site.edges.push(self.edges.len());
                    pool.edges.push(self.edges.len());
                    pool.is_lumpy |= seats > 1;
                    self.edges.push(Edge { project: project.index(), pool: self.pools.len(), seats, most });
                }
            }
            self.pools.push(pool);
        }
        for (site, project) in self.sites.iter_mut().zip(instance.projects.ids()) {
            let edges = || site.edges.iter().map(|&edge| &self.edges[edge]);
            let (copies, largest) = (edges().map(|edge| edge.most).sum(), edges().map(|edge| edge.seats).max());
            let (added, slots) =
                (edges().map(|edge| edge.most * edge.seats).sum::<i64>(), slots(project).unwrap_or(copies));
            site.most = site.most.min(site.seats + added.min(slots * largest.unwrap_or(0)));
            // Where every resource seats one, the limit on students says it all.
            site.slots = (slots < copies && largest > Some(1)).then_some(slots);
            edges().for_each(|edge| self.pools[edge.pool].is_lumpy |= site.slots.is_some());
        }
    }

    pub fn is_lumpy(&self, edge: usize) -> bool {
        self.pools[self.edges[edge].pool].is_lumpy
    }

    /// Whether one minimum-cost flow decides it all.
    pub fn is_flow(&self) -> bool {
        self.teams.is_empty()
            && self.sites.iter().all(|site| site.least == 0)
            && self.pools.iter().all(|pool| !pool.is_lumpy)
    }

    pub fn head_counts(&self, choices: &[usize]) -> Vec<i64> {
        let mut counts: Vec<i64> = self.sites.iter().map(|site| site.load).collect();
        choices.iter().flat_map(|&bid| &self.bids[bid].heads).for_each(|&(project, heads)| counts[project] += heads);
        counts
    }

    /// The students whom each quota counts, given these bids.
    pub fn quota_counts(&self, bids: impl Iterator<Item = usize>) -> Vec<i64> {
        let mut counts = Vec::from_iter(self.quotas.iter().map(|quota| quota.present));
        let counted = bids.take_while(|_| !self.quotas.is_empty()).flat_map(|bid| &self.bids[bid].quotas);
        counted.for_each(|&(quota, heads)| counts[quota] += heads);
        counts
    }

    /// Whether the head counts keep the minimums, and the limits that are part of the problem.
    pub fn admits(&self, solution: &Solution) -> bool {
        let counts = self.head_counts(&solution.choices);
        let fits =
            |(&count, site): (&i64, &Site)| (site.least..=site.most).contains(&count) || count == 0 && !site.must_run;
        let load = |pool: &Pool| pool.edges.iter().map(|&edge| counts[self.edges[edge].project]).sum::<i64>();
        let quotas = self.quota_counts(solution.choices.iter().copied());
        counts.iter().zip(&self.sites).all(fits)
            && quotas.iter().zip(&self.quotas).all(|(count, quota)| (quota.least..=quota.most).contains(count))
            && self.clubs.iter().all(|club| club.excess(|project| counts[project] > 0) == 0)
            && self.pools.iter().all(|pool| pool.least == 0 || load(pool) >= pool.least)
    }

    /// The solution that a later outcome stands for. Its fixed and hinted resources must seat its students.
    pub fn solution_of(&self, outcome: &Outcome) -> Option<Solution> {
        let choice = |(applicant, bids): (&Applicant, &Range<usize>)| {
            let place = |bid: usize, member| self.bids[bid].prospect.and_then(|prospect| prospect.place_of(member));
            bids.clone().find(|&bid| applicant.members().all(|member| place(bid, member) == outcome.project_of(member)))
        };
        let mut copies = vec![0; self.edges.len()];
        for pool in &self.pools {
            for project in pool.copies.iter().filter_map(|&copy| outcome.allocation.project_of(copy)) {
                if let Ok(at) = pool.edges.binary_search_by_key(&project.index(), |&edge| self.edges[edge].project) {
                    copies[pool.edges[at]] = (copies[pool.edges[at]] + 1).min(self.edges[pool.edges[at]].most);
                }
            }
        }
        Some(Solution {
            choices: self.applicants.iter().zip(&self.bids_of).map(choice).collect::<Option<_>>()?,
            copies,
        })
    }

    /// Each student's place, in the order of the queue.
    pub fn places(&self, solution: &Solution) -> Vec<Option<ProjectId>> {
        let places = |(applicant, &bid): (&Applicant<'a>, &usize)| {
            let prospect = self.bids[bid].prospect;
            applicant.members().map(move |member| prospect?.place_of(member))
        };
        self.applicants.iter().zip(&solution.choices).flat_map(places).collect()
    }

    /// Leaves the solution's placements with the allocation, so that seating it takes no search.
    pub fn leave_hints(&self, solution: &Solution, allocation: &mut Allocation) {
        for pool in &self.pools {
            let repeated =
                |&edge: &usize| std::iter::repeat_n(self.edges[edge].project, solution.copies[edge] as usize);
            let mut places = pool.edges.iter().flat_map(repeated).map(ProjectId::new);
            pool.copies.iter().for_each(|&copy| allocation.set_hint(copy, places.next()));
        }
    }
}
