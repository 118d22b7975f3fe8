//! Every feasible outcome of a small market, by enumeration.

use super::{Property, check};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Action, Applicant, Id, Outcome, ProjectId, Prospect, StudentId, Usage};

/// Every way to pick one of each of `options`, provided that they are not too many.
fn picks<T: Copy>(what: &str, options: &[Vec<T>], most: usize) -> Result<impl Iterator<Item = Vec<T>>> {
    let count = options.iter().try_fold(1usize, |count, own| count.checked_mul(own.len()).filter(|&all| all <= most));
    let count = count.ok_or_else(|| {
        Error::new(format!("this market has more than the limit of {most} {what} to enumerate")).hint(
            "`outcomes` is for a handful of students; the policy `optimal` finds a best outcome of larger markets",
        )
    })?;
    Ok((0..count).map(move |mut number| {
        let mut pick = |own: &Vec<T>| (own[number % own.len()], number /= own.len()).0;
        let mut picked: Vec<T> = options.iter().rev().map(&mut pick).collect();
        picked.reverse();
        picked
    }))
}

/// The allocations that leave a resource idle only where none of its projects can hold it.
fn allocations(start: &Outcome) -> Result<Vec<Outcome>> {
    let instance = &start.instance;
    let places = |resource| {
        let projects: Vec<_> = instance.kind(resource).seats().iter().map(|&(project, _)| project).collect();
        let has_rules = instance.rules.budget.is_some() || instance.kind(resource).max_projects.is_some();
        let may_idle = has_rules || projects.iter().all(|&project| instance.terms[project].max_resources.is_some());
        projects.into_iter().map(Some).chain(may_idle.then_some(None)).collect()
    };
    let options: Vec<Vec<Option<ProjectId>>> = instance.resources.ids().map(places).collect();
    let can_go = |outcome: &Outcome, resource, project| {
        outcome.allocation.has_slot(instance, project) && outcome.allocation.is_allowed(instance, resource, project)
    };
    let allocate = |places: Vec<Option<ProjectId>>| {
        let mut outcome = start.clone();
        let step = outcome.begin(Action::Load { allocated: true });
        for (resource, project) in instance.resources.ids().zip(places).filter_map(|(r, p)| Some((r, p?))) {
            can_go(&outcome, resource, project).then(|| outcome.fix(resource, project, step))?;
        }
        let has_place = |r| instance.kind(r).seats().iter().any(|&(p, _)| can_go(&outcome, r, p));
        let wastes = outcome.free_resources().any(has_place);
        (!wastes).then_some(outcome)
    };
    Ok(picks("allocations", &options, limits::ALLOCATIONS)?.filter_map(allocate).collect())
}

/// Gives `keep` each matching that has the properties: with its first such allocation, or with every one.
pub fn outcomes<'a>(
    start: &'a Outcome,
    properties: &[Property],
    every_allocation: bool,
    context: &Context,
    mut keep: impl FnMut(Outcome) -> Result<()>,
) -> Result<()> {
    start.instance.require_one_place("`outcomes`")?;
    let (instance, lists) = (&start.instance, start.instance.all_lists());
    let applicants: Vec<_> = lists.applicants(instance.students.ids()).collect();
    let is_new = |member| instance.commitments.place(member).is_none();
    let options = |applicant: &Applicant<'a>| {
        applicant.options().map(Some).chain(applicant.members().all(is_new).then_some(None)).collect()
    };
    let options: Vec<Vec<Option<Prospect>>> = applicants.iter().map(options).collect();
    let (matchings, allocations) = (picks("matchings", &options, limits::RUNS)?, allocations(start)?);
    let task = context.task("enumerating", matchings.size_hint().0);
    for picked in matchings {
        task.step()?;
        context.require_time()?;
        let (mut counts, mut matching) = (vec![0; instance.projects.len()], vec![None; instance.students.len()]);
        for (student, contract) in picked.into_iter().flatten().flat_map(Prospect::seats) {
            matching[student] = Some(contract.project);
            counts[contract.project] += 1;
        }
        if counts.iter().zip(&instance.terms).any(|(&students, terms)| terms.is_short(students as u32)) {
            continue;
        }
        let seats = |outcome: &&Outcome| matching.iter().flatten().all(|&p| counts[p] <= outcome.capacity(p));
        for allocated in allocations.iter().filter(seats) {
            let mut outcome = allocated.clone();
            matching
                .iter()
                .enumerate()
                .for_each(|(student, &project)| outcome.seat(StudentId::new(student), project, 0));
            if !Usage::of(&outcome).breaches().is_empty() {
                break;
            }
            if !super::rules::missed_loads(&outcome, context)?.is_empty() {
                continue;
            }
            let mut failed = None;
            for (property, finding) in check(&outcome, properties, None, context)?.findings {
                if !finding.verdict(property, context)? {
                    failed = Some(failed.unwrap_or(false) || property != Property::ResourceEfficient);
                }
            }
            if failed.is_none() {
                keep(outcome)?;
            }
            // Only resource efficiency depends on the allocation.
            if failed.unwrap_or(!every_allocation) {
                break;
            }
        }
    }
    Ok(())
}
