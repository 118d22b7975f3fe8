//! A project's title. It is a second name, which forms use too, and so no private attribute.

use super::{Attributes, Datum, Id, Instance, Owner, ProjectId};
use crate::text::abridge;
use std::borrow::Cow;

/// The keys of attributes that hold titles, the surest first. A column `Name` has the key `name_2`.
const KEYS: [&str; 11] = [
    "title",
    "project_title",
    "project_name",
    "name_2",
    "course_title",
    "course_name",
    "topic_title",
    "thesis_title",
    "titel",
    "titre",
    "título",
];

/// Anything longer is an abstract, and would not fit a cell of a workbook many times over.
const LONGEST: usize = 300;

impl Attributes {
    pub fn title_key(&self) -> Option<&'static str> {
        KEYS.into_iter().find(|&key| self.of(Owner::Project).contains_key(key))
    }
}

impl Instance {
    pub fn title_key(&self) -> Option<&'static str> {
        self.attributes().title_key()
    }

    pub fn title(&self, project: ProjectId) -> Option<Cow<'_, str>> {
        match self.attributes().of(Owner::Project)[self.title_key()?].get(project.index())? {
            Datum::Text(title) if !title.is_empty() && **title != self.projects[project] => {
                Some(abridge(title, LONGEST))
            }
            _ => None,
        }
    }

    /// Its name, and its title if it has one: `P7 (Robotics)`.
    pub fn label(&self, project: ProjectId) -> String {
        let name = &self.projects[project];
        self.title(project).map_or_else(|| name.to_owned(), |title| format!("{name} ({title})"))
    }
}
