//! Allocations as integer variables: how many copies of each class go to each project.

use super::ilp::{Answer, Program};
use super::problem::{Problem, Verdict};
use super::rows::{Sum, Variable};
use crate::context::{Backend, Clock, Context};
use crate::error::Result;
use crate::model::{Allocation, Amount, Component, Facts, ProjectId};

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

/// The placements of one component's free resources, within supply, `max_resources`, `max_projects` and the budget.
pub struct Placements<'a> {
    component: &'a Component,
    variables: Vec<Variable>,
    /// By edge, the copies that are fixed.
    fixed: Vec<u32>,
    /// By edge of a class with `max_projects`, whether any copy is there.
    is_open: Vec<Option<Variable>>,
    /// What the free resources may cost, if that can bind.
    budget: Option<Amount>,
}

impl<'a> Placements<'a> {
    pub fn new(program: &mut Program, facts: &Facts, component: &'a Component, fixed: &Allocation) -> Self {
        let free = |class: &Vec<_>| class.iter().filter(|&&resource| fixed.project_of(resource).is_none()).count();
        let supply: Vec<usize> = component.classes.iter().map(free).collect();
        let variables = component.edges.iter().map(|edge| program.variable(supply[edge.class] as u64)).collect();
        let budget = facts.binding_budget().map(|budget| (budget - fixed.spent()).max(Amount::ZERO));
        let is_open = vec![None; component.edges.len()];
        let mut placements = Self { component, variables, fixed: component.fixed_copies(fixed), is_open, budget };
        (0..supply.len()).for_each(|class| placements.keep_max_projects(program, class));
        if let Some(budget) = budget {
            let (cost, unit) = placements.cost();
            program.at_most(cost, budget.floor_in(unit) as i64);
        }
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

    fn keep_max_projects(&mut self, program: &mut Program, class: usize) {
        let Some(most) = self.component.class_terms[class].max_projects else { return };
        let (edges, copies) = (&self.component.edges_of_class[class], self.component.classes[class].len() as i64);
        for &edge in edges {
            let (is_open, fixed) = (program.variable(1), i64::from(self.fixed[edge]));
            program.at_most(vec![(self.variables[edge], 1), (is_open, -copies)], -fixed);
            program.at_least(vec![(self.variables[edge], 1), (is_open, -1)], -fixed);
            self.is_open[edge] = Some(is_open);
        }
        let open_already = edges.iter().filter(|&&edge| self.fixed[edge] > 0).count() as i64;
        program.at_most(self.open_projects(class), open_already.max(most.into()));
    }

    fn open_projects(&self, class: usize) -> Sum {
        self.component.edges_of_class[class].iter().filter_map(|&edge| Some((self.is_open[edge]?, 1))).collect()
    }

    /// What the free resources cost, and the unit in which that is counted.
    pub fn cost(&self) -> (Sum, Amount) {
        let terms = &self.component.class_terms;
        let unit = Amount::common_unit(terms.iter().map(|terms| terms.cost));
        let edges = self.component.edges.iter().zip(&self.variables);
        (edges.map(|(edge, &placed)| (placed, terms[edge.class].cost.floor_in(unit) as i64)).collect(), unit)
    }

    /// A variable that can be 1 only if the budget cannot pay for another copy of the class.
    pub fn is_unaffordable(&self, program: &mut Program, class: usize) -> Option<Variable> {
        let left = self.budget? - self.component.class_terms[class].cost;
        let ((mut cost, unit), is_so) = (self.cost(), program.variable(1));
        cost.push((is_so, -((left.floor_in(unit) + 1).max(0) as i64)));
        program.at_least(cost, 0);
        Some(is_so)
    }

    /// A variable that can be 1 only if `max_projects` keeps a further copy off the edge.
    pub fn is_barred(&self, program: &mut Program, edge: usize) -> Option<Variable> {
        let (is_open, class) = (self.is_open[edge]?, self.component.edges[edge].class);
        let (most, is_so) = (self.component.class_terms[class].max_projects?, program.variable(1));
        program.at_most(vec![(is_so, 1), (is_open, 1)], 1);
        program.at_least([self.open_projects(class), vec![(is_so, -i64::from(most))]].concat(), 0);
        Some(is_so)
    }

    /// Gives each class with a `min_load` that many students. `students` gives a project's as a sum and a constant.
    pub fn require_min_loads(&self, program: &mut Program, students: impl Fn(usize) -> (Sum, i64)) {
        let mut supervised = vec![Sum::new(); self.component.projects.len()];
        for (class, terms) in self.component.class_terms.iter().enumerate() {
            let Some(least) = terms.min_load else { continue };
            let mut load = Sum::new();
            for &edge in &self.component.edges_of_class[class] {
                let seated = program.variable(least.into());
                program.at_most(vec![(seated, 1), (self.variables[edge], -1)], self.fixed[edge].into());
                supervised[self.component.edges[edge].project].push((seated, 1));
                load.push((seated, 1));
            }
            program.at_least(load, least.into());
        }
        for (project, mut sum) in supervised.into_iter().enumerate().filter(|(_, sum)| !sum.is_empty()) {
            let (arrivals, present) = students(project);
            sum.extend(arrivals.into_iter().map(|(variable, factor)| (variable, -factor)));
            program.at_most(sum, present);
        }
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

/// Whether the free resources can be placed so that these head counts are seated and every `min_load` is met.
pub fn can_meet_min_loads(
    facts: &Facts,
    component: &Component,
    fixed: &Allocation,
    head_count: impl Fn(ProjectId) -> u32,
    context: &Context,
) -> Result<bool> {
    if component.class_terms.iter().all(|terms| terms.min_load.is_none()) {
        return Ok(true);
    }
    let mut program = Program::default();
    let placements = Placements::new(&mut program, facts, component, fixed);
    for (index, &project) in component.projects.iter().enumerate() {
        let need = u64::from(head_count(project)).saturating_sub(fixed.capacity(facts, project));
        program.at_least(placements.seats(index, need), need as i64);
    }
    placements.require_min_loads(&mut program, |index| (vec![], head_count(component.projects[index]).into()));
    Ok(program.satisfy(context)?.is_some())
}
