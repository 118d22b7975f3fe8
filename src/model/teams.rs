//! What can be odd or impossible about teams, and joint lists from members' own.

use super::{Choice, Datum, Id, Instance, JointChoice, Owner, Project, ProjectId, StudentId, TeamId};
use crate::error::{Error, Result};
use crate::text::{counted, listed};

/// Teams that a note names.
const NAMED: usize = 3;
/// The most siblings who plausibly apply at once.
const FAMILY: usize = 6;

impl Instance {
    /// The teams with a list of which every entry puts more members at some project than `most` allows there.
    pub fn oversized_teams(&self, most: impl Fn(ProjectId, &Project) -> u64) -> Vec<TeamId> {
        let is_too_large = |choice: &JointChoice| {
            let mut places: Vec<ProjectId> = choice.places.iter().flatten().copied().collect();
            places.sort_unstable();
            // A project that is closed to everybody is no fault of a team's size.
            places.chunk_by(|a, b| a == b).any(|same| same.len() as u64 > most(same[0], &self.terms[same[0]]).max(1))
        };
        let is_oversized = |&(team, members): &(TeamId, &[StudentId])| {
            let list = self.unnoted_lists().wishes().team_list(team, members);
            !list.is_empty() && list.iter().all(is_too_large)
        };
        self.commitments.teams().filter(is_oversized).map(|(team, _)| team).collect()
    }

    /// The teams that no allocation could seat at any entry of their list.
    pub fn unseatable_teams(&self) -> Vec<TeamId> {
        let mut seats = vec![0; self.projects.len()];
        for kind in self.kinds.iter().filter(|_| self.commitments.has_teams()) {
            kind.seats()
                .iter()
                .for_each(|&(project, each)| seats[project] += u64::from(each) * u64::from(kind.copies()));
        }
        self.oversized_teams(|project, terms| terms.capacity_with(seats[project]))
    }

    /// Whether the team looks like siblings of different ages, who are still to be given a joint list by `together`.
    pub fn may_go_apart(&self, team: TeamId) -> bool {
        let (lists, members) = (self.unnoted_lists(), self.commitments.members(team));
        let mut own = members.iter().map(|&member| lists.list(member)).filter(|list| !list.is_empty());
        let is_apart =
            |first: &[Choice], other: &[Choice]| other.iter().all(|a| first.iter().all(|b| a.project != b.project));
        let is_family = members.len() <= FAMILY && !lists.wishes().joint.contains_key(&team);
        is_family && own.next().is_some_and(|first| own.any(|other| is_apart(first, other)))
    }

    pub fn too_large(&self, team: TeamId) -> Error {
        let members = self.commitments.members(team);
        Error::new(format!(
            "the team of {} is too large for every option on its list",
            self.team_text(members.iter().copied())
        ))
        .hint(format!("it has {}; split it, or give one of its projects more room", counted(members.len(), "member")))
    }

    /// What the user should know before trusting a result.
    pub fn team_notes(&self) -> Vec<String> {
        let lists = self.unnoted_lists();
        let differ = |&(team, members): &(TeamId, &[StudentId])| {
            let mut own = members.iter().map(|&member| lists.strict_list(member)).filter(|list| !list.is_empty());
            !lists.wishes().joint.contains_key(&team) && own.next().is_some_and(|first| own.any(|other| other != first))
        };
        let differing = self.commitments.teams().filter(differ).map(|(team, _)| team).collect();
        let note = |(teams, what): (Vec<TeamId>, &str)| {
            let name = |&team: &TeamId| format!("({})", self.team_text(self.commitments.members(team).iter().copied()));
            (!teams.is_empty()).then(|| format!("{what}: {}", listed(teams.iter().map(name), NAMED)))
        };
        let kinds = [
            (differing, "a team uses its first member's list, though its members' lists differ"),
            (self.unseatable_teams(), "a team is too large for every option on its list, and cannot move"),
        ];
        kinds.into_iter().filter_map(note).collect()
    }

    /// Gives each team without a joint list one of projects that share the attribute, in its first member's order.
    /// Each other member goes to her best such project, and one without a list stays where she is.
    pub fn together(&self, key: &str) -> Result<Self> {
        let (attribute, lists) = (self.attributes().find(Owner::Project, key)?, self.all_lists());
        let value = |choice: &Choice| attribute.get(choice.project.index());
        let joint = |members: &[StudentId]| {
            let own: Vec<Vec<Choice>> = members.iter().map(|&member| lists.strict_list(member)).collect();
            let first = own.iter().position(|list| !list.is_empty())?;
            let entry = |choice: &Choice| {
                let is_there = |other: &&Choice| {
                    value(other).zip(value(choice)).is_some_and(|(a, b): (&Datum, _)| a.compare(b).is_eq())
                };
                let place = |(index, list): (usize, &Vec<Choice>)| match list.is_empty() {
                    _ if index == first => Some(Some(choice.project)),
                    true => Some(None),
                    false => list.iter().find(is_there).map(|other| Some(other.project)),
                };
                Some(JointChoice {
                    rank: choice.rank,
                    places: own.iter().enumerate().map(place).collect::<Option<_>>()?,
                })
            };
            Some(JointChoice::renumbered(own[first].iter().filter_map(entry)))
        };
        let plain = self.commitments.teams().filter(|(team, _)| !lists.wishes().joint.contains_key(team));
        Ok(self.with_joint_lists(plain.filter_map(|(team, members)| Some((team, joint(members)?)))))
    }
}
