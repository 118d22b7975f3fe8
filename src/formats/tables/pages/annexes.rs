//! The tables of teams, holders and attributes.

use super::page::Page;
use crate::formats::tables::market::annex_forms::{ATTRIBUTES, HOLDERS, TEAMS, TYPES};
use crate::model::{Datum, Exposure, Id, Instance, Owner, ProjectId, Tenure};
use serde_json::{Value, json};

fn teams(instance: &Instance) -> Page {
    let mut rows = vec![];
    for (team, members) in instance.commitments.teams() {
        let (label, names) = (team.index() + 1, Vec::from_iter(instance.students.of(members.iter().copied())));
        let mut add = |name: Option<&str>, option: Option<u32>, rank: Option<u32>, place: Option<ProjectId>| {
            let project = place.map(|project| &instance.projects[project]);
            rows.push(vec![label.into(), name.into(), option.into(), rank.into(), project.into()]);
        };
        let joint = instance.all_lists().wishes().joint.get(&team);
        if joint.is_none_or(Vec::is_empty) {
            names.iter().for_each(|&name| add(Some(name), None, None, None));
            joint.iter().for_each(|_| add(None, Some(0), None, None));
        }
        for (choice, option) in joint.into_iter().flatten().zip(1..) {
            let places = names.iter().zip(&choice.places);
            places.for_each(|(&name, &place)| add(Some(name), Some(option), Some(choice.rank + 1), place));
        }
    }
    Page::new(TEAMS.name, TEAMS.header, rows)
}

fn holders(instance: &Instance) -> Page {
    let row = |(student, tenure): (_, Tenure)| {
        let (name, project) = (json!(instance.students[student]), json!(instance.projects[tenure.project()]));
        match tenure {
            Tenure::Held(_) => vec![name, project, Value::Null],
            Tenure::Assigned(_) => vec![name, Value::Null, project],
        }
    };
    Page::new(HOLDERS.name, HOLDERS.header, instance.commitments.tenures().map(row))
}

/// Values are written as text, since a spreadsheet would round a long number and take 2.0 for 2.
pub fn attributes(instance: &Instance) -> Page {
    let mut rows = vec![];
    for owner in Owner::ALL {
        let names = instance.owners(owner);
        for (key, attribute) in instance.attributes().exposed(owner, Exposure::Declared) {
            rows.extend(attribute.iter().map(|(index, datum)| {
                let (kind, value) = match datum {
                    Datum::Text(text) => (TYPES[0], json!(text)),
                    Datum::Whole(whole) if whole.unsigned_abs() < 1 << 30 => (TYPES[1], json!(whole)),
                    Datum::Truth(truth) => (TYPES[2], json!(truth.to_string())),
                    number => (TYPES[1], json!(number.to_json().to_string())),
                };
                vec![owner.section().into(), names[index].into(), key.into(), kind.into(), value]
            }));
        }
    }
    Page::new(ATTRIBUTES.name, ATTRIBUTES.header, rows)
}

pub fn all(instance: &Instance) -> [Page; 3] {
    [teams(instance), holders(instance), attributes(instance)]
}
