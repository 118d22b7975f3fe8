//! The teams, holders and assigned students of a revision.

use super::Revision;
use crate::error::{Result, bail};
use crate::model::draft::faults::{in_two_teams, joint_misfit};
use crate::model::{Commitments, Id, JointChoice, ProjectId, StudentId, TeamId, Tenure, Wishes};
use crate::text::counted;
use hashbrown::HashSet;
use rpds::HashTrieMap;

#[derive(Clone)]
struct Team {
    members: Vec<StudentId>,
    joint: Option<Vec<JointChoice>>,
}

/// `None` takes away what the original has.
#[derive(Clone, Default)]
pub struct Changed {
    teams: HashTrieMap<TeamId, Option<Team>>,
    added: usize,
    team_of: HashTrieMap<StudentId, Option<TeamId>>,
    tenures: HashTrieMap<StudentId, Vec<Tenure>>,
}

impl Revision {
    fn team_of(&self, student: StudentId) -> Option<TeamId> {
        self.commitments.team_of.get(&student).copied().unwrap_or_else(|| self.original.commitments.team_of(student))
    }

    fn team(&self, id: TeamId) -> Option<Team> {
        self.commitments.teams.get(&id).cloned().unwrap_or_else(|| {
            let joint = self.original.all_lists().wishes().joint.get(&id).cloned();
            Some(Team { members: self.original.commitments.members(id).to_vec(), joint })
        })
    }

    pub fn add_team(&mut self, members: Vec<StudentId>, joint: Option<Vec<JointChoice>>) -> Result<()> {
        let id = TeamId::new(self.original.commitments.teams().len() + self.commitments.added);
        self.original.require_one_place("`with_team`")?;
        if members.len() < 2 - usize::from(joint.is_some()) {
            bail!("a team needs at least two members");
        }
        for &member in &members {
            if self.team_of(member).is_some() {
                return Err(in_two_teams(self.student_name(member)).hint("`without_team` breaks up the first team"));
            }
            self.commitments.team_of.insert_mut(member, Some(id));
        }
        let mut seen = HashSet::new();
        let misfit = |choice: &JointChoice| {
            joint_misfit(members.len(), choice.places.len(), !seen.insert(choice.places.clone()))
        };
        joint.iter().flatten().find_map(misfit).map_or(Ok(()), Err)?;
        self.commitments.teams.insert_mut(id, Some(Team { members, joint }));
        self.commitments.added += 1;
        Ok(())
    }

    /// Its members apply by their own lists.
    pub fn remove_team_of(&mut self, student: StudentId) -> Result<()> {
        let Some(id) = self.team_of(student) else { bail!("student `{}` is in no team", self.student_name(student)) };
        self.team(id)
            .into_iter()
            .flat_map(|team| team.members)
            .for_each(|member| self.commitments.team_of.insert_mut(member, None));
        self.commitments.teams.insert_mut(id, None);
        Ok(())
    }

    /// The others keep the team's list, even if it was hers.
    pub(super) fn leave_team(&mut self, student: StudentId) {
        let Some((id, mut team)) = self.team_of(student).and_then(|id| Some((id, self.team(id)?))) else { return };
        let Some(index) = team.members.iter().position(|&member| member == student) else { return };
        let lender = team.members.iter().copied().find(|&member| !self.list(member).is_empty());
        team.members.remove(index);
        team.joint.iter_mut().flatten().for_each(|choice| _ = choice.places.remove(index));
        if team.joint.is_none()
            && lender == Some(student)
            && team.members.iter().all(|&member| self.list(member).is_empty())
        {
            self.students.set(team.members[0], self.written(student).to_vec());
        }
        let is_left = team.members.len() + usize::from(team.joint.is_some()) > 1;
        team.members.iter().filter(|_| !is_left).for_each(|&member| self.commitments.team_of.insert_mut(member, None));
        self.commitments.teams.insert_mut(id, Some(team).filter(|_| is_left));
    }

    /// Gives her just these places of this kind. With one place for each student, or with none given, she loses any of
    /// the other kind too.
    pub fn set_tenures(
        &mut self,
        student: StudentId,
        projects: &[ProjectId],
        tenure: fn(ProjectId) -> Tenure,
    ) -> Result<()> {
        let original = &self.original;
        let is_kept = |old: &Tenure| {
            let is_other_kind = *old != tenure(old.project()) && !projects.contains(&old.project());
            is_other_kind && original.has_several_places() && !projects.is_empty() && self.has_project(old.project())
        };
        let mut tenures = Vec::from_iter(self.tenures(student).into_iter().filter(is_kept));
        tenures.extend(projects.iter().copied().map(tenure));
        let is_original = student.index() < original.students.len();
        let places = if is_original { original.places(student) } else { original.usual_places() };
        // A project that was added has no period and no topic.
        let known = tenures.iter().map(|own| own.project()).filter(|own| own.index() < original.projects.len());
        let too_many = (tenures.len() > places as usize).then(|| format!("has more than {}", counted(places, "place")));
        if let Some(misfit) = too_many.or_else(|| original.misfit(places, &Vec::from_iter(known))) {
            bail!("with these places, `{}` {misfit}", self.student_name(student));
        }
        self.commitments.tenures.insert_mut(student, tenures);
        Ok(())
    }

    fn tenures(&self, student: StudentId) -> Vec<Tenure> {
        let changed = self.commitments.tenures.get(&student).cloned();
        changed.unwrap_or_else(|| self.original.commitments.tenures_of(student).collect())
    }

    /// With the final ids. What names a project that is gone goes with it.
    pub(super) fn finish_commitments(
        &self,
        students: &[Option<StudentId>],
        projects: &[Option<ProjectId>],
        wishes: &mut Wishes,
    ) -> Commitments {
        let mut commitments = Commitments::default();
        let renumbered = |choice: JointChoice| {
            let places = choice
                .places
                .iter()
                .map(|place| place.map_or(Some(None), |project| projects[project.index()].map(Some)));
            Some(JointChoice { rank: choice.rank, places: places.collect::<Option<_>>()? })
        };
        let teams = 0..self.original.commitments.teams().len() + self.commitments.added;
        for Team { members, joint } in teams.filter_map(|id| self.team(TeamId::new(id))) {
            let team = commitments.add_team(members.iter().filter_map(|member| students[member.index()]).collect());
            wishes
                .joint
                .extend(joint.map(|joint| (team, JointChoice::renumbered(joint.into_iter().filter_map(renumbered)))));
        }
        for (slot, student) in self.students.filled().filter_map(|slot| Some((slot, students[slot.index()]?))) {
            let kept = |tenure: Tenure| Some(tenure.at(projects[tenure.project().index()]?));
            self.tenures(slot).into_iter().filter_map(kept).for_each(|tenure| commitments.add_tenure(student, tenure));
        }
        commitments
    }
}
