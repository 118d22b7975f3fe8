//! Some projects of a component, with the resources that they can use, cut out as a problem.

use super::part::Part;
use super::problem::{Demand, Offer, Plan, Problem};

/// Projects in the first region.
pub const SMALL: usize = 12;

pub struct Region {
    /// Its supply is only what the projects outside leave, so that a yes holds for all.
    pub problem: Problem,
    /// The whole supply, with which a no holds for all.
    pub whole_supply: Vec<u32>,
    projects: Vec<usize>,
    /// The component's index of each class.
    pub classes: Vec<usize>,
    edges: Vec<usize>,
}

impl Region {
    fn new(part: &mut Part, projects: Vec<usize>) -> Self {
        let (mut problem, mut edges, mut classes) = (Problem::default(), vec![], vec![]);
        for &project in projects.iter().filter(|&&project| part.need[project] > 0) {
            let start = edges.len();
            for edge in part.component.edges_of(project).rev() {
                let class = part.component.edges[edge].class;
                if part.supply[class] == 0 {
                    continue;
                }
                if part.class_marks[class] == 0 {
                    classes.push(class);
                    problem.supply.push(part.idle[class] as u32);
                    part.class_marks[class] = classes.len();
                }
                let offer = Offer { class: part.class_marks[class] - 1, seats: part.seats(edge) as u64 };
                problem.supply[offer.class] += part.placed[edge];
                problem.offers.push(offer);
                edges.push(edge);
            }
            problem.demands.push(Demand {
                need: part.need[project] as u64,
                slots: part.slots[project],
                offers: start..edges.len(),
            });
        }
        classes.iter().for_each(|&class| part.class_marks[class] = 0);
        let whole_supply = classes.iter().map(|&class| part.supply[class]).collect();
        Self { problem, whole_supply, projects, classes, edges }
    }

    /// The short projects and up to `size` in all of those that hold what the region could use.
    pub fn around(part: &mut Part, short: &[usize], size: usize) -> Self {
        let (component, mut projects, mut at) = (part.component, short.to_vec(), 0);
        projects.iter().for_each(|&project| part.project_marks[project] = 1);
        let mut classes = vec![];
        while let Some(&project) = projects.get(at) {
            part.trim(project);
            at += 1;
            for edge in component.edges_of(project).rev().filter(|_| part.need[project] > 0) {
                let class = component.edges[edge].class;
                if std::mem::replace(&mut part.class_marks[class], 1) == 1 {
                    continue;
                }
                classes.push(class);
                for &held in component.edges_of_class[class].iter().filter(|&&held| part.placed[held] > 0) {
                    let holder = component.edges[held].project;
                    if projects.len() < size && std::mem::replace(&mut part.project_marks[holder], 1) == 0 {
                        projects.push(holder);
                    }
                }
            }
        }
        projects.iter().for_each(|&project| part.project_marks[project] = 0);
        classes.iter().for_each(|&class| part.class_marks[class] = 0);
        // Most of a component costs as much as all of it, which is the same LP from one question to the next.
        if projects.len() > SMALL && 3 * projects.len() > 2 * part.need.len() {
            return Self::whole(part);
        }
        Self::new(part, projects)
    }

    pub fn whole(part: &mut Part) -> Self {
        (0..part.need.len()).for_each(|project| part.trim(project));
        Self::new(part, (0..part.need.len()).collect())
    }

    /// Whether no project outside holds anything that the region could use.
    pub fn has_whole_supply(&self) -> bool {
        self.problem.supply == self.whole_supply
    }

    pub fn current(&self, part: &Part) -> Plan {
        self.edges.iter().map(|&edge| part.placed[edge]).collect()
    }

    pub fn adopt(&self, part: &mut Part, plan: &[u32]) {
        for (&edge, &copies) in self.edges.iter().zip(plan) {
            part.place(edge, i64::from(copies) - i64::from(part.placed[edge]));
        }
        self.projects.iter().for_each(|&project| part.trim(project));
    }
}
