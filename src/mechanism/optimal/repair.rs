//! A greedy repair: from a solution that breaks limits to a good one that may keep them.
//!
//! It keeps the solution's resources, never takes a count further above its upper bound, and ignores lower bounds. Its
//! cost is linear in the size of the limits.

use super::problem::{Limit, Problem, Solution, Tally};
use crate::model::Outcome;

/// A count with an upper bound.
struct Counter {
    at_most: i64,
    count: i64,
    /// The students at each project, if it counts the projects that have any.
    by_project: Option<Vec<i64>>,
}

/// What an option adds to a counter.
#[derive(Clone)]
struct Entry {
    counter: usize,
    /// The index into its `by_project`.
    project: usize,
    students: i64,
}

impl Counter {
    /// Gives by how much the excess grows.
    fn add(&mut self, project: usize, students: i64) -> i64 {
        let excess = (self.count - self.at_most).max(0);
        match &mut self.by_project {
            None => self.count += students,
            Some(by_project) => {
                self.count -= by_project[project].min(1);
                by_project[project] += students;
                self.count += by_project[project].min(1);
            }
        }
        (self.count - self.at_most).max(0) - excess
    }
}

struct Repair<'r> {
    problem: &'r Problem<'r>,
    /// Those of the projects' seats come first.
    counters: Vec<Counter>,
    /// By option.
    entries: Vec<Vec<Entry>>,
    chosen: Vec<usize>,
}

impl Repair<'_> {
    fn add_counter(&mut self, tallies: &[Tally], at_most: u32, counts_projects: bool) {
        for (project, tally) in tallies.iter().enumerate() {
            for term in &tally.terms {
                self.entries[term.option].push(Entry {
                    counter: self.counters.len(),
                    project,
                    students: term.students,
                });
            }
        }
        let present = Vec::from_iter(tallies.iter().map(|tally| tally.present));
        let count = present.iter().map(|&count| if counts_projects { count.min(1) } else { count }).sum();
        self.counters.push(Counter { at_most: at_most.into(), count, by_project: counts_projects.then_some(present) });
    }

    /// Counts an option, or takes it away if `sign` is -1. Gives by how much the total excess grows.
    fn count(&mut self, option: usize, sign: i64) -> i64 {
        let entries = self.entries[option].iter();
        entries.map(|entry| self.counters[entry.counter].add(entry.project, sign * entry.students)).sum()
    }

    /// Gives the applicant this option, unless the total excess would grow.
    fn try_option(&mut self, option: usize) -> bool {
        let applicant = self.problem.options[option].applicant;
        let old = self.chosen[applicant];
        let fits = self.count(old, -1) + self.count(option, 1) <= 0;
        if fits {
            self.chosen[applicant] = option;
        } else {
            self.count(option, -1);
            self.count(old, 1);
        }
        fits
    }
}

/// Everybody takes her place in `target` while the limits allow, and the others then take what is left of its seats.
pub fn repair(problem: &Problem, outcome: &Outcome, limits: &[Limit], target: &Solution) -> Solution {
    let entries = vec![vec![]; problem.options.len()];
    let mut repair = Repair { problem, counters: vec![], entries, chosen: problem.staying() };
    for (index, project) in problem.projects.iter().enumerate() {
        let at_most = problem.capacity(index, |edge| target.copies[edge]);
        repair.counters.push(Counter { at_most, count: project.present, by_project: None });
        for &option in &project.options {
            let students = problem.options[option].students_at(index);
            repair.entries[option].push(Entry { counter: index, project: 0, students });
        }
    }
    for limit in limits {
        let tallies = limit.tallies(problem, outcome);
        if let Some(most) = limit.open_at_most {
            repair.add_counter(&tallies, most, true);
        }
        if let Some(most) = limit.at_most {
            for group in tallies.chunks(if limit.each { 1 } else { tallies.len().max(1) }) {
                repair.add_counter(group, most, false);
            }
        }
    }
    for option in problem.staying() {
        repair.count(option, 1);
    }
    for &option in &target.chosen {
        repair.try_option(option);
    }
    for (applicant, options) in problem.options_of.iter().enumerate() {
        for option in options.start..repair.chosen[applicant] {
            if repair.try_option(option) {
                break;
            }
        }
    }
    // A holder who could not move may be left without the seat that the target gave away.
    let is_seated = repair.counters[..problem.projects.len()].iter().all(|seats| seats.count <= seats.at_most);
    if is_seated { Solution { chosen: repair.chosen, copies: target.copies.clone() } } else { target.clone() }
}
