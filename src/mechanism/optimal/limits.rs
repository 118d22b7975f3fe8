//! What a result must keep to, beyond the market's own terms.

use super::problem::{Problem, Solution};
use crate::model::{Id, Outcome, ProjectId, StudentId};
use crate::text::counted;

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

/// The students at one project who count: those who are there anyway, and bids with the number that they bring.
#[derive(Clone, Default)]
pub struct Tally {
    pub present: i64,
    pub bids: Vec<(usize, i64)>,
}

impl Limit {
    /// The limits that resources' attributes `max_projects` and `min_load` stand for.
    pub fn of_supervisors(outcome: &Outcome) -> crate::error::Result<Vec<Self>> {
        let mut limits = vec![];
        for (kind, most, least) in outcome.instance.supervisors_limits()? {
            let own = Self { projects: Some(kind.seats().iter().map(|offer| offer.0).collect()), ..Self::default() };
            limits.extend(most.map(|most| Self {
                name: format!("`{}` runs at most {}", kind.name, counted(most, "project")),
                open_at_most: Some(most),
                ..own.clone()
            }));
            limits.extend(least.map(|least| Self {
                name: format!("the projects of `{}` have at least {}", kind.name, counted(least, "student")),
                at_least: Some(least),
                ..own
            }));
        }
        Ok(limits)
    }

    /// One for each of its projects.
    pub fn tallies(&self, problem: &Problem, outcome: &Outcome) -> Vec<Tally> {
        let mut projects = self.projects.clone().unwrap_or_else(|| outcome.instance.projects.ids().collect());
        projects.sort_unstable();
        projects.dedup();
        let students =
            self.students.as_ref().map(|students| hashbrown::HashSet::<_>::from_iter(students.iter().copied()));
        let counts = |student: StudentId| students.as_ref().is_none_or(|students| students.contains(&student));
        let mut present: Vec<i64> =
            problem.sites.iter().map(|site| if students.is_some() { 0 } else { site.load }).collect();
        if let Some(students) = &students {
            let members = problem.applicants.iter().flat_map(|applicant| applicant.members());
            let settled =
                students.iter().map(|&student| (student, 1)).chain(members.filter(|&s| counts(s)).map(|s| (s, -1)));
            settled
                .filter_map(|(s, sign)| Some((outcome.project_of(s)?, sign)))
                .for_each(|(p, sign)| present[p] += sign);
        }
        let tally = |project: ProjectId| {
            let brought = |&bid: &usize| {
                let seats = problem.bids[bid].prospect?.seats();
                let count = seats.filter(|(student, contract)| contract.project == project && counts(*student)).count();
                (count > 0).then_some((bid, count as i64))
            };
            Tally {
                present: present[project],
                bids: problem.sites[project.index()].bids.iter().filter_map(brought).collect(),
            }
        };
        projects.into_iter().map(tally).collect()
    }

    pub fn is_kept(&self, problem: &Problem, outcome: &Outcome, solution: &Solution) -> bool {
        let count = |tally: Tally| {
            let chosen = tally.bids.iter().filter(|own| solution.choices[problem.bids[own.0].applicant] == own.0);
            tally.present + chosen.map(|own| own.1).sum::<i64>()
        };
        let counts: Vec<i64> = self.tallies(problem, outcome).into_iter().map(count).collect();
        let range = self.at_least.map_or(0, i64::from)..=self.at_most.map_or(i64::MAX, i64::from);
        let is_within =
            if self.each { counts.iter().all(|own| range.contains(own)) } else { range.contains(&counts.iter().sum()) };
        is_within
            && self.open_at_most.is_none_or(|most| counts.iter().filter(|&&count| count > 0).count() <= most as usize)
    }
}

/// A project's bids in tiers of its ranking, best first. No applicant may be a team.
pub fn tiers(problem: &Problem, project: usize) -> Vec<Vec<usize>> {
    let tier = |&bid: &usize| Some(problem.bids[bid].prospect?.seats().next()?.1.priority);
    let mut bids = problem.sites[project].bids.clone();
    bids.sort_by_key(tier);
    bids.chunk_by(|a, b| tier(a) == tier(b)).map(<[_]>::to_vec).collect()
}

/// Whether nobody prefers a project that takes somebody whom it ranks lower.
pub fn is_fair(problem: &Problem, solution: &Solution) -> bool {
    let own = |bid: usize| solution.choices[problem.bids[bid].applicant];
    let is_missed = |&bid: &usize| !(1..=problem.bids[bid].choice()).contains(&problem.bids[own(bid)].choice());
    (0..problem.sites.len()).map(|project| tiers(problem, project)).all(|tiers| {
        let last = tiers.iter().rposition(|tier| tier.iter().any(|&bid| own(bid) == bid)).unwrap_or(0);
        !tiers[..last].iter().flatten().any(is_missed)
    })
}
