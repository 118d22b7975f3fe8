//! What a result must keep to, beyond the market's own terms.

use super::{OpenLimit, Problem, Quota, QuotaUse, Solution};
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

/// The students whom a limit counts at one project, as a linear expression.
#[derive(Clone, Default)]
pub struct Tally {
    /// Those who are there and have no turn now.
    pub present: i64,
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy)]
pub struct Term {
    pub option: usize,
    pub students: i64,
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

    /// Makes it part of the problem as far as flows and the search can keep it, and says whether that is all of it.
    pub fn add_to(&self, problem: &mut Problem, outcome: &Outcome) -> bool {
        if self.students.is_some() {
            return self.add_as_quotas(problem, outcome);
        }
        let projects = self.projects(problem);
        if let Some(at_most) = self.open_at_most.map(|most| most as usize).filter(|&most| most < projects.len()) {
            for &index in &projects {
                let project = &mut problem.projects[index];
                project.min_students = project.min_students.max(1);
                project.open_limits.push(problem.open_limits.len());
            }
            problem.open_limits.push(OpenLimit { projects: projects.clone(), at_most });
        }
        if self.each || projects.len() == 1 {
            for &index in &projects {
                let project = &mut problem.projects[index];
                project.max_students = project.max_students.min(self.most());
                project.min_students = project.min_students.max(self.least());
                project.must_run |= self.least() > 0;
            }
            return true;
        }
        let pool = sole_pool(problem, &projects).filter(|&pool| self.least() <= problem.pools[pool].supply());
        if let Some(pool) = pool {
            problem.pools[pool].min_load = problem.pools[pool].min_load.max(self.least());
        }
        self.at_most.is_none() && (self.least() == 0 || pool.is_some())
    }

    fn add_as_quotas(&self, problem: &mut Problem, outcome: &Outcome) -> bool {
        let projects = self.projects(problem);
        if !self.each && projects.len() != 1 {
            return false;
        }
        let at_least = self.least();
        let mut is_whole = self.open_at_most.is_none();
        for (project, Tally { present, terms }) in projects.into_iter().zip(self.tallies(problem, outcome)) {
            let possible = present + terms.iter().map(|term| term.students).sum::<i64>();
            let at_most = self.at_most.map_or(possible.max(at_least), i64::from);
            if present >= at_least && possible <= at_most {
                continue;
            }
            // A flow can count a student towards only one quota of a project.
            let is_counted = |term: &Term| {
                let option = &problem.options[term.option];
                !option.quotas.is_empty() && !problem.is_team(option.applicant)
            };
            if at_least > at_most || terms.iter().any(is_counted) {
                is_whole = false;
                continue;
            }
            for Term { option, students } in terms {
                problem.options[option].quotas.push(QuotaUse { quota: problem.quotas.len(), students });
            }
            problem.quotas.push(Quota { project, at_least, at_most, present });
            problem.projects[project].must_run |= at_least > 0;
        }
        is_whole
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
                Some(Term { option, students: here.count() as i64 }).filter(|term| term.students > 0)
            };
            Tally {
                present: present[project],
                terms: problem.projects[project].options.iter().filter_map(term).collect(),
            }
        };
        self.projects(problem).into_iter().map(tally).collect()
    }

    pub fn is_kept(&self, problem: &Problem, outcome: &Outcome, solution: &Solution) -> bool {
        let count = |tally: Tally| {
            let taken = tally.terms.iter().filter(|term| solution.takes(problem, term.option));
            tally.present + taken.map(|term| term.students).sum::<i64>()
        };
        let counts = Vec::from_iter(self.tallies(problem, outcome).into_iter().map(count));
        let open = counts.iter().filter(|&&count| count > 0).count();
        let is_within = |count: &i64| (self.least()..=self.most()).contains(count);
        let bounds_hold = if self.each { counts.iter().all(is_within) } else { is_within(&counts.iter().sum()) };
        bounds_hold && self.open_at_most.is_none_or(|most| open <= most as usize)
    }
}

/// The pool whose copies in use are exactly the students of these projects, if there is one.
fn sole_pool(problem: &Problem, projects: &[usize]) -> Option<usize> {
    let edges = Vec::from_iter(projects.iter().flat_map(|&project| &problem.projects[project].edges).copied());
    let pool = problem.edges[*edges.first()?].pool;
    let has_other_seats = projects.iter().any(|&project| problem.projects[project].seats > 0);
    (problem.pools[pool].edges == edges && !problem.pools[pool].is_indivisible && !has_other_seats).then_some(pool)
}
