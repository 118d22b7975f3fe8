//! The transportation problem that a design leaves, kept solved while the design changes.

use super::arcs::{self, Arcs};
use super::cycles::Cycles;
use super::network::Network;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::problem::{Problem, Scope, Score, Solution};

/// A larger penalty could overflow when many artificial arcs carry flow.
const MAX_PENALTY: i128 = 1 << 41;
/// The work of one trial apart from its decisions and paths.
const TRIAL_WORK: u64 = 10;
/// The choice among optima looks at the clock once for so many applicants.
const APPLICANTS_PER_CHECK: usize = 256;

/// One decision of a design.
#[derive(Clone, Copy, PartialEq)]
pub enum Decision {
    /// The copies along an edge of an indivisible pool.
    Copies { edge: usize, copies: i64 },
    /// Whether a project with a minimum runs.
    Open { project: usize, is_open: bool },
    /// The option that a team gets.
    Team { option: usize },
}

/// All that a flow cannot decide.
#[derive(Clone)]
pub struct Design {
    /// By applicant. Only the entries of teams count.
    pub chosen: Vec<usize>,
    /// By edge. Only the entries of indivisible pools count.
    pub copies: Vec<i64>,
    pub open: Vec<bool>,
    /// What its copies cost.
    pub cost: i64,
}

impl Design {
    /// Gives the decision that takes it back.
    fn apply(&mut self, problem: &Problem, decision: Decision) -> Decision {
        use std::mem::replace;
        match decision {
            Decision::Copies { edge, copies } => {
                self.cost += (copies - self.copies[edge]) * problem.copy_cost(edge);
                Decision::Copies { edge, copies: replace(&mut self.copies[edge], copies) }
            }
            Decision::Open { project, is_open } => {
                Decision::Open { project, is_open: replace(&mut self.open[project], is_open) }
            }
            Decision::Team { option } => {
                Decision::Team { option: replace(&mut self.chosen[problem.options[option].applicant], option) }
            }
        }
    }
}

impl Decision {
    /// The design of a solution.
    pub fn all_of(problem: &Problem, solution: &Solution) -> Vec<Self> {
        let head_counts = problem.head_counts(&solution.chosen);
        let copies = problem.indivisible_edges().map(|edge| Self::Copies { edge, copies: solution.copies[edge] });
        let optional = (0..problem.projects.len()).filter(|&project| problem.projects[project].min_students > 0);
        let open = optional.map(|project| Self::Open { project, is_open: head_counts[project] > 0 });
        let teams = problem.teams.iter().map(|&team| Self::Team { option: solution.chosen[team] });
        copies.chain(open).chain(teams).collect()
    }
}

#[derive(Clone)]
pub struct Transport<'p> {
    problem: &'p Problem<'p>,
    network: Network,
    arcs: Arcs,
    pub design: Design,
    /// The cost of a unit on an artificial arc, and of each project too many in an open limit. It is above any gain.
    penalty: i64,
    score: Score,
    /// The score if the flow cost nothing.
    constant: i64,
}

impl<'p> Transport<'p> {
    /// Teams stay as they are, and no indivisible copy is placed. `scores` are all that it will be given.
    pub fn new(problem: &'p Problem<'p>, scores: &[&Score]) -> Self {
        let (network, arcs) = arcs::build(problem, scores);
        let design = Design {
            chosen: problem.staying(),
            copies: vec![0; problem.edges.len()],
            open: vec![true; problem.projects.len()],
            cost: 0,
        };
        let score = Score::zero(problem);
        let mut transport = Self { problem, network, arcs, design, penalty: 0, score, constant: 0 };
        for &team in &problem.teams {
            transport.add_team(transport.design.chosen[team], 1);
        }
        for (index, project) in problem.projects.iter().enumerate() {
            if project.min_students > 0 {
                transport.decide(Decision::Open { project: index, is_open: project.must_run });
            }
        }
        transport
    }

    pub fn work(&self) -> u64 {
        self.network.work
    }

    /// Once its work is above this, it finds no more solutions.
    pub fn limit_work(&mut self, most: u64) {
        self.network.max_work = Some(most);
    }

    pub fn set_score(&mut self, score: &Score) {
        let problem = self.problem;
        let mut costs = vec![0; self.network.arcs.len()];
        self.constant = 0;
        self.score.clone_from(score);
        for &team in &problem.teams {
            self.constant += score.points[self.design.chosen[team]];
        }
        for (arc, points) in self.arcs.options.iter().zip(&score.points) {
            if let Some(arc) = *arc {
                costs[arc] = -points;
            }
        }
        self.penalty = if problem.is_flow() { 0 } else { score.range(problem).min(MAX_PENALTY) as i64 + 1 };
        for &arc in &self.arcs.artificial {
            costs[arc] = self.penalty;
        }
        self.constant -= self.open_penalty(0..problem.open_limits.len());
        // The square of n + 1 is 2n + 1 more than that of n.
        for project in &self.arcs.projects {
            for (arc, before) in project.head_count.clone().zip(0..) {
                costs[arc] = score.head_count_weight * (2 * before + 1);
            }
        }
        for (arcs, pool) in self.arcs.loads.iter().zip(&problem.pools) {
            let Some(fixed) = pool.fixed_load else { continue };
            for (arc, before) in arcs.clone().zip(fixed..) {
                costs[arc] = score.load_weight * (2 * before + 1);
            }
            self.constant -= score.load_weight * fixed * fixed;
        }
        for (edge, arc) in self.arcs.edges.iter().enumerate() {
            let cost = score.cost_weight * problem.copy_cost(edge);
            match *arc {
                Some(arc) => costs[arc] = cost,
                None => self.constant -= cost * self.design.copies[edge],
            }
        }
        self.network.set_costs(&costs);
    }

    /// What the design pays for breaking these open limits.
    fn open_penalty(&self, limits: impl Iterator<Item = usize>) -> i64 {
        let excess = |limit: usize| self.problem.open_limits[limit].excess(|project| self.design.open[project]);
        self.penalty * limits.map(excess).sum::<usize>() as i64
    }

    /// Puts a team at the places of an option, or takes it away if `sign` is -1.
    fn add_team(&mut self, option: usize, sign: i64) {
        self.constant += sign * self.score.points[option];
        let option = &self.problem.options[option];
        for demand in &option.demands {
            self.shift_bounds(self.arcs.projects[demand.project].fixed, sign * demand.students);
        }
        for used in &option.quotas {
            if let (Scope::Group { .. }, Some(arc)) =
                (&self.problem.quotas[used.quota].scope, self.arcs.quotas[used.quota])
            {
                self.shift_bounds(arc, -sign * used.amount);
            }
        }
    }

    fn shift_bounds(&mut self, index: usize, change: i64) {
        let arc = self.network.arcs[index];
        self.network.set_bounds(index, arc.lower + change, arc.upper + change);
    }

    /// The students at the project whom the flow does not place.
    pub fn fixed_students(&self, project: usize) -> i64 {
        self.network.arcs[self.arcs.projects[project].fixed].lower
    }

    /// Changes the design, and gives the decision that takes the change back.
    pub fn decide(&mut self, decision: Decision) -> Decision {
        let problem = self.problem;
        match decision {
            Decision::Copies { edge, copies } => {
                let added = copies - self.design.copies[edge];
                self.constant -= added * self.score.cost_weight * problem.copy_cost(edge);
                let arc = self.arcs.projects[problem.edges[edge].project].seats;
                self.network.set_bounds(arc, 0, self.network.arcs[arc].upper + added * problem.edges[edge].seats);
            }
            Decision::Open { project, is_open } => return self.set_open(project, is_open),
            Decision::Team { option } => {
                let old = self.design.chosen[problem.options[option].applicant];
                if old != option {
                    self.add_team(old, -1);
                    self.add_team(option, 1);
                }
            }
        }
        self.design.apply(problem, decision)
    }

    fn set_open(&mut self, index: usize, is_open: bool) -> Decision {
        let project = &self.problem.projects[index];
        let arcs = self.arcs.projects[index].head_count.clone();
        let capacity = if arcs.len() == 1 { project.max_students } else { 1 };
        let upper = if is_open { capacity } else { 0 };
        for (arc, before) in arcs.zip(0..) {
            self.network.set_bounds(arc, (project.min_students - before).clamp(0, upper), upper);
        }
        self.constant += self.open_penalty(project.open_limits.iter().copied());
        let undo = self.design.apply(self.problem, Decision::Open { project: index, is_open });
        self.constant -= self.open_penalty(project.open_limits.iter().copied());
        undo
    }

    pub fn take_design_of(&mut self, solution: &Solution) {
        for decision in Decision::all_of(self.problem, solution) {
            self.decide(decision);
        }
    }

    /// Allows or forbids an option of a single student. Gives false if an earlier stage has made her keep it.
    pub fn allow(&mut self, option: usize, is_allowed: bool) -> bool {
        let Some(arc) = self.arcs.options[option] else { return true };
        let is_possible = is_allowed || self.network.arcs[arc].lower == 0;
        self.network.set_bounds(arc, 0, is_allowed.into());
        is_possible
    }

    /// A lower limit on what the flow loses if a student must give up the option that she has. It is `None` if she
    /// has no other, or is part of a team.
    pub fn regret(&self, option: usize) -> Option<i64> {
        let arc = |option: usize| Some(&self.network.arcs[self.arcs.options[option]?]);
        let others =
            self.problem.options_of[self.problem.options[option].applicant].clone().filter(|&other| other != option);
        let next_best =
            others.filter_map(arc).filter(|arc| arc.upper > 0).map(|arc| self.network.reduced_cost(arc)).min()?;
        Some(next_best - self.network.reduced_cost(arc(option)?))
    }

    /// Keeps the flow from placing copies along an edge.
    pub fn close(&mut self, edge: usize) {
        if let Some(arc) = self.arcs.edges[edge] {
            self.network.set_bounds(arc, 0, 0);
        }
    }

    /// Finds the best flow, which may use artificial arcs. Gives false if there is none.
    pub fn solve(&mut self, deadline: &Deadline) -> Result<bool> {
        self.network.solve(i64::MAX, deadline)
    }

    /// The score, less any penalties.
    pub fn value(&self) -> i64 {
        self.constant - self.network.cost
    }

    /// Makes the decisions, and keeps them if the value is then at least `threshold`. The flow must be solved.
    pub fn try_decisions(&mut self, decisions: &[Decision], threshold: i64, deadline: &Deadline) -> Result<bool> {
        let constant = self.constant;
        self.network.begin();
        self.network.work += TRIAL_WORK + decisions.len() as u64;
        let undo = Vec::from_iter(decisions.iter().map(|&decision| self.decide(decision)));
        if self.network.solve(self.constant.saturating_sub(threshold), deadline)? {
            self.network.commit();
            return Ok(true);
        }
        self.network.roll_back();
        for &decision in undo.iter().rev() {
            self.design.apply(self.problem, decision);
        }
        self.constant = constant;
        Ok(false)
    }

    /// Nothing if the flow uses an artificial arc, or has not been solved.
    pub fn solution(&self) -> Option<Solution> {
        let flow = |arc: usize| self.network.arcs[arc].flow;
        if !self.network.is_balanced() || self.arcs.artificial.iter().any(|&arc| flow(arc) != 0) {
            return None;
        }
        let is_used = |&option: &usize| self.arcs.options[option].is_some_and(|arc| flow(arc) > 0);
        let applicants = self.problem.options_of.iter().zip(&self.design.chosen);
        let chosen = applicants.map(|(options, &of_team)| options.clone().find(is_used).unwrap_or(of_team));
        let copies = self.arcs.edges.iter().zip(&self.design.copies).map(|(arc, &copies)| arc.map_or(copies, flow));
        Some(Solution { chosen: chosen.collect(), copies: copies.collect() })
    }

    /// The best solution within the design, if there is one.
    pub fn best_solution(&mut self, deadline: &Deadline) -> Result<Option<Solution>> {
        Ok(if self.solve(deadline)? { self.solution() } else { None })
    }

    /// From here on only flows as good as this one remain. It must use no artificial arc.
    pub fn restrict_to_optima(&mut self) {
        self.network.restrict_to_optima();
        for &arc in &self.arcs.artificial {
            self.network.fix(arc);
        }
    }

    /// Of the flows that remain, takes the one that is best for each student in turn.
    pub fn break_ties(&mut self, deadline: &Deadline) -> Result<()> {
        let mut cycles = Cycles::new(&self.network);
        for (applicant, options) in self.problem.options_of.iter().enumerate() {
            if applicant % APPLICANTS_PER_CHECK == 0 {
                deadline.check()?;
            }
            let mut is_placed = false;
            for arc in options.clone().filter_map(|option| self.arcs.options[option]) {
                is_placed = is_placed || self.network.arcs[arc].flow > 0 || cycles.send_through(&mut self.network, arc);
                self.network.fix(arc);
            }
        }
        Ok(())
    }
}
