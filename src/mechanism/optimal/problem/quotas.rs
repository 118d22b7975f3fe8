//! Linear constraints on the chosen options, and which of them fit into the flow.
//!
//! A flow can keep a *laminar* family, in which any two sets are nested or disjoint. Groups within one project form a
//! tree of nodes before the project, and sets of whole projects form a tree after it. Larger sets are placed first.

use super::{Interval, Problem, Solution, common_divisor};
use std::cmp::Reverse;

/// A weighted count of students, as a linear function of the options.
#[derive(Clone, Default)]
pub struct Tally {
    /// What the students add who have no turn now.
    pub present: i64,
    /// No option occurs twice, and every amount is above 0.
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy)]
pub struct Term {
    pub option: usize,
    pub amount: i64,
}

/// What an option adds to one quota.
#[derive(Clone, Copy)]
pub struct QuotaUse {
    pub quota: usize,
    pub amount: i64,
}

#[derive(Clone, PartialEq)]
pub enum Scope {
    /// It counts some of the students at one project, each as 1.
    Group { project: usize },
    /// It counts all students at these projects, each as 1.
    Region { projects: Vec<usize> },
    /// It counts options of these many applicants, which stand for one student. The flow leads their other options through it.
    Student { applicants: i64 },
    /// The flow cannot keep it.
    Side,
}

pub struct Quota {
    pub tally: Tally,
    pub range: Interval,
    pub scope: Scope,
    /// The next larger quota in its tree.
    pub parent: Option<usize>,
}

impl Tally {
    /// Adds up the terms of each option, and drops those that add nothing.
    pub fn new(present: i64, mut terms: Vec<Term>) -> Self {
        terms.retain(|term| term.amount > 0);
        terms.sort_unstable_by_key(|term| term.option);
        terms.dedup_by(|next, kept| {
            let is_same = next.option == kept.option;
            if is_same {
                kept.amount += next.amount;
            }
            is_same
        });
        Self { present, terms }
    }

    pub fn of(&self, problem: &Problem, solution: &Solution) -> i64 {
        let taken = self.terms.iter().filter(|term| solution.takes(problem, term.option));
        self.present + taken.map(|term| term.amount).sum::<i64>()
    }

    /// No solution has more.
    pub fn upper_bound(&self, problem: &Problem) -> i64 {
        let applicant = |term: &Term| problem.options[term.option].applicant;
        let by_applicant = self.terms.chunk_by(|a, b| applicant(a) == applicant(b));
        self.present + by_applicant.filter_map(|terms| terms.iter().map(|term| term.amount).max()).sum::<i64>()
    }
}

impl Problem<'_> {
    /// All students of a project.
    pub fn head_count(&self, project: usize) -> Tally {
        let term = |&option: &usize| Term { option, amount: self.options[option].students_at(project) };
        Tally {
            present: self.projects[project].present,
            terms: self.projects[project].options.iter().map(term).collect(),
        }
    }

    /// Requires the tally to lie in the range, unless it always does. Gives false if it never can.
    pub(super) fn add_quota(&mut self, mut tally: Tally, range: Interval, mut scope: Scope) -> bool {
        let most = tally.upper_bound(self);
        if range.lower <= tally.present && most <= range.upper {
            return true;
        }
        let mut range = Interval { lower: range.lower.min(most + 1), upper: range.upper.min(most) };
        let is_possible = !range.is_empty() && tally.present <= range.upper;
        if !is_possible {
            scope = Scope::Side;
        }
        if scope == Scope::Side {
            // Weights come in millionths, and smaller numbers suit the methods that use floating point.
            let divisor = common_divisor(tally.terms.iter().map(|term| term.amount));
            tally.terms.iter_mut().for_each(|term| term.amount /= divisor);
            let present = std::mem::take(&mut tally.present);
            range =
                Interval { lower: (range.lower - present).max(0), upper: range.upper - present }.divided_by(divisor);
        }
        for term in &tally.terms {
            self.options[term.option].quotas.push(QuotaUse { quota: self.quotas.len(), amount: term.amount });
        }
        self.quotas.push(Quota { tally, range, scope, parent: None });
        is_possible
    }

    /// Puts each quota into its tree, or makes it a side constraint if it crosses one that is there.
    pub(super) fn nest_quotas(&mut self) {
        let size = |quota: &Quota| match &quota.scope {
            Scope::Region { projects } => projects.len(),
            _ => quota.tally.terms.len(),
        };
        let mut order = Vec::from_iter(0..self.quotas.len());
        order.sort_by_key(|&quota| Reverse(size(&self.quotas[quota])));
        for quota in order {
            let is_nested = match self.quotas[quota].scope.clone() {
                Scope::Group { .. } => self.nest_group(quota),
                Scope::Region { projects } => self.nest_region(quota, &projects),
                Scope::Student { .. } => true,
                Scope::Side => false,
            };
            if !is_nested {
                self.quotas[quota].scope = Scope::Side;
            }
        }
    }

    fn nest_group(&mut self, quota: usize) -> bool {
        // The flow does not place teams, so these may be in any number of groups.
        let options = self.quotas[quota].tally.terms.iter().map(|term| term.option);
        let options = Vec::from_iter(options.filter(|&option| !self.is_team(self.options[option].applicant)));
        let parent = options.first().and_then(|&option| self.options[option].group);
        if options.iter().any(|&option| self.options[option].group != parent) {
            return false;
        }
        for option in options {
            self.options[option].group = Some(quota);
        }
        self.quotas[quota].parent = parent;
        true
    }

    fn nest_region(&mut self, quota: usize, projects: &[usize]) -> bool {
        let parent = projects.first().and_then(|&project| self.projects[project].region);
        if projects.iter().any(|&project| self.projects[project].region != parent) {
            return false;
        }
        // Students mingle at the node of a pool, so it must lie wholly inside or outside.
        let edges = projects.iter().flat_map(|&project| &self.projects[project].edges);
        let mut pools = Vec::from_iter(edges.map(|&edge| self.edges[edge].pool));
        pools.sort_unstable();
        let crosses = |inside: &[usize]| {
            let pool = &self.pools[inside[0]];
            !pool.is_indivisible && inside.len() < pool.edges.len()
        };
        if pools.chunk_by(|a, b| a == b).any(crosses) {
            return false;
        }
        for &project in projects {
            self.projects[project].region = Some(quota);
        }
        self.quotas[quota].parent = parent;
        true
    }

    /// The count of each quota, given these options.
    pub fn quota_counts(&self, chosen: impl Iterator<Item = usize>) -> Vec<i64> {
        let mut counts = Vec::from_iter(self.quotas.iter().map(|quota| quota.tally.present));
        if !counts.is_empty() {
            for used in chosen.flat_map(|option| &self.options[option].quotas) {
                counts[used.quota] += used.amount;
            }
        }
        counts
    }
}
