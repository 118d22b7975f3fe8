//! A market while its tables are read, and the order in which they are.

use super::heading::Field;
use super::lists::{List, OTHERS};
use super::report::Report;
use super::roster::Roster;
use super::sources::{Role, Sources};
use super::table::Table;
use super::{priorities, projects, resources, students, supervisors};
use crate::error::{Error, Result};
use crate::formats::Options;
use crate::model::{Draft, Entry, Instance, Mention, Place, Project};
use crate::text::{counted, listed};

#[derive(Clone, Default)]
pub struct Terms {
    /// Own seats in a market without resources, and otherwise the most students.
    pub capacity: Option<u32>,
    pub seats: Option<u32>,
    pub max_students: Option<u32>,
    pub max_resources: Option<u32>,
    /// An index in [`Market::rankings`].
    pub ranking: Option<usize>,
    pub ranking_of: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Resource {
    pub count: Option<u32>,
    /// Projects, with the seats there.
    pub seats: Vec<(usize, u32)>,
}

/// The vectors follow the rosters, and grow through [`slot`].
pub struct Market<'a> {
    pub options: &'a Options,
    pub report: Report,
    pub students: Roster<'a>,
    pub projects: Roster<'a>,
    pub resources: Roster<'a>,
    pub supervisors: Roster<'a>,
    pub lists: Vec<List>,
    pub terms: Vec<Terms>,
    pub rankings: Vec<List>,
    /// For each of `rankings`, the project or supervisor whose it is, and its table.
    pub ranked_by: Vec<(Field, usize, String)>,
    pub priority: Option<List>,
    pub kinds: Vec<Resource>,
    /// Each supervisor as copies of a resource that seats one.
    pub supervision: Vec<Resource>,
    /// The project for each of a PrefLib file's alternatives.
    pub alternatives: Option<Vec<Option<usize>>>,
    /// How many projects were known before any student's list was read.
    pub declared_projects: usize,
}

pub fn slot<T: Default>(all: &mut Vec<T>, id: usize) -> &mut T {
    all.resize_with(all.len().max(id + 1), T::default);
    &mut all[id]
}

/// Reads all tables, and fails with the problems of all.
pub fn read(sources: &Sources, options: &Options, notes: &mut Vec<String>) -> Result<Instance> {
    let roster = |noun| Roster::new(noun, options);
    let mut market = Market {
        options,
        report: Report::default(),
        students: roster("student"),
        projects: roster("project"),
        resources: roster("resource"),
        supervisors: roster("supervisor"),
        lists: vec![],
        terms: vec![],
        rankings: vec![],
        ranked_by: vec![],
        priority: None,
        kinds: vec![],
        supervision: vec![],
        alternatives: None,
        declared_projects: usize::MAX,
    };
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

    /// The order of projects breaks ties, so no student's list may steer it.
    fn project_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.projects.len()).collect();
        let key = |&id: &usize| {
            let name = &self.projects.names[id];
            (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
        };
        order[self.declared_projects.min(self.projects.len())..].sort_by_key(key);
        order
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

    /// Each place is a role: what is left for the draft to refuse is named in its message.
    fn finish(mut self, sources: &Sources) -> Result<Instance> {
        fn mention<'a>(roster: &'a Roster, id: usize, role: Role) -> Mention<'a> {
            Mention { name: if id == OTHERS { "*" } else { &roster.names[id] }, place: Place(role as usize) }
        }
        fn entries<'a>(list: &List, roster: &'a Roster, role: Role) -> Vec<Entry<'a>> {
            let tied = |at: usize| at > 0 && list[at - 1].value == list[at].value;
            (0..list.len())
                .map(|at| Entry { mention: mention(roster, list[at].item(), role), tied: tied(at) })
                .collect()
        }
        let (mut draft, order) = (Draft::default(), self.project_order());
        self.lists.resize_with(self.students.len(), Vec::new);
        for (id, list) in self.lists.into_iter().enumerate() {
            crate::activity::poll()?;
            draft.add_student(
                mention(&self.students, id, Role::Students),
                &entries(&list, &self.projects, Role::Students),
            );
        }
        let ranking = |list| entries(list, &self.students, Role::Priorities);
        let rankings: Vec<_> = self.rankings.iter().map(|list| draft.add_ranking(&ranking(list))).collect();
        self.priority.iter().for_each(|list| draft.set_priority(&ranking(list)));
        for (id, terms) in order.into_iter().map(|id| (id, &self.terms[id])) {
            let (ranking, seats) = (terms.ranking.map(|index| rankings[index]), terms.seats.unwrap_or(0));
            let project =
                Project { ranking, seats, max_students: terms.max_students, max_resources: terms.max_resources };
            draft.add_project(mention(&self.projects, id, Role::Projects), project);
            terms
                .ranking_of
                .iter()
                .for_each(|&lender| draft.borrow_ranking(mention(&self.projects, lender, Role::Projects)));
        }
        // Supervisors with no table of their own only lend their rankings.
        let supervision = if self.supervisors.is_closed { &self.supervision[..] } else { &[] };
        for (roster, kinds, role) in
            [(&self.resources, &self.kinds[..], Role::Resources), (&self.supervisors, supervision, Role::Supervisors)]
        {
            for (id, kind) in kinds.iter().enumerate() {
                let seats: Vec<_> = kind
                    .seats
                    .iter()
                    .map(|&(project, seats)| (mention(&self.projects, project, role), seats))
                    .collect();
                draft.add_resource(mention(roster, id, role), kind.count, &seats);
            }
        }
        draft.finish(|error, place| error.within(sources.origin(Role::ALL[place.0])))
    }
}
