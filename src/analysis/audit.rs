//! The false lists that a student might try, and whether one of them pays.

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Applicant, Choice, Id, Instance, JointChoice, Outcome, ProjectId, Prospect, StudentId, TeamId};

/// Above this many projects there are too many lists to try: seven give 94,586.
const EXHAUSTIVE_PROJECTS: usize = 7;

#[derive(Clone)]
pub enum FalseList {
    /// A student's, or that of a team that goes to one project.
    Own(Vec<Choice>),
    Joint(TeamId, Vec<JointChoice>),
}

/// An applicant that gets an option that it truly prefers by giving another list.
#[derive(Clone)]
pub struct Manipulation {
    /// The applicant's leader.
    pub student: StudentId,
    pub list: FalseList,
    /// Each member's place, and the true rank of that.
    pub gets: Vec<Option<ProjectId>>,
    pub rank: u32,
    pub rankings: Rankings,
}

/// What becomes of the projects' rankings when a list changes.
#[derive(Clone, Copy, PartialEq)]
pub enum Rankings {
    Fixed,
    /// They name only applicants, and go on doing so.
    Following,
}

/// What one false list came to.
pub enum Trial {
    NoGain,
    Gain(Manipulation),
    /// The policy failed or was undecided, so the list is not ruled out.
    NoResult(Error),
}

#[derive(Clone, Copy)]
enum Lie {
    /// One of all lists.
    Any(usize),
    Promote(usize),
    Truncate(usize),
    Swap(usize),
}

impl Lie {
    fn told<T>(self, mut list: Vec<T>) -> Vec<T> {
        match self {
            Self::Any(_) => {}
            Self::Promote(at) => list[..=at].rotate_right(1),
            Self::Truncate(length) => list.truncate(length),
            Self::Swap(at) => list.swap(at, at + 1),
        }
        list
    }
}

/// Her team with its joint list, if she has one that has one.
pub fn joint_list(instance: &Instance, student: StudentId) -> Option<(TeamId, &[JointChoice])> {
    let team = instance.commitments.team_of(student)?;
    Some((team, instance.all_lists().wishes().joint.get(&team)?))
}

pub struct Search {
    pub truthful: Outcome,
    pub exhaustive: bool,
    /// Whether the budget cut even the partial search short.
    pub cut: bool,
    all_lists: Vec<Vec<Choice>>,
    pub rankings: Rankings,
    lies: Vec<(StudentId, Lie, Rankings)>,
}

/// Every list over the projects, ties included. Strict and short ones come first.
fn all_lists(projects: usize) -> Vec<Vec<Choice>> {
    let (mut lists, mut done) = (vec![Vec::<Choice>::new()], 0);
    while let Some(list) = lists.get(done).cloned() {
        done += 1;
        for project in (0..projects).map(ProjectId::new).filter(|&p| list.iter().all(|choice| choice.project != p)) {
            let tied = list.last().filter(|last| last.project < project).map(|last| last.rank);
            for rank in [list.len() as u32].into_iter().chain(tied) {
                lists.push([&list[..], &[Choice { project, rank }]].concat());
            }
        }
    }
    lists.sort_by_key(|list| list.windows(2).any(|pair| pair[0].rank == pair[1].rank));
    lists
}

/// The runs that an audit makes unless told otherwise: fewer where each costs more.
pub fn default_budget(students: usize) -> usize {
    (20_000_000 / students.max(1)).clamp(100, 20_000)
}

impl Search {
    /// With `Rankings::Following`, a list that adds or drops a project is tried in both ways.
    pub fn new(truthful: Outcome, budget: usize, rankings: Rankings) -> Self {
        let follow = rankings == Rankings::Following;
        let (instance, lists) = (&truthful.instance, truthful.instance.all_lists());
        // No list helps a student whom no better project accepts.
        let can_gain = |applicant: &Applicant| applicant.better(|member| truthful.won_place(member)).next().is_some();
        let applicants = lists.applicants(truthful.order.sequence.iter().copied()).filter(can_gain);
        let students: Vec<StudentId> = applicants.map(|applicant| applicant.leader).collect();
        // Joint lists are too many to try, however few the projects.
        let is_small = instance.projects.len() <= EXHAUSTIVE_PROJECTS
            && students.iter().all(|&student| joint_list(instance, student).is_none());
        let all_lists = if is_small && !students.is_empty() { all_lists(instance.projects.len()) } else { vec![] };
        let exhaustive =
            students.is_empty() || is_small && students.len() * all_lists.len() * (1 + usize::from(follow)) <= budget;
        let lie = |student: StudentId, index: usize| {
            let steps = lists.applicant(student).length() as usize - 1;
            match index.checked_div(steps) {
                _ if exhaustive => (index < all_lists.len()).then_some(Lie::Any(index)),
                Some(0) => Some(Lie::Promote(index + 1)),
                Some(1) => Some(Lie::Truncate(index - steps + 1)),
                // The first swap is also a promotion.
                Some(2) if index + 1 < 3 * steps => Some(Lie::Swap(index - 2 * steps + 1)),
                _ => None,
            }
        };
        // Everybody's first lie comes before anybody's second.
        let (mut lies, mut left, mut index) = (vec![], students, 0);
        while !left.is_empty() && lies.len() <= budget {
            left.retain(|&student| {
                let Some(lie) = lie(student, index) else { return false };
                lies.push((student, lie, Rankings::Fixed));
                let may_follow = follow && !lists.applicant(student).is_team();
                lies.extend(
                    (may_follow && matches!(lie, Lie::Any(_) | Lie::Truncate(_))).then_some((student, lie, rankings)),
                );
                true
            });
            index += 1;
        }
        let cut = lies.len() > budget;
        lies.truncate(budget);
        Self { truthful, exhaustive, cut, all_lists, rankings, lies }
    }

    pub fn len(&self) -> usize {
        self.lies.len()
    }

    /// Runs the policy with false list `index`, and all else as it was.
    pub fn attempt(&self, index: usize, run: impl FnOnce(&Outcome) -> Result<Outcome>) -> Result<Trial> {
        let ((student, lie, rankings), instance) = (self.lies[index], &self.truthful.instance);
        let (lists, truthful) = (instance.all_lists(), &self.truthful);
        let list = match (joint_list(instance, student), lie) {
            (Some((team, list)), _) => {
                let told = lie.told(list.to_vec()).into_iter().zip(0..);
                FalseList::Joint(team, told.map(|(choice, rank)| JointChoice { rank, ..choice }).collect())
            }
            (None, Lie::Any(at)) => FalseList::Own(self.all_lists[at].clone()),
            (None, _) => {
                let mut own = lists.wished(student).to_vec();
                own.sort_unstable_by_key(|choice| (choice.rank, choice.project));
                FalseList::Own(Choice::strict(lie.told(own).into_iter().map(|choice| choice.project)).collect())
            }
        };
        let changed = match (&list, rankings) {
            (FalseList::Joint(team, list), _) => instance.with_joint_lists([(*team, list.clone())]),
            (FalseList::Own(list), Rankings::Fixed) => instance.with_list(student, list),
            (FalseList::Own(list), Rankings::Following) => instance.with_application(student, list),
        };
        let outcome = match run(&truthful.restarted(&changed)) {
            Ok(outcome) => outcome,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) => return Ok(Trial::NoResult(error)),
        };
        let applicant = lists.applicant(student);
        let gets: Vec<_> = applicant.members().map(|member| outcome.project_of(member)).collect();
        let is_got =
            |option: &Prospect| applicant.places_in(Some(*option)).map(|(_, place)| place).eq(gets.iter().copied());
        Ok(match applicant.better(|member| truthful.won_place(member)).find(is_got) {
            Some(option) => Trial::Gain(Manipulation { student, list, gets, rank: option.rank, rankings }),
            None => Trial::NoGain,
        })
    }
}

/// The result of a search that ends at the first manipulation.
pub struct Audit {
    pub search: Search,
    pub tried: usize,
    pub manipulation: Option<Manipulation>,
    /// Why some runs had no result.
    pub failures: Vec<Error>,
}

impl Audit {
    pub fn new(search: Search, trials: Vec<Trial>) -> Self {
        let mut audit = Self { search, tried: trials.len(), manipulation: None, failures: vec![] };
        for trial in trials {
            match trial {
                Trial::NoGain => {}
                Trial::Gain(manipulation) => audit.manipulation = Some(manipulation),
                Trial::NoResult(error) => audit.failures.push(error),
            }
        }
        audit
    }

    /// Whether no student gains by any list, on this market and with this order.
    pub fn is_proof(&self) -> bool {
        self.search.exhaustive && self.manipulation.is_none() && self.failures.is_empty()
    }
}

#[test]
fn lists_are_as_many_as_the_weak_orders_of_subsets() {
    // OEIS A000629.
    assert_eq!([0, 1, 2, 3, 4, 5].map(|projects| all_lists(projects).len()), [1, 2, 6, 26, 150, 1082]);
}
