//! A row for each student, for a mail merge.

use super::outcome::{joined, with_attributes};
use super::page::Page;
use crate::analysis::{Loads, letters};
use crate::context::Context;
use crate::error::Result;
use crate::model::{Datum, Exposure, Id, Outcome, Owner};

/// One value keeps its type.
fn data<'a>(values: impl Iterator<Item = &'a Datum>) -> serde_json::Value {
    match &Vec::from_iter(values)[..] {
        [only] => only.to_json(),
        all => joined(all.iter()),
    }
}

pub fn page(outcome: &Outcome, context: &Context) -> Result<Page> {
    let (instance, students) = (&outcome.instance, outcome.instance.students.ids());
    let places = |student| outcome.projects_of(student).iter().copied();
    let row = |(student, letter): (_, String)| {
        vec![instance.students[student].into(), joined(instance.projects.of(places(student))), letter.into()]
    };
    let header = ["student", "project", "explanation"];
    let mut page = Page::new("letters", &header, students.clone().zip(letters(outcome, context)?).map(row));
    page.look.prose = Some(2);
    let titles = students.clone().map(|student| joined(places(student).filter_map(|own| instance.title(own))));
    page.add_if_filled("project_title", titles);
    let asked = instance.attributes().exposed(Owner::Project, Exposure::Asked);
    for (key, attribute) in asked.filter(|&(key, _)| instance.title_key() != Some(key)) {
        let cell = |student| data(places(student).filter_map(|own| attribute.get(own.index())));
        page.add(&format!("project_{key}"), students.clone().map(cell));
    }
    let loads = std::cell::LazyCell::new(|| Loads::new(outcome));
    for (key, attribute) in instance.attributes().exposed(Owner::Resource, Exposure::Asked) {
        let cell =
            |student| data(places(student).filter_map(|own| attribute.get(loads.supervisor_id(student, own)?.index())));
        page.add_if_filled(&format!("supervisor_{key}"), students.clone().map(cell));
    }
    Ok(with_attributes(page, outcome, Owner::Student, 0..instance.students.len()))
}
