//! Teams, holders and assigned students in a draft, by provisional ids.

use super::Draft;
use super::faults::{in_two_teams, joint_misfit, two_places};
use super::mention::{JointEntry, Mention, Place};
use crate::error::Error;
use crate::model::{Commitments, Id, JointChoice, ProjectId, StudentId, Tenure, Wishes};
use hashbrown::HashSet;

#[derive(Default)]
pub struct Given {
    teams: Vec<(Vec<StudentId>, Option<Vec<JointChoice>>, Place)>,
    in_team: HashSet<StudentId>,
    tenures: Vec<(StudentId, Tenure)>,
    placed: HashSet<StudentId>,
    /// What is wrong unless the market turns out to have several places.
    pub second_places: Vec<(Place, Error)>,
}

impl Draft {
    pub fn add_team(&mut self, members: &[Mention], joint: Option<&[JointEntry]>, place: Place) {
        if members.is_empty() {
            return self.faults.add(place, || Error::new("a team needs members"));
        }
        let mut ids = vec![];
        for &member in members {
            ids.push(self.students.mention(member));
            if !self.commitments.in_team.insert(ids[ids.len() - 1]) {
                self.faults.add(member.place, || in_two_teams(member.name));
            }
        }
        let has_room = self.has_room(members.len() * (1 + joint.map_or(0, <[_]>::len)), place);
        let joint = joint.filter(|_| has_room).map(|joint| self.joint_list(members.len(), joint));
        // One student without a joint list is no team.
        if ids.len() > 1 || joint.is_some() {
            self.commitments.teams.push((ids, joint, place));
        }
    }

    fn joint_list(&mut self, members: usize, entries: &[JointEntry]) -> Vec<JointChoice> {
        let (mut list, mut seen, mut rank) = (vec![], HashSet::new(), 0);
        for (entry, index) in entries.iter().zip(0..) {
            let places: Vec<_> =
                entry.projects.iter().map(|project| project.map(|name| self.projects.mention(name))).collect();
            if let Some(error) = joint_misfit(members, places.len(), !seen.insert(places.clone())) {
                self.faults.add(entry.place, || error);
            }
            rank = if entry.tied { rank } else { index };
            list.push(JointChoice { rank, places });
        }
        list
    }

    pub fn add_tenure(&mut self, student: Mention, project: Mention, tenure: fn(ProjectId) -> Tenure) {
        let id = self.students.mention(student);
        if !self.commitments.placed.insert(id) && self.commitments.second_places.len() < crate::limits::PROBLEMS {
            self.commitments.second_places.push((student.place, two_places(student.name)));
        }
        self.has_room(1, student.place);
        self.commitments.tenures.push((id, tenure(self.projects.mention(project))));
    }
}

impl Given {
    /// Adds the joint lists to `wishes`, and also gives each team's place in the source.
    pub fn finish(
        self,
        students: &[StudentId],
        projects: &[ProjectId],
        wishes: &mut Wishes,
    ) -> (Commitments, Vec<Place>) {
        let (mut commitments, mut places) = (Commitments::default(), vec![]);
        for (members, joint, place) in self.teams {
            let team = commitments.add_team(members.into_iter().map(|member| students[member.index()]).collect());
            if let Some(mut joint) = joint {
                joint
                    .iter_mut()
                    .flat_map(|choice| &mut choice.places)
                    .flatten()
                    .for_each(|project| *project = projects[project.index()]);
                wishes.joint.insert(team, joint);
            }
            places.push(place);
        }
        for (student, tenure) in self.tenures {
            commitments.add_tenure(students[student.index()], tenure.at(projects[tenure.project().index()]));
        }
        (commitments, places)
    }
}
