//! The variables and rows of the program.
//!
//! Variable `i` is 1 if option `i` is chosen. The copies along each edge come next, and then the indicators.

use crate::mechanism::optimal::branch_and_cut::{Program, Sum};
use crate::mechanism::optimal::problem::{Problem, Quota, Score, Solution, Tally, Term};

/// The rounding cuts of a quota go up to this many pieces.
const MAX_PIECES: i64 = 8;

pub struct Model<'m> {
    pub problem: &'m Problem<'m>,
    pub program: Program,
    /// By project: the variable that is 1 if it has any student, once something has needed it.
    open: Vec<Option<usize>>,
    /// By edge: the variable that is 1 if it has any copy, if an edge limit counts it.
    edge_in_use: Vec<Option<usize>>,
}

/// A linear function to maximise.
#[derive(Default)]
pub struct Linear {
    pub sum: Sum,
    pub constant: i64,
}

pub fn copies_variable(problem: &Problem, edge: usize) -> usize {
    problem.options.len() + edge
}

fn sum_of(tally: &Tally) -> Sum {
    tally.terms.iter().map(|term| (term.option, term.amount)).collect()
}

fn with(mut sum: Sum, variable: usize, coefficient: i64) -> Sum {
    sum.push((variable, coefficient));
    sum
}

fn ones(variables: impl IntoIterator<Item = usize>) -> Sum {
    variables.into_iter().map(|variable| (variable, 1)).collect()
}

/// Chvátal-Gomory cuts for a ceiling that few weighted students fill: if it is cut in `n` equal pieces, their whole
/// pieces add up to less than `n`.
fn add_rounding_cuts(program: &mut Program, quota: &Quota) {
    let room = quota.range.upper - quota.tally.present;
    let amounts = || quota.tally.terms.iter().map(|term| term.amount);
    if room <= 0 || amounts().min() == amounts().max() {
        return;
    }
    for pieces in 2..=MAX_PIECES {
        let whole_pieces = |term: &Term| (term.option, term.amount.min(room + 1) * pieces / (room + 1));
        program.lazily_at_most(quota.tally.terms.iter().map(whole_pieces).collect(), pieces - 1);
    }
}

impl<'m> Model<'m> {
    pub fn new(problem: &'m Problem) -> Self {
        let mut program = Program::default();
        for option in &problem.options {
            let variable = program.add_variable(1);
            program.has_priority[variable] = option.size() > 1;
        }
        for (index, edge) in problem.edges.iter().enumerate() {
            let variable = program.add_variable(edge.max_copies);
            program.has_priority[variable] = problem.is_indivisible(index);
        }
        for options in &problem.options_of {
            program.between(ones(options.clone()), 1, 1);
        }
        for quota in &problem.quotas {
            add_rounding_cuts(&mut program, quota);
            let present = quota.tally.present;
            program.between(sum_of(&quota.tally), quota.range.lower - present, quota.range.upper - present);
        }
        let mut model = Self {
            problem,
            program,
            open: vec![None; problem.projects.len()],
            edge_in_use: vec![None; problem.edges.len()],
        };
        model.add_edge_limits();
        for project in 0..problem.projects.len() {
            model.add_project(project);
        }
        for pool in &problem.pools {
            model.program.at_most(model.copies_along(&pool.edges), pool.supply());
        }
        for limit in &problem.open_limits {
            let open = ones(limit.projects.iter().map(|&project| model.open(project)));
            model.program.at_most(open, limit.at_most as i64);
        }
        if let Some(budget) = problem.budget {
            model.program.at_most(model.cost(1), budget);
        }
        model.add_load_floors();
        model.add_side_constraints();
        model
    }

    fn copies(&self, edge: usize) -> usize {
        copies_variable(self.problem, edge)
    }

    fn copies_along(&self, edges: &[usize]) -> Sum {
        ones(edges.iter().map(|&edge| self.copies(edge)))
    }

    /// What the copies cost, times a weight.
    fn cost(&self, weight: i64) -> Sum {
        (0..self.problem.edges.len()).map(|edge| (self.copies(edge), weight * self.problem.copy_cost(edge))).collect()
    }

    /// The students whom the applicants bring to the project, times a sign.
    fn arrivals(&self, project: usize, sign: i64) -> Sum {
        let options = self.problem.projects[project].options.iter();
        options.map(|&option| (option, sign * self.problem.options[option].students_at(project))).collect()
    }

    /// A variable that is 1 if `present` or the sum of options is above 0. The sum is never above `most`.
    ///
    /// One row links it to the whole sum. The rows for single options make the relaxation tight, and few of them bind.
    fn indicator(&mut self, present: i64, sum: Sum, most: i64) -> usize {
        let indicator = self.program.add_variable(1);
        self.program.has_priority[indicator] = true;
        self.program.at_least(ones([indicator]), present.min(1));
        for &(option, _) in &sum {
            self.program.lazily_at_most(vec![(option, 1), (indicator, -1)], 0);
        }
        self.program.at_most(with(sum, indicator, -most.max(0)), 0);
        indicator
    }

    fn open(&mut self, index: usize) -> usize {
        if let Some(open) = self.open[index] {
            return open;
        }
        let project = &self.problem.projects[index];
        let present = project.present.max(project.must_run.into());
        let open = self.indicator(present, self.arrivals(index, 1), project.max_students - project.present);
        self.open[index] = Some(open);
        open
    }

    fn add_project(&mut self, index: usize) {
        let problem = self.problem;
        let project = &problem.projects[index];
        if project.min_students > 0 {
            let open = self.open(index);
            self.program.at_least(with(self.arrivals(index, 1), open, -project.min_students), -project.present);
        }
        if project.min_students == 0 || project.max_students < project.present {
            self.program.at_most(self.arrivals(index, 1), project.max_students - project.present);
        }
        if let Some(most) = project.max_resources {
            self.program.at_most(self.copies_along(&project.edges), most);
        }
        if project.edges.is_empty() {
            return;
        }
        let free_seats = project.seats - project.present;
        let seats = project.edges.iter().map(|&edge| (self.copies(edge), -problem.edges[edge].seats));
        self.program.at_most(seats.chain(self.arrivals(index, 1)).collect(), free_seats);
        // Without this, one student would need only a small fraction of a large resource, or of a supervisor's project.
        let is_loose = |&edge: &usize| problem.edges[edge].seats > 1 || self.edge_in_use[edge].is_some();
        if free_seats <= 0 && project.edges.iter().any(is_loose) {
            let sources = project.edges.iter().map(|&edge| (self.edge_in_use[edge].unwrap_or(self.copies(edge)), -1));
            let sources = Sum::from_iter(sources);
            for &option in &project.options {
                self.program.lazily_at_most(with(sources.clone(), option, 1), 0);
            }
        }
    }

    fn add_edge_limits(&mut self) {
        for limit in &self.problem.side.edge_limits {
            let mut in_use = vec![];
            for &edge in &limit.edges {
                let indicator = self.program.add_variable(1);
                self.program.has_priority[indicator] = true;
                self.program
                    .at_most(vec![(self.copies(edge), 1), (indicator, -self.problem.edges[edge].max_copies)], 0);
                self.edge_in_use[edge] = Some(indicator);
                in_use.push(indicator);
            }
            self.program.at_most(ones(in_use), limit.at_most as i64);
        }
    }

    /// Students are dealt to the supervisors' copies, at most one to a copy, so that each supervisor gets her least.
    fn add_load_floors(&mut self) {
        let problem = self.problem;
        let mut dealt_at = vec![vec![]; problem.projects.len()];
        for floor in &problem.load_floors {
            let mut load = vec![];
            for post in &floor.posts {
                let dealt = self.program.add_variable(floor.at_least);
                let copies = post.edge.map(|edge| (self.copies(edge), -1));
                self.program.at_most(with(Vec::from_iter(copies), dealt, 1), post.fixed);
                dealt_at[post.project].push(dealt);
                load.push(dealt);
            }
            self.program.at_least(ones(load), floor.at_least);
        }
        for (project, dealt) in dealt_at.into_iter().enumerate() {
            self.program.at_most([ones(dealt), self.arrivals(project, -1)].concat(), problem.projects[project].present);
        }
    }

    fn add_side_constraints(&mut self) {
        let problem = self.problem;
        for floor in &problem.side.open_floors {
            let open = self.open(floor.project);
            let missing = (floor.at_least - floor.tally.present).max(0);
            self.program.at_least(with(sum_of(&floor.tally), open, -missing), 0);
        }
        for spread in &problem.side.spreads {
            let indicator = |tally: &Tally| self.indicator(tally.present, sum_of(tally), tally.upper_bound(problem));
            let used = ones(spread.tallies.iter().map(indicator));
            self.program.at_most(used, spread.at_most as i64);
        }
        if problem.side.forbids_envy {
            for project in 0..problem.projects.len() {
                self.forbid_envy(project);
            }
        }
    }

    /// If the project takes anybody from below a tier, everybody in that tier must do at least as well as there.
    fn forbid_envy(&mut self, project: usize) {
        let problem = self.problem;
        let mut previous = None;
        for pair in problem.tiers(project).windows(2) {
            let takes_lower = self.program.add_variable(1);
            self.program.has_priority[takes_lower] = true;
            for &option in &pair[1] {
                self.program.at_most(vec![(option, 1), (takes_lower, -1)], 0);
            }
            for &wanted in &pair[0] {
                let options = problem.options_of[problem.options[wanted].applicant].clone();
                let worse = ones(options.filter(|&option| problem.prefers(wanted, option)));
                self.program.at_most(with(worse, takes_lower, 1), 1);
            }
            if let Some(previous) = previous.replace(takes_lower) {
                self.program.at_most(vec![(takes_lower, 1), (previous, -1)], 0);
            }
        }
    }

    pub fn solution(&self, values: &[i64]) -> Solution {
        let chosen = (0..self.problem.options.len()).filter(|&option| values[option] == 1).collect();
        Solution { chosen, copies: (0..self.problem.edges.len()).map(|edge| values[self.copies(edge)]).collect() }
    }

    /// Subtracts the square of `fixed + sum`, which is at most `most`, in unit steps that cost ever more.
    fn subtract_square(&mut self, objective: &mut Linear, mut sum: Sum, fixed: i64, most: i64) {
        for before in fixed..most {
            let step = self.program.add_variable(1);
            sum.push((step, -1));
            objective.sum.push((step, -2 * before - 1));
        }
        self.program.at_most(sum, 0);
        objective.constant -= fixed * fixed;
    }

    /// A function that never passes the score of a stage, and can reach it.
    pub fn objective(&mut self, score: &Score) -> Linear {
        let problem = self.problem;
        let mut objective = Linear::default();
        let terms = score.points.iter().copied().enumerate().chain(self.cost(-score.cost_weight));
        objective.sum.extend(terms.filter(|&(_, coefficient)| coefficient != 0));
        if score.head_count_weight > 0 {
            for (index, project) in problem.projects.iter().enumerate() {
                self.subtract_square(&mut objective, self.arrivals(index, 1), project.present, project.max_students);
            }
        }
        if score.load_weight > 0 {
            for pool in &problem.pools {
                let Some(fixed) = pool.fixed_load else { continue };
                self.subtract_square(&mut objective, self.copies_along(&pool.edges), fixed, fixed + pool.supply());
            }
        }
        objective
    }
}
