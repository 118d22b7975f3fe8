//! An instance while it is being read. Every format is validated here, in one way.

mod attributes;
mod commitments;
pub(super) mod faults;
mod mention;
mod roster;

pub use faults::whole_number;
pub use mention::{Entry, JointEntry, Mention, Place};

use super::{
    Choice, Datum, Facts, Id, Instance, Kind, KindId, Lists, Owner, Project, ProjectId, Ranking, RankingId, RuleKind,
    SUPERVISORS_LIMITS, Statement, StudentId, Term, TermValue, Topics, Wishes, rules,
};
use crate::error::Error;
use crate::limits;
use faults::{Fault, Faults, name_of_a_copy, require_reachable_minimum, seats_nobody, star_repeated, too_many};
use roster::Roster;

#[derive(Default)]
pub struct Draft {
    students: Roster<StudentId>,
    projects: Roster<ProjectId>,
    resources: Roster<KindId>,
    lists: Lists,
    rankings: Vec<Ranking>,
    priority: Option<RankingId>,
    terms: Vec<Project>,
    /// Projects that use another's ranking.
    borrowers: Vec<(usize, ProjectId, Place)>,
    kinds: Vec<Kind>,
    attributes: attributes::Given,
    commitments: commitments::Given,
    /// The students whose list has a `*`, each with its place.
    starred: Vec<(StudentId, Place)>,
    statements: Vec<Statement>,
    copies: usize,
    entries: usize,
    list_number: u32,
    faults: Faults,
}

impl Draft {
    /// Counts entries towards the limit, and says whether there is room for them.
    fn has_room(&mut self, entries: usize, place: Place) -> bool {
        let before = self.entries;
        self.entries += entries;
        if before <= limits::ENTRIES && self.entries > limits::ENTRIES {
            self.faults.add(place, || Error::new(format!("more than the limit of {} list entries", limits::ENTRIES)));
        }
        self.list_number += 1;
        self.entries <= limits::ENTRIES
    }

    /// Whether reading on is useless, because a limit is passed.
    pub fn is_spent(&self) -> bool {
        self.entries > limits::ENTRIES || self.faults.0.len() >= limits::PROBLEMS
    }

    pub fn add_student(&mut self, name: Mention, list: &[Entry]) {
        self.students.declare(name, &mut self.faults);
        let list = if self.has_room(list.len(), name.place) { list } else { &[] };
        let (mut rank, student) = (0, StudentId::new(self.students.declared() - 1));
        self.lists.push(list.iter().zip(0..).map(|(entry, index)| {
            rank = if entry.tied { rank } else { index };
            if entry.mention.name != "*" {
                return Choice { project: self.projects.wish(entry.mention, self.list_number, &mut self.faults), rank };
            }
            if self.starred.last().is_some_and(|last| last.0 == student) {
                self.faults.add(entry.mention.place, star_repeated);
            }
            self.starred.push((student, entry.mention.place));
            Choice::star(rank)
        }));
    }

    /// A ranking of students, in which `*` is everybody else.
    pub fn add_ranking(&mut self, list: &[Entry]) -> RankingId {
        let place = list.first().map_or(Place(0), |entry| entry.mention.place);
        let list = if self.has_room(list.len(), place) { list } else { &[] };
        let (mut ranking, mut tier) = (Ranking::default(), 0);
        for (index, entry) in list.iter().enumerate() {
            tier += u32::from(index > 0 && !entry.tied);
            if entry.mention.name != "*" {
                ranking.named.push((self.students.list(entry.mention, self.list_number, &mut self.faults), tier));
            } else if ranking.others.replace(tier).is_some() {
                self.faults.add(entry.mention.place, star_repeated);
            }
        }
        self.rankings.push(ranking);
        RankingId::new(self.rankings.len() - 1)
    }

    pub fn set_priority(&mut self, list: &[Entry]) {
        self.priority = Some(self.add_ranking(list));
    }

    pub fn add_project(&mut self, name: Mention, terms: Project) {
        self.projects.declare(name, &mut self.faults);
        self.terms.push(terms);
    }

    /// Gives the project added last the ranking of `lender`.
    pub fn borrow_ranking(&mut self, lender: Mention) {
        let borrower = self.terms.len() - 1;
        if self.terms[borrower].ranking.is_some() {
            self.faults.add(lender.place, || Error::new("a project has a ranking or `ranking_of`, not both"));
        }
        self.borrowers.push((borrower, self.projects.mention(lender), lender.place));
    }

    pub fn add_resource(&mut self, name: Mention, count: Option<u32>, seats: &[(Mention, u32)]) {
        self.resources.declare(name, &mut self.faults);
        self.copies += count.unwrap_or(1) as usize;
        if self.copies > limits::NAMES {
            self.faults.add(name.place, || too_many("resources, counting copies"));
        }
        if seats.iter().any(|&(_, seats)| seats == 0) {
            self.faults.add(name.place, || seats_nobody(name.name));
        }
        let seats = if self.has_room(seats.len(), name.place) { seats } else { &[] };
        let known = |&(project, seats)| (self.projects.list(project, self.list_number, &mut self.faults), seats);
        let seats = seats.iter().map(known).collect();
        self.kinds.push(Kind::new(name.name.to_owned(), count, seats));
    }

    pub fn add_attribute(&mut self, owner: Owner, name: Mention, key: Mention, datum: Datum) {
        let id = match owner {
            Owner::Student => self.students.mention(name).index(),
            Owner::Project => self.projects.mention(name).index(),
            Owner::Resource => self.resources.mention(name).index(),
        };
        if owner == Owner::Resource
            && SUPERVISORS_LIMITS.contains(&key.name)
            && let Err(error) = rules::supervisors_bound(key.name, name.name, Some(&datum))
        {
            self.faults.add(key.place, || error);
        }
        if self.has_room(1, key.place) {
            self.attributes.add(owner, id, key, datum, &mut self.faults);
        }
    }

    pub fn state(&mut self, kind: RuleKind, name: &str, value: Term) {
        self.statements.push(Statement { kind, name: name.to_owned(), value });
    }

    /// Replaces each topic in the students' lists by its projects.
    fn expand_topics(&mut self) {
        let mut groups = hashbrown::HashMap::<ProjectId, Vec<ProjectId>>::new();
        for statement in self.statements.iter().filter(|statement| statement.kind == RuleKind::Topic) {
            if let TermValue::Scalar { text, .. } = &statement.value.value
                && let Some((topic, project)) = self.projects.allow_topic(text).zip(self.projects.get(&statement.name))
            {
                groups.entry(topic).or_default().push(project);
            }
        }
        if !groups.is_empty() {
            let written = std::mem::take(&mut self.lists);
            for student in (0..self.students.declared()).map(StudentId::new) {
                let list = Topics::expand(written.of(student), |project| groups.get(&project).map(Vec::as_slice));
                let added = list.len().saturating_sub(written.of(student).len());
                let has_room = self.has_room(added, self.statements[0].value.place);
                self.lists.push(list.into_iter().filter(|_| has_room));
            }
        }
    }

    fn refuse_names_of_copies(&mut self) {
        if self.copies > limits::NAMES {
            return;
        }
        for kind in self.kinds.iter().filter(|kind| kind.count.is_some()) {
            for copy in kind.copy_names() {
                let places =
                    [self.resources.place_of(&copy), self.projects.place_of(&copy), self.students.place_of(&copy)];
                if let Some(place) = places.into_iter().flatten().next() {
                    self.faults.add(place, || name_of_a_copy(&copy, &kind.name));
                }
            }
        }
    }

    /// The instance, or one error with all its faults, each given its place by `locate`.
    pub fn finish(self, locate: impl Fn(Error, Place) -> Error) -> Result<Instance, Error> {
        let (market, statements) = self.finish_without_rules(&locate)?;
        market.amended(&statements, locate)
    }

    /// For a reader that has more attributes to add before [`Instance::amended`] takes the rules.
    pub fn finish_without_rules(
        mut self,
        locate: impl Fn(Error, Place) -> Error,
    ) -> Result<(Instance, Vec<Statement>), Error> {
        self.expand_topics();
        let statements = std::mem::take(&mut self.statements);
        if !statements.iter().any(|statement| statement.kind.gives_places() && !statement.value.is_nothing()) {
            for (place, error) in std::mem::take(&mut self.commitments.second_places) {
                self.faults.add(place, || error);
            }
        }
        self.resolve().map(|market| (market, statements)).map_err(|mut faults| {
            faults.sort_by_key(|fault| fault.place);
            let cut = (faults.len() == limits::PROBLEMS)
                .then(|| Error::new(format!("stopped after {} problems", limits::PROBLEMS)));
            let errors = faults.into_iter().map(|fault| locate(fault.error, fault.place));
            Error::gather(errors.chain(cut)).expect("a refused draft has a fault")
        })
    }

    fn resolve(mut self) -> Result<Instance, Vec<Fault>> {
        if self.is_spent() {
            return Err(self.faults.0);
        }
        self.refuse_names_of_copies();
        for ((name, place), terms) in self.projects.declarations().zip(&self.terms) {
            if let Err(error) = require_reachable_minimum(name, terms, self.copies > 0) {
                self.faults.add(place, || error);
            }
        }
        if let Some(&(_, place)) = self.starred.first() {
            self.has_room(self.starred.len().saturating_mul(self.terms.len()), place);
        }
        let (students, student_ids) = self.students.finish(&mut self.faults);
        let (projects, project_ids) = self.projects.finish(&mut self.faults);
        let (_, kind_ids) = self.resources.finish(&mut self.faults);
        let index = |owner, id: usize| match owner {
            Owner::Student => student_ids[id].index(),
            Owner::Project => project_ids[id].index(),
            Owner::Resource => kind_ids[id].index(),
        };
        let attributes = self.attributes.finish(index, &mut self.faults);
        if self.faults.0.is_empty() {
            for (borrower, lender, place) in self.borrowers {
                let lender = project_ids[lender];
                self.terms[borrower].ranking = self.terms[lender].ranking;
                if self.terms[lender].ranking.is_none() {
                    self.faults
                        .add(place, || Error::new(format!("project `{}` has no ranking to share", &projects[lender])));
                }
            }
        }
        if !self.faults.0.is_empty() {
            return Err(self.faults.0);
        }
        let named = self.lists.entries_mut().iter_mut().filter(|choice| !choice.is_star());
        named.for_each(|choice| choice.project = project_ids[choice.project]);
        let mut wishes = Wishes::from(self.lists);
        if !self.starred.is_empty() {
            let written = std::mem::take(&mut wishes.lists);
            students.ids().for_each(|student| wishes.push(student, written.of(student).to_vec(), projects.len()));
        }
        let (commitments, team_places) = self.commitments.finish(&student_ids, &project_ids, &mut wishes);
        for (student, _) in self.rankings.iter_mut().flat_map(|ranking| &mut ranking.named) {
            *student = student_ids[*student];
        }
        let renumber = |kind: Kind| {
            let seats = kind.written.iter().map(|&(project, seats)| (project_ids[project], seats)).collect();
            Kind::new(kind.name, kind.count, seats)
        };
        let kinds = self.kinds.into_iter().map(renumber).collect();
        let mut facts = Facts::new(students, projects, self.terms, self.rankings, self.priority, kinds);
        facts.commitments = commitments;
        let instance = Instance::new(facts, wishes).with_attributes(attributes);
        let oversized = instance.oversized_teams(|_, terms| terms.capacity_with(u32::MAX.into()));
        for team in oversized.into_iter().filter(|&team| !instance.may_go_apart(team)) {
            self.faults.add(team_places[team], || instance.too_large(team));
        }
        if self.faults.0.is_empty() { Ok(instance) } else { Err(self.faults.0) }
    }
}
