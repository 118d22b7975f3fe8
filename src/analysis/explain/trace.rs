//! A run step by step. No list is read, so tracing a policy cannot cost it its guarantee.

use super::resource;
use crate::model::{Action, Outcome};
use crate::text::{counted, printable};

/// Lines under one step, before "and 7 more".
const DETAILS: usize = 40;

/// The steps from `first` on, each with what it decided.
pub fn describe_steps(outcome: &Outcome, first: usize) -> Vec<String> {
    let (instance, mut lines) = (&outcome.instance, vec![]);
    let mut placed = vec![vec![]; outcome.step_count()];
    for resource in instance.resources.ids() {
        outcome
            .allocation
            .origin(resource)
            .into_iter()
            .for_each(|(project, step)| placed[step].push((resource, project)));
    }
    // A resource that was freed no longer says which step had placed it, but the step that freed it does.
    for step in outcome.steps() {
        if let Action::Release(freed) = &step.action {
            freed.iter().for_each(|&(resource, project, step)| placed[step].push((resource, project)));
        }
    }
    placed.iter_mut().for_each(|placed| placed.sort_unstable());
    for (step, placed) in placed.iter().enumerate().skip(first) {
        let action = &outcome.step(step).action;
        let (count, details): (usize, Vec<String>) = if let Action::Turn { students, .. } | Action::Fill(students) =
            action
        {
            let by = if let Action::Turn { mechanism, .. } = action { mechanism.name() } else { "filling" };
            let matched = students.iter().filter(|&&student| outcome.is_placed(student)).count();
            lines.push(format!("{by} places {matched} of {}", counted(students.len(), "student")));
            let place = |student| match outcome.projects_of(student) {
                [] => "no project".to_owned(),
                projects => Vec::from_iter(instance.projects.of(projects.iter().copied())).join(", "),
            };
            (
                students.len(),
                students.iter().take(DETAILS).map(|&s| format!("{} → {}", &instance.students[s], place(s))).collect(),
            )
        } else if let Action::Release(freed) = action {
            lines.push(format!("{} freed, which no student needs", counted(freed.len(), "resource")));
            let detail = |&(id, project, _): &(_, _, _)| {
                format!("{} leaves {}", &instance.resources[id], &instance.projects[project])
            };
            (freed.len(), freed.iter().take(DETAILS).map(detail).collect())
        } else if let Action::Close(projects) = action {
            lines.push(format!("{} closed to later students", counted(projects.len(), "project")));
            (
                projects.len(),
                projects.iter().take(DETAILS).map(|&project| instance.projects[project].to_owned()).collect(),
            )
        } else {
            lines.push(format!("{} placed, {}", counted(placed.len(), "resource"), resource::cause(outcome, step)));
            let tallies = if let Action::Vote { tallies, .. } = action { &tallies[..] } else { &[] };
            let detail = |&(id, project): &(_, _)| {
                let tally = tallies.iter().find(|tally| tally.0 == id);
                let scores =
                    tally.map_or(String::new(), |(_, tally)| format!(" ({})", resource::scores(outcome, tally)));
                format!("{} → {}{scores}", &instance.resources[id], &instance.projects[project])
            };
            (placed.len(), placed.iter().take(DETAILS).map(detail).collect())
        };
        lines.extend(details.iter().map(|detail| format!("  {}", printable(detail))));
        lines.extend((count > DETAILS).then(|| format!("  and {} more", count - DETAILS)));
    }
    lines
}
