//! The upper bounds that options count towards, once the copies are fixed.

use crate::mechanism::optimal::problem::{Problem, Solution, Tally};

/// Each round closes one in so many of the projects that miss a floor.
const CLOSED_ONE_IN: usize = 4;

/// A count with an upper bound.
#[derive(Clone)]
struct Counter {
    count: i64,
    at_most: i64,
    /// The counter that goes up by 1 while this one is above 0.
    outer: Option<usize>,
}

#[derive(Clone)]
struct Entry {
    counter: usize,
    amount: i64,
}

pub struct Ceilings<'c> {
    problem: &'c Problem<'c>,
    pub copies: Vec<i64>,
    /// Those of the projects' seats come first.
    counters: Vec<Counter>,
    /// By option.
    entries: Vec<Vec<Entry>>,
}

impl<'c> Ceilings<'c> {
    /// Takes the copies of a solution, less those at the least used projects of an edge limit that they break.
    pub fn new(problem: &'c Problem, model: &Solution) -> Self {
        let mut copies = model.copies.clone();
        for edge in problem.surplus_edges(model) {
            copies[edge] = 0;
        }
        let mut ceilings = Self { problem, copies, counters: vec![], entries: vec![vec![]; problem.options.len()] };
        for index in 0..problem.projects.len() {
            let capacity = problem.capacity(index, |edge| ceilings.copies[edge]);
            ceilings.add_counter(&problem.head_count(index), capacity, None);
        }
        for quota in &problem.quotas {
            ceilings.add_counter(&quota.tally, quota.range.upper, None);
        }
        for limit in &problem.open_limits {
            let tallies = Vec::from_iter(limit.projects.iter().map(|&project| problem.head_count(project)));
            ceilings.add_spread(&tallies, limit.at_most);
        }
        for spread in &problem.side.spreads {
            ceilings.add_spread(&spread.tallies, spread.at_most);
        }
        ceilings
    }

    fn add_counter(&mut self, tally: &Tally, at_most: i64, outer: Option<usize>) -> usize {
        let counter = self.counters.len();
        self.counters.push(Counter { count: 0, at_most, outer });
        self.add(counter, tally.present);
        for term in &tally.terms {
            self.entries[term.option].push(Entry { counter, amount: term.amount });
        }
        counter
    }

    fn add_spread(&mut self, tallies: &[Tally], at_most: usize) {
        let outer = self.add_counter(&Tally::default(), at_most as i64, None);
        for tally in tallies {
            self.add_counter(tally, i64::MAX, Some(outer));
        }
    }

    /// Gives by how much the total excess grows.
    fn add(&mut self, index: usize, amount: i64) -> i64 {
        let counter = &mut self.counters[index];
        let before = counter.count;
        counter.count += amount;
        match counter.outer {
            Some(outer) => {
                let change = counter.count.min(1) - before.min(1);
                self.add(outer, change)
            }
            None => counter.count.max(counter.at_most) - before.max(counter.at_most),
        }
    }

    /// Counts an option, or takes it away if `sign` is -1. Gives by how much the total excess grows.
    pub fn count(&mut self, option: usize, sign: i64) -> i64 {
        let mut growth = 0;
        for index in 0..self.entries[option].len() {
            let Entry { counter, amount } = self.entries[option][index];
            growth += self.add(counter, sign * amount);
        }
        growth
    }

    pub fn capacity(&self, project: usize) -> i64 {
        self.counters[project].at_most
    }

    /// Lets `place` choose an option for each applicant, starting from empty counters. While that leaves projects short
    /// of a floor, it closes the emptiest of these and starts again.
    pub fn close_short(&mut self, mut place: impl FnMut(&mut Self) -> Option<Vec<usize>>) -> Option<Solution> {
        let empty = self.counters.clone();
        let mut closed = vec![];
        loop {
            for &project in &closed {
                let Counter { count, at_most, .. } = &mut self.counters[project];
                *at_most = *count;
            }
            let chosen = place(self);
            self.counters.clone_from(&empty);
            let solution = Solution { chosen: chosen?, copies: self.copies.clone() };
            let mut short = self.short_projects(&solution);
            short.retain(|project| !closed.contains(project));
            if short.is_empty() {
                return Some(solution);
            }
            closed.extend_from_slice(&short[..short.len().div_ceil(CLOSED_ONE_IN)]);
        }
    }

    /// The projects that have students and miss a floor, the emptiest first.
    fn short_projects(&self, solution: &Solution) -> Vec<usize> {
        let problem = self.problem;
        let counts = problem.head_counts(&solution.chosen);
        let mut short =
            Vec::from_iter((0..counts.len()).filter(|&index| counts[index] < problem.projects[index].min_students));
        let missed = problem.side.open_floors.iter().filter(|floor| floor.tally.of(problem, solution) < floor.at_least);
        short.extend(missed.map(|floor| floor.project));
        short.retain(|&project| counts[project] > 0);
        short.sort_by_key(|&project| counts[project]);
        short
    }
}
