//! An outcome as tables: students, projects, resources and a summary.

use super::page::Page;
use crate::analysis::metrics;
use crate::formats::outcome_writer::{FORMAT, is_partial};
use crate::model::Outcome;
use serde_json::{Value, json};

/// `choice` is the project's place on her list, from 1.
pub fn students(outcome: &Outcome) -> Page {
    let (instance, lists) = (&outcome.instance, outcome.instance.all_lists());
    let groups = outcome.groups_by_student();
    let row = |student| {
        let project = outcome.project_of(student);
        vec![
            instance.students[student].into(),
            project.map(|project| &instance.projects[project]).into(),
            lists.rank(student, project).map(|rank| rank + 1).into(),
            Some(groups[student].join("; ")).filter(|groups| !groups.is_empty()).into(),
        ]
    };
    Page::new("students", &["student", "project", "choice", "group"], instance.students.ids().map(row))
}

fn projects(outcome: &Outcome) -> Page {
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
    Page::new("projects", &header, instance.projects.ids().map(row))
}

fn resources(outcome: &Outcome) -> Page {
    let instance = &outcome.instance;
    let row = |resource| {
        let project = outcome.allocation.project_of(resource);
        vec![
            instance.resources[resource].into(),
            project.map(|project| &instance.projects[project]).into(),
            project.and_then(|project| instance.kind(resource).seats_at(project)).into(),
        ]
    };
    Page::new("resources", &["resource", "project", "seats"], instance.resources.ids().map(row))
}

fn summary(outcome: &Outcome) -> Page {
    let mut rows = vec![];
    let mut add = |key: &str, value: Value| rows.push(vec![key.into(), value]);
    add("outcome_format", FORMAT.into());
    if let Some(record) = &outcome.record {
        add("policy", record.policy.as_str().into());
        record.parameters.iter().for_each(|(name, value)| add(&format!("parameter {name}"), value.clone()));
        add("strategyproof", record.guarantee.status().into());
        record.notes.iter().for_each(|note| add("note", note.as_str().into()));
    }
    // As text, because a spreadsheet keeps only 15 digits of a number.
    add("seed", outcome.order.seed.to_string().into());
    add("order", outcome.order.basis.name().into());
    if is_partial(outcome) {
        add("partial", "true".into());
    }
    json!(metrics(outcome)).as_object().into_iter().flatten().for_each(|(name, value)| add(name, value.clone()));
    add("version", outcome.record.as_ref().map_or(env!("CARGO_PKG_VERSION"), |record| &record.version).into());
    add("instance_sha256", outcome.instance.fingerprint().into());
    Page::new("summary", &["key", "value"], rows)
}

pub fn all(outcome: &Outcome) -> Vec<Page> {
    let allocation = (outcome.loaded() != Some(false)).then(|| resources(outcome));
    [students(outcome), projects(outcome)].into_iter().chain(allocation).chain([summary(outcome)]).collect()
}
