//! A row for each student, for a mail merge.

use super::outcome::with_attributes;
use super::page::Page;
use crate::analysis::{Loads, letters};
use crate::context::Context;
use crate::error::Result;
use crate::model::{Datum, Exposure, Id, Outcome, Owner};

pub fn page(outcome: &Outcome, context: &Context) -> Result<Page> {
    let (instance, students) = (&outcome.instance, outcome.instance.students.ids());
    let row = |(student, letter): (_, String)| {
        let project = outcome.project_of(student).map(|project| &instance.projects[project]);
        vec![instance.students[student].into(), project.into(), letter.into()]
    };
    let header = ["student", "project", "explanation"];
    let mut page = Page::new("letters", &header, students.clone().zip(letters(outcome, context)?).map(row));
    page.look.prose = Some(2);
    let places = students.map(|student| outcome.project_of(student));
    page.add_if_filled("project_title", places.clone().map(|place| place.and_then(|own| instance.title(own)).into()));
    let asked = instance.attributes().exposed(Owner::Project, Exposure::Asked);
    for (key, attribute) in asked.filter(|&(key, _)| instance.title_key() != Some(key)) {
        let cells =
            places.clone().map(|place| place.and_then(|own| attribute.get(own.index())).map(Datum::to_json).into());
        page.add(&format!("project_{key}"), cells);
    }
    let loads = std::cell::LazyCell::new(|| Loads::new(outcome));
    for (key, attribute) in instance.attributes().exposed(Owner::Resource, Exposure::Asked) {
        let cell = |student| attribute.get(loads.supervisor_id(student)?.index()).map(Datum::to_json);
        page.add_if_filled(&format!("supervisor_{key}"), instance.students.ids().map(|s| cell(s).into()));
    }
    Ok(with_attributes(page, outcome, Owner::Student, 0..instance.students.len()))
}
