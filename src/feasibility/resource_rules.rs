//! Makes a witness keep `max_projects` and the budget.
//!
//! The other layers ignore these rules, so their no still holds. If their witness breaks a rule, integer programs over
//! ever more projects around the trouble look for another. A yes holds if the projects outside keep what they have, and
//! a no holds if those get nothing. The budget is kept if the cheapest witnesses of all blocks fit it together.

use super::allowance::Allowance;
use super::ilp::{Answer, Program};
use super::part::Part;
use super::rows::{Sum, Variable};
use crate::context::Context;
use crate::error::Result;
use crate::model::Amount;
use indexmap::{IndexMap, IndexSet};

/// The projects in the first program, and the factor by which they grow.
const FIRST_SIZE: usize = 12;
const GROWTH: usize = 4;

/// What the projects outside a program have.
#[derive(Clone, Copy, PartialEq)]
enum Outside {
    Kept,
    Nothing,
}

/// The placements at some projects.
struct Neighbourhood {
    program: Program,
    /// Each edge with its variable.
    placements: IndexMap<usize, Variable>,
}

impl Neighbourhood {
    fn new(part: &Part, allowance: &Allowance, projects: &IndexSet<usize>, outside: Outside) -> Self {
        let (component, mut program) = (part.component, Program::default());
        let (mut placements, mut classes) = (IndexMap::new(), IndexSet::new());
        for &project in projects {
            let need = part.need[project].max(0);
            let (mut seats, mut copies) = (Sum::new(), Sum::new());
            for edge in component.edges_of(project) {
                let class = component.edges[edge].class;
                let placed = program.variable(useful_copies(part, edge));
                seats.push((placed, part.seats(edge)));
                copies.push((placed, 1));
                placements.insert(edge, placed);
                classes.insert(class);
            }
            program.at_least(seats, need);
            program.at_most(copies, part.slots[project].into());
        }
        for class in classes {
            let (mut used, mut opened) = (Sum::new(), Sum::new());
            let (mut supply, mut used_elsewhere) = (i64::from(part.supply[class]), 0);
            for &edge in &component.edges_of_class[class] {
                let is_fixed = allowance.fixed[edge] > 0;
                let kept =
                    if outside == Outside::Kept && !placements.contains_key(&edge) { part.placed[edge] } else { 0 };
                supply -= i64::from(kept);
                used_elsewhere += i64::from(is_fixed || kept > 0);
                let Some(&placed) = placements.get(&edge) else { continue };
                used.push((placed, 1));
                if allowance.max_projects[class].is_some() && !is_fixed {
                    let is_open = program.variable(1);
                    program.at_most(vec![(placed, 1), (is_open, -(useful_copies(part, edge) as i64))], 0);
                    opened.push((is_open, 1));
                }
            }
            program.at_most(used, supply);
            if let Some(most) = allowance.max_projects[class] {
                program.at_most(opened, i64::from(most) - used_elsewhere);
            }
        }
        Self { program, placements }
    }

    fn adopt(&self, part: &mut Part, values: &[i64]) {
        for (&edge, variable) in &self.placements {
            part.place(edge, values[variable.0] - i64::from(part.placed[edge]));
        }
    }
}

/// The most copies on an edge that a witness without waste can have.
fn useful_copies(part: &Part, edge: usize) -> u64 {
    let crate::model::Edge { project, class, seats } = part.component.edges[edge];
    (part.need[project].max(0) as u64).div_ceil(seats.into()).min(part.supply[class].into())
}

/// The `seeds` and the projects that resources link to them, nearest first, up to `size`. It also says if that is all.
fn around(part: &Part, seeds: &[usize], size: usize) -> (IndexSet<usize>, bool) {
    let (component, mut projects) = (part.component, IndexSet::<usize>::from_iter(seeds.iter().copied()));
    let (mut classes, mut next) = (IndexSet::new(), 0);
    while let Some(&project) = projects.get_index(next) {
        next += 1;
        for class in
            component.edges_of(project).map(|edge| component.edges[edge].class).filter(|&class| classes.insert(class))
        {
            for other in component.edges_of_class[class].iter().map(|&edge| component.edges[edge].project) {
                if projects.len() >= size && !projects.contains(&other) {
                    return (projects, false);
                }
                projects.insert(other);
            }
        }
    }
    (projects, true)
}

fn allowance<'a>(part: &'a Part) -> &'a Allowance {
    part.allowance.as_ref().expect("only a part with rules is asked to keep them")
}

/// Whether some witness keeps the rules. The part's own meets all needs, and `short` are the projects that it was
/// mended for. After a no or an error the caller undoes the placements.
pub fn keep(part: &mut Part, short: &[usize], context: &Context) -> Result<bool> {
    while let Some(&class) = allowance(part).overused.first() {
        if !confine(part, class, context)? {
            return Ok(false);
        }
    }
    for block in allowance(part).improvable.clone() {
        if !allowance(part).is_over_budget() {
            break;
        }
        cheapen(part, block, short, context)?;
    }
    let is_over = allowance(part).is_over_budget();
    part.allowance.iter_mut().for_each(|allowance| allowance.is_tight = is_over);
    Ok(!is_over)
}

/// A no undoes all savings that were found on the way. Making them for good spares later questions that work.
pub fn save_if_tight(part: &mut Part, context: &Context) -> Result<()> {
    if part.allowance.as_mut().is_some_and(|allowance| std::mem::take(&mut allowance.is_tight))
        && part.component.blocks.len() > 1
    {
        for block in allowance(part).improvable.clone() {
            cheapen(part, block, &[], context)?;
            part.conclude(true);
        }
    }
    Ok(())
}

/// Brings a class within its `max_projects`, and no other beyond its own, if that can be done.
fn confine(part: &mut Part, class: usize, context: &Context) -> Result<bool> {
    let component = part.component;
    let seeds: Vec<usize> = component.edges_of_class[class].iter().map(|&edge| component.edges[edge].project).collect();
    seeds.iter().for_each(|&project| part.trim(project));
    let mut size = FIRST_SIZE;
    while allowance(part).overused.contains(&class) {
        let (projects, is_whole) = around(part, &seeds, size);
        let near = Neighbourhood::new(part, allowance(part), &projects, Outside::Kept);
        if let Some(values) = near.program.satisfy(context)? {
            near.adopt(part, &values);
            projects.iter().for_each(|&project| part.trim(project));
        } else if is_whole
            || Neighbourhood::new(part, allowance(part), &projects, Outside::Nothing)
                .program
                .satisfy(context)?
                .is_none()
        {
            return Ok(false);
        }
        size = size.saturating_mul(GROWTH);
    }
    Ok(true)
}

/// Gives a block its cheapest witness. Around projects that are `short` it may stop once the budget is kept.
fn cheapen(part: &mut Part, block: usize, short: &[usize], context: &Context) -> Result<()> {
    let (component, block_terms) = (part.component, &part.component.blocks[block]);
    block_terms.projects.iter().for_each(|&project| part.trim(project));
    let cost = |class: usize| component.class_terms[class].cost;
    let has_choice =
        block_terms.classes.len() > 1 && block_terms.classes.iter().any(|&class| cost(class) > Amount::ZERO);
    let near: Vec<usize> = short.iter().copied().filter(|&project| component.block_of[project] == block).collect();
    let (mut size, mut is_cheapest) = (FIRST_SIZE, !has_choice);
    while !is_cheapest {
        if !near.is_empty() && !allowance(part).is_over_budget() {
            return Ok(());
        }
        let (projects, is_whole) = around(part, if near.is_empty() { &block_terms.projects } else { &near }, size);
        let mut neighbourhood = Neighbourhood::new(part, allowance(part), &projects, Outside::Kept);
        let unit = Amount::common_unit(block_terms.classes.iter().map(|&class| cost(class)));
        let saving = |(&edge, &placed): (&usize, &Variable)| {
            (placed, -(cost(component.edges[edge].class).floor_in(unit) as i64))
        };
        neighbourhood.program.objective = neighbourhood.placements.iter().map(saving).collect();
        // The present witness is a solution, so any other answer means that time ran out.
        let Answer::Optimal(values) = neighbourhood.program.solve(context)? else { return Err(context.out_of_time()) };
        neighbourhood.adopt(part, &values);
        projects.iter().for_each(|&project| part.trim(project));
        (size, is_cheapest) = (size.saturating_mul(GROWTH), is_whole);
    }
    part.allowance.iter_mut().for_each(|allowance| _ = allowance.improvable.remove(&block));
    Ok(())
}
