//! Changes to a market, for what-if questions.
//!
//! Each change is checked and noted in time that does not depend on the market's size, and clones share their
//! changes. The changed market is made only when it is wanted.

mod attributes;
mod commitments;
mod finish;
mod slots;

use super::draft::faults::{
    misplaced_star, name_of_a_copy, repeated, require_name, require_reachable_minimum, seats_nobody, star_repeated,
    too_many,
};
use super::{Choice, Id, Instance, Kind, KindId, Names, Project, ProjectId, Ranking, RankingId, StudentId};
use crate::error::{Result, bail};
use crate::limits;
use hashbrown::HashSet;
use rpds::Vector;
use slots::Slots;
use std::cell::OnceCell;
use std::rc::Rc;

/// A list by name: groups of tied names, best first.
pub type Tiers = Vec<Vec<String>>;

/// Its ids are slots, which are the original's ids for all that it had.
#[derive(Clone)]
pub struct Revision {
    original: Instance,
    original_kinds: Rc<OnceCell<Names<KindId>>>,
    students: Slots<StudentId, Vec<Choice>>,
    projects: Slots<ProjectId, Project>,
    kinds: Slots<KindId, Kind>,
    /// They follow the original's.
    rankings: Vector<Ranking>,
    /// By owner.
    attributes: [attributes::Changed; 3],
    commitments: commitments::Changed,
    copies: usize,
}

impl Instance {
    /// A changed market holds everybody's list, so making one counts as reading them.
    pub fn revise(&self) -> Revision {
        self.all_lists();
        Revision {
            original: self.clone(),
            original_kinds: Rc::default(),
            students: Slots::new(self.students.len()),
            projects: Slots::new(self.projects.len()),
            kinds: Slots::new(self.kinds.len()),
            rankings: Vector::new(),
            attributes: Default::default(),
            commitments: Default::default(),
            copies: self.resources.len(),
        }
    }
}

impl Revision {
    pub fn original(&self) -> &Instance {
        &self.original
    }

    pub fn student_named(&self, name: &str) -> Option<StudentId> {
        self.students.find(name, self.original.students.get(name))
    }

    pub fn project_named(&self, name: &str) -> Option<ProjectId> {
        self.projects.find(name, self.original.projects.get(name))
    }

    pub fn kind_named(&self, name: &str) -> Option<KindId> {
        let names = self.original_kinds.get_or_init(|| self.original.kinds.iter().map(|kind| &kind.name).collect());
        self.kinds.find(name, names.get(name))
    }

    pub fn find_student(&self, name: &str) -> Result<StudentId> {
        self.student_named(name).ok_or_else(|| self.student_names().unknown(name))
    }

    pub fn find_project(&self, name: &str) -> Result<ProjectId> {
        self.project_named(name).ok_or_else(|| self.project_names().unknown(name))
    }

    pub fn find_kind(&self, name: &str) -> Result<KindId> {
        if let Some(kind) = self.kind_copied_as(name) {
            bail!("`{name}` is one copy; `with_resource` gives `{}` another count", kind.name);
        }
        let names = || Names::<KindId>::from_iter(self.kinds.filled().map(|kind| &self.kind(kind).name));
        self.kind_named(name).ok_or_else(|| names().unknown(name))
    }

    fn student_name(&self, student: StudentId) -> &str {
        self.students.added_name(student).unwrap_or_else(|| &self.original.students[student])
    }

    pub fn project_name(&self, project: ProjectId) -> &str {
        self.projects.added_name(project).unwrap_or_else(|| &self.original.projects[project])
    }

    fn student_names(&self) -> Names<StudentId> {
        self.students.filled().map(|student| self.student_name(student)).collect()
    }

    fn project_names(&self) -> Names<ProjectId> {
        self.projects.filled().map(|project| self.project_name(project)).collect()
    }

    pub fn has_project(&self, project: ProjectId) -> bool {
        self.projects.is_filled(project)
    }

    pub fn terms(&self, project: ProjectId) -> Project {
        *self.projects.changed(project).unwrap_or_else(|| &self.original.terms[project])
    }

    pub fn kind(&self, kind: KindId) -> &Kind {
        self.kinds.changed(kind).unwrap_or_else(|| &self.original.kinds[kind])
    }

    /// The resource of which this is the name of a copy.
    pub fn kind_copied_as(&self, name: &str) -> Option<&Kind> {
        let (stem, digits) = name.rsplit_once('#')?;
        let number = digits.parse().ok().filter(|number: &u32| number.to_string() == digits)?;
        Some(self.kind(self.kind_named(stem)?)).filter(|kind| (1..=kind.count.unwrap_or(0)).contains(&number))
    }

    fn require_new<I: Id>(&self, name: &str, is_taken: bool, present: usize) -> Result<()> {
        require_name::<I>(name, is_taken, present)?;
        self.kind_copied_as(name).map_or(Ok(()), |kind| Err(name_of_a_copy(name, &kind.name)))
    }

    pub fn add_student(&mut self, name: &str, list: &Tiers) -> Result<StudentId> {
        self.require_new::<StudentId>(name, self.student_named(name).is_some(), self.students.len())?;
        let student = self.students.add(name);
        self.set_list(student, list).map(|()| student)
    }

    pub fn set_list(&mut self, student: StudentId, tiers: &Tiers) -> Result<()> {
        let (mut list, mut seen) = (vec![], HashSet::new());
        for tier in tiers {
            let rank = list.len() as u32;
            for name in tier {
                let groups = self.original.rules.topics.projects(name);
                let is_named =
                    |project| tiers.iter().flatten().any(|other| other != name && other == self.project_name(project));
                for &project in groups.iter().filter(|&&project| self.has_project(project) && !is_named(project)) {
                    list.push(Choice { project: self.listed_project(self.project_name(project), &mut seen)?, rank });
                }
                list.push(match name.as_str() {
                    _ if !groups.is_empty() => continue,
                    "*" if list.iter().any(Choice::is_star) => return Err(star_repeated()),
                    "*" => Choice::star(rank),
                    name => Choice { project: self.listed_project(name, &mut seen)?, rank },
                });
            }
        }
        self.students.set(student, list);
        Ok(())
    }

    fn listed_project(&self, name: &str, seen: &mut HashSet<ProjectId>) -> Result<ProjectId> {
        if name == "*" {
            return Err(misplaced_star());
        }
        let project = self.find_project(name)?;
        if seen.insert(project) { Ok(project) } else { Err(repeated::<ProjectId>(name)) }
    }

    /// A ranking for projects' terms to name, in which `*` is everybody else.
    pub fn add_ranking(&mut self, tiers: &Tiers) -> Result<RankingId> {
        let (mut ranking, mut seen) = (Ranking::default(), HashSet::new());
        for (name, tier) in tiers.iter().zip(0..).flat_map(|(names, tier)| names.iter().map(move |name| (name, tier))) {
            if !seen.insert(name) {
                return Err(if name == "*" { star_repeated() } else { repeated::<StudentId>(name) });
            }
            match name.as_str() {
                "*" => ranking.others = Some(tier),
                name => ranking.named.push((self.find_student(name)?, tier)),
            }
        }
        self.rankings.push_back_mut(ranking);
        Ok(RankingId::new(self.original.rankings.len() + self.rankings.len() - 1))
    }

    /// Adds the project if it is new.
    pub fn set_project(&mut self, name: &str, terms: Project) -> Result<ProjectId> {
        // Without a cap, resources that are added later may still give it the seats.
        require_reachable_minimum(name, &terms, true)?;
        let project = match self.project_named(name) {
            Some(known) => known,
            None if !self.original.rules.topics.projects(name).is_empty() => {
                return Err(super::rules::topic_named_like_a_project(name));
            }
            None => {
                self.require_new::<ProjectId>(name, false, self.projects.len()).map(|()| self.projects.add(name))?
            }
        };
        self.projects.set(project, terms);
        Ok(project)
    }

    /// Adds the resource if it is new.
    pub fn set_resource(&mut self, name: &str, count: Option<u32>, seats: &[(&str, u32)]) -> Result<KindId> {
        let known = self.kind_named(name);
        let (old_count, old_copies) =
            known.map(|kind| self.kind(kind)).map_or((0, 0), |old| (old.count.unwrap_or(0), old.copies()));
        self.copies = self.copies - old_copies as usize + count.unwrap_or(1) as usize;
        if self.copies > limits::NAMES {
            return Err(too_many("resources, counting copies"));
        }
        let is_taken = |copy: &String| {
            self.student_named(copy).is_some() || self.project_named(copy).is_some() || self.kind_named(copy).is_some()
        };
        if let Some(copy) = (old_count + 1..=count.unwrap_or(0)).map(|copy| format!("{name}#{copy}")).find(is_taken) {
            return Err(name_of_a_copy(&copy, name));
        }
        let mut seen = HashSet::new();
        let offer = |&(project, seats): &(&str, u32)| match seats {
            0 => Err(seats_nobody(name)),
            _ => Ok((self.listed_project(project, &mut seen)?, seats)),
        };
        let seats = seats.iter().map(offer).collect::<Result<_>>()?;
        let mut kind = match known {
            Some(known) => self.kind(known).with_seats(seats),
            None => Kind::new(name.to_owned(), count, seats),
        };
        kind.count = count;
        kind.require_single_seats()?;
        let slot = match known {
            Some(known) => known,
            None => self.require_new::<KindId>(name, false, self.kinds.len()).map(|()| self.kinds.add(name))?,
        };
        self.kinds.set(slot, kind);
        Ok(slot)
    }

    pub fn remove_student(&mut self, student: StudentId) {
        self.leave_team(student);
        self.students.remove(student);
    }

    pub fn remove_project(&mut self, project: ProjectId) {
        self.projects.remove(project);
    }

    pub fn remove_resource(&mut self, kind: KindId) {
        self.copies -= self.kind(kind).copies() as usize;
        self.kinds.remove(kind);
    }
}
