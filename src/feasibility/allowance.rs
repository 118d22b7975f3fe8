//! What a witness takes of the budget, and at how many projects it has each supervisor.

use crate::model::{Amount, Component, Edge};
use std::collections::BTreeSet;

/// Which of the rules on resources a question is to keep.
#[derive(Clone, Copy)]
pub struct Heeded {
    pub budget: bool,
    pub max_projects: bool,
}

pub struct Allowance {
    /// What the free resources may cost, if that can bind.
    pub budget: Option<Amount>,
    pub spent: Amount,
    /// By edge, the copies that are fixed there.
    pub fixed: Vec<u32>,
    /// By class.
    pub max_projects: Vec<Option<u32>>,
    /// By class, the projects with a fixed or placed copy.
    projects_used: Vec<u32>,
    /// The classes that are at too many projects.
    pub overused: BTreeSet<usize>,
    /// The blocks that may have a cheaper witness.
    pub improvable: BTreeSet<usize>,
    /// Set when the budget has refused a student. The next question then starts from the cheapest witness.
    pub is_tight: bool,
}

impl Allowance {
    /// `None` if no rule can bind. Fixed resources that break a rule already leave no room, but are no reason to fail.
    pub fn new(component: &Component, budget: Option<Amount>, fixed: Vec<u32>, heeded: Heeded) -> Option<Self> {
        let used = |edges: &Vec<usize>| edges.iter().filter(|&&edge| fixed[edge] > 0).count() as u32;
        let projects_used: Vec<u32> = component.edges_of_class.iter().map(used).collect();
        let terms = component.class_terms.iter().zip(&projects_used);
        let max_projects: Vec<_> = terms
            .map(|(terms, &used)| terms.max_projects.filter(|_| heeded.max_projects).map(|most| most.max(used)))
            .collect();
        let budget = budget.filter(|_| heeded.budget).map(|budget| budget.max(Amount::ZERO));
        (budget.is_some() || max_projects.iter().any(Option::is_some)).then(|| Self {
            budget,
            spent: Amount::ZERO,
            fixed,
            max_projects,
            projects_used,
            overused: BTreeSet::new(),
            improvable: BTreeSet::new(),
            is_tight: false,
        })
    }

    pub fn is_over_budget(&self) -> bool {
        self.budget.is_some_and(|budget| self.spent > budget)
    }

    pub fn is_kept(&self) -> bool {
        self.overused.is_empty() && !self.is_over_budget()
    }

    pub fn note_change(&mut self, component: &Component, project: usize) {
        if self.budget.is_some() {
            self.improvable.insert(component.block_of[project]);
        }
    }

    /// Counts a change of the copies that are placed on an edge.
    pub fn place(&mut self, component: &Component, edge: usize, before: u32, after: u32) {
        let Edge { project, class, .. } = component.edges[edge];
        self.spent += component.class_terms[class].cost * (i64::from(after) - i64::from(before));
        self.recount(class, self.fixed[edge] + before > 0, self.fixed[edge] + after > 0);
        self.note_change(component, project);
    }

    /// Fixes one more copy on an edge that has `placed` free ones, or with -1 takes that back.
    pub fn fix(&mut self, component: &Component, edge: usize, placed: u32, copies: i32) {
        let class = component.edges[edge].class;
        let was_used = self.fixed[edge] + placed > 0;
        self.fixed[edge] = self.fixed[edge].wrapping_add_signed(copies);
        self.budget = self.budget.map(|budget| budget - component.class_terms[class].cost * copies.into());
        self.recount(class, was_used, self.fixed[edge] + placed > 0);
    }

    fn recount(&mut self, class: usize, was_used: bool, is_used: bool) {
        let Some(most) = self.max_projects[class].filter(|_| was_used != is_used) else { return };
        self.projects_used[class] = self.projects_used[class] + u32::from(is_used) - u32::from(was_used);
        match self.projects_used[class] > most {
            true => self.overused.insert(class),
            false => self.overused.remove(&class),
        };
    }
}
