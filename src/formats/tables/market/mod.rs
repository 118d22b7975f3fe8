//! Tables to a market: one file for each kind of table, and here the order in which they are read.

mod parts;
mod priorities;
mod projects;
mod resources;
pub mod sources;
mod students;
mod supervisors;

use super::columns::table::Table;
use super::options::Options;
use super::words::heading::Field;
use crate::error::{Error, Result};
use crate::model::Instance;
use crate::text::{counted, listed};
use parts::{Market, Terms};
use sources::{Role, Sources};

/// Reads all tables, and fails with the problems of all.
pub fn read(sources: &Sources, options: &Options, notes: &mut Vec<String>) -> Result<Instance> {
    let mut market = Market::new(options);
    let tables = Role::ALL.map(|role| {
        let table = Table::new(sources.sheet(role)?, role.owners(), options, &mut market.report);
        // A template's unused sheet must not make this a market with resources.
        if table.is_empty() && !matches!(role, Role::Students | Role::Projects) {
            market.report.note(format!("{}: ignored, since no rows follow its header", table.sheet.origin));
            return None;
        }
        Some(table.without_total(&mut market.report))
    });
    market.fill(sources, &tables);
    market.refuse_idle_flags(&tables);
    std::mem::take(&mut market.report).finish(notes)?;
    market.finish(sources)
}

impl Market<'_> {
    /// Reads one table. A fault in its header ends that table alone.
    fn attempt<'t, T>(
        &mut self,
        table: &'t Option<Table<'t>>,
        read: impl FnOnce(&'t Table<'t>, &mut Self) -> Result<T>,
    ) -> Option<T> {
        let result = read(table.as_ref()?, self);
        self.report.keep(result)
    }

    fn fill(&mut self, sources: &Sources, tables: &[Option<Table>; 5]) {
        let [students, projects, resources, supervisors, priorities] = tables;
        let has_resources = resources.is_some() || supervisors.is_some();
        let project_rows = self.attempt(projects, |table, market| projects::read(table, has_resources, market));
        sources.ballots.iter().for_each(|ballots| students::from_ballots(ballots, self));
        let has_students = self.attempt(students, students::read).is_some();
        let has_kinds = self.attempt(resources, resources::read).is_some();
        let has_supervisors = self
            .attempt(supervisors, |table, market| supervisors::read(table, sources.is_glasgow_dat, market))
            .is_some();
        if let Some((rows, table)) = project_rows.as_ref().zip(projects.as_ref()) {
            let is_needed = has_supervisors || priorities.as_ref().is_some_and(priorities::is_by_supervisor);
            let linked = if is_needed { supervisors::link(table, rows, self) } else { Ok(()) };
            let ranked = linked.and_then(|()| priorities::beside(table, rows, Field::Project, self));
            self.report.keep(ranked);
        }
        let has_priorities = self.students.is_closed && self.attempt(priorities, priorities::read).is_some();
        let has_projects = project_rows.is_some() && has_supervisors == supervisors.is_some();
        let were_read = [has_students, has_projects, has_kinds, has_supervisors, has_priorities];
        for (table, _) in tables.iter().zip(were_read).filter(|&(_, was_read)| was_read) {
            table.iter().for_each(|table| table.finish(&mut self.report));
        }
        if self.report.is_clean() {
            supervisors.iter().for_each(|table| supervisors::share_out(table, self));
            priorities::hand_out(self);
            self.settle_capacities(sources, has_resources);
        }
    }

    fn settle_capacities(&mut self, sources: &Sources, has_resources: bool) {
        self.terms.resize_with(self.projects.len(), Terms::default);
        if sources.sheet(Role::Projects).is_none() {
            let origin = sources.origin(Role::Students);
            if !has_resources && self.options.seats.is_none() {
                self.report.refuse(origin, || {
                    Error::new("nothing gives the projects' capacities").hint(
                        "add a table with --projects or --resources, or give each project the same with --seats N",
                    )
                });
            } else if sources.ballots.is_none() {
                let (count, names) = (
                    counted(self.projects.len(), "project"),
                    listed(self.project_order().into_iter().map(|id| &self.projects.names[id]), 10),
                );
                self.report.note(format!("{origin}: with no table of projects, found {count}: {names}"));
            }
        }
        // In the Glasgow data every project takes one student.
        let (usual, mut is_used) = (self.options.seats.or(sources.is_glasgow_dat.then_some(1)), false);
        for terms in &mut self.terms {
            let open = if has_resources { &mut terms.max_students } else { &mut terms.seats };
            is_used |= open.or(terms.capacity).is_none();
            *open = open.or(terms.capacity).or(usual);
        }
        if self.options.seats.is_some() && !is_used {
            self.report.note("--seats has no effect, since the table gives every capacity".to_owned());
        }
    }

    fn refuse_idle_flags(&mut self, tables: &[Option<Table>]) {
        let met: Vec<usize> = tables.iter().flatten().flat_map(Table::flags_met).collect();
        for (_, column) in self.options.columns.iter().enumerate().filter(|(index, _)| !met.contains(index)) {
            let headings =
                tables.iter().flatten().flat_map(|table| &table.columns).map(|column| column.heading.as_str());
            self.report.refuse(format_args!("--column {}={}", column.field.name(), column.heading), || {
                Error::new("no table has this heading, or an earlier --column has taken it")
                    .suggest(&column.heading, headings)
            });
        }
    }
}
