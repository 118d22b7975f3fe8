//! The table of projects: their names and capacities.

use super::parts::{Market, Terms, slot};
use crate::context::UserOption;
use crate::error::{Error, Result};
use crate::formats::tables::columns::report::Report;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::sheets::Row;
use crate::formats::tables::words::field::Field;
use crate::text::abridge;

/// Where no usual heading gives capacities, cells give them only to a market that has no other seats.
fn seek_capacity(table: &Table, names: usize, has_resources: bool, report: &mut Report) -> Result<()> {
    if [Field::Capacity, Field::Seats, Field::MaxStudents].into_iter().any(|field| table.has(field)) {
        return Ok(());
    }
    let is_found = match (table.options.seats, has_resources) {
        (None, false) => table.infer_capacity(names)?,
        (None, true) => table.translate(Field::Capacity)?,
        (Some(_), _) => false,
    };
    let (counts, are_limits) = table.counts(names);
    if let Some(column) = counts.first().filter(|_| !is_found && (are_limits || !table.has_header)) {
        let (origin, flag) = (&table.sheet.origin, table.option_for(Field::Capacity, column.index));
        report.note(format!("{origin}: if {} is the capacity, add {flag}", column.label()));
    }
    Ok(())
}

/// Gives each project's row, for what can be read only once students and supervisors are known.
pub fn read<'t>(table: &'t Table<'t>, has_resources: bool, market: &mut Market) -> Result<Vec<Option<Row<'t>>>> {
    let Market { options, report, projects, terms, .. } = market;
    table.require_rows("projects")?;
    table.infer_topics();
    let name = table.find_own(Field::Project, None)?;
    let min_students = table.take(Field::MinStudents)?;
    seek_capacity(table, name, has_resources, report)?;
    let (mut capacity, seats) = (table.take(Field::Capacity)?, table.take(Field::Seats)?);
    let (mut max_students, max_resources) = (table.take(Field::MaxStudents)?, table.take(Field::MaxResources)?);
    let origin = &table.sheet.origin;
    match (capacity, has_resources, seats, max_students) {
        (Some(_), false, Some(_), _) | (Some(_), true, _, Some(_)) => {
            let (other, market) = if has_resources { ("max_students", "with") } else { ("seats", "without") };
            let fault =
                table.fault(format!("`capacity` and `{other}` are the same thing in a market {market} resources"));
            return Err(fault.hint(format!("leave one out with {}", table.any_option(Field::Ignore))));
        }
        // With nothing else to give seats, the most students is what the author means by capacity.
        (None, false, None, Some(_)) => capacity = max_students.take(),
        (None, false, None, None) if options.seats.is_none() => {
            let error = table.lacks("the projects' capacities", Field::Capacity);
            report.keep::<()>(Err(error.hint(format!(
                "or give each project the same with {}",
                table.context.spell(UserOption::Seats.with("N"))
            ))));
        }
        (None, true, Some(_), None) => report.note(format!(
            "{origin}: `seats` are a project's own, which need no resource; a cap on its students is `capacity`"
        )),
        _ => {}
    }
    let (mut rows, periods) = (vec![], table.infer_repeats_by_period(name));
    let mut occurrences = hashbrown::HashMap::<&str, usize>::new();
    table.rows().filter(|_| periods.is_some()).for_each(|row| *occurrences.entry(row.get(name).text).or_default() += 1);
    for row in table.rows() {
        let cell = table.cell(row, name);
        // A project with a row for each period becomes a topic with a group for each.
        let period = periods.filter(|_| occurrences[cell.text] > 1).map(|column| table.cell(row, column));
        let full_name = period.map(|period| format!("{}@{}", cell.name().trim(), period.name().trim()));
        let project = projects.declare(full_name.as_ref().map_or(cell, |name| cell.part(name)), report);
        let mut number = |column: Option<usize>, what| {
            let cell = table.cell(row, column?);
            report.accept(cell, cell.whole(what))?
        };
        let own = Terms {
            capacity: number(capacity, "a capacity"),
            seats: number(seats, "a number of seats"),
            max_students: number(max_students, "`max_students`"),
            max_resources: number(max_resources, "`max_resources`"),
            min_students: number(min_students, "a minimum"),
            ..Terms::default()
        };
        let Some(project) = project else { continue };
        (*slot(terms, project), *slot(&mut rows, project)) = (own, Some(row));
    }
    projects.is_closed = true;
    let first = || {
        let (name, capacity) = (abridge(projects.names.iter().next()?, 40), terms.first()?.capacity);
        Some(capacity.map_or_else(|| format!("the first is {name}"), |capacity| format!("{name} takes {capacity}")))
    };
    table.tell("projects", first, "", report);
    table.lend_aliases(Field::Project, &rows, projects);
    let (lender, needed) =
        (table.take(Field::RankingOf)?, capacity.or(seats).filter(|_| !has_resources && options.seats.is_none()));
    for (terms, &row) in terms.iter_mut().zip(&rows).filter_map(|(terms, row)| Some((terms, row.as_ref()?))) {
        terms.ranking_of = lender.and_then(|column| projects.refer(table.cell(row, column), report));
        if let Some(cell) = needed.map(|column| table.cell(row, column)).filter(|cell| cell.is_blank()) {
            let error = || {
                Error::new("the project has no capacity").hint(format!(
                    "fill it in, or give all such projects one with {}",
                    table.context.spell(UserOption::Seats.with("N"))
                ))
            };
            report.refuse(cell, error);
        }
    }
    Ok(rows)
}
