//! The exact rules of each step, done the slow way.

use super::{Capacities, count_at};
use crate::tests::market::{Market, Places};
use std::cmp::Reverse;

/// A run so far. Groups of students are given in turn order.
#[derive(Clone)]
pub struct Run<'a> {
    market: &'a Market,
    pub matching: Places,
    pub fixed: Places,
}

impl<'a> Run<'a> {
    pub fn new(market: &'a Market) -> Self {
        Self { market, matching: vec![None; market.lists.len()], fixed: market.nothing_fixed() }
    }

    pub fn heads(&self) -> Vec<u32> {
        self.market.heads(&self.matching)
    }

    pub fn reach(&self) -> Capacities {
        self.market.reach(&self.fixed, &[])
    }

    pub fn free(&self) -> Vec<usize> {
        (0..self.fixed.len()).filter(|&resource| self.fixed[resource].is_none()).collect()
    }

    fn vacancies(&self, capacities: &[u32]) -> Vec<u32> {
        capacities.iter().zip(self.heads()).map(|(capacity, heads)| capacity.saturating_sub(heads)).collect()
    }

    pub fn sd(mut self, students: &[usize]) -> Self {
        let reach = self.reach();
        for &student in students {
            let heads = self.heads();
            self.matching[student] = self.market.options(student).into_iter().find(|&p| reach.seat_one_more(&heads, p));
        }
        self
    }

    /// Deferred acceptance in rounds, on top of the matching so far.
    fn deferred(&self, students: &[usize], quotas: &[u32]) -> Places {
        let (market, mut matching) = (self.market, self.matching.clone());
        let mut rejections = vec![0; matching.len()];
        loop {
            students.iter().for_each(|&s| matching[s] = market.options(s).get(rejections[s]).copied());
            let before = rejections.clone();
            for project in market.all_projects() {
                let mut applicants: Vec<_> = students.iter().filter(|&&s| matching[s] == Some(project)).collect();
                applicants.sort_by_key(|&&student| market.standing(project, student));
                applicants.iter().skip(quotas[project] as usize).for_each(|&&student| rejections[student] += 1);
            }
            if rejections == before {
                return matching;
            }
        }
    }

    pub fn da(self, students: &[usize]) -> Self {
        let capacities = self.market.capacities(&self.fixed);
        self.da_on(students, &capacities)
    }

    pub fn da_on(self, students: &[usize], capacities: &[u32]) -> Self {
        Self { matching: self.deferred(students, &self.vacancies(capacities)), ..self }
    }

    pub fn ada(mut self, mut waiting: &[usize]) -> Self {
        let (market, reach) = (self.market, self.reach());
        let most = |project: usize| {
            let everything = self.fixed.iter().map(|place| place.or(Some(project))).collect();
            let has_room = reach.seat_one_more(&self.heads(), project);
            if has_room { market.capacities(&everything)[project] } else { 0 }
        };
        let mut limits: Vec<u32> = market.all_projects().map(most).collect();
        let mut stage = 1;
        while stage <= waiting.len() {
            let matching = self.deferred(&waiting[..stage], &self.vacancies(&limits));
            let heads = market.heads(&matching);
            let forbidden: Vec<_> =
                market.all_projects().filter(|&p| heads[p] < limits[p] && !reach.seat_one_more(&heads, p)).collect();
            if !forbidden.is_empty() || stage == waiting.len() {
                forbidden.into_iter().for_each(|project| limits[project] = 0);
                (self.matching, waiting, stage) = (matching, &waiting[stage..], 0);
            }
            stage += 1;
        }
        self
    }

    pub fn minimal(mut self) -> Self {
        let (market, heads, mut released) = (self.market, self.heads(), vec![]);
        for resource in self.free().into_iter().rev() {
            released.push(resource);
            if !market.reach(&self.fixed, &released).seat(&heads) {
                released.pop();
            }
        }
        for resource in self.free().into_iter().filter(|resource| !released.contains(resource)) {
            for project in market.all_projects().filter(|&project| market.resources[resource][project] > 0) {
                self.fixed[resource] = Some(project);
                if market.reach(&self.fixed, &released).seat(&heads) {
                    break;
                }
            }
        }
        self
    }

    pub fn even(mut self) -> Self {
        for resource in self.free() {
            let capacities = self.market.capacities(&self.fixed);
            self.fixed[resource] =
                self.market.candidates(&self.fixed, resource).into_iter().min_by_key(|&p| capacities[p]);
        }
        self
    }

    pub fn vote(mut self, voters: &[usize], rule: &str) -> Self {
        let market = self.market;
        let above = |voter, a: usize, b: usize| market.prefers(voter, Some(a), Some(b));
        let support = |a, b| voters.iter().filter(|&&voter| above(voter, a, b)).count() as i64;
        for resource in self.free() {
            let candidates = market.candidates(&self.fixed, resource);
            let tops = |voter, p| market.rank(voter, p).is_some() && !candidates.iter().any(|&q| above(voter, q, p));
            let score = |project: usize| match rule {
                "borda" => candidates.iter().map(|&other| support(project, other)).sum(),
                "plurality" => voters.iter().filter(|&&voter| tops(voter, project)).count() as i64,
                _ => candidates.iter().map(|&other| (support(project, other) - support(other, project)).signum()).sum(),
            };
            self.fixed[resource] = candidates.iter().copied().min_by_key(|&project| Reverse(score(project)));
        }
        self
    }

    /// The seats that rounds of these lists, and then of the projects, take.
    pub fn provided(&self, lists: &[Vec<usize>]) -> Vec<u32> {
        let (reach, mut heads) = (self.reach(), self.heads());
        let projects: Vec<_> = self.market.all_projects().map(|project| vec![project]).collect();
        for lists in [lists, &projects] {
            let mut before = vec![];
            while before != heads {
                before.clone_from(&heads);
                for list in lists {
                    let best = list.iter().find(|&&project| reach.seat_one_more(&heads, project));
                    best.into_iter().for_each(|&project| heads[project] += 1);
                }
            }
        }
        heads
    }

    pub fn cutoff(mut self, students: &[usize]) -> Self {
        let (market, reach) = (self.market, self.reach());
        let ranked = |project| {
            let mut applicants: Vec<_> = students.iter().filter(|&&s| market.options(s).contains(&project)).collect();
            applicants.sort_by_key(|&&student| market.standing(project, student));
            applicants
        };
        let rankings: Vec<_> = market.all_projects().map(ranked).collect();
        let (mut prefixes, mut before) = (vec![0; rankings.len()], vec![]);
        while prefixes != before {
            before.clone_from(&prefixes);
            for project in market.all_projects().filter(|&project| before[project] < rankings[project].len()) {
                prefixes[project] += 1;
                let mut matching = self.matching.clone();
                for student in students {
                    let admits = |&project: &usize| rankings[project][..prefixes[project]].contains(&student);
                    matching[*student] = market.options(*student).into_iter().find(admits);
                }
                if reach.seat(&market.heads(&matching)) {
                    self.matching = matching;
                } else {
                    prefixes[project] -= 1;
                }
            }
        }
        self
    }

    pub fn ttc(mut self, students: &[usize]) -> Self {
        let (market, mut remaining) = (self.market, students.to_vec());
        let capacities = market.capacities(&self.fixed);
        loop {
            let best =
                |student| market.options(student).into_iter().find(|&p| count_at(&self.matching, p) < capacities[p]);
            remaining.retain(|&student| best(student).is_some());
            let Some(&first) = remaining.first() else { return self };
            let next = |&student: &usize| {
                let project = best(student)?;
                Some(remaining.iter().filter_map(|&other| Some((market.standing(project, other)?, other))).min()?.1)
            };
            // After as many steps as there are students, a walk goes round its cycle.
            let walk = std::iter::successors(Some(first), next).skip(remaining.len()).take(remaining.len());
            for (student, project) in walk.map(|student| (student, best(student))).collect::<Vec<_>>() {
                self.matching[student] = project;
                remaining.retain(|&other| other != student);
            }
        }
    }

    pub fn immediate_acceptance(mut self, students: &[usize]) -> Self {
        let (market, capacities) = (self.market, self.market.capacities(&self.fixed));
        let choice = |student: usize, round: usize| {
            let mut list = market.lists[student].concat();
            list.sort_by_key(|&project| (market.rank(student, project), project));
            list.get(round).copied()
        };
        for (round, project) in market.all_projects().flat_map(|round| market.all_projects().map(move |p| (round, p))) {
            let asking = students.iter().filter(|&&s| self.matching[s].is_none() && choice(s, round) == Some(project));
            let mut asking: Vec<_> = asking.filter_map(|&s| Some((market.standing(project, s)?, s))).collect();
            asking.sort_unstable();
            asking.truncate(self.vacancies(&capacities)[project] as usize);
            asking.into_iter().for_each(|(_, student)| self.matching[student] = Some(project));
        }
        self
    }
}
