//! The table of students: their lists, and perhaps a common priority.

use super::parts::{Market, slot};
use crate::error::Result;
use crate::formats::tables::columns::roster::Roster;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::rankings::grid::settle_scale;
use crate::formats::tables::rankings::lists::{List, Ranked, Reader, put_in_order};
use crate::formats::tables::rankings::search::{Layout, Scale, Search};
use crate::formats::tables::sheets::Row;
use crate::formats::tables::sheets::preflib::Ballots;
use crate::formats::tables::words::heading::Field;
use crate::formats::tables::words::spelling::words;

pub fn read<'t>(table: &'t Table<'t>, market: &mut Market) -> Result<()> {
    let Market { options, report, students, projects, lists, .. } = market;
    let (name, family_name) = match table.take_own(Field::Student) {
        Ok(name) => (name, None),
        Err(error) => table.take_name_parts().map(|[given, family]| (given, Some(family))).ok_or(error)?,
    };
    table.require_rows("students")?;
    let search = Search { table, item: Field::Project, known: projects, cells: options.cells, flag: "--cells" };
    let mut layout = search.find()?.ok_or_else(|| {
        table
            .lacks("the students' choices", Field::Choice)
            .hint("repeat that for each choice, or name a whole list in one cell with --column ranking=HEADING")
    })?;
    settle_scale(&mut layout, &search, projects.is_closed.then(|| projects.len()), report)?;
    if let Layout::OneCell(column) = layout {
        search.own_up_to_guess(column, report)?;
    }
    let reader = Reader::new(table, layout, projects, report);
    market.declared_projects = projects.len();
    students.other_heading = table.other_name(Field::Student).map(str::to_owned);
    let mut rows = vec![];
    for row in table.rows() {
        let cell = table.cell(row, name);
        let full_name = family_name.map(|column| format!("{} {}", cell.text, row.get(column).text));
        let cell = full_name.as_ref().map_or(cell, |name| cell.part(name));
        let student = if reader.spans_rows() { students.meet(cell, report) } else { students.declare(cell, report) };
        let list = reader.read(row, projects, report);
        match student {
            _ if report.is_full() => break,
            Some(student) if reader.spans_rows() => slot(lists, student).extend(list),
            Some(student) => (*slot(lists, student), *slot(&mut rows, student)) = (list, Some(row)),
            None => {}
        }
    }
    students.is_closed = true;
    lists.iter_mut().for_each(|list| put_in_order(list, &table.sheet.origin, projects, options, report));
    table.lend_aliases(Field::Student, &rows, students);
    if !reader.spans_rows() {
        market.priority = common_priority(table, &rows, market)?;
    }
    Ok(())
}

/// The ranking by a `rank` or `score` column, given each student's row.
pub fn common_priority<'t>(
    table: &'t Table<'t>,
    rows: &[Option<Row<'t>>],
    market: &mut Market,
) -> Result<Option<List>> {
    let is_named = |column: usize| table.columns[column].named.is_some();
    let (column, scale) = match (table.take(Field::Rank)?, table.take(Field::Score)?) {
        (Some(rank), Some(score)) if is_named(rank) == is_named(score) => {
            let heading = &table.columns[rank].heading;
            return Err(table
                .fault("both a rank and a score could give the common priority".to_owned())
                .hint(format!("pick one, as with --column rank=\"{heading}\"")));
        }
        (Some(rank), score) if !score.is_some_and(is_named) => (rank, Scale::Ranks),
        (_, Some(score)) => (score, Scale::Scores),
        _ => {
            let hints = ["priority", "grade", "mark", "gpa", "average", "points", "merit"];
            let likely = table
                .free()
                .find(|(_, column)| words(&column.heading).iter().any(|word| hints.contains(&word.as_str())));
            if let Some((_, column)) = likely.filter(|(_, column)| column.named.is_none()) {
                let (origin, heading) = (&table.sheet.origin, crate::text::abridge(&column.heading, 40));
                market.report.note(format!(
                    "{origin}: if `{heading}` is a priority, add --column score=\"{heading}\" (high is best) or rank= (low is best)"
                ));
            }
            return Ok(None);
        }
    };
    if !table.columns[column].is_filled {
        return Ok(None);
    }
    let (mark, report, mut priority) = (table.mark(&[column]), &mut market.report, vec![]);
    for (student, row) in rows.iter().enumerate().filter_map(|(student, row)| Some((student, (*row)?))) {
        let cell = table.cell(row, column);
        let value = if cell.is_blank() {
            let cited =
                || format!("`{}` in row {}", crate::text::abridge(&market.students.names[student], 80), row.number);
            report.case(cell.origin(), "put last, for want of a rank or score", cited);
            Some(f64::INFINITY)
        } else {
            let hint =
                || format!("if this column is no priority, add --column ignore=\"{}\"", table.columns[column].heading);
            report.accept(cell, scale.value(cell, mark).map_err(|error| error.hint(hint())))
        };
        priority.extend(value.map(|value| Ranked::new(student, row.number, value)));
    }
    priority.sort_by(|a, b| a.value.total_cmp(&b.value));
    Ok(Some(priority))
}

/// The voters become students `s1`, `s2` and so on, and the alternatives are the projects.
pub fn from_ballots(ballots: &Ballots, market: &mut Market) {
    if !market.projects.is_closed {
        market.projects =
            Roster::of("project", ballots.alternatives.iter().map(|(name, _)| name.as_str()), market.options);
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
    market.students =
        Roster::of("student", (1..=market.lists.len()).map(|number| format!("s{number}")), market.options);
    market.alternatives = Some(projects);
}
