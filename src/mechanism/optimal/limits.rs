//! What a result must keep to, beyond the market's own terms.

use super::problem::{Club, Problem, Quota, Solution};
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

    fn projects(&self, problem: &Problem) -> Vec<ProjectId> {
        let mut projects =
            self.projects.clone().unwrap_or_else(|| (0..problem.sites.len()).map(ProjectId::new).collect());
        projects.sort_unstable();
        projects.dedup();
        projects
    }

    /// Makes it part of the problem as far as flows and the search can keep it, and says whether that is all of it.
    pub fn absorb(&self, problem: &mut Problem, outcome: &Outcome) -> bool {
        if self.students.is_some() {
            return self.absorb_as_quotas(problem, outcome);
        }
        let projects: Vec<usize> = self.projects(problem).into_iter().map(ProjectId::index).collect();
        if let Some(most) = self.open_at_most.map(|most| most as usize).filter(|&most| most < projects.len()) {
            for &project in &projects {
                let site = &mut problem.sites[project];
                site.least = site.least.max(1);
                site.clubs.push(problem.clubs.len());
            }
            problem.clubs.push(Club { projects: projects.clone(), most });
        }
        let least = i64::from(self.at_least.unwrap_or(0));
        if self.each || projects.len() == 1 {
            for &project in &projects {
                let site = &mut problem.sites[project];
                site.most = site.most.min(self.at_most.map_or(i64::MAX, i64::from));
                (site.least, site.must_run) = (site.least.max(least), site.must_run || least > 0);
            }
            return true;
        }
        // Where one pool seats just these projects, their students are the copies that it has in use.
        let sites = || projects.iter().map(|&project| &problem.sites[project]);
        let edges: Vec<usize> = sites().flat_map(|site| &site.edges).copied().collect();
        let pool = edges.first().map(|&edge| problem.edges[edge].pool).filter(|&pool| {
            let own = &problem.pools[pool];
            own.edges == edges
                && !own.is_lumpy
                && least <= own.copies.len() as i64
                && sites().all(|site| site.seats == 0)
        });
        pool.into_iter().for_each(|pool| problem.pools[pool].least = problem.pools[pool].least.max(least));
        self.at_most.is_none() && (least == 0 || pool.is_some())
    }

    /// A flow can count a student towards only one quota of a project.
    fn absorb_as_quotas(&self, problem: &mut Problem, outcome: &Outcome) -> bool {
        let (projects, least) = (self.projects(problem), i64::from(self.at_least.unwrap_or(0)));
        if !self.each && projects.len() != 1 {
            return false;
        }
        let mut is_whole = self.open_at_most.is_none();
        for (project, Tally { present, bids }) in projects.into_iter().zip(self.tallies(problem, outcome)) {
            let all = present + bids.iter().map(|own| own.1).sum::<i64>();
            let most = self.at_most.map_or(all.max(least), i64::from);
            if present >= least && all <= most {
                continue;
            }
            let is_counted = |&(bid, _): &(usize, i64)| {
                !problem.bids[bid].quotas.is_empty()
                    && problem.teams.binary_search(&problem.bids[bid].applicant).is_err()
            };
            if least > most || bids.iter().any(is_counted) {
                is_whole = false;
                continue;
            }
            bids.iter().for_each(|&(bid, heads)| problem.bids[bid].quotas.push((problem.quotas.len(), heads)));
            problem.quotas.push(Quota { project: project.index(), least, most, present });
            problem.sites[project].must_run |= least > 0;
        }
        is_whole
    }

    /// Whether it asks for more students than its projects could have, whatever becomes of all others.
    pub fn is_hopeless(&self, problem: &Problem) -> bool {
        let (projects, least) = (self.projects(problem), i64::from(self.at_least.unwrap_or(0)));
        let sites = || projects.iter().map(|&project| &problem.sites[project.index()]);
        let mut largest = hashbrown::HashMap::<_, i64>::new();
        for edge in sites().flat_map(|site| &site.edges).map(|&edge| &problem.edges[edge]) {
            largest.entry(edge.pool).and_modify(|seats| *seats = edge.seats.max(*seats)).or_insert(edge.seats);
        }
        let added: i64 = largest.iter().map(|(&pool, seats)| seats * problem.pools[pool].copies.len() as i64).sum();
        match self.each {
            true => sites().any(|site| site.most < least),
            false => {
                least
                    > sites()
                        .map(|site| site.most)
                        .sum::<i64>()
                        .min(added + sites().map(|site| site.seats).sum::<i64>())
            }
        }
    }

    /// One for each of its projects.
    pub fn tallies(&self, problem: &Problem, outcome: &Outcome) -> Vec<Tally> {
        let projects = self.projects(problem);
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
