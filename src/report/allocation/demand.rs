//! What students wanted, against what they got and what there was.

use super::Subject;
use super::parts::{LAYOUT, Part, Section, finished, percent};
use crate::model::{Id, Owner, ProjectId};
use crate::report::Table;
use crate::text::ordinal;
use std::cmp::Reverse;

/// Choices that have a row of their own.
const RANKS: usize = 10;

pub fn choices(subject: &Subject) -> Option<Section> {
    let metrics = &subject.metrics;
    let missing = metrics.spread.as_ref().map_or(metrics.unmatched, |spread| spread.missing_places as usize);
    let (all, unit) = (metrics.matched + missing, if metrics.spread.is_some() { "#places" } else { "#students" });
    let (first, lower) = metrics.rank_profile.split_at(metrics.rank_profile.len().min(RANKS));
    let mut rows: Vec<_> =
        first.iter().zip(1..).map(|(&count, rank)| (format!("{} choice", ordinal(rank)), count)).collect();
    let others =
        [("a lower choice", lower.iter().sum()), ("a project not listed", metrics.unlisted), ("no place", missing)];
    rows.extend(others.into_iter().filter(|row| row.1 > 0).map(|(what, count)| (what.to_owned(), count)));
    let row = |(what, count): &(String, usize)| vec![what.clone(), count.to_string(), percent(*count, all)];
    let table = Table::new(["received", unit, "#share"]).filled(LAYOUT, &rows, row);
    // Those without a place get the colour of what is beyond a bound.
    let placed = rows.len() - usize::from(missing > 0);
    let bars =
        rows.iter().enumerate().map(|(index, row)| (row.1 as u64, if index < placed { row.1 as u64 } else { 0 }));
    (all > 0).then(|| Section::new("choices", "Choices received", vec![Part::chart(table, bars)]))
}

pub fn projects(subject: &Subject) -> Option<Section> {
    let (outcome, instance, lists) = (subject.outcome, &subject.outcome.instance, subject.outcome.instance.all_lists());
    let (mut first, mut any) = (vec![0u64; instance.projects.len()], vec![0u64; instance.projects.len()]);
    for student in instance.students.ids() {
        for choice in lists.wished(student) {
            first[choice.project] += u64::from(lists.choices_before(student, choice.project, choice.rank) == 0);
            any[choice.project] += 1;
        }
    }
    let seats = |project| u64::from(outcome.head_count(project)) + subject.room(project);
    let mut projects: Vec<ProjectId> = instance.projects.ids().collect();
    projects.sort_by_key(|&project| Reverse((first[project], any[project])));
    let row = |&project: &ProjectId| {
        let seats = if subject.is_closed[project] { "closed".to_owned() } else { seats(project).to_string() };
        let (placed, waiting) = (outcome.head_count(project), subject.queues[project].students.len());
        let [first, any] = [first[project], any[project]].map(|count| count.to_string());
        vec![instance.label(project), first, any, seats, placed.to_string(), waiting.to_string()]
    };
    let table = Table::new(["project", "#first choice of", "#listed by", "#seats", "#placed", "#waiting"]);
    let table =
        finished(table.filled(LAYOUT, &projects, row), outcome, Owner::Project, projects.iter().map(|p| p.index()));
    let mut aside =
        "A bar shows first choices: blue up to the seats, orange beyond them. Grey is the seats beyond the first choices.".to_owned();
    if !instance.resources.is_empty() {
        aside += " Seats are those taken, and those that unused supervisors and resources could still add; projects may share these.";
    }
    let bars = projects.iter().map(|&project| (first[project], seats(project)));
    let parts = vec![Part::Aside(aside), Part::chart(table, bars)];
    (!projects.is_empty()).then(|| Section::new("demand", "Demand against seats", parts))
}
