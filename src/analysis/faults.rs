//! Why a given matching is not feasible, for somebody who has to mend it: the limit that it breaks, and whose places do.

use super::check::{Property, check_one};
use super::loads::Loads;
use super::witness::Witness;
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::Seating;
use crate::model::{Action, Allocation, Breach, Outcome, ProjectId, StudentId};
use crate::text::{counted, listed};

/// Names in one sentence.
const NAMED: usize = 6;

pub struct Fault {
    /// Those of whom at least one must be placed otherwise.
    pub students: Vec<StudentId>,
    pub text: String,
    /// Whether it would go away if resources were placed anew.
    pub is_of_allocation: bool,
    /// Whether it is only that the student did not list the project.
    pub is_unlisted: bool,
    /// Whether it breaks one of the rules that no result may break.
    pub is_of_rule: bool,
}

impl Fault {
    fn new(students: Vec<StudentId>, text: String) -> Self {
        Self { students, text, is_of_allocation: false, is_unlisted: false, is_of_rule: false }
    }
}

/// The same matching, with every resource free.
pub fn without_allocation(outcome: &Outcome) -> Outcome {
    let mut freed = outcome.clone();
    freed.allocation = Allocation::empty(&outcome.instance);
    freed.begin(Action::Load { allocated: false });
    freed
}

/// The first faults, and how many more there are.
pub fn faults(outcome: &Outcome, context: &Context) -> Result<(Vec<Fault>, u64)> {
    let (instance, loads) = (&outcome.instance, Loads::new(outcome));
    let finding = check_one(outcome, Property::Feasible, None, context)?;
    let (mut all, mut seen) = (Vec::<Fault>::new(), hashbrown::HashMap::new());
    for witness in &finding.witnesses {
        let told = |students| Fault::new(students, witness.describe(instance));
        let unseated = match *witness {
            Witness::Overfull { project, students, .. }
                if instance.terms[project].max_students.is_none_or(|most| students <= most)
                    && loads.suiting(project).next().is_some() =>
            {
                project
            }
            Witness::NoAllocation { project } => project,
            _ => {
                all.push(match *witness {
                    Witness::Unacceptable { student, project, is_accepted, .. } => {
                        let is_of_rule = !instance.rules.admits(student, project);
                        Fault { is_unlisted: is_accepted, is_of_rule, ..told(vec![student]) }
                    }
                    Witness::Limit(Breach { limit, project, .. }) => {
                        let limit = &instance.rules.limits[limit];
                        let projects =
                            limit.projects().iter().filter(|&&other| project.is_none_or(|only| only == other));
                        let students = projects.flat_map(|&project| &loads.members[project]).copied();
                        Fault { is_of_rule: true, ..told(students.filter(|&student| limit.counts(student)).collect()) }
                    }
                    Witness::OverBudget { .. } | Witness::TooManyProjects { .. } => {
                        Fault { is_of_rule: true, ..told(vec![]) }
                    }
                    Witness::Timetable { student, .. } => Fault { is_of_rule: true, ..told(vec![student]) },
                    Witness::Ousted { student, .. } => told(vec![student]),
                    Witness::Overfull { project, .. } | Witness::Short { project, .. } => {
                        told(loads.members[project].clone())
                    }
                    Witness::Scattered(ref places) => told(places.iter().map(|place| place.0).collect()),
                    _ => told(vec![]),
                });
                continue;
            }
        };
        let component = instance.network().home[unseated].0;
        if !seen.contains_key(&component) {
            let found = if_decided(shortages(outcome, &loads, unseated, &context.bounded()))?;
            seen.insert(component, found.as_ref().map(Vec::is_empty));
            all.extend(found.into_iter().flatten());
        }
        let students = loads.members[unseated].clone();
        match seen[&component] {
            Some(true) => {
                let text = format!("{} as the resources are placed", witness.describe(instance));
                all.push(Fault { is_of_allocation: true, ..Fault::new(students, text) });
            }
            Some(false) => {}
            None => all.push(told(students)),
        }
    }
    Ok((all, finding.count.unwrap_or(0).saturating_sub(finding.witnesses.len() as u64)))
}

/// The sets of projects, among those that share resources with `project`, whose students no allocation seats.
fn shortages(outcome: &Outcome, loads: &Loads, project: ProjectId, context: &Context) -> Result<Vec<Fault>> {
    let (instance, network) = (&outcome.instance, outcome.instance.network());
    let projects = &network.components[network.home[project].0].projects;
    let mut empty = without_allocation(outcome);
    for &project in projects {
        loads.members[project].iter().for_each(|&student| empty.remove_place(student, project));
    }
    // As many as fit are seated, so that the projects left over are closed and have a bottleneck.
    let (mut seating, mut seated, mut over) = (Seating::new(&empty, context), empty.clone(), vec![]);
    for &project in projects {
        let most = instance.terms[project].max_students.unwrap_or(u32::MAX);
        for &student in loads.members[project].iter().take(most as usize) {
            if !seating.admit(project)? {
                over.push(project);
                break;
            }
            seated.add_place(student, project);
        }
    }
    seating.leave_hints(&mut seated.allocation);
    let mut sets: Vec<Vec<ProjectId>> = vec![];
    for &project in over.iter().take(NAMED) {
        // Finding a bottleneck takes students out, so each search starts afresh.
        let mut set = Seating::new(&seated, context).bottleneck(project)?;
        // Projects that were left wholly out for want of the same resources are part of the same shortage.
        let kinds: Vec<_> = set.iter().flat_map(|&own| loads.suiting(own)).map(|load| &load.kind.name).collect();
        set.extend(over.iter().filter(|&&other| loads.suiting(other).all(|load| kinds.contains(&&load.kind.name))));
        set.sort_unstable();
        set.dedup();
        if !sets.iter().any(|known| set.iter().all(|project| known.contains(project))) {
            sets.push(set);
        }
    }
    Ok(sets.iter().map(|set| shortage(outcome, loads, set)).collect())
}

fn shortage(outcome: &Outcome, loads: &Loads, projects: &[ProjectId]) -> Fault {
    let instance = &outcome.instance;
    let students: Vec<_> = projects.iter().flat_map(|&project| &loads.members[project]).copied().collect();
    let suiting = projects.iter().flat_map(|&project| loads.suiting(project));
    let suiting: indexmap::IndexMap<_, _> = suiting.map(|load| (load.kind.name.as_str(), load)).collect();
    let heads = |&project: &ProjectId| format!("{} at {}", outcome.head_count(project), &instance.projects[project]);
    let (number, heads) = (counted(students.len(), "student"), listed(projects.iter().map(heads), NAMED));
    let is_plain = |&project: &ProjectId| instance.terms[project].seats == 0;
    let (names, limit) =
        (listed(suiting.keys(), NAMED), suiting.values().map(|load| load.kind.copies() as usize).sum());
    let text = match suiting.values().all(|load| load.is_supervisor) && projects.iter().all(is_plain) {
        _ if let ([only], true) = (projects, suiting.is_empty()) => {
            format!("{} has {number}, and only {}", &instance.projects[*only], counted(outcome.capacity(*only), "seat"))
        }
        true if students.len() > limit && suiting.len() == 1 => {
            format!("{names} has {number} ({heads}), and takes at most {limit}")
        }
        true if students.len() > limit => format!("{names} have {number} ({heads}), and together take at most {limit}"),
        _ => {
            let capped =
                projects.iter().filter_map(|&p| Some((&instance.projects[p], instance.terms[p].max_resources?)));
            let caps = capped.map(|(name, most)| format!("; {name} holds at most {}", counted(most, "resource")));
            format!(
                "{names} cannot seat {number} ({heads}) in any allocation{}{}",
                instance.within_resource_rules(),
                caps.take(NAMED).collect::<String>()
            )
        }
    };
    Fault { is_of_rule: !instance.within_resource_rules().is_empty(), ..Fault::new(students, text) }
}
