//! The best places for a given layout, as a flow: students → projects → seats and resources that seat one → the sink.

use super::cycles::Cycles;
use super::flow::Flow;
use super::goals::Score;
use super::problem::{Bid, Problem, Solution};
use crate::context::Context;
use crate::error::Result;
use std::ops::Range;

const SINK: usize = 0;
const UNLIMITED: i64 = 1 << 21;

/// A decision that no flow can make. All of them together are a *layout*.
#[derive(Clone, Copy, PartialEq)]
pub enum Decision {
    /// So many copies along a lumpy edge.
    Copies(usize, i64),
    /// Whether a project with a minimum runs.
    Open(usize, bool),
    /// The bid that a team gets.
    Bid(usize),
}

#[derive(Clone)]
struct SiteArcs {
    /// Brings those whom the flow does not place.
    load: usize,
    /// Its head count: one arc, or one for each student if squares count.
    heads: Range<usize>,
    seats: usize,
}

/// The students whom a quota counts pass through a node of its own.
#[derive(Clone)]
struct Gate {
    node: usize,
    /// Send those whom the flow does not place through it, and take them off again, as the project's load has them.
    placed: [usize; 2],
}

#[derive(Clone)]
pub struct Transport<'p> {
    problem: &'p Problem<'p>,
    pub flow: Flow,
    bids: Vec<Option<usize>>,
    sites: Vec<SiteArcs>,
    gates: Vec<Gate>,
    edges: Vec<Option<usize>>,
    loads: Vec<Range<usize>>,
    /// These take a surplus away or make a shortfall up, at a cost above any gain.
    relief: Vec<usize>,
    /// That cost, which a club also pays for each project too many.
    penalty: i64,
    /// Of its choices only teams' count, and of its copies only the lumpy.
    pub layout: Solution,
    pub open: Vec<bool>,
    points: Vec<i64>,
    /// The score if the flow cost nothing.
    base: i64,
}

/// One arc of this capacity, or as many of 1.
fn parallel(flow: &mut Flow, from: usize, to: usize, capacity: i64, is_split: bool) -> Range<usize> {
    let (first, (count, each)) = (flow.arcs.len(), if is_split { (capacity, 1) } else { (1, capacity) });
    (0..count).for_each(|_| _ = flow.arc(from, to, each));
    first..flow.arcs.len()
}

impl<'p> Transport<'p> {
    /// Teams stay as they are, and no lumpy copy is placed. `scores` are all that it will be given.
    pub fn new<'s>(problem: &'p Problem<'p>, scores: impl Iterator<Item = &'s Score> + Clone) -> Self {
        let (crowding, loading) =
            (scores.clone().any(|own| own.crowding > 0), scores.clone().any(|own| own.loading > 0));
        let (mut flow, most_relief) = (Flow::default(), if problem.is_flow() { 0 } else { UNLIMITED });
        flow.node();
        let doors: Vec<_> = problem.sites.iter().map(|_| (flow.node(), flow.node())).collect();
        let (mut sites, mut relief) = (vec![], vec![]);
        for (site, &(entry, exit)) in problem.sites.iter().zip(&doors) {
            let (heads, load) = (parallel(&mut flow, entry, exit, site.most, crowding), flow.arc(SINK, entry, 0));
            flow.set_bounds(load, site.load, site.load);
            relief.extend([flow.arc(entry, SINK, most_relief), flow.arc(SINK, entry, most_relief)]);
            // No decision can close such a project, whatever seats the layout leaves it.
            relief.extend(site.must_run.then(|| flow.arc(exit, SINK, most_relief)));
            sites.push(SiteArcs { load, heads, seats: flow.arc(exit, SINK, site.seats) });
        }
        let (mut edges, mut loads) = (vec![None; problem.edges.len()], vec![]);
        for pool in &problem.pools {
            let (node, supply) = (flow.node(), if pool.is_lumpy { 0 } else { pool.copies.len() as i64 });
            let arcs = parallel(&mut flow, node, SINK, supply, loading && pool.fixed.is_some());
            for (arc, before) in arcs.clone().zip(0..).filter(|_| pool.least > 0) {
                flow.set_bounds(arc, (pool.least - before).clamp(0, flow.arcs[arc].upper), flow.arcs[arc].upper);
            }
            relief.extend((pool.least > 0).then(|| flow.arc(SINK, node, most_relief)));
            loads.push(arcs);
            for &edge in pool.edges.iter().filter(|_| !pool.is_lumpy) {
                edges[edge] = Some(flow.arc(doors[problem.edges[edge].project].1, node, problem.edges[edge].most));
            }
        }
        let mut gates = vec![];
        for quota in &problem.quotas {
            let (node, entry) = (flow.node(), doors[quota.project].0);
            let (through, placed) =
                (flow.arc(node, entry, quota.most), [flow.arc(SINK, node, 0), flow.arc(entry, SINK, 0)]);
            flow.set_bounds(through, quota.least, quota.most);
            placed.iter().for_each(|&arc| flow.set_bounds(arc, quota.present, quota.present));
            relief.extend([flow.arc(node, entry, most_relief), flow.arc(entry, node, most_relief)]);
            gates.push(Gate { node, placed });
        }
        let mut bids = vec![None; problem.bids.len()];
        for (_, own) in problem.bids_of.iter().enumerate().filter(|own| problem.teams.binary_search(&own.0).is_err()) {
            let node = flow.node();
            flow.demand(node, SINK);
            for bid in own.clone() {
                let Bid { heads, quotas, .. } = &problem.bids[bid];
                let door = heads.first().map_or(SINK, |head| doors[head.0].0);
                bids[bid] = Some(flow.arc(node, quotas.first().map_or(door, |quota| gates[quota.0].node), 1));
            }
        }
        let choices = problem.bids_of.iter().map(|own| own.end - 1).collect();
        let layout = Solution { choices, copies: vec![0; problem.edges.len()] };
        let (open, points) = (vec![true; sites.len()], vec![0; bids.len()]);
        let mut transport =
            Self { problem, flow, bids, sites, gates, edges, loads, relief, penalty: 0, layout, open, points, base: 0 };
        problem.teams.iter().for_each(|&team| transport.add_team(transport.layout.choices[team], 1));
        for project in (0..problem.sites.len()).filter(|&project| problem.sites[project].least > 0) {
            transport.decide(Decision::Open(project, problem.sites[project].must_run));
        }
        transport
    }

    pub fn set_score(&mut self, score: &Score) {
        let (problem, mut costs) = (self.problem, vec![0; self.flow.arcs.len()]);
        (self.base, self.points) = (0, score.points.clone());
        for (bids, &chosen) in problem.bids_of.iter().zip(&self.layout.choices) {
            let best = score.points[bids.clone()].iter().copied().max().unwrap_or(0);
            self.base += if self.bids[chosen].is_some() { best } else { score.points[chosen] };
            bids.clone()
                .filter_map(|bid| Some((self.bids[bid]?, bid)))
                .for_each(|(arc, bid)| costs[arc] = best - score.points[bid]);
        }
        self.penalty = if problem.is_flow() { 0 } else { score.range(problem).min(1 << 41) as i64 + 1 };
        self.relief.iter().for_each(|&arc| costs[arc] = self.penalty);
        self.base -= self.fine(0..problem.clubs.len());
        for site in &self.sites {
            site.heads.clone().zip(0..).for_each(|(arc, before)| costs[arc] = score.crowding * (2 * before + 1));
        }
        for (arcs, fixed) in self.loads.iter().zip(&problem.pools).filter_map(|(arcs, pool)| Some((arcs, pool.fixed?)))
        {
            arcs.clone().zip(fixed..).for_each(|(arc, before)| costs[arc] = score.loading * (2 * before + 1));
            self.base -= score.loading * fixed * fixed;
        }
        self.flow.set_costs(&costs);
    }

    /// What these clubs pay.
    fn fine(&self, clubs: impl Iterator<Item = usize>) -> i64 {
        self.penalty
            * clubs.map(|club| self.problem.clubs[club].excess(|project| self.open[project])).sum::<usize>() as i64
    }

    fn add_team(&mut self, bid: usize, times: i64) {
        self.base += times * self.points[bid];
        for &(project, heads) in &self.problem.bids[bid].heads {
            let load = self.team_load(project) + times * heads;
            self.flow.set_bounds(self.sites[project].load, load, load);
        }
        for &(quota, heads) in &self.problem.bids[bid].quotas {
            for arc in self.gates[quota].placed {
                let count = self.flow.arcs[arc].lower + times * heads;
                self.flow.set_bounds(arc, count, count);
            }
        }
    }

    /// The students at the project whom the flow does not place.
    pub fn team_load(&self, project: usize) -> i64 {
        self.flow.arcs[self.sites[project].load].lower
    }

    /// Gives the decision that takes it back.
    pub fn decide(&mut self, decision: Decision) -> Decision {
        match decision {
            Decision::Copies(edge, copies) => {
                let (old, own) = (std::mem::replace(&mut self.layout.copies[edge], copies), &self.problem.edges[edge]);
                let arc = self.sites[own.project].seats;
                self.flow.set_bounds(arc, 0, self.flow.arcs[arc].upper + (copies - old) * own.seats);
                Decision::Copies(edge, old)
            }
            Decision::Open(project, is_open) => {
                let (site, arcs) = (&self.problem.sites[project], self.sites[project].heads.clone());
                let each = if arcs.len() == 1 { site.most } else { 1 };
                for (arc, before) in arcs.zip(0..) {
                    let upper = each * i64::from(is_open);
                    self.flow.set_bounds(arc, (site.least - before).clamp(0, upper), upper);
                }
                self.base += self.fine(site.clubs.iter().copied());
                let was_open = std::mem::replace(&mut self.open[project], is_open);
                self.base -= self.fine(site.clubs.iter().copied());
                Decision::Open(project, was_open)
            }
            Decision::Bid(bid) => {
                let old = std::mem::replace(&mut self.layout.choices[self.problem.bids[bid].applicant], bid);
                if old != bid {
                    self.add_team(old, -1);
                    self.add_team(bid, 1);
                }
                Decision::Bid(old)
            }
        }
    }

    /// The layout of a solution.
    pub fn decisions(&self, solution: &Solution) -> Vec<Decision> {
        let problem = self.problem;
        let copies = (0..problem.edges.len()).filter(|&edge| problem.is_lumpy(edge));
        let counts = problem.head_counts(&solution.choices).into_iter().enumerate();
        let open = counts
            .filter(|own| problem.sites[own.0].least > 0)
            .map(|(project, count)| Decision::Open(project, count > 0));
        let bids = problem.teams.iter().map(|&team| Decision::Bid(solution.choices[team]));
        copies.map(|edge| Decision::Copies(edge, solution.copies[edge])).chain(open).chain(bids).collect()
    }

    /// Says whether the flow may use a single student's bid. It fails if a goal before has made her keep it.
    pub fn allow(&mut self, bid: usize, is_allowed: bool) -> bool {
        let Some(arc) = self.bids[bid] else { return true };
        let is_possible = is_allowed || self.flow.arcs[arc].lower == 0;
        self.flow.set_bounds(arc, 0, is_allowed.into());
        is_possible
    }

    /// Finds the best flow, whether or not it needs relief.
    pub fn solve(&mut self, context: &Context) -> Result<bool> {
        self.flow.solve(i64::MAX, context)
    }

    /// The score, less the cost of any relief.
    pub fn value(&self) -> i64 {
        self.base - self.flow.cost
    }

    /// Makes the decisions and keeps them, provided that they score at least this. The flow must be solved.
    pub fn attempt(&mut self, decisions: &[Decision], least: i64, context: &Context) -> Result<bool> {
        let base = self.base;
        self.flow.begin();
        self.flow.work += 10 + decisions.len() as u64;
        let back: Vec<_> = decisions.iter().map(|&decision| self.decide(decision)).collect();
        let is_kept = self.flow.solve(self.base.saturating_sub(least), context)?;
        self.flow.end(is_kept);
        for &decision in back.iter().rev().filter(|_| !is_kept) {
            match decision {
                Decision::Copies(edge, copies) => self.layout.copies[edge] = copies,
                Decision::Open(project, is_open) => self.open[project] = is_open,
                Decision::Bid(bid) => self.layout.choices[self.problem.bids[bid].applicant] = bid,
            }
        }
        self.base = if is_kept { self.base } else { base };
        Ok(is_kept)
    }

    pub fn choice(&self, applicant: usize) -> usize {
        let is_used = |&bid: &usize| self.bids[bid].is_some_and(|arc| self.flow.arcs[arc].flow > 0);
        self.problem.bids_of[applicant].clone().find(is_used).unwrap_or(self.layout.choices[applicant])
    }

    /// Nothing if the flow needs relief, or has not been solved.
    pub fn solution(&self) -> Option<Solution> {
        let copies = |(arc, &lumpy): (&Option<usize>, &i64)| arc.map_or(lumpy, |arc| self.flow.arcs[arc].flow);
        let is_sound = self.flow.is_balanced() && self.relief.iter().all(|&arc| self.flow.arcs[arc].flow == 0);
        is_sound.then(|| Solution {
            choices: (0..self.problem.applicants.len()).map(|applicant| self.choice(applicant)).collect(),
            copies: self.edges.iter().zip(&self.layout.copies).map(copies).collect(),
        })
    }

    /// From here on only flows as good as this one remain. It must need no relief.
    pub fn keep_optima(&mut self) {
        self.flow.keep_optima();
        self.relief.iter().for_each(|&arc| self.flow.hold(arc));
    }

    /// Of the flows that remain, takes the one that is best for each student in turn.
    pub fn break_ties(&mut self, context: &Context) -> Result<()> {
        let mut cycles = Cycles::new(&self.flow);
        for (index, bids) in self.problem.bids_of.iter().enumerate() {
            if index % 256 == 0 {
                context.require_time()?;
            }
            let mut is_settled = false;
            for arc in bids.clone().filter_map(|bid| self.bids[bid]) {
                is_settled = is_settled || self.flow.arcs[arc].flow > 0 || cycles.raise(&mut self.flow, arc);
                self.flow.hold(arc);
            }
        }
        Ok(())
    }
}
