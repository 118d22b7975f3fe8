//! The variables and constraints of the program.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::{Program, Sum, Variable};
use crate::mechanism::optimal::problem::{Limit, Measure, Problem, Solution, Stage, Tally, Term};
use crate::model::Outcome;
use indexmap::IndexMap;

pub struct Model<'m> {
    pub(super) problem: &'m Problem<'m>,
    pub(super) program: Program,
    /// A binary variable for each option, except that of staying unmatched.
    pub(super) options: Vec<Option<Variable>>,
    /// By edge.
    copies: Vec<Variable>,
    pub(super) has_limits: bool,
}

/// A linear function to maximise.
pub(super) struct Linear {
    pub sum: Sum,
    pub constant: i64,
}

impl<'m> Model<'m> {
    pub fn new<'l>(
        problem: &'m Problem,
        outcome: &Outcome,
        limits: impl IntoIterator<Item = &'l Limit>,
        fair: bool,
    ) -> Self {
        let mut program = Program::default();
        let options = problem.options.iter().map(|option| option.prospect.map(|_| program.variable(1))).collect();
        let copies = problem.edges.iter().map(|edge| program.variable(edge.max_copies as u64)).collect();
        let mut model = Self { problem, program, options, copies, has_limits: false };
        for options in &problem.options_of {
            let sum = model.sum(options.clone().map(|option| (option, 1)));
            let must_be_placed = sum.len() == options.len();
            if must_be_placed { model.program.exactly(sum, 1) } else { model.program.at_most(sum, 1) }
        }
        for pool in &problem.pools {
            model.program.at_most(model.copies_along(&pool.edges), pool.supply());
        }
        for project in 0..problem.projects.len() {
            model.add_project(project);
        }
        for limit in limits {
            model.add_limit(limit, outcome);
        }
        if fair {
            for project in 0..problem.projects.len() {
                model.forbid_envy(project);
            }
        }
        model
    }

    /// The sum of these options, each with its coefficient.
    pub(super) fn sum(&self, terms: impl IntoIterator<Item = (usize, i64)>) -> Sum {
        let nonzero = terms.into_iter().filter(|&(_, coefficient)| coefficient != 0);
        nonzero.filter_map(|(option, coefficient)| Some((self.options[option]?, coefficient))).collect()
    }

    fn counted(&self, tally: &Tally) -> Sum {
        self.sum(tally.terms.iter().map(|term| (term.option, term.students)))
    }

    fn copies_along(&self, edges: &[usize]) -> Sum {
        edges.iter().map(|&edge| (self.copies[edge], 1)).collect()
    }

    /// The students whom the applicants bring to the project.
    fn arrivals(&self, project: usize) -> Sum {
        let options = self.problem.projects[project].options.iter();
        self.sum(options.map(|&option| (option, self.problem.options[option].students_at(project))))
    }

    /// A variable that is 1 if anybody is present or any of the options is chosen.
    fn indicator(&mut self, present: i64, options: &Sum) -> Variable {
        let any = self.program.variable(1);
        self.program.at_least(vec![(any, 1)], present.min(1));
        for &(option, _) in options {
            self.program.at_least(vec![(any, 1), (option, -1)], 0);
        }
        any
    }

    fn add_project(&mut self, index: usize) {
        let project = &self.problem.projects[index];
        let arrivals = self.arrivals(index);
        self.program.at_most(arrivals.clone(), project.max_students - project.present);
        if let Some(most) = project.max_resources {
            self.program.at_most(self.copies_along(&project.edges), most);
        }
        let seats = project.edges.iter().map(|&edge| (self.copies[edge], -self.problem.edges[edge].seats));
        self.program.at_most(seats.chain(arrivals.clone()).collect(), project.seats - project.present);
        if project.min_students > 0 {
            let open = self.indicator(project.present, &arrivals);
            self.program.at_least([arrivals, vec![(open, -project.min_students)]].concat(), -project.present);
        }
    }

    fn add_limit(&mut self, limit: &Limit, outcome: &Outcome) {
        self.has_limits = true;
        let tallies = limit.tallies(self.problem, outcome);
        if let Some(most) = limit.open_at_most {
            let open = tallies.iter().map(|tally| (self.indicator(tally.present, &self.counted(tally)), 1)).collect();
            self.program.at_most(open, most.into());
        }
        for tally in if limit.each { tallies } else { vec![total(&tallies)] } {
            if let Some(least) = limit.at_least {
                self.program.at_least(self.counted(&tally), i64::from(least) - tally.present);
            }
            if let Some(most) = limit.at_most {
                self.program.at_most(self.counted(&tally), i64::from(most) - tally.present);
            }
        }
    }

    /// If the project takes anybody from below a tier, everybody in that tier must do at least as well as there.
    fn forbid_envy(&mut self, project: usize) {
        let problem = self.problem;
        let mut previous = None;
        for pair in problem.tiers(project).windows(2) {
            let takes_lower = self.indicator(0, &self.sum(pair[1].iter().map(|&option| (option, 1))));
            for wanted in pair[0].iter().map(|&option| &problem.options[option]) {
                let options = problem.options_of[wanted.applicant].clone();
                let as_good = options.filter(|&option| problem.options[option].choice() <= wanted.choice());
                let mut sum = self.sum(as_good.map(|option| (option, 1)));
                sum.push((takes_lower, -1));
                self.program.at_least(sum, 0);
            }
            if let Some(previous) = previous.replace(takes_lower) {
                self.program.at_least(vec![(previous, 1), (takes_lower, -1)], 0);
            }
        }
    }

    pub(super) fn solution(&self, values: &[i64]) -> Solution {
        let value = |Variable(index): Variable| values[index];
        let is_chosen = |&option: &usize| self.options[option].is_none_or(|variable| value(variable) == 1);
        let applicants = self.problem.options_of.iter();
        let chosen = applicants.map(|options| options.clone().find(is_chosen).unwrap_or(options.end - 1));
        Solution { chosen: chosen.collect(), copies: self.copies.iter().copied().map(value).collect() }
    }

    /// Any solution, or none.
    pub fn satisfy(&self, context: &Context) -> Result<Option<Solution>> {
        Ok(self.program.satisfy(context)?.map(|values| self.solution(&values)))
    }

    /// Subtracts the square of `fixed + sum`, which is at most `most`, in unit steps that cost ever more.
    fn subtract_square(&mut self, objective: &mut Linear, mut sum: Sum, fixed: i64, most: i64) {
        for before in fixed..most {
            let step = self.program.variable(1);
            sum.push((step, -1));
            objective.sum.push((step, -2 * before - 1));
        }
        self.program.at_most(sum, 0);
        objective.constant -= fixed * fixed;
    }

    /// A function that never passes the stage's value, and can reach it.
    pub(super) fn objective(&mut self, stage: &Stage) -> Linear {
        let problem = self.problem;
        let score = match &stage.measure {
            Measure::Sum(score) => score,
            &Measure::WorstChoice { floor } => {
                return Linear { sum: vec![(self.worst_choice(floor), -1)], constant: 0 };
            }
        };
        let mut objective = Linear { sum: self.sum(score.points.iter().copied().enumerate()), constant: 0 };
        if score.head_count_weight > 0 {
            for (index, project) in problem.projects.iter().enumerate() {
                self.subtract_square(&mut objective, self.arrivals(index), project.present, project.max_students);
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

    /// A variable that is at least `floor` and every applicant's choice number.
    fn worst_choice(&mut self, floor: i64) -> Variable {
        let problem = self.problem;
        let greatest = problem.options.iter().map(|option| option.choice()).fold(floor, i64::max);
        let worst = self.program.variable(greatest as u64);
        self.program.at_least(vec![(worst, 1)], floor);
        for options in &problem.options_of {
            let mut sum = self.sum(options.clone().map(|option| (option, problem.options[option].choice())));
            sum.push((worst, -1));
            self.program.at_most(sum, 0);
        }
        worst
    }
}

/// The tallies of several projects as one.
fn total(tallies: &[Tally]) -> Tally {
    let mut students = IndexMap::<usize, i64>::new();
    for term in tallies.iter().flat_map(|tally| &tally.terms) {
        *students.entry(term.option).or_default() += term.students;
    }
    Tally {
        present: tallies.iter().map(|tally| tally.present).sum(),
        terms: students.into_iter().map(|(option, students)| Term { option, students }).collect(),
    }
}
