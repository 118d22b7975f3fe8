//! Who is where in an outcome, how each place stands on its list, and what each student would rather have.
//!
//! These answers hold whether a student has one place or several, so their callers need not know which.

use super::{Applicant, Contract, Outcome, Preferences, ProjectId, Prospect, Rank, StudentId, Timetable};
use std::borrow::Cow;

/// One place of a student, or the fact that she has none.
#[derive(Clone, Copy)]
pub struct Placement {
    pub student: StudentId,
    pub project: Option<ProjectId>,
    pub rank: Option<Rank>,
}

impl Placement {
    /// From 1, if the place is on her list.
    pub fn choice(&self) -> Option<u32> {
        self.rank.filter(|rank| rank.is_listed).map(|rank| rank.above + 1)
    }
}

impl Outcome {
    pub fn is_placed(&self, student: StudentId) -> bool {
        !self.projects_of(student).is_empty()
    }

    pub fn is_at(&self, student: StudentId, project: ProjectId) -> bool {
        self.projects_of(student).contains(&project)
    }

    pub fn has_place_left(&self, student: StudentId) -> bool {
        self.projects_of(student).len() < self.instance.places(student) as usize
    }

    /// Each place of these students.
    pub fn places_of<S>(&self, students: S) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone + use<'_, S>
    where
        S: Iterator<Item = StudentId> + Clone,
    {
        students.flat_map(|student| self.projects_of(student).iter().map(move |&project| (student, project)))
    }

    /// Every place of every student, in declared order.
    pub fn all_places(&self) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone {
        self.places_of(self.instance.students.ids())
    }

    /// The places that these students may leave in their turn.
    pub fn held_places<'a>(&'a self, queue: &'a [StudentId]) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone {
        let commitments = &self.instance.commitments;
        self.places_of(queue.iter().copied())
            .filter(|&(student, project)| !commitments.is_assigned_to(student, project))
    }

    pub fn is_filled_at(&self, student: StudentId, project: ProjectId) -> bool {
        self.filled.contains(&(student, project))
    }

    /// Whether any place of hers was filled in.
    pub fn is_filled(&self, student: StudentId) -> bool {
        !self.filled.is_empty() && self.projects_of(student).iter().any(|&project| self.is_filled_at(student, project))
    }

    /// In declared order.
    pub fn filled_students(&self) -> Vec<StudentId> {
        let mut students = Vec::from_iter(self.filled.iter().map(|&(student, _)| student));
        students.dedup();
        students
    }

    /// Her one place, unless it was only filled in.
    pub fn won_place(&self, student: StudentId) -> Option<ProjectId> {
        self.project_of(student).filter(|&project| !self.is_filled_at(student, project))
    }

    /// Her places that were not filled in.
    pub fn won_places(&self, student: StudentId) -> impl Iterator<Item = ProjectId> + Clone {
        self.projects_of(student).iter().copied().filter(move |&project| !self.is_filled_at(student, project))
    }

    /// How a place of hers stands on her list, or her team's.
    pub fn rank_at(&self, lists: &Preferences, student: StudentId, project: ProjectId) -> Rank {
        let unwanted = || {
            let above = lists.choices_before(student, project, lists.applicant(student).length());
            Rank { above, is_listed: false, is_wanted: false }
        };
        match self.instance.has_several_places() {
            _ if self.is_filled_at(student, project) => unwanted(),
            true => match lists.rank(student, Some(project)) {
                Some(rank) => {
                    Rank { above: lists.choices_before(student, project, rank), is_listed: true, is_wanted: true }
                }
                None => {
                    Rank { is_wanted: self.instance.commitments.tenure_at(student, project).is_some(), ..unwanted() }
                }
            },
            false => lists.rank_at(student, |member| self.won_place(member)).unwrap_or_else(unwanted),
        }
    }

    /// The choice number of a place of hers, from 1, if that is on her list.
    pub fn choice_at(&self, lists: &Preferences, student: StudentId, project: ProjectId) -> Option<u32> {
        Placement { student, project: Some(project), rank: Some(self.rank_at(lists, student, project)) }.choice()
    }

    /// A row for each place, and one for each student who has none, in declared order. It takes time linear in the
    /// size of a team.
    pub fn placements(&self, lists: &Preferences) -> Vec<Placement> {
        let (mut rows, mut of_teams) = (Vec::with_capacity(self.instance.students.len()), hashbrown::HashMap::new());
        for student in self.instance.students.ids() {
            for &project in self.projects_of(student) {
                let own = || self.rank_at(lists, student, project);
                let rank = match lists.applicant(student) {
                    team if team.is_team() && !self.is_filled(student) => {
                        *of_teams.entry(team.leader).or_insert_with(own)
                    }
                    _ => own(),
                };
                rows.push(Placement { student, project: Some(project), rank: Some(rank) });
            }
            if !self.is_placed(student) {
                rows.push(Placement { student, project: None, rank: None });
            }
        }
        rows
    }

    /// The held places that their holders no longer have.
    pub fn moved(&self) -> impl Iterator<Item = (StudentId, ProjectId)> {
        self.instance.commitments.holders().filter(|&(student, held)| !self.is_at(student, held))
    }

    /// The holders who have given up a place, in declared order.
    pub fn movers(&self) -> Vec<StudentId> {
        let mut students = Vec::from_iter(self.moved().map(|(student, _)| student));
        students.dedup();
        students
    }

    /// Her places that she did not have before the run.
    pub fn new_places(&self, student: StudentId) -> impl Iterator<Item = ProjectId> + Clone {
        let commitments = &self.instance.commitments;
        self.projects_of(student).iter().copied().filter(move |&own| commitments.tenure_at(student, own).is_none())
    }

    /// A place of hers before the run that she has lost without a better one in return. A new place makes up for all worse
    /// ones that clash with it, or for one other if she could not have had them all.
    pub fn lost_for_nothing(&self, lists: &Preferences, student: StudentId) -> Option<ProjectId> {
        let (facts, commitments) = (&self.instance, &self.instance.commitments);
        let ranked = |project| (lists.rank(student, Some(project)).unwrap_or(u32::MAX), project);
        let mut lost =
            Vec::from_iter(commitments.held_by(student).filter(|&own| !self.is_at(student, own)).map(ranked));
        let mut gained =
            Vec::from_iter(self.new_places(student).filter(|&own| !self.is_filled_at(student, own)).map(ranked));
        let was_crowded = commitments.tenures_of(student).count() + gained.len() > facts.places(student) as usize;
        lost.sort_unstable();
        gained.sort_unstable();
        gained.retain(|&(rank, project)| {
            let before = lost.len();
            lost.retain(|&(lost_rank, own)| lost_rank <= rank || facts.schedule().clash(own, project).is_none());
            lost.len() == before
        });
        let mut gained = gained.into_iter().filter(|_| was_crowded);
        let unpaid = lost.into_iter().find(|&(lost_rank, _)| gained.next().is_none_or(|(rank, _)| lost_rank <= rank));
        commitments.assigned_to(student).find(|&own| !self.is_at(student, own)).or(unpaid.map(|(_, project)| project))
    }

    fn timetable(&self, student: StudentId) -> Option<Timetable<'_>> {
        self.instance.has_several_places().then(|| Timetable::of(self, student))
    }

    /// The options that the applicant would take if it could, best first.
    pub fn better<'a>(&'a self, applicant: Applicant<'a>) -> impl Iterator<Item = Prospect<'a>> + Clone + use<'a> {
        let timetable = self.timetable(applicant.leader);
        let own = timetable.is_none().then(|| applicant.option_at(|member| self.won_place(member))).flatten();
        let bar = own.map_or(u32::MAX, |own| own.rank);
        applicant.options().take_while(move |option| option.rank < bar).filter(move |option| {
            timetable.as_ref().is_none_or(|own| option.projects().all(|to| own.exchange(to, option.rank).is_ok()))
        })
    }

    /// The contracts that a student would take if she could, best first. A member of a team has none.
    pub fn better_contracts<'a>(&self, lists: &'a Preferences, student: StudentId) -> Cow<'a, [Contract]> {
        match self.timetable(student) {
            Some(own) => lists.each_contract(student).filter(|it| own.exchange(it.project, it.rank).is_ok()).collect(),
            None => lists.better(student, self.project_of(student)).into(),
        }
    }

    /// The places that the applicant leaves for one of its [`Self::better`] options.
    pub fn given_up<'a>(
        &'a self,
        applicant: Applicant<'a>,
        option: Prospect,
    ) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone + use<'a> {
        let exchange = |own: Timetable| own.exchange(option.projects().next()?, option.rank).ok();
        let only = self.timetable(applicant.leader).map(|own| exchange(own).unwrap_or_default());
        self.places_of(applicant.members()).filter(move |(_, own)| only.as_ref().is_none_or(|only| only.contains(own)))
    }

    /// The places that a student leaves for one of her [`Self::better_contracts`].
    pub fn given_up_for(&self, student: StudentId, contract: &Contract) -> Cow<'_, [ProjectId]> {
        match self.timetable(student) {
            Some(own) => own.exchange(contract.project, contract.rank).unwrap_or_default().into(),
            None => self.projects_of(student).into(),
        }
    }
}
