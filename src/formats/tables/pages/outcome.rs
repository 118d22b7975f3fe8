//! An outcome as the tables that programs read: students, projects and resources. Columns are only ever added.

use super::page::Page;
use crate::formats::tables::outcome_sheets::FILLED;
use crate::model::{Datum, Exposure, Id, Outcome, Owner};
use crate::model::{Rank, StudentId};

/// `choice` is the project's place on the list, from 1. It has no attributes yet.
pub fn students(outcome: &Outcome) -> Page {
    let (instance, lists) = (&outcome.instance, outcome.instance.all_lists());
    let groups = outcome.groups_by_student();
    let ranks = outcome.ranks(lists);
    let row = |student: StudentId| {
        let project = outcome.project_of(student);
        vec![
            instance.students[student].into(),
            project.map(|project| &instance.projects[project]).into(),
            ranks[student].filter(|rank: &Rank| rank.is_listed).map(|rank| rank.above + 1).into(),
            Some(groups[student].join("; ")).filter(|groups| !groups.is_empty()).into(),
        ]
    };
    let mut page = Page::new("students", &["student", "project", "choice", "group"], instance.students.ids().map(row));
    let (all, commitments) = (instance.students.ids(), &instance.commitments);
    if commitments.has_teams() {
        let leader = |team| &instance.students[commitments.members(team)[0]];
        page.add("team", all.clone().map(|student| commitments.team_of(student).map(leader).into()));
    }
    if commitments.has_tenures() {
        page.add("before", all.clone().map(|s| commitments.place(s).map(|project| &instance.projects[project]).into()));
    }
    if !outcome.filled.is_empty() {
        page.add(FILLED, all.map(|student| outcome.filled.contains(&student).then_some("yes").into()));
    }
    page
}

/// The one table of a CSV file.
pub fn alone(outcome: &Outcome) -> Page {
    with_attributes(students(outcome), outcome, Owner::Student, 0..outcome.instance.students.len())
}

/// Adds the attributes that were asked for, given the owner of each row.
pub fn with_attributes(
    mut page: Page,
    outcome: &Outcome,
    owner: Owner,
    rows: impl Iterator<Item = usize> + Clone,
) -> Page {
    for (key, attribute) in outcome.instance.attributes().exposed(owner, Exposure::Asked) {
        // Readers know a column by its heading, so none may pass for one of ours.
        let is_taken = key == FILLED || page.rows[0].contains(&key.into());
        if is_taken && owner == Owner::Project && outcome.instance.title_key() == Some(key) {
            continue;
        }
        let heading = if is_taken { format!("attribute {key}") } else { key.to_owned() };
        page.add(&heading, rows.clone().map(|index| attribute.get(index).map(Datum::to_json).into()));
    }
    page
}

pub fn projects(outcome: &Outcome) -> Page {
    let (instance, allocated) = (&outcome.instance, outcome.loaded() != Some(false));
    let row = |project| {
        vec![
            instance.projects[project].into(),
            outcome.head_count(project).into(),
            allocated.then(|| outcome.capacity(project)).into(),
            allocated.then(|| outcome.empty_seats(project)).into(),
            allocated.then(|| outcome.allocation.resources(project)).into(),
        ]
    };
    let header = ["project", "students", "capacity", "empty_seats", "resources"];
    let mut page = Page::new("projects", &header, instance.projects.ids().map(row));
    if instance.has_minimums() {
        page.add("min_students", instance.terms.iter().map(|terms| terms.min_students.into()));
        page.add("closed", instance.projects.ids().map(|project| outcome.closure(project).map(|_| "yes").into()));
    }
    page
}

pub fn resources(outcome: &Outcome) -> Page {
    let instance = &outcome.instance;
    let row = |resource| {
        let project = outcome.allocation.project_of(resource);
        vec![
            instance.resources[resource].into(),
            project.map(|project| &instance.projects[project]).into(),
            project.and_then(|project| instance.kind(resource).seats_at(project)).into(),
        ]
    };
    let page = Page::new("resources", &["resource", "project", "seats"], instance.resources.ids().map(row));
    with_attributes(page, outcome, Owner::Resource, instance.kind_of.iter().map(|kind| kind.index()))
}
