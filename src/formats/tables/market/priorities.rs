//! Projects' and supervisors' rankings of students.

use super::parts::{Market, slot};
use super::students::common_priority;
use crate::error::{Error, Result};
use crate::formats::tables::columns::roster::Roster;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::rankings::grid::settle_scale;
use crate::formats::tables::rankings::lists::{List, OTHERS, Ranked, Reader, put_in_order};
use crate::formats::tables::rankings::search::{Layout, Search};
use crate::formats::tables::sheets::Row;
use crate::formats::tables::words::heading::Field;
use indexmap::IndexMap;

const FLAG: &str = "--priority-cells";

/// Rankings by the id of their owner; [`OTHERS`] owns the common priority.
type Rankings = IndexMap<usize, List>;

pub fn is_by_supervisor(table: &Table) -> bool {
    table.has(Field::Supervisor) && !table.has(Field::Project)
}

pub fn read<'t>(table: &'t Table<'t>, market: &mut Market) -> Result<()> {
    if !table.has(Field::Project) && !table.has(Field::Supervisor) && table.has(Field::Student) {
        return by_student(table, market);
    }
    let Market { options, report, students, projects, supervisors, .. } = market;
    let (owner, owners) =
        if is_by_supervisor(table) { (Field::Supervisor, supervisors) } else { (Field::Project, projects) };
    let name = table.take_own(owner)?;
    let search = Search { table, item: Field::Student, known: students, cells: options.priority_cells, flag: FLAG };
    let mut layout = search.find()?.ok_or_else(|| table.lacks("the students that are ranked", Field::Student))?;
    settle_scale(&mut layout, &search, Some(students.len()), report)?;
    let reader = Reader::new(table, layout, students, report);
    let (mut rankings, mut rows) = (Rankings::new(), IndexMap::new());
    for row in table.rows() {
        let cell = table.cell(row, name);
        let id = if cell.text == "*" { Some(OTHERS) } else { owners.require(cell, report) };
        let (Some(id), list) = (id, reader.read(row, students, report)) else { continue };
        let first = *rows.entry(id).or_insert(row.number);
        if reader.spans_rows() {
            rankings.entry(id).or_default().extend(list);
        } else if first != row.number && id == OTHERS {
            report.refuse(cell, || Error::new(format!("the common priority is already in row {first}")));
        } else if (first == row.number || owners.replaces(id, first, cell, report)) && !reader.is_silent(row) {
            rankings.insert(id, list);
        }
    }
    store(table, owner, rankings, market);
    Ok(())
}

/// A row for each student, with her rank or score at each project, or one for all.
fn by_student<'t>(table: &'t Table<'t>, market: &mut Market) -> Result<()> {
    let Market { options, report, students, projects, .. } = market;
    let (name, mut rows) = (table.take_own(Field::Student)?, Vec::<Option<Row>>::new());
    students.other_heading = table.other_name(Field::Student).map(str::to_owned);
    for row in table.rows() {
        let cell = table.cell(row, name);
        let Some(student) = students.require(cell, report) else { continue };
        if slot(&mut rows, student).is_none_or(|first| students.replaces(student, first.number, cell, report)) {
            rows[student] = Some(row);
        }
    }
    let closed = Roster::of("project", projects.names.iter(), options);
    let known = if projects.is_closed { &*projects } else { &closed };
    let search = Search { table, item: Field::Project, known, cells: options.priority_cells, flag: FLAG };
    let Some(mut layout @ Layout::Grid { .. }) = search.grid_only()? else {
        let mut priority =
            common_priority(table, &rows, market)?.ok_or_else(|| table.lacks("ranks or scores", Field::Rank))?;
        if rows.iter().flatten().count() < market.students.len() {
            market.report.note(format!("{}: students who are not in it come last", table.sheet.origin));
            priority.push(Ranked::new(OTHERS, 0, f64::INFINITY));
        }
        store(table, Field::Project, Rankings::from([(OTHERS, priority)]), market);
        return Ok(());
    };
    settle_scale(&mut layout, &search, Some(students.len()), report)?;
    let (reader, mut rankings) = (Reader::new(table, layout, projects, report), Rankings::new());
    for (student, row) in rows.iter().enumerate().filter_map(|(student, row)| Some((student, (*row)?))) {
        for ranked in reader.read(row, projects, report) {
            rankings.entry(ranked.item()).or_default().push(Ranked::new(student, row.number, ranked.value));
        }
    }
    store(table, Field::Project, rankings, market);
    Ok(())
}

/// Rankings in the table of projects or of supervisors itself, given each one's row.
pub fn beside<'t>(table: &'t Table<'t>, rows: &[Option<Row<'t>>], owner: Field, market: &mut Market) -> Result<()> {
    let Market { options, report, students, .. } = market;
    let search = Search { table, item: Field::Student, known: students, cells: options.priority_cells, flag: FLAG };
    let Some(layout) = search.explicit()?.filter(|_| students.is_closed) else { return Ok(()) };
    let reader = Reader::new(table, layout, students, report);
    let rows = rows.iter().enumerate().filter_map(|(id, row)| Some((id, row.filter(|&row| !reader.is_silent(row))?)));
    let rankings = rows.map(|(id, row)| (id, reader.read(row, students, report))).collect();
    store(table, owner, rankings, market);
    Ok(())
}

fn store(table: &Table, owner: Field, rankings: Rankings, market: &mut Market) {
    let origin = &table.sheet.origin;
    for (id, mut list) in rankings {
        put_in_order(&mut list, origin, &market.students, market.options, &mut market.report);
        if id == OTHERS {
            if market.priority.replace(list).is_some() {
                market.report.refuse(origin, || {
                    Error::new("the table of students gives a common priority too")
                        .hint("leave one out with --column ignore=HEADING")
                });
            }
            continue;
        }
        market.rankings.push(list);
        market.ranked_by.push((owner, id, origin.clone()));
    }
}

/// Gives each project its ranking or its supervisor's, once all know their projects.
pub fn hand_out(market: &mut Market) {
    for (ranking, (owner, id, origin)) in market.ranked_by.iter().enumerate() {
        let projects = match owner {
            Field::Supervisor => slot(&mut market.supervision, *id).seats.iter().map(|&(project, _)| project).collect(),
            _ => vec![*id],
        };
        if projects.is_empty() {
            let cited = || format!("`{}`", crate::text::abridge(&market.supervisors.names[*id], 80));
            market.report.case(origin, "ignored the ranking of a supervisor with no project", cited);
        }
        for project in projects {
            if slot(&mut market.terms, project).ranking.replace(ranking).is_some_and(|other| other != ranking) {
                let name = crate::text::abridge(&market.projects.names[project], 80);
                market.report.refuse(origin, || {
                    Error::new(format!("project `{name}` is given two rankings"))
                        .hint("it can have its own, or one supervisor's")
                });
            }
        }
    }
}
