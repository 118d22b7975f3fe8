//! An instance while it is being read. Every format is validated here, in one way.

use super::{
    Choice, Facts, Id, Instance, Kind, KindId, Lists, Names, Project, ProjectId, Ranking, RankingId, StudentId,
};
use crate::error::Error;
use crate::limits;

/// Where a name stands, in the reader's own numbering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(pub usize);

#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub name: &'a str,
    pub place: Place,
}

/// A name in a list.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub mention: Mention<'a>,
    /// Whether it ties with the entry before it.
    pub tied: bool,
}

/// A count or a number of seats as written; `what` names it in the error.
pub fn whole_number(what: &str, text: &str) -> Result<u32, Error> {
    let shown = crate::text::abridge(text, 40);
    match text.parse::<f64>().ok().filter(|number| number.is_finite()) {
        Some(number) if number < 0.0 => Err(Error::new(format!("{what} cannot be negative, and is {shown}"))),
        Some(number) if number > limits::SEATS.into() => {
            Err(Error::new(format!("{what} is {shown}, more than the limit of {}", limits::SEATS)))
        }
        Some(number) if number.fract() == 0.0 => Ok(number as u32),
        _ => Err(Error::new(format!("{what} must be a whole number, not `{shown}`"))),
    }
}

/// Fails unless the name can be declared beside those `present`.
pub(super) fn require_name<I: Id>(name: &str, is_taken: bool, present: usize) -> Result<(), Error> {
    let noun = I::NOUN;
    match name {
        "" => Err(Error::new(format!("empty text cannot be the name of a {noun}"))),
        "*" => Err(Error::new(format!("`*` cannot be the name of a {noun}"))),
        _ if is_taken => Err(Error::new(format!("{noun} `{name}` is declared twice"))),
        _ if present == limits::NAMES => Err(too_many(&format!("{noun}s"))),
        _ => Ok(()),
    }
}

pub(super) fn too_many(what: &str) -> Error {
    Error::new(format!("more than the limit of {} {what}", limits::NAMES))
}

pub(super) fn repeated<I: Id>(name: &str) -> Error {
    Error::new(format!("{} `{name}` is repeated in this list", I::NOUN))
}

pub(super) fn misplaced_star() -> Error {
    Error::new("`*` stands for everybody else, and only in a ranking of students")
}

pub(super) fn seats_nobody(resource: &str) -> Error {
    Error::new(format!("resource `{resource}` must seat at least 1"))
}

pub(super) fn name_of_a_copy(name: &str, resource: &str) -> Error {
    Error::new(format!("`{name}` is the name of a copy of `{resource}`"))
}

struct Fault {
    place: Place,
    error: Error,
}

#[derive(Default)]
struct Faults(Vec<Fault>);

impl Faults {
    fn add(&mut self, place: Place, error: impl FnOnce() -> Error) {
        if self.0.len() < limits::PROBLEMS {
            self.0.push(Fault { place, error: error() });
        }
    }
}

struct Seen {
    place: Place,
    declared: bool,
    last_list: u32,
}

/// Names may be used before they are declared, so ids are provisional until [`Roster::finish`].
struct Roster<I> {
    names: Names<I>,
    seen: Vec<Seen>,
    declared: Vec<I>,
}

impl<I> Default for Roster<I> {
    fn default() -> Self {
        Self { names: Names::default(), seen: vec![], declared: vec![] }
    }
}

impl<I: Id> Roster<I> {
    fn mention(&mut self, mention: Mention) -> I {
        let id = self.names.intern(mention.name);
        if id.index() == self.seen.len() {
            self.seen.push(Seen { place: mention.place, declared: false, last_list: 0 });
        }
        id
    }

    fn declare(&mut self, mention: Mention, faults: &mut Faults) {
        let id = self.mention(mention);
        if let Err(error) = require_name::<I>(mention.name, self.seen[id.index()].declared, self.declared.len()) {
            faults.add(mention.place, || error);
        }
        self.seen[id.index()].declared = true;
        self.seen[id.index()].place = mention.place;
        self.declared.push(id);
    }

    fn list(&mut self, mention: Mention, list: u32, faults: &mut Faults) -> I {
        let id = self.mention(mention);
        if std::mem::replace(&mut self.seen[id.index()].last_list, list) == list {
            faults.add(mention.place, || repeated::<I>(mention.name));
        }
        id
    }

    fn place_of(&self, name: &str) -> Option<Place> {
        self.names.get(name).map(|id| self.seen[id.index()].place)
    }

    /// The names in declared order, and the final id for each provisional one.
    fn finish(self, faults: &mut Faults) -> (Names<I>, Vec<I>) {
        let mut ids: Vec<I> = self.names.ids().collect();
        if self.declared.iter().map(|id| id.index()).eq(0..ids.len()) {
            return (self.names, ids);
        }
        let mut names = Names::default();
        for &id in &self.declared {
            ids[id.index()] = names.intern(&self.names[id]);
        }
        for (id, seen) in self.names.ids().zip(&self.seen).filter(|(_, seen)| !seen.declared) {
            faults.add(seen.place, || match &self.names[id] {
                "*" => misplaced_star(),
                name => names.unknown(name),
            });
        }
        (names, ids)
    }
}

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
        let mut rank = 0;
        self.lists.push(list.iter().zip(0..).map(|(entry, index)| {
            rank = if entry.tied { rank } else { index };
            Choice { project: self.projects.list(entry.mention, self.list_number, &mut self.faults), rank }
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
                self.faults.add(entry.mention.place, || Error::new("`*` is repeated in this list"));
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
        self.resolve().map_err(|mut faults| {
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
        let (students, student_ids) = self.students.finish(&mut self.faults);
        let (projects, project_ids) = self.projects.finish(&mut self.faults);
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
        self.lists.entries_mut().iter_mut().for_each(|choice| choice.project = project_ids[choice.project]);
        for (student, _) in self.rankings.iter_mut().flat_map(|ranking| &mut ranking.named) {
            *student = student_ids[*student];
        }
        let renumber = |kind: Kind| {
            let seats = kind.written.iter().map(|&(project, seats)| (project_ids[project], seats)).collect();
            Kind::new(kind.name, kind.count, seats)
        };
        let kinds = self.kinds.into_iter().map(renumber).collect();
        let facts = Facts::new(students, projects, self.terms, self.rankings, self.priority, kinds);
        Ok(Instance::new(facts, self.lists))
    }
}
