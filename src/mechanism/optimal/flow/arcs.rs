//! The network of a problem: students → groups → projects → resources that seat one → regions → the sink.

use super::network::Network;
use crate::mechanism::optimal::problem::{Interval, Pool, Problem, Project, Quota, Scope, Score};
use std::ops::Range;

const SINK: usize = 0;
/// The capacity of an artificial arc, which is above the number of students in any market.
const UNLIMITED: i64 = 1 << 21;

/// What each arc stands for.
#[derive(Clone, Default)]
pub struct Arcs {
    /// By option. The options of teams have none.
    pub options: Vec<Option<usize>>,
    pub projects: Vec<ProjectArcs>,
    /// By quota. Side constraints have none.
    pub quotas: Vec<Option<usize>>,
    /// By edge. The edges of indivisible pools have none.
    pub edges: Vec<Option<usize>>,
    /// Each pool's load: one arc, or one for each copy if its square counts.
    pub loads: Vec<Range<usize>>,
    /// These take a surplus away or make a shortfall up, so that every design has a flow. Each costs a penalty.
    pub artificial: Vec<usize>,
}

#[derive(Clone)]
pub struct ProjectArcs {
    /// Brings the students whom the flow does not place.
    pub fixed: usize,
    /// Its head count: one arc, or one for each student if its square counts.
    pub head_count: Range<usize>,
    /// Its own seats, and those of fixed and indivisible resources.
    pub seats: usize,
}

/// A project is split in two nodes, so that the arcs between them can bound its head count.
#[derive(Clone, Copy)]
struct ProjectNodes {
    entry: usize,
    exit: usize,
}

struct Builder<'b> {
    problem: &'b Problem<'b>,
    network: Network,
    arcs: Arcs,
    project_nodes: Vec<ProjectNodes>,
    quota_nodes: Vec<usize>,
    artificial_capacity: i64,
}

/// `scores` are all that the network will be given.
pub fn build(problem: &Problem, scores: &[&Score]) -> (Network, Arcs) {
    let mut network = Network::default();
    network.add_node();
    let nodes = |_| ProjectNodes { entry: network.add_node(), exit: network.add_node() };
    let project_nodes = problem.projects.iter().map(nodes).collect();
    let quota_nodes = problem.quotas.iter().map(|_| network.add_node()).collect();
    let arcs =
        Arcs { options: vec![None; problem.options.len()], edges: vec![None; problem.edges.len()], ..Arcs::default() };
    let artificial_capacity = if problem.is_flow() { 0 } else { UNLIMITED };
    let mut builder = Builder { problem, network, arcs, project_nodes, quota_nodes, artificial_capacity };
    let squares_head_counts = scores.iter().any(|score| score.head_count_weight > 0);
    let squares_loads = scores.iter().any(|score| score.load_weight > 0);
    for (index, project) in problem.projects.iter().enumerate() {
        builder.add_project(project, builder.project_nodes[index], squares_head_counts);
    }
    for pool in &problem.pools {
        builder.add_pool(pool, squares_loads && pool.fixed_load.is_some());
    }
    for (index, quota) in problem.quotas.iter().enumerate() {
        builder.add_quota(quota, builder.quota_nodes[index]);
    }
    for applicant in (0..problem.applicants.len()).filter(|&applicant| !problem.is_team(applicant)) {
        builder.add_student(applicant);
    }
    (builder.network, builder.arcs)
}

impl Builder<'_> {
    /// One arc of this capacity, or as many arcs of capacity 1, whose rising costs then make up a square.
    fn add_parallel(&mut self, from: usize, to: usize, capacity: i64, is_squared: bool) -> Range<usize> {
        let first = self.network.arcs.len();
        if is_squared {
            for _ in 0..capacity {
                self.network.add_arc(from, to, 1);
            }
        } else {
            self.network.add_arc(from, to, capacity);
        }
        first..self.network.arcs.len()
    }

    fn add_bounded(&mut self, from: usize, to: usize, lower: i64, upper: i64) -> usize {
        let arc = self.network.add_arc(from, to, 0);
        self.network.set_bounds(arc, lower, upper);
        arc
    }

    fn add_artificial(&mut self, from: usize, to: usize) {
        self.arcs.artificial.push(self.network.add_arc(from, to, self.artificial_capacity));
    }

    /// Where the students of a project go once they have a seat.
    fn region_node(&self, project: &Project) -> usize {
        project.region.map_or(SINK, |quota| self.quota_nodes[quota])
    }

    fn add_project(&mut self, project: &Project, ProjectNodes { entry, exit }: ProjectNodes, is_squared: bool) {
        let head_count = self.add_parallel(entry, exit, project.max_students, is_squared);
        let fixed = self.add_bounded(SINK, entry, project.present, project.present);
        self.add_artificial(entry, SINK);
        self.add_artificial(SINK, entry);
        // No decision can close such a project, whatever seats the design leaves it.
        if project.must_run {
            self.add_artificial(exit, SINK);
        }
        let seats = self.network.add_arc(exit, self.region_node(project), project.seats);
        self.arcs.projects.push(ProjectArcs { fixed, head_count, seats });
    }

    fn add_pool(&mut self, pool: &Pool, is_squared: bool) {
        let node = self.network.add_node();
        let first_project = pool.edges.first().map(|&edge| &self.problem.projects[self.problem.edges[edge].project]);
        let region = first_project.map_or(SINK, |project| self.region_node(project));
        let load = self.add_parallel(node, region, if pool.is_indivisible { 0 } else { pool.supply() }, is_squared);
        if pool.min_load > 0 {
            for (arc, before) in load.clone().zip(0..) {
                let upper = self.network.arcs[arc].upper;
                self.network.set_bounds(arc, (pool.min_load - before).clamp(0, upper), upper);
            }
            self.add_artificial(region, node);
        }
        self.arcs.loads.push(load);
        if !pool.is_indivisible {
            for &index in &pool.edges {
                let edge = &self.problem.edges[index];
                let exit = self.project_nodes[edge.project].exit;
                self.arcs.edges[index] = Some(self.network.add_arc(exit, node, edge.max_copies));
            }
        }
    }

    fn add_quota(&mut self, quota: &Quota, node: usize) {
        // Students without a turn pass through a region, since they join the flow at their project, but through no group.
        let (Interval { lower, upper }, present) = (quota.range, quota.tally.present);
        let (root, lower, upper) = match quota.scope {
            Scope::Group { project } => (self.project_nodes[project].entry, lower - present, upper - present),
            Scope::Region { .. } => (SINK, lower, upper),
            Scope::Student { applicants } => (SINK, applicants - upper, applicants - lower),
            Scope::Side => return self.arcs.quotas.push(None),
        };
        let parent = quota.parent.map_or(root, |parent| self.quota_nodes[parent]);
        let arc = self.add_bounded(node, parent, lower, upper);
        self.add_artificial(node, parent);
        self.add_artificial(parent, node);
        self.arcs.quotas.push(Some(arc));
    }

    fn add_student(&mut self, applicant: usize) {
        let node = self.network.add_node();
        self.network.add_demand(node, SINK);
        for index in self.problem.options_of[applicant].clone() {
            let option = &self.problem.options[index];
            let target = match (option.group, option.demands.first()) {
                (Some(group), _) => self.quota_nodes[group],
                (None, Some(demand)) => self.project_nodes[demand.project].entry,
                (None, None) => SINK,
            };
            self.arcs.options[index] = Some(self.network.add_arc(node, target, 1));
        }
    }
}
