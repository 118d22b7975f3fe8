//! The table of projects: their names and capacities.

use super::parts::{Market, Terms, slot};
use crate::error::{Error, Result};
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::sheets::Row;
use crate::formats::tables::words::heading::Field;

/// Gives each project's row, for what can be read only once students and supervisors are known.
pub fn read<'t>(table: &'t Table<'t>, has_resources: bool, market: &mut Market) -> Result<Vec<Option<Row<'t>>>> {
    let Market { options, report, projects, terms, .. } = market;
    let name = table.take_own(Field::Project)?;
    table.require_rows("projects")?;
    let (mut capacity, seats) = (table.take(Field::Capacity)?, table.take(Field::Seats)?);
    let (mut max_students, max_resources) = (table.take(Field::MaxStudents)?, table.take(Field::MaxResources)?);
    let origin = &table.sheet.origin;
    match (capacity, has_resources, seats, max_students) {
        (Some(_), false, Some(_), _) | (Some(_), true, _, Some(_)) => {
            let (other, market) = if has_resources { ("max_students", "with") } else { ("seats", "without") };
            let fault =
                table.fault(format!("`capacity` and `{other}` are the same thing in a market {market} resources"));
            return Err(fault.hint("leave one out with --column ignore=HEADING"));
        }
        // With nothing else to give seats, the most students is what the author means by capacity.
        (None, false, None, Some(_)) => capacity = max_students.take(),
        (None, false, None, None) if options.seats.is_none() => {
            let error = table.lacks("the projects' capacities", Field::Capacity);
            report.keep::<()>(Err(error.hint("or give each project the same with --seats N")));
        }
        (None, true, Some(_), None) => report.note(format!(
            "{origin}: `seats` are a project's own, which need no resource; a cap on its students is `capacity`"
        )),
        _ => {}
    }
    let mut rows = vec![];
    for row in table.rows() {
        let project = projects.declare(table.cell(row, name), report);
        let mut number = |column: Option<usize>, what| {
            let cell = table.cell(row, column?);
            report.accept(cell, cell.whole(what))?
        };
        let own = Terms {
            capacity: number(capacity, "a capacity"),
            seats: number(seats, "a number of seats"),
            max_students: number(max_students, "`max_students`"),
            max_resources: number(max_resources, "`max_resources`"),
            ..Terms::default()
        };
        let Some(project) = project else { continue };
        (*slot(terms, project), *slot(&mut rows, project)) = (own, Some(row));
    }
    projects.is_closed = true;
    table.lend_aliases(Field::Project, &rows, projects);
    let (lender, needed) =
        (table.take(Field::RankingOf)?, capacity.or(seats).filter(|_| !has_resources && options.seats.is_none()));
    for (terms, &row) in terms.iter_mut().zip(&rows).filter_map(|(terms, row)| Some((terms, row.as_ref()?))) {
        terms.ranking_of = lender.and_then(|column| projects.refer(table.cell(row, column), report));
        if let Some(cell) = needed.map(|column| table.cell(row, column)).filter(|cell| cell.is_blank()) {
            let error = || {
                Error::new("the project has no capacity")
                    .hint("fill it in, or give all such projects one with --seats N")
            };
            report.refuse(cell, error);
        }
    }
    Ok(rows)
}
