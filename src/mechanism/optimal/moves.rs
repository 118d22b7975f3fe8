//! Small random changes to a layout, for local search.

use super::domain::Domain;
use super::problem::Problem;
use super::transport::{Decision, Transport};
use crate::generate::Random;

pub struct Moves<'m> {
    problem: &'m Problem<'m>,
    domain: &'m Domain,
    lumpy: Vec<usize>,
    optional: Vec<usize>,
    pub random: Random,
}

impl<'m> Moves<'m> {
    pub fn new(problem: &'m Problem, domain: &'m Domain, key: &str) -> Self {
        let lumpy = (0..problem.edges.len()).filter(|&edge| problem.is_lumpy(edge)).collect();
        let optional = (0..problem.sites.len()).filter(|&project| domain.open[project].is_none()).collect();
        Self { problem, domain, lumpy, optional, random: Random::new(key) }
    }

    /// About how many decisions there are.
    pub fn breadth(&self) -> usize {
        self.lumpy.len() + self.optional.len() + self.problem.teams.len()
    }

    fn any(&mut self, all: &[usize]) -> Option<usize> {
        (!all.is_empty()).then(|| all[self.random.below(all.len())])
    }

    /// One more copy along the edge: an idle one, or another project's, perhaps in exchange for one of another pool.
    fn shift_copy(&mut self, edge: usize, now: &Transport) -> Option<Vec<Decision>> {
        let (problem, copies) = (self.problem, &now.layout.copies);
        let (own, held) = (&problem.edges[edge], |edges: &[usize]| edges.iter().map(|&edge| copies[edge]).sum::<i64>());
        let (pool, site) = (&problem.pools[own.pool], &problem.sites[own.project]);
        let used =
            |edges: &[usize]| Vec::from_iter(edges.iter().copied().filter(|&other| other != edge && copies[other] > 0));
        (copies[edge] < own.most).then_some(())?;
        let (mut changes, is_full) = (vec![(edge, 1)], site.slots.is_some_and(|slots| held(&site.edges) >= slots));
        let source =
            if held(&pool.edges) < pool.copies.len() as i64 { None } else { Some(self.any(&used(&pool.edges))?) };
        changes.extend(source.map(|source| (source, -1)));
        if is_full || site.edges.len() > 1 && self.random.chance(0.5) {
            let given = self.any(&used(&site.edges))?;
            let others = &problem.pools[problem.edges[given].pool].edges;
            let is_back = |&&back: &&usize| {
                source.is_some_and(|source| problem.edges[source].project == problem.edges[back].project)
            };
            changes.push((given, -1));
            changes.extend(
                others
                    .iter()
                    .find(is_back)
                    .filter(|&&back| copies[back] < problem.edges[back].most)
                    .map(|&back| (back, 1)),
            );
        }
        let mut decisions = vec![];
        for (edge, change) in changes {
            let project = problem.edges[edge].project;
            decisions.push(Decision::Copies(edge, copies[edge] + change));
            // A project's first copy may open it, and its last may close it.
            if self.domain.open[project].is_none() && now.open[project] != (change > 0) && self.random.chance(0.5) {
                decisions.push(Decision::Open(project, change > 0));
            }
        }
        Some(decisions)
    }

    /// Opens or closes the project, and does the opposite to one of its full club, or perhaps to one with an applicant in common.
    fn toggle(&mut self, project: usize, now: &Transport) -> Option<Vec<Decision>> {
        let (problem, mut decisions) = (self.problem, vec![Decision::Open(project, !now.open[project])]);
        (now.team_load(project) == 0).then_some(())?;
        let clubs = problem.sites[project].clubs.iter().map(|&club| &problem.clubs[club]);
        for club in
            clubs.filter(|club| !now.open[project] && club.excess(|other| now.open[other] || other == project) > 0)
        {
            let may_close = |&other: &usize| now.open[other] && self.domain.open[other].is_none();
            let others: Vec<_> = club.projects.iter().copied().filter(may_close).collect();
            decisions.push(Decision::Open(self.any(&others)?, false));
        }
        if decisions.len() == 1 && self.random.chance(0.6) {
            let bids = &problem.bids_of[problem.bids[self.any(&problem.sites[project].bids)?].applicant];
            let other = problem.bids[bids.start + self.random.below(bids.len())].heads.first()?.0;
            (self.domain.open[other].is_none() && now.open[other] != now.open[project]).then_some(())?;
            decisions.push(Decision::Open(other, now.open[project]));
        }
        Some(decisions)
    }

    /// A bid other than the team's own, the better ones more often.
    fn other_bid(&mut self, team: usize, now: &Transport) -> Option<usize> {
        let bids = &self.problem.bids_of[team];
        let bid = bids.start + self.random.below(bids.len()).min(self.random.below(bids.len()));
        Some(bid).filter(|&bid| self.domain.bids[bid] && bid != now.layout.choices[team])
    }

    /// Another bid for the team, which may drive a second team to another in turn.
    fn move_team(&mut self, team: usize, now: &Transport) -> Option<Vec<Decision>> {
        let (problem, mut bids) = (self.problem, vec![self.other_bid(team, now)?]);
        if let Some(&(project, heads)) = problem.bids[bids[0]].heads.first()
            && now.team_load(project) + heads > problem.sites[project].most
        {
            let is_there =
                |&bid: &usize| problem.bids[bid].size() > 1 && now.layout.choices[problem.bids[bid].applicant] == bid;
            let there: Vec<_> = problem.sites[project].bids.iter().copied().filter(is_there).collect();
            let rival = Some(problem.bids[self.any(&there)?].applicant).filter(|&rival| rival != team)?;
            bids.push(self.other_bid(rival, now)?);
        }
        let mut decisions: Vec<_> = bids.iter().map(|&bid| Decision::Bid(bid)).collect();
        let left = bids.iter().flat_map(|&bid| &problem.bids[now.layout.choices[problem.bids[bid].applicant]].heads);
        for &(project, _) in left.filter(|head| self.domain.open[head.0].is_none() && now.team_load(head.0) == head.1) {
            decisions.extend(self.random.chance(0.5).then_some(Decision::Open(project, false)));
        }
        let entered =
            bids.iter().flat_map(|&bid| &problem.bids[bid].heads).filter(|head| self.domain.open[head.0].is_none());
        Some(decisions.into_iter().chain(entered.map(|head| Decision::Open(head.0, true))).collect())
    }

    /// Nothing if the change that was drawn is not possible.
    pub fn draw(&mut self, now: &Transport) -> Option<Vec<Decision>> {
        let pick = self.random.below(self.breadth());
        match (pick.checked_sub(self.lumpy.len()), pick.checked_sub(self.lumpy.len() + self.optional.len())) {
            (None, _) => self.shift_copy(self.lumpy[pick], now),
            (Some(index), None) => self.toggle(self.optional[index], now),
            (_, Some(index)) => self.move_team(self.problem.teams[index], now),
        }
    }
}
