//! The table of students: their lists, and perhaps a common priority.

use super::parts::{Market, slot};
use super::{commitments, common_priority};
use crate::context::UserOption;
use crate::error::Result;
use crate::formats::tables::columns::roster::Roster;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::rankings::example::example;
use crate::formats::tables::rankings::lists::{Ranked, Reader, put_in_order};
use crate::formats::tables::rankings::search::{Layout, Search};
use crate::formats::tables::sheets::Row;
use crate::formats::tables::sheets::preflib::Ballots;
use crate::formats::tables::words::field::Field;
use crate::formats::tables::words::vocabulary::NAME_PARTS;
use crate::spelling::folded;
use hashbrown::HashMap;

/// Whether two rows have one name in `family` and differ in `given`.
fn shares_family_name(table: &Table, family: usize, given: usize) -> bool {
    let mut first = HashMap::new();
    let mut names = table.rows().map(|row| (folded(row.get(family).text), folded(row.get(given).text)));
    names.any(|(family, given)| *first.entry(family).or_insert_with(|| given.clone()) != given)
}

/// The column of the students' names, and a second one if they have two parts.
fn names(table: &Table, projects: &Roster) -> Result<(usize, Option<usize>)> {
    let parts = match table.take_headed(Field::Student)? {
        Some(name) => {
            // In German, `Name` beside `Vorname` is the family's.
            let given =
                table.given_name().filter(|_| table.columns[name].named.is_none() && table.columns[name].key == "name");
            match given.filter(|&given| {
                !NAME_PARTS[0].contains(&table.columns[given].key.as_str()) && shares_family_name(table, name, given)
            }) {
                Some(given) => table.join_names(given, name),
                None => return Ok((name, None)),
            }
        }
        None => match table.take_name_parts() {
            Some(parts) => parts,
            None => match table.translate_own(Field::Student).ok_or_else(|| table.translate_name_parts()) {
                Ok(name) => return Ok((name, None)),
                Err(Some(parts)) => parts,
                Err(None) => return Ok((table.infer_own(Field::Student, Some(projects))?, None)),
            },
        },
    };
    Ok((parts[0], Some(parts[1])))
}

/// Gives each row that counts with its student.
pub fn read<'t>(table: &'t Table<'t>, market: &mut Market) -> Result<Vec<(usize, Row<'t>)>> {
    let Market { options, report, students, projects, lists, .. } = market;
    table.require_rows("students")?;
    let (name, family_name) = names(table, projects)?;
    let search = Search {
        table,
        owner: name,
        item: Field::Project,
        known: projects,
        cells: options.cells,
        cells_option: UserOption::Cells,
    };
    let mut layout = search.find()?.ok_or_else(|| {
        let whole = table.any_option(Field::Ranking);
        table
            .lacks("the students' choices", Field::Choice)
            .hint(format!("repeat that for each choice, or name a whole list in one cell with {whole}"))
    })?;
    let advice = search.settle_scale(&mut layout, projects.is_closed.then(|| projects.len()))?;
    if let Layout::OneCell(column) = layout {
        search.own_up_to_guess(column)?;
    }
    let reader = Reader::new(table, layout, projects, report);
    market.declared_projects = projects.len();
    students.other_heading = table.other_name(Field::Student).map(str::to_owned);
    let (mut rows, mut spanning) = (vec![], vec![]);
    for row in table.rows() {
        let cell = table.cell(row, name);
        let full_name = family_name.map(|column| format!("{} {}", cell.text, row.get(column).text));
        let cell = full_name.as_ref().map_or(cell, |name| cell.part(name));
        let student = if reader.spans_rows() { students.meet(cell, report) } else { students.declare(cell, report) };
        let list = reader.read(row, projects, report);
        match student {
            _ if report.is_full() => break,
            Some(student) if reader.spans_rows() => {
                slot(lists, student).extend(list);
                spanning.push((student, row));
            }
            Some(student) => (*slot(lists, student), *slot(&mut rows, student)) = (list, Some(row)),
            None => {}
        }
    }
    (students.is_closed, market.listed_projects) = (true, projects.len());
    reader.settle_zeros(lists.iter_mut().collect(), options.cells, UserOption::Cells, report);
    lists.iter_mut().for_each(|list| put_in_order(list, &table.sheet.origin, projects, options, report));
    if report.is_clean() {
        table.tell(
            &reader.reading(),
            || example(students.names.iter().zip(lists.iter()), "wants", projects),
            &advice,
            report,
        );
    }
    table.lend_aliases(Field::Student, &rows, students);
    if !reader.spans_rows() {
        market.priority = common_priority::read(table, &rows, market)?;
    }
    let rows = if reader.spans_rows() { spanning } else { super::with_ids(&rows) };
    commitments::read(table, &rows, market)?;
    Ok(rows)
}

/// The voters become students `s1`, `s2` and so on, and the alternatives are the projects.
pub fn from_ballots(ballots: &Ballots, market: &mut Market) {
    if !market.projects.is_closed {
        market.projects = Roster::closed(
            "project",
            ballots.alternatives.iter().map(|(name, _)| name.as_str()),
            market.options,
            market.context,
        );
    }
    let project = |(name, line): &(String, usize)| {
        let (origin, project) = (&ballots.origin, market.projects.get(name));
        if project.is_none() {
            let (place, cited) = (format!("{origin}, line {line}"), || format!("`{name}` in line {line}"));
            market.projects.miss(name, place, origin, cited, &mut market.report);
        }
        project
    };
    let projects: Vec<_> = ballots.alternatives.iter().map(project).collect();
    for order in &ballots.orders {
        let ranked = |&(alternative, tier): &(usize, u32)| {
            Some(Ranked::new(projects[alternative]?, order.line as u32, tier.into()))
        };
        let mut list = order.ranked.iter().filter_map(ranked).collect();
        put_in_order(&mut list, &ballots.origin, &market.projects, market.options, &mut market.report);
        market.lists.extend(std::iter::repeat_n(list, order.voters));
    }
    market.students = Roster::closed(
        "student",
        (1..=market.lists.len()).map(|number| format!("s{number}")),
        market.options,
        market.context,
    );
    market.alternatives = Some(projects);
}
