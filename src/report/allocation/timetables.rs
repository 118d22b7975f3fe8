//! Where students have several places: how evenly these were spread, and each student's timetable.

use super::Subject;
use super::parts::{LAYOUT, Part, Section, finished, percent};
use crate::analysis::{Spread, Timetables};
use crate::model::Owner;
use crate::report::Table;
use crate::text::{counted, ordinal};

/// The summary's sentences on who got what.
pub fn sentences(subject: &Subject, spread: &Spread) -> Vec<String> {
    let (metrics, students) = (&subject.metrics, subject.outcome.instance.students.len());
    let share = |count: usize| format!("{count} of {students} ({})", percent(count, students));
    let first = |profile: &[usize]| profile.first().copied().unwrap_or(0);
    let mut sentences = vec![format!(
        "Students were given {} in all, and lack {}.",
        counted(metrics.matched, "place"),
        if spread.missing_places == 0 { "none".to_owned() } else { spread.missing_places.to_string() }
    )];
    sentences.push(format!("Students with all their places: {}.", share(first(&spread.missing_profile))));
    sentences.extend((metrics.unmatched > 0).then(|| format!("Students with no place: {}.", share(metrics.unmatched))));
    let lucky = students - first(&spread.first_choice_profile);
    sentences.push(format!("Students with at least one first choice: {}.", share(lucky)));
    sentences
}

fn chart(title: &str, profile: &[usize], students: usize) -> Part {
    let row = |(number, count): (usize, &usize)| vec![number.to_string(), count.to_string(), percent(*count, students)];
    let table = Table::new([title, "#students", "#share"]).filled(LAYOUT, profile.iter().enumerate(), row);
    Part::chart(table, profile.iter().map(|&count| (count as u64, count as u64)))
}

pub fn spread(subject: &Subject) -> Option<Section> {
    let (spread, students) = (subject.metrics.spread.as_ref()?, subject.outcome.instance.students.len());
    let parts = vec![
        chart("first choices received", &spread.first_choice_profile, students),
        chart("places missing", &spread.missing_profile, students),
    ];
    (students > 0).then(|| Section::new("spread", "How evenly places were spread", parts))
}

pub fn section(subject: &Subject) -> Option<Section> {
    let (outcome, market) = (subject.outcome, &subject.outcome.instance);
    if !market.has_several_places() || market.students.is_empty() {
        return None;
    }
    let (timetables, lists) = (Timetables::new(outcome), market.all_lists());
    let row = |student| {
        let label = |project| match outcome.choice_at(lists, student, project) {
            Some(choice) => format!("{} ({})", market.label(project), ordinal(choice as usize)),
            None => format!("{} (not listed)", market.label(project)),
        };
        [vec![market.students[student].to_owned()], timetables.row(student, label)].concat()
    };
    let table = Table::with_headings("student", &timetables.headings).filled(LAYOUT, market.students.ids(), row);
    let table = finished(table, outcome, Owner::Student, 0..market.students.len());
    Some(Section::new("students", "Timetables", vec![Part::table(table)]))
}
