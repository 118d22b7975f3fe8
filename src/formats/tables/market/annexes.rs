//! Reads the tables of joint lists, holders, attributes and rules.

use super::annex_forms::{ALL, TYPES};
use super::parts::{Market, Team};
use super::rules::limits;
use crate::error::{Error, Result};
use crate::formats::tables::columns::cell::Cell;
use crate::formats::tables::columns::header::Header;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::options::{Options, Role};
use crate::formats::tables::sheets::{Row, Sheet};
use crate::model::{Datum, Owner, Tenure};
use indexmap::IndexMap;
use std::collections::BTreeMap;

fn cells<'t, const N: usize>(table: &'t Table<'t>, row: Row<'t>) -> [Cell<'t>; N] {
    std::array::from_fn(|column| table.cell(row, column))
}

fn teams<'t>(table: &'t Table<'t>, market: &mut Market) {
    type Options = BTreeMap<u32, (u32, IndexMap<usize, Option<usize>>)>;
    let Market { students, projects, report, .. } = market;
    let mut teams = IndexMap::<&str, (IndexMap<usize, ()>, Option<Options>)>::new();
    for [team, student, option, rank, project] in table.rows().map(|row| cells(table, row)) {
        let ((members, joint), number) = (teams.entry(team.text).or_default(), option.whole("an option"));
        let number = report.accept(option, number).flatten();
        let options = number.map(|_| joint.get_or_insert_default());
        let Some(member) = (number != Some(0)).then(|| students.require(student, report)).flatten() else { continue };
        members.insert(member, ());
        let Some((options, number)) = options.zip(number) else { continue };
        let place = report.accept(rank, rank.whole("a rank")).flatten().unwrap_or(number);
        let (first, places) = options.entry(number).or_insert((place, IndexMap::new()));
        if places.insert(member, projects.refer(project, report)).is_some() || *first != place {
            report.refuse(option, || Error::new("an option has one rank, and one row for each member"));
        }
    }
    for (members, joint) in teams.into_values() {
        let option = |(rank, places): (u32, IndexMap<usize, Option<usize>>)| {
            (rank, members.keys().map(|member| places.get(member).copied().flatten()).collect())
        };
        let mut joint = joint.map(|options| Vec::from_iter(options.into_values().map(option)));
        joint.iter_mut().for_each(|joint| joint.sort_by_key(|option| option.0));
        market.teams.push(Team { members: members.into_keys().collect(), joint });
    }
}

fn holders<'t>(table: &'t Table<'t>, market: &mut Market) {
    for [student, holds, assigned] in table.rows().map(|row| cells(table, row)) {
        let student = market.students.require(student, &mut market.report);
        for (cell, (_, tenure)) in [holds, assigned].into_iter().zip(Tenure::SECTIONS) {
            let project = market.projects.refer(cell, &mut market.report);
            market.tenures.extend(student.zip(project).map(|(student, project)| (student, project, tenure)));
        }
    }
}

fn datum(kind: &str, value: Cell) -> Result<Datum> {
    let text = value.computed()?.text;
    let datum = match kind {
        "text" => Some(Datum::Text(text.into())),
        "number" => Datum::number(text.trim()),
        "boolean" => text.trim().to_lowercase().parse().ok().map(Datum::Truth),
        _ => return Err(Error::unknown("type", kind, &TYPES)),
    };
    datum.ok_or_else(|| Error::new(format!("`{}` is no {kind}", value.shown())))
}

fn attributes<'t>(table: &'t Table<'t>, market: &mut Market) {
    let Market { students, projects, resources, report, declared, .. } = market;
    for [section, name, key, kind, value] in table.rows().map(|row| cells(table, row)) {
        let owner = Owner::ALL.into_iter().find(|owner| owner.section() == section.text);
        let owner = owner.ok_or_else(|| Error::unknown("table", section.text, &Owner::SECTIONS));
        let Some(owner) = report.accept(section, owner) else { continue };
        let roster = match owner {
            Owner::Student => &mut *students,
            Owner::Project => &mut *projects,
            Owner::Resource => &mut *resources,
        };
        if let Some((id, datum)) = roster.require(name, report).zip(report.accept(value, datum(kind.text, value))) {
            declared.push((owner, id, key.text.to_owned(), datum));
        }
    }
}

/// Reads the sheets of the annexes, once every name is known.
pub fn read(sheets: &[Option<Sheet>; 5], market: &mut Market) {
    let plain = Options { exact_names: market.options.exact_names, ..Options::default() };
    (market.projects.is_closed, market.resources.is_closed) = (true, true);
    let readers: [for<'t> fn(&'t Table<'t>, &mut Market); 5] =
        [teams, holders, attributes, limits::read_others, limits::read];
    for (sheet, read) in sheets.iter().zip(readers).filter_map(|(sheet, read)| Some((sheet.as_ref()?, read))) {
        // A table of limits may have a title above its header.
        let top = (!ALL.iter().any(|annex| annex.heads(sheet))).then(|| limits::header_row(sheet)).flatten();
        read(
            &Table::new(sheet, Header::of_row(sheet, top.unwrap_or(0)), Role::Students, &plain, &mut market.report),
            market,
        );
    }
}
