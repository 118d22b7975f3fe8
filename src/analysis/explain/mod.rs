//! Why an outcome is as it is, in plain sentences.

mod project;
mod resource;
mod student;
mod team;
mod trace;
mod turn;

pub use trace::describe_steps;

use crate::error::{Error, Result};
use crate::feasibility::Solver;
use crate::model::Outcome;

/// Names in one sentence, before "and 7 more".
const NAMED: usize = 8;

/// Explains every student, project and resource of that name. A resource's name stands for its copies.
pub fn explain(outcome: &Outcome, name: &str, solver: &Solver) -> Result<String> {
    let (instance, mut parts) = (&outcome.instance, vec![]);
    if let Some(student) = instance.students.get(name) {
        parts.push(student::explain(outcome, student, solver)?);
    }
    parts.extend(instance.projects.get(name).map(|project| project::explain(outcome, project)));
    let is_meant = |&resource: &_| &instance.resources[resource] == name || instance.kind(resource).name == name;
    parts.extend(instance.resources.ids().filter(is_meant).map(|resource| resource::explain(outcome, resource)));
    if parts.is_empty() {
        let known = instance.students.iter().chain(instance.projects.iter()).chain(instance.resources.iter());
        return Err(Error::new(format!("no student, project or resource is named `{name}`")).suggest(name, known));
    }
    let paragraph =
        |lines: Vec<String>| lines.iter().map(|line| crate::text::printable(line)).collect::<Vec<_>>().join("\n");
    Ok(parts.into_iter().map(paragraph).collect::<Vec<_>>().join("\n\n"))
}
