//! The neighbourhood of a design: small random changes, for annealing.
//!
//! Each function gives nothing if the move that it drew is not possible.

use crate::generate::Random;
use crate::mechanism::optimal::flow::{Decision, Design, Transport};
use crate::mechanism::optimal::problem::{Domain, Problem, Score, copies_along};

/// How often a project that gets a copy gives one of another pool back.
const EXCHANGE_CHANCE: f64 = 0.5;
/// How often a project opens with a copy that it gets, or closes with a copy or a team that it loses.
const FOLLOW_CHANCE: f64 = 0.5;
/// How often opening or closing a project does the opposite to another.
const SWAP_CHANCE: f64 = 0.6;
/// How often a move takes a copy away, if the score counts what copies cost.
const RELEASE_CHANCE: f64 = 0.3;
/// Where a new copy would cost money, how often one of the same pool is moved instead.
const TRANSFER_CHANCE: f64 = 0.4;
/// A move draws at most this many copies to give up for the budget.
const MAX_SAVINGS: usize = 8;

pub struct Moves<'m> {
    problem: &'m Problem<'m>,
    domain: &'m Domain,
    counts_cost: bool,
    indivisible_edges: Vec<usize>,
    optional_projects: Vec<usize>,
    pub random: Random,
}

impl<'m> Moves<'m> {
    pub fn new(problem: &'m Problem, score: &Score, domain: &'m Domain) -> Self {
        Self {
            problem,
            domain,
            counts_cost: score.cost_weight > 0,
            indivisible_edges: problem.indivisible_edges().collect(),
            optional_projects: (0..problem.projects.len()).filter(|&project| domain.open[project].is_none()).collect(),
            random: Random::new("optimal"),
        }
    }

    /// The number of edges, projects and teams that a move can change.
    pub fn variables(&self) -> usize {
        self.indivisible_edges.len() + self.optional_projects.len() + self.problem.teams.len()
    }

    pub fn draw(&mut self, transport: &Transport) -> Option<Vec<Decision>> {
        let mut index = self.random.below(self.variables());
        if let Some(&edge) = self.indivisible_edges.get(index) {
            if self.counts_cost && self.random.chance(RELEASE_CHANCE) {
                let copies = transport.design.copies[edge] - 1;
                return (copies >= 0).then(|| vec![Decision::Copies { edge, copies }]);
            }
            return self.add_copy(edge, transport);
        }
        index -= self.indivisible_edges.len();
        if let Some(&project) = self.optional_projects.get(index) {
            return self.toggle(project, transport);
        }
        self.move_team(self.problem.teams[index - self.optional_projects.len()], transport)
    }

    fn any(&mut self, all: &[usize]) -> Option<usize> {
        (!all.is_empty()).then(|| all[self.random.below(all.len())])
    }

    fn is_optional(&self, project: usize) -> bool {
        self.domain.open[project].is_none()
    }

    /// One more copy along the edge: an idle one, or another project's, perhaps in exchange for one of another pool.
    fn add_copy(&mut self, edge: usize, transport: &Transport) -> Option<Vec<Decision>> {
        let edges = &self.problem.edges;
        let copies = &transport.design.copies;
        let pool = &self.problem.pools[edges[edge].pool];
        let project = &self.problem.projects[edges[edge].project];
        if copies[edge] >= edges[edge].max_copies {
            return None;
        }
        let others_in_use =
            |all: &[usize]| Vec::from_iter(all.iter().copied().filter(|&other| other != edge && copies[other] > 0));
        let mut changes = vec![(edge, 1)];
        let mut donor = None;
        let is_paid = pool.cost > 0 && (self.counts_cost || self.problem.budget.is_some());
        if copies_along(&pool.edges, copies) >= pool.supply() || is_paid && self.random.chance(TRANSFER_CHANCE) {
            let source = self.any(&others_in_use(&pool.edges))?;
            changes.push((source, -1));
            donor = Some(edges[source].project);
        }
        let is_full = project.max_resources.is_some_and(|most| copies_along(&project.edges, copies) >= most);
        if is_full || project.edges.len() > 1 && self.random.chance(EXCHANGE_CHANCE) {
            let returned = self.any(&others_in_use(&project.edges))?;
            changes.push((returned, -1));
            let mut same_pool = self.problem.pools[edges[returned].pool].edges.iter().copied();
            let to_donor = same_pool.find(|&other| Some(edges[other].project) == donor);
            if let Some(to_donor) = to_donor.filter(|&other| copies[other] < edges[other].max_copies) {
                changes.push((to_donor, 1));
            }
        }
        self.keep_budget(&mut changes, &transport.design)?;
        let mut decisions = vec![];
        for (edge, change) in changes {
            decisions.push(Decision::Copies { edge, copies: copies[edge] + change });
            let project = edges[edge].project;
            let is_open = change > 0;
            if self.is_optional(project)
                && transport.design.open[project] != is_open
                && self.random.chance(FOLLOW_CHANCE)
            {
                decisions.push(Decision::Open { project, is_open });
            }
        }
        Some(decisions)
    }

    /// Adds changes that take copies away until the design keeps the budget.
    fn keep_budget(&mut self, changes: &mut Vec<(usize, i64)>, design: &Design) -> Option<()> {
        let problem = self.problem;
        let Some(budget) = problem.budget else { return Some(()) };
        let mut cost =
            design.cost + changes.iter().map(|&(edge, change)| change * problem.copy_cost(edge)).sum::<i64>();
        for _ in 0..MAX_SAVINGS {
            if cost <= budget {
                break;
            }
            let edge = self.indivisible_edges[self.random.below(self.indivisible_edges.len())];
            if design.copies[edge] > 0 && problem.copy_cost(edge) > 0 && changes.iter().all(|&(other, _)| other != edge)
            {
                changes.push((edge, -1));
                cost -= problem.copy_cost(edge);
            }
        }
        (cost <= budget).then_some(())
    }

    /// Opens or closes the project. It closes another in each open limit that this breaks, or else it may do the
    /// opposite to a project that has an applicant in common.
    fn toggle(&mut self, project: usize, transport: &Transport) -> Option<Vec<Decision>> {
        let problem = self.problem;
        let open = &transport.design.open;
        if transport.fixed_students(project) != 0 {
            return None;
        }
        let mut decisions = vec![Decision::Open { project, is_open: !open[project] }];
        for limit in problem.projects[project].open_limits.iter().map(|&limit| &problem.open_limits[limit]) {
            if !open[project] && limit.excess(|other| open[other] || other == project) > 0 {
                let may_close = |&other: &usize| open[other] && self.is_optional(other);
                let others = Vec::from_iter(limit.projects.iter().copied().filter(may_close));
                decisions.push(Decision::Open { project: self.any(&others)?, is_open: false });
            }
        }
        if decisions.len() == 1 && self.random.chance(SWAP_CHANCE) {
            let applicant = problem.options[self.any(&problem.projects[project].options)?].applicant;
            let options = &problem.options_of[applicant];
            let other = problem.options[options.start + self.random.below(options.len())].demands.first()?.project;
            if !self.is_optional(other) || open[other] == open[project] {
                return None;
            }
            decisions.push(Decision::Open { project: other, is_open: open[project] });
        }
        Some(decisions)
    }

    /// An option other than the one that the team has, the better ones more often.
    fn other_option(&mut self, team: usize, transport: &Transport) -> Option<usize> {
        let options = &self.problem.options_of[team];
        let option = options.start + self.random.below(options.len()).min(self.random.below(options.len()));
        (self.domain.allowed[option] && option != transport.design.chosen[team]).then_some(option)
    }

    /// Another option for the team, which may eject a second team to another of its own.
    fn move_team(&mut self, team: usize, transport: &Transport) -> Option<Vec<Decision>> {
        let problem = self.problem;
        let present_option = |option: usize| transport.design.chosen[problem.options[option].applicant];
        let mut taken = vec![self.other_option(team, transport)?];
        if let Some(demand) = problem.options[taken[0]].demands.first()
            && transport.fixed_students(demand.project) + demand.students
                > problem.projects[demand.project].max_students
        {
            let is_there = |&option: &usize| problem.options[option].size() > 1 && present_option(option) == option;
            let there = Vec::from_iter(problem.projects[demand.project].options.iter().copied().filter(is_there));
            let ejected = problem.options[self.any(&there)?].applicant;
            if ejected == team {
                return None;
            }
            taken.push(self.other_option(ejected, transport)?);
        }
        let mut decisions = Vec::from_iter(taken.iter().map(|&option| Decision::Team { option }));
        for left in taken.iter().flat_map(|&option| &problem.options[present_option(option)].demands) {
            let was_alone = transport.fixed_students(left.project) == left.students;
            if self.is_optional(left.project) && was_alone && self.random.chance(FOLLOW_CHANCE) {
                decisions.push(Decision::Open { project: left.project, is_open: false });
            }
        }
        for entered in taken.iter().flat_map(|&option| &problem.options[option].demands) {
            if self.is_optional(entered.project) {
                decisions.push(Decision::Open { project: entered.project, is_open: true });
            }
        }
        Some(decisions)
    }
}
