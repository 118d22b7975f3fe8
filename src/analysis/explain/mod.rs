//! Why an outcome is as it is, in plain sentences.

mod fixed_seats;
mod free_seats;
mod history;
mod letter;
mod lookup;
mod obstacles;
mod project;
mod resource;
mod student;
mod team;
mod trace;
mod turn;
mod voice;

pub use letter::letters;
pub use resource::names as resource_names;
pub use trace::describe_steps;

use crate::context::Context;
use crate::error::Result;
use crate::model::Outcome;
use lookup::Subject;

/// Names in one sentence, before "and 7 more".
const NAMED: usize = 8;

/// Explains every student, project and resource of that name, which may also be a title, a code or a unique prefix.
pub fn explain(outcome: &Outcome, name: &str, context: &Context) -> Result<String> {
    let paragraph = |subject| {
        let lines = match subject {
            Subject::Student(student) => student::explain(outcome, student, context)?,
            Subject::Project(project) => project::explain(outcome, project),
            Subject::Resource(resource) => resource::explain(outcome, resource),
        };
        Ok(lines.iter().map(|line| crate::text::printable(line)).collect::<Vec<_>>().join("\n"))
    };
    Ok(lookup::find(&outcome.instance, name)?.into_iter().map(paragraph).collect::<Result<Vec<_>>>()?.join("\n\n"))
}
