//! Large neighbourhood search: most applicants keep the option that the incumbent gives them, and a small program
//! places the others.

use super::formulation::copies_variable;
use crate::generate::Random;
use crate::mechanism::optimal::problem::{Demand, Interval, Problem, Solution};

/// The applicants that the first neighbourhood sets free, and the fewest that any does.
const INITIAL_SIZE: f64 = 40.0;
const MIN_SIZE: f64 = 8.0;
/// The size grows by this factor after a neighbourhood that was searched to the end, and shrinks by it after any other.
const SIZE_FACTOR: f64 = 1.15;
/// How often a neighbourhood goes on from a new applicant, and the draws for one that could do better.
const NEW_SEED_CHANCE: f64 = 0.1;
const SEED_DRAWS: usize = 20;
/// How often an applicant that wants a project is set free with those who are there.
const WAITING_CHANCE: f64 = 0.5;
/// One in so many neighbourhoods is that of the design, beginning with the second.
const DESIGN_INTERVAL: usize = 100;
/// An option is part of the fractional solution if it has more than this.
const IN_SUPPORT: f64 = 1e-4;

pub struct Neighbourhoods<'n> {
    problem: &'n Problem<'n>,
    /// The solution of the linear relaxation, until its neighbourhood has been tried.
    pub fractional: Option<Vec<f64>>,
    /// The neighbourhoods drawn so far.
    count: usize,
    size: f64,
    random: Random,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The options that the incumbent or the fractional solution uses.
    Support,
    /// All options of single students at the projects that run.
    Design,
    /// All options of some related applicants.
    Related,
}

impl<'n> Neighbourhoods<'n> {
    pub fn new(problem: &'n Problem) -> Self {
        Self { problem, fractional: None, count: 0, size: INITIAL_SIZE, random: Random::new("neighbourhoods") }
    }

    /// Takes note of whether a neighbourhood of related applicants was searched to the end.
    pub fn adapt(&mut self, was_exhausted: bool) {
        let size = if was_exhausted { self.size * SIZE_FACTOR } else { self.size / SIZE_FACTOR };
        self.size = size.min(self.problem.applicants.len() as f64).max(MIN_SIZE);
    }

    /// Narrows the bounds to the next neighbourhood of the incumbent.
    pub fn restrict(&mut self, incumbent: &Solution, bounds: &mut [Interval]) -> Kind {
        let problem = self.problem;
        self.count += 1;
        let (kind, is_free): (_, Vec<bool>) = if let Some(values) = self.fractional.take() {
            (Kind::Support, values.iter().map(|&value| value > IN_SUPPORT).collect())
        } else if self.count % DESIGN_INTERVAL == 2 && !problem.is_flow() {
            (Kind::Design, self.keep_design(incumbent, bounds))
        } else {
            let applicants = self.related_applicants(incumbent);
            (Kind::Related, problem.options.iter().map(|option| applicants[option.applicant]).collect())
        };
        for option in (0..problem.options.len()).filter(|&option| !is_free[option] && !incumbent.takes(problem, option))
        {
            bounds[option].upper = bounds[option].lower;
        }
        kind
    }

    /// Fixes the copies of indivisible pools, and says which options are free.
    fn keep_design(&self, incumbent: &Solution, bounds: &mut [Interval]) -> Vec<bool> {
        let problem = self.problem;
        for edge in problem.indivisible_edges() {
            let range = &mut bounds[copies_variable(problem, edge)];
            *range = Interval::point(incumbent.copies[edge].min(range.upper).max(range.lower));
        }
        let counts = problem.head_counts(&incumbent.chosen);
        let runs = |demand: &Demand| counts[demand.project] >= problem.projects[demand.project].min_students;
        problem.options.iter().map(|option| option.size() <= 1 && option.demands.iter().all(runs)).collect()
    }

    /// Starts from an applicant that could do better. It adds the applicants at a project that a free applicant wants,
    /// or at one that shares a pool or an open limit with that, again and again.
    fn related_applicants(&mut self, incumbent: &Solution) -> Vec<bool> {
        let problem = self.problem;
        let is_content =
            |applicant: usize| !problem.prefers(problem.options_of[applicant].start, incumbent.chosen[applicant]);
        let mut is_free = vec![false; problem.applicants.len()];
        let mut free = vec![];
        let mut add = |applicant: usize, free: &mut Vec<usize>| {
            for slot in problem.slots_beside(applicant) {
                if !std::mem::replace(&mut is_free[slot], true) {
                    free.push(slot);
                }
            }
        };
        let size = self.size as usize;
        for _ in 0..size {
            if free.is_empty() || self.random.chance(NEW_SEED_CHANCE) {
                let mut drawn = (0..SEED_DRAWS).map(|_| self.random.below(problem.applicants.len()));
                let first = drawn.next().unwrap_or(0);
                add(drawn.find(|&applicant| !is_content(applicant)).unwrap_or(first), &mut free);
            }
            let applicant = self.any(&free);
            let options = &problem.options_of[applicant];
            let option = options.start + self.random.below(options.len()).min(self.random.below(options.len()));
            let Some(demand) = problem.options[option].demands.first() else { continue };
            for project in [demand.project, self.related_project(demand.project)] {
                for &option in &problem.projects[project].options {
                    let applicant = problem.options[option].applicant;
                    let is_waiting =
                        problem.prefers(option, incumbent.chosen[applicant]) && self.random.chance(WAITING_CHANCE);
                    if incumbent.takes(problem, option) || is_waiting {
                        add(applicant, &mut free);
                    }
                }
            }
            if free.len() >= size {
                break;
            }
        }
        is_free
    }

    fn related_project(&mut self, index: usize) -> usize {
        let problem = self.problem;
        let project = &problem.projects[index];
        let links = project.edges.len() + project.open_limits.len();
        if links == 0 {
            return index;
        }
        let link = self.random.below(links);
        match project.edges.get(link) {
            Some(&edge) => problem.edges[self.any(&problem.pools[problem.edges[edge].pool].edges)].project,
            None => self.any(&problem.open_limits[project.open_limits[link - project.edges.len()]].projects),
        }
    }

    fn any(&mut self, all: &[usize]) -> usize {
        all[self.random.below(all.len())]
    }
}
