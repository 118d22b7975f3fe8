//! An applicant: one student, or a team that has its turn as one.
//!
//! Its *options* are what it could be given, best first. They hold only places that accept their students. Where
//! somebody has a place already, the last option is that everybody stays, and nothing worse is an option.

use super::{Acceptance, Choice, Commitments, Facts, JointChoice, ProjectId, StudentId};
use std::sync::Arc;

/// A choice whose project accepts the student, who has this `priority` there, the lower the better.
#[derive(Clone, Copy, Debug)]
pub struct Contract {
    pub project: ProjectId,
    pub rank: u32,
    pub priority: u32,
}

struct TeamOption {
    rank: u32,
    seats: Vec<(StudentId, Contract)>,
}

/// A team without its assigned members, who have no turn.
pub(super) struct Team {
    members: Vec<StudentId>,
    options: Vec<TeamOption>,
    /// The entries on its list.
    length: u32,
    /// The projects that the list has for each member.
    wished: hashbrown::HashMap<StudentId, Vec<Choice>>,
}

impl Team {
    pub fn new(
        all: &[StudentId],
        list: &[JointChoice],
        commitments: &Commitments,
        acceptance: &Acceptance<Arc<Facts>>,
    ) -> Self {
        let members: Vec<StudentId> = all.iter().copied().filter(|&member| !commitments.is_assigned(member)).collect();
        let present: Vec<_> = all.iter().map(|&member| commitments.place(member)).collect();
        let meant = |choice: &JointChoice| {
            Vec::from_iter(choice.places.iter().zip(&present).map(|(place, own)| place.or(*own)))
        };
        let option = |rank: u32, places: &[Option<ProjectId>]| {
            let mut seats = vec![];
            for (&member, project) in all.iter().zip(places).filter_map(|(member, place)| Some((member, (*place)?))) {
                match commitments.is_assigned(member) {
                    true => (commitments.place(member) == Some(project)).then_some(())?,
                    false => seats
                        .push((member, Contract { project, rank, priority: acceptance.priority(member, project)? })),
                }
            }
            Some(TeamOption { rank, seats }).filter(|option| !option.seats.is_empty())
        };
        let length = list.len() as u32;
        let staying = list.iter().find(|choice| meant(choice) == present).map_or(length, |choice| choice.rank);
        let mut seen = hashbrown::HashSet::new();
        let better = list.iter().filter(|choice| choice.rank < staying && seen.insert(meant(choice)));
        let options =
            better.filter_map(|choice| option(choice.rank, &meant(choice))).chain(option(staying, &present)).collect();
        let wished = |index: usize| {
            let mut seen = hashbrown::HashSet::new();
            let own =
                list.iter().filter_map(|choice| Some(Choice { project: choice.places[index]?, rank: choice.rank }));
            (all[index], own.filter(|choice| seen.insert(choice.project)).collect())
        };
        let wished = (0..all.len()).filter(|&index| !commitments.is_assigned(all[index])).map(wished).collect();
        Self { members, options, length, wished }
    }

    pub fn members(&self) -> &[StudentId] {
        &self.members
    }

    pub fn wished(&self, member: StudentId) -> &[Choice] {
        self.wished.get(&member).map_or(&[], Vec::as_slice)
    }
}

/// One option of an applicant.
#[derive(Clone, Copy)]
pub struct Prospect<'a> {
    /// The entries of the list that are strictly above it.
    pub rank: u32,
    single: Option<(StudentId, Contract)>,
    several: &'a [(StudentId, Contract)],
}

impl<'a> Prospect<'a> {
    /// Those whom it places.
    pub fn seats(self) -> impl Iterator<Item = (StudentId, Contract)> + Clone + use<'a> {
        self.single.into_iter().chain(self.several.iter().copied())
    }

    pub fn places(self) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone + use<'a> {
        self.seats().map(|(student, contract)| (student, contract.project))
    }

    pub fn projects(self) -> impl Iterator<Item = ProjectId> + Clone + use<'a> {
        self.seats().map(|(_, contract)| contract.project)
    }

    pub fn place_of(self, student: StudentId) -> Option<ProjectId> {
        self.seats().find(|seat| seat.0 == student).map(|(_, contract)| contract.project)
    }
}

/// Makes a student's contracts from her `*` on.
pub(super) trait Further: Sync {
    fn contracts_from_star(&self, student: StudentId) -> Vec<Contract>;
}

#[derive(Clone, Copy)]
pub struct Applicant<'a> {
    /// The first of its members.
    pub leader: StudentId,
    contracts: &'a [Contract],
    /// Where her contracts from her `*` on are to be had.
    further: Option<&'a dyn Further>,
    length: u32,
    team: Option<&'a Team>,
}

impl<'a> Applicant<'a> {
    pub(super) fn single(
        student: StudentId,
        contracts: &'a [Contract],
        further: Option<&'a dyn Further>,
        length: usize,
    ) -> Self {
        Self { leader: student, contracts, further, length: length as u32, team: None }
    }

    pub(super) fn team(team: &'a Team) -> Self {
        Self { leader: team.members[0], contracts: &[], further: None, length: team.length, team: Some(team) }
    }

    pub fn is_team(self) -> bool {
        self.team.is_some()
    }

    /// The entries on its list.
    pub fn length(self) -> u32 {
        self.length
    }

    /// In the team's order, which is also theirs in the run's.
    pub fn members(self) -> impl Iterator<Item = StudentId> + Clone + use<'a> {
        std::iter::once(self.leader).chain(self.team.map_or(&[][..], |team| &team.members[1..]).iter().copied())
    }

    pub fn options(self) -> impl Iterator<Item = Prospect<'a>> + Clone + use<'a> {
        let own = move |contract: Contract| Prospect {
            rank: contract.rank,
            single: Some((self.leader, contract)),
            several: &[],
        };
        let joint = |option: &'a TeamOption| Prospect { rank: option.rank, single: None, several: &option.seats };
        let further = self.further.into_iter().flat_map(move |further| further.contracts_from_star(self.leader));
        self.contracts
            .iter()
            .copied()
            .chain(further)
            .map(own)
            .chain(self.team.map_or(&[][..], |team| &team.options).iter().map(joint))
    }

    /// Each member with her place in one of its options, or in none.
    pub fn places_in(
        self,
        option: Option<Prospect<'a>>,
    ) -> impl Iterator<Item = (StudentId, Option<ProjectId>)> + use<'a> {
        // An option has its seats in the order of the members.
        let mut seats = option.into_iter().flat_map(Prospect::places).peekable();
        self.members().map(move |member| (member, seats.next_if(|seat| seat.0 == member).map(|seat| seat.1)))
    }

    /// The option that gives its members just these places.
    pub fn option_at(self, place: impl Fn(StudentId) -> Option<ProjectId>) -> Option<Prospect<'a>> {
        self.options().find(|&option| self.places_in(Some(option)).all(|(member, meant)| meant == place(member)))
    }

    /// The options that it strictly prefers to these places.
    pub fn better<F: Fn(StudentId) -> Option<ProjectId>>(
        self,
        place: F,
    ) -> impl Iterator<Item = Prospect<'a>> + Clone + use<'a, F> {
        let own = self.option_at(place).map_or(u32::MAX, |option| option.rank);
        self.options().take_while(move |option| option.rank < own)
    }
}
