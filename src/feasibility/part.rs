//! One component's demands with a witness: a placement of its free resources that meets them.

use super::allowance::{Allowance, Heeded};
use super::branch_and_price::Start;
use super::price_proof::Proofs;
use crate::model::{Component, Outcome};

/// A placement that once was a witness, with the seats that it gives.
struct Memory {
    placed: Vec<u32>,
    given: Vec<i64>,
}

/// Witnesses kept for [`Part::recall`], and the most edges for which that pays.
const MEMORIES: usize = 48;
const MEMORY_EDGES: usize = 4000;

/// Projects, classes and edges are the component's own indices.
pub struct Part<'a> {
    pub component: &'a Component,
    /// Students less fixed seats; negative where fixed seats are empty.
    pub need: Vec<i64>,
    /// Students that `max_students` still allows.
    pub room: Vec<i64>,
    /// Free resources that `max_resources` allows; `u32::MAX` for no cap.
    pub slots: Vec<u32>,
    pub supply: Vec<u32>,
    /// Projects known to have no room. By heredity they stay so until a student leaves.
    pub closed: Vec<bool>,
    /// Whether every resource seats one.
    pub unit: bool,
    pub placed: Vec<u32>,
    pub given: Vec<i64>,
    pub held: Vec<u32>,
    /// Negative only in the middle of a change.
    pub idle: Vec<i64>,
    /// Scratch for searches: a number for each project and class, zero between searches.
    pub project_marks: Vec<usize>,
    pub class_marks: Vec<usize>,
    /// The witness keeps these rules between questions.
    pub allowance: Option<Allowance>,
    pub proofs: Proofs,
    pub start: Start,
    journal: Vec<(usize, i64)>,
    memories: Vec<Memory>,
}

impl<'a> Part<'a> {
    /// Starts from where resources were last seen, which need not meet the demands.
    pub fn new(component: &'a Component, outcome: &Outcome, keep_fixed: bool, heeded: Heeded) -> Self {
        let (projects, classes) = (component.projects.len(), component.classes.len());
        let (facts, allocation) = (&outcome.instance, &outcome.allocation);
        let mut part = Self {
            component,
            need: Vec::with_capacity(projects),
            room: Vec::with_capacity(projects),
            slots: Vec::with_capacity(projects),
            supply: vec![0; classes],
            closed: vec![false; projects],
            unit: component.edges.iter().all(|edge| edge.seats == 1),
            placed: vec![0; component.edges.len()],
            given: vec![0; projects],
            held: vec![0; projects],
            idle: vec![0; classes],
            project_marks: vec![0; projects],
            class_marks: vec![0; classes],
            allowance: Self::allowance(component, outcome, keep_fixed, heeded),
            proofs: Proofs::default(),
            start: Start::default(),
            journal: vec![],
            memories: vec![],
        };
        for &project in &component.projects {
            let (terms, heads) = (facts.terms[project], i64::from(outcome.head_count(project)));
            let (seats, held) =
                if keep_fixed { (allocation.seats(project), allocation.resources(project)) } else { (0, 0) };
            part.need.push(heads - i64::from(terms.seats) - seats as i64);
            part.room.push(i64::from(terms.max_students.unwrap_or(u32::MAX)) - heads);
            part.slots.push(terms.max_resources.map_or(u32::MAX, |most| most.saturating_sub(held)));
        }
        for (class, resources) in component.classes.iter().enumerate() {
            for &resource in resources.iter().filter(|&&r| !keep_fixed || allocation.project_of(r).is_none()) {
                part.add_supply(class, 1);
                let hint = allocation.likely_project(resource).and_then(|p| component.projects.binary_search(&p).ok());
                if let Some(edge) =
                    hint.filter(|&p| part.held[p] < part.slots[p]).and_then(|p| component.edge(class, p))
                {
                    part.apply(edge, 1);
                    if !part.keeps_rules() {
                        part.apply(edge, -1);
                    }
                }
            }
        }
        part
    }

    fn allowance(component: &Component, outcome: &Outcome, keep_fixed: bool, heeded: Heeded) -> Option<Allowance> {
        let (facts, allocation) = (&outcome.instance, &outcome.allocation);
        let budget = facts.rules.budget.and_then(|_| facts.binding_budget());
        if budget.is_none() && component.class_terms.iter().all(|terms| terms.max_projects.is_none()) {
            return None;
        }
        match keep_fixed {
            true => Allowance::new(
                component,
                budget.map(|all| all - allocation.spent()),
                component.fixed_copies(allocation),
                heeded,
            ),
            false => Allowance::new(component, budget, vec![0; component.edges.len()], heeded),
        }
    }

    pub fn keeps_rules(&self) -> bool {
        self.allowance.as_ref().is_none_or(Allowance::is_kept)
    }

    /// Says that the project's block may now be seated more cheaply.
    pub fn note_relief(&mut self, project: usize) {
        self.allowance.iter_mut().for_each(|allowance| allowance.note_change(self.component, project));
    }

    pub fn spare(&self, project: usize) -> i64 {
        self.given[project] - self.need[project]
    }

    pub fn seats(&self, edge: usize) -> i64 {
        self.component.edges[edge].seats.into()
    }

    pub fn add_supply(&mut self, class: usize, copies: i32) {
        self.supply[class] = self.supply[class].wrapping_add_signed(copies);
        self.idle[class] += i64::from(copies);
    }

    fn apply(&mut self, edge: usize, copies: i64) {
        let crate::model::Edge { project, class, seats } = self.component.edges[edge];
        let before = self.placed[edge];
        self.placed[edge] = (i64::from(before) + copies) as u32;
        if let Some(allowance) = &mut self.allowance {
            allowance.place(self.component, edge, before, self.placed[edge]);
        }
        self.held[project] = (i64::from(self.held[project]) + copies) as u32;
        self.given[project] += copies * i64::from(seats);
        self.idle[class] -= copies;
    }

    /// Puts copies on an edge, or takes them off, in a way that can be undone.
    pub fn place(&mut self, edge: usize, copies: i64) {
        if copies != 0 {
            self.journal.push((edge, copies));
            self.apply(edge, copies);
        }
    }

    /// Keeps or undoes the placements since the last call.
    pub fn conclude(&mut self, keep: bool) {
        while let Some((edge, copies)) = self.journal.pop().filter(|_| !keep) {
            self.apply(edge, -copies);
        }
        self.journal.clear();
    }

    /// Frees what the project can do without, largest first.
    pub fn trim(&mut self, project: usize) {
        for edge in self.component.edges_of(project).rev() {
            if self.placed[edge] > 0 && self.spare(project) >= self.seats(edge) {
                self.place(edge, -(self.spare(project) / self.seats(edge)).min(self.placed[edge].into()));
            }
        }
    }

    /// Meets the project's need from idle resources, as far as they go.
    pub fn fill(&mut self, project: usize) -> bool {
        while self.spare(project) < 0 {
            let (lack, slots) = (-self.spare(project), self.slots[project] - self.held[project]);
            let idle = self.component.edges_of(project).filter(|&edge| self.idle[self.component.edges[edge].class] > 0);
            let fitting = idle.clone().find(|&edge| self.seats(edge) >= lack);
            let Some(edge) = fitting.or_else(|| idle.clone().next_back()).filter(|_| slots > 0) else { return false };
            let copies =
                (lack / self.seats(edge)).clamp(1, self.idle[self.component.edges[edge].class].min(slots.into()));
            self.place(edge, copies);
        }
        self.trim(project);
        true
    }

    pub fn remember(&mut self) {
        if self.placed.len() <= MEMORY_EDGES {
            self.memories.truncate(MEMORIES - 1);
            self.memories.insert(0, Memory { placed: self.placed.clone(), given: self.given.clone() });
        }
    }

    /// Must be called when supply or slots shrink.
    pub fn forget(&mut self) {
        self.memories.clear();
    }

    /// Returns to an earlier witness that meets today's demands.
    pub fn recall(&mut self) -> bool {
        let meets = |memory: &Memory| memory.given.iter().zip(&self.need).all(|(given, need)| given >= need);
        let Some(at) = self.memories.iter().position(meets) else { return false };
        self.memories[..=at].rotate_right(1);
        for edge in 0..self.placed.len() {
            self.place(edge, i64::from(self.memories[0].placed[edge]) - i64::from(self.placed[edge]));
        }
        true
    }
}
