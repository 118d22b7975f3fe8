//! A market while its tables are read.

use super::sources::Sources;
use crate::error::Result;
use crate::formats::tables::columns::attributes::Values;
use crate::formats::tables::columns::report::Report;
use crate::formats::tables::columns::roster::Roster;
use crate::formats::tables::columns::table::Table;
use crate::formats::tables::options::{Options, Role};
use crate::formats::tables::rankings::lists::{List, OTHERS};
use crate::formats::tables::sheets::Row;
use crate::formats::tables::words::field::Field;

use crate::model::{
    Attribute, Datum, Draft, Entry, Exposure, Instance, JointEntry, Mention, Owner, Place, Project, ProjectId, Tenure,
};

#[derive(Clone, Copy, Default)]
pub struct Terms {
    /// Own seats in a market without resources, and otherwise the most students.
    pub capacity: Option<u32>,
    pub seats: Option<u32>,
    pub max_students: Option<u32>,
    pub max_resources: Option<u32>,
    pub min_students: Option<u32>,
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

pub struct Team {
    pub members: Vec<usize>,
    /// Each option's rank and places, best first.
    pub joint: Option<Vec<(u32, Vec<Option<usize>>)>>,
}

/// A student, her project, and in which way it is hers.
type Placed = (usize, usize, fn(ProjectId) -> Tenure);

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
    pub teams: Vec<Team>,
    pub tenures: Vec<Placed>,
    /// The columns that have no other use.
    pub columns: Vec<(Role, Values)>,
    /// The rows of the table of attributes.
    pub declared: Vec<(Owner, usize, String, Datum)>,
    /// The project for each of a PrefLib file's alternatives.
    pub alternatives: Option<Vec<Option<usize>>>,
    /// How many projects were known before any student's list was read.
    pub declared_projects: usize,
    /// How many were known once all lists were read.
    pub listed_projects: usize,
}

pub fn slot<T: Default>(all: &mut Vec<T>, id: usize) -> &mut T {
    all.resize_with(all.len().max(id + 1), T::default);
    &mut all[id]
}

impl<'m> Market<'m> {
    pub fn new(options: &'m Options) -> Self {
        let roster = |noun| Roster::new(noun, options);
        Self {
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
            teams: vec![],
            tenures: vec![],
            columns: vec![],
            declared: vec![],
            alternatives: None,
            declared_projects: usize::MAX,
            listed_projects: 0,
        }
    }

    /// Keeps the table's free columns as attributes, given the id of each row.
    pub fn keep_attributes<'t>(&mut self, table: &Table<'t>, rows: &[(usize, Row<'t>)]) {
        let all =
            table.role.owner().into_iter().flat_map(|owner| table.attributes(rows, owner.terms(), &mut self.report));
        self.columns.extend(all.filter(|values| !values.1.is_empty()).map(|values| (table.role, values)));
    }

    /// The order of projects breaks ties, so no student's list may steer it.
    pub fn project_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.projects.len()).collect();
        let key = |&id: &usize| {
            let name = &self.projects.names[id];
            (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
        };
        order[self.declared_projects.min(self.projects.len())..].sort_by_key(key);
        order
    }

    /// Each place is a role: what is left for the draft to refuse is named in its message.
    pub fn finish(mut self, sources: &Sources) -> Result<Instance> {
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
        for (id, list) in std::mem::take(&mut self.lists).into_iter().enumerate() {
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
            let (Terms { max_students, max_resources, .. }, min_students) = (*terms, terms.min_students.unwrap_or(0));
            let project = Project { ranking, seats, max_students, max_resources, min_students };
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
        let (student, project) =
            (|id| mention(&self.students, id, Role::Students), |id| mention(&self.projects, id, Role::Students));
        for Team { members, joint } in &self.teams {
            let (members, place) =
                (Vec::from_iter(members.iter().copied().map(student)), Place(Role::Students as usize));
            let entries = |options: &Vec<(u32, Vec<Option<usize>>)>| {
                let entry = |at: usize| JointEntry {
                    projects: options[at].1.iter().map(|id| id.map(project)).collect(),
                    place,
                    tied: at > 0 && options[at - 1].0 == options[at].0,
                };
                Vec::from_iter((0..options.len()).map(entry))
            };
            draft.add_team(&members, joint.as_ref().map(entries).as_deref(), place);
        }
        self.tenures.iter().for_each(|&(id, place, tenure)| draft.add_tenure(student(id), project(place), tenure));
        for (owner, id, key, datum) in self.declared {
            let roster = [&self.students, &self.projects, &self.resources][owner as usize];
            let name = mention(roster, id, Role::ALL[owner as usize]);
            draft.add_attribute(owner, name, Mention { name: &key, ..name }, datum);
        }
        let instance = draft.finish(|error, place| error.within(sources.origin(Role::ALL[place.0])))?;
        // A label that many share by chance, such as `solo`, must not pass for a team.
        if let Some(team) =
            instance.unseatable_teams().into_iter().find(|&team| !sources.has_teams() && !instance.may_go_apart(team))
        {
            return Err(instance.too_large(team).within(sources.origin(Role::Students)));
        }
        Ok(with_columns(&instance, self.columns, self.kinds.len()))
    }
}

/// Adds columns as private attributes. Supervisors come after the `resources` that have a table of their own.
fn with_columns(instance: &Instance, columns: Vec<(Role, Values)>, resources: usize) -> Instance {
    let mut attributes = instance.attributes().clone();
    for (role, (key, values)) in columns {
        let (Some(owner), first) = (role.owner(), if role == Role::Supervisors { resources } else { 0 }) else {
            continue;
        };
        // A limit is no personal data, and must not be lost when the market is written.
        let is_limit = owner == Owner::Resource && crate::model::SUPERVISORS_LIMITS.contains(&key.as_str());
        let exposure = if is_limit { Exposure::Declared } else { Exposure::Private };
        let known = attributes.of(owner).get(&key).into_iter().flat_map(Attribute::iter);
        let mut all: Vec<_> = values.into_iter().map(|(id, datum)| (id + first as u32, datum)).collect();
        all.extend(known.map(|(id, datum)| (id as u32, datum.clone())));
        // The sort is stable, so the column wins over the table of attributes.
        all.sort_by_key(|entry| entry.0);
        all.dedup_by_key(|entry| entry.0);
        attributes.insert(owner, &key, Attribute::new(all, exposure));
    }
    if let Some(key) = attributes.title_key() {
        attributes.expose(&(Owner::Project, key.to_owned()), Exposure::Declared);
    }
    instance.with_attributes(attributes)
}
