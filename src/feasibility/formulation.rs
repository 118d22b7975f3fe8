//! Allocations as integer variables: how many copies of each class go to each project.

use super::ilp::{Answer, Program};
use super::problem::{Problem, Verdict};
use super::rows::{Sum, Variable};
use crate::context::{Backend, Clock};
use crate::error::Result;
use crate::model::{Allocation, Component, Facts};

pub(super) fn solve(problem: &Problem, backend: Backend, clock: Clock) -> Result<Verdict> {
    let mut program = Program::default();
    let mut classes = vec![Sum::new(); problem.supply.len()];
    for demand in &problem.demands {
        let (mut seats, mut copies) = (Sum::new(), Sum::new());
        for &offer in &problem.offers[demand.offers.clone()] {
            let taken = program.variable(problem.useful(demand, offer).into());
            seats.push((taken, offer.seats.min(demand.need) as i64));
            copies.push((taken, 1));
            classes[offer.class].push((taken, 1));
        }
        program.at_least(seats, demand.need as i64);
        if demand.slots < u32::MAX {
            program.at_most(copies, demand.slots.into());
        }
    }
    classes.into_iter().zip(&problem.supply).for_each(|(used, &supply)| program.at_most(used, supply.into()));
    Ok(match program.solve_by(backend, clock)? {
        Answer::Optimal(values) | Answer::Unproven(values) => Verdict::Yes(values.iter().map(|&n| n as u32).collect()),
        Answer::Infeasible => Verdict::No,
    })
}

/// The placements of one component's free resources, within supply and `max_resources`.
pub struct Placements<'a> {
    component: &'a Component,
    variables: Vec<Variable>,
}

impl<'a> Placements<'a> {
    pub fn new(program: &mut Program, facts: &Facts, component: &'a Component, fixed: &Allocation) -> Self {
        let free = |class: &Vec<_>| class.iter().filter(|&&resource| fixed.project_of(resource).is_none()).count();
        let supply: Vec<usize> = component.classes.iter().map(free).collect();
        let variables = component.edges.iter().map(|edge| program.variable(supply[edge.class] as u64)).collect();
        let placements = Self { component, variables };
        for (class, &copies) in supply.iter().enumerate() {
            program.at_most(placements.used(class), copies as i64);
        }
        for (index, &project) in component.projects.iter().enumerate() {
            if let Some(most) = facts.terms[project].max_resources {
                program.at_most(placements.held(index), i64::from(most) - i64::from(fixed.resources(project)));
            }
        }
        placements
    }

    /// The seats that the component's project `index` gets, each resource counting at most `enough`.
    pub fn seats(&self, index: usize, enough: u64) -> Sum {
        let seats = |edge: usize| u64::from(self.component.edges[edge].seats).min(enough) as i64;
        self.component.edges_of(index).map(|edge| (self.variables[edge], seats(edge))).collect()
    }

    pub fn held(&self, index: usize) -> Sum {
        self.seats(index, 1)
    }

    pub fn used(&self, class: usize) -> Sum {
        self.component.edges_of_class[class].iter().map(|&edge| (self.variables[edge], 1)).collect()
    }
}
