//! What a result must keep to, beyond the market's own terms.

use super::side::Spread;
use super::{Interval, OpenLimit, Problem, Scope, Tally, Term};
use crate::error::Result;
use crate::model::{Id, Outcome, ProjectId, StudentId};
use crate::text::counted;
use hashbrown::{HashMap, HashSet};

/// A limit on some students at some projects.
#[derive(Clone, Default)]
pub struct Limit {
    /// How an error names it.
    pub name: String,
    /// All, unless they are given.
    pub students: Option<Vec<StudentId>>,
    pub projects: Option<Vec<ProjectId>>,
    /// Whether `at_least` and `at_most` hold at each project, and not of all together.
    pub each: bool,
    pub at_least: Option<u32>,
    pub at_most: Option<u32>,
    /// The most projects that may have any of the students.
    pub open_at_most: Option<u32>,
}

impl Limit {
    /// The limits that resources' attributes `max_projects` and `min_load` stand for.
    pub fn of_supervisors(outcome: &Outcome) -> Result<Vec<Self>> {
        let mut limits = vec![];
        for (kind, max_projects, min_load) in
            outcome.instance.kinds.iter().map(|kind| (kind, kind.max_projects, kind.min_load))
        {
            let projects = Some(kind.seats().iter().map(|&(project, _)| project).collect());
            let unbounded = Self { projects, ..Self::default() };
            if let Some(most) = max_projects {
                let name = format!("`{}` runs at most {}", kind.name, counted(most, "project"));
                limits.push(Self { name, open_at_most: max_projects, ..unbounded.clone() });
            }
            if let Some(least) = min_load {
                let name = format!("the projects of `{}` have at least {}", kind.name, counted(least, "student"));
                limits.push(Self { name, at_least: min_load, ..unbounded });
            }
        }
        Ok(limits)
    }

    fn projects(&self, problem: &Problem) -> Vec<usize> {
        let Some(given) = &self.projects else { return (0..problem.projects.len()).collect() };
        let mut projects = Vec::from_iter(given.iter().map(|project| project.index()));
        projects.sort_unstable();
        projects.dedup();
        projects
    }

    fn least(&self) -> i64 {
        self.at_least.map_or(0, i64::from)
    }

    fn most(&self) -> i64 {
        self.at_most.map_or(i64::MAX, i64::from)
    }

    fn add_to(&self, problem: &mut Problem, outcome: &Outcome) {
        let projects = self.projects(problem);
        let range = Interval { lower: self.least(), upper: self.most() };
        if let Some(at_most) = self.open_at_most.map(|most| most as usize).filter(|&most| most < projects.len()) {
            if self.students.is_none() {
                problem.add_open_limit(projects.clone(), at_most);
            } else {
                problem.side.spreads.push(Spread { tallies: self.tallies(problem, outcome), at_most });
            }
        }
        if self.each || projects.len() == 1 {
            for (&index, tally) in projects.iter().zip(self.tallies(problem, outcome)) {
                if self.students.is_some() {
                    problem.add_quota(tally, range, Scope::Group { project: index });
                } else {
                    let project = &mut problem.projects[index];
                    project.max_students = project.max_students.min(self.most());
                    project.min_students = project.min_students.max(self.least());
                }
                problem.projects[index].must_run |= self.least() > 0;
            }
        } else {
            let scope = if self.students.is_none() { Scope::Region { projects } } else { Scope::Side };
            problem.add_quota(Tally::total(self.tallies(problem, outcome)), range, scope);
        }
    }

    /// Whether it asks for more students than its projects could have, whatever becomes of all others.
    pub fn is_hopeless(&self, problem: &Problem) -> bool {
        let projects = Vec::from_iter(self.projects(problem).into_iter().map(|project| &problem.projects[project]));
        if self.each {
            return projects.iter().any(|project| project.max_students < self.least());
        }
        let mut largest = HashMap::<usize, i64>::new();
        for edge in projects.iter().flat_map(|project| &project.edges).map(|&edge| &problem.edges[edge]) {
            let seats = largest.entry(edge.pool).or_default();
            *seats = edge.seats.max(*seats);
        }
        let from_pools: i64 = largest.iter().map(|(&pool, seats)| seats * problem.pools[pool].supply()).sum();
        let seats = from_pools + projects.iter().map(|project| project.seats).sum::<i64>();
        self.least() > seats.min(projects.iter().map(|project| project.max_students).sum())
    }

    /// One for each of its projects.
    pub fn tallies(&self, problem: &Problem, outcome: &Outcome) -> Vec<Tally> {
        let students = self.students.as_ref().map(|students| HashSet::<_>::from_iter(students.iter().copied()));
        let is_counted = |student: StudentId| students.as_ref().is_none_or(|students| students.contains(&student));
        let mut present = problem.present();
        if let Some(students) = &students {
            present.fill(0);
            for project in students.iter().filter_map(|&student| outcome.project_of(student)) {
                present[project] += 1;
            }
            let members = problem.applicants.iter().flat_map(|applicant| applicant.members());
            for held in members.filter(|&member| is_counted(member)).filter_map(|member| outcome.project_of(member)) {
                present[held] -= 1;
            }
        }
        let tally = |project: usize| {
            let term = |&option: &usize| {
                let seats = problem.options[option].prospect?.seats();
                let here =
                    seats.filter(|(student, contract)| contract.project.index() == project && is_counted(*student));
                Some(Term { option, amount: here.count() as i64 }).filter(|term| term.amount > 0)
            };
            Tally {
                present: present[project],
                terms: problem.projects[project].options.iter().filter_map(term).collect(),
            }
        };
        self.projects(problem).into_iter().map(tally).collect()
    }
}

impl Problem<'_> {
    pub fn add_limits<'l>(&mut self, limits: impl IntoIterator<Item = &'l Limit>, outcome: &Outcome) {
        for limit in limits {
            limit.add_to(self, outcome);
        }
        self.nest_quotas();
    }

    fn add_open_limit(&mut self, projects: Vec<usize>, at_most: usize) {
        for &index in &projects {
            let project = &mut self.projects[index];
            project.min_students = project.min_students.max(1);
            project.open_limits.push(self.open_limits.len());
        }
        self.open_limits.push(OpenLimit { projects, at_most });
    }
}
