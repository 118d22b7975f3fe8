//! Who applies together, and who has a place already.

use super::{Id, ProjectId, StudentId, TeamId};

/// A place that a student has before the run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tenure {
    /// She keeps it unless she gets one that she lists higher.
    Held(ProjectId),
    /// She keeps it, and has no turn.
    Assigned(ProjectId),
}

type Section = (&'static str, fn(ProjectId) -> Tenure);

impl Tenure {
    /// The names of the two sections of a market, with what they give.
    pub const SECTIONS: [Section; 2] = [("holds", Self::Held), ("assigned", Self::Assigned)];

    pub fn project(self) -> ProjectId {
        let (Self::Held(project) | Self::Assigned(project)) = self;
        project
    }

    pub fn at(self, project: ProjectId) -> Self {
        match self {
            Self::Held(_) => Self::Held(project),
            Self::Assigned(_) => Self::Assigned(project),
        }
    }
}

/// A market without any takes no room and no time for them.
#[derive(Clone, Default)]
pub struct Commitments {
    teams: Vec<Vec<StudentId>>,
    team_of: Vec<Option<TeamId>>,
    tenures: Vec<Option<Tenure>>,
}

fn set<T: Clone>(by_student: &mut Vec<Option<T>>, student: StudentId, value: T) -> Option<T> {
    by_student.resize(by_student.len().max(student.index() + 1), None);
    by_student[student].replace(value)
}

impl Commitments {
    /// No member may be in another team.
    pub fn add_team(&mut self, members: Vec<StudentId>) -> TeamId {
        let team = TeamId::new(self.teams.len());
        members.iter().for_each(|&member| _ = set(&mut self.team_of, member, team));
        self.teams.push(members);
        team
    }

    /// Gives the tenure that she had.
    pub fn set_tenure(&mut self, student: StudentId, tenure: Tenure) -> Option<Tenure> {
        set(&mut self.tenures, student, tenure)
    }

    pub fn teams(&self) -> impl ExactSizeIterator<Item = (TeamId, &[StudentId])> {
        self.teams.iter().enumerate().map(|(team, members)| (TeamId::new(team), &members[..]))
    }

    pub fn members(&self, team: TeamId) -> &[StudentId] {
        &self.teams[team]
    }

    pub fn team_of(&self, student: StudentId) -> Option<TeamId> {
        *self.team_of.get(student.index())?
    }

    pub fn tenure(&self, student: StudentId) -> Option<Tenure> {
        *self.tenures.get(student.index())?
    }

    /// The place that she holds or is assigned.
    pub fn place(&self, student: StudentId) -> Option<ProjectId> {
        self.tenure(student).map(Tenure::project)
    }

    pub fn is_assigned(&self, student: StudentId) -> bool {
        matches!(self.tenure(student), Some(Tenure::Assigned(_)))
    }

    /// In declared order.
    pub fn tenures(&self) -> impl Iterator<Item = (StudentId, Tenure)> + Clone {
        self.tenures.iter().enumerate().filter_map(|(student, tenure)| Some((StudentId::new(student), (*tenure)?)))
    }

    pub fn holders(&self) -> impl Iterator<Item = (StudentId, ProjectId)> + Clone {
        self.tenures()
            .filter(|entry| matches!(entry.1, Tenure::Held(_)))
            .map(|(student, held)| (student, held.project()))
    }

    pub fn assigned(&self) -> impl Iterator<Item = StudentId> {
        self.tenures().map(|(student, _)| student).filter(|&student| self.is_assigned(student))
    }

    pub fn has_teams(&self) -> bool {
        !self.teams.is_empty()
    }

    pub fn has_tenures(&self) -> bool {
        !self.tenures.is_empty()
    }

    /// What is added to a tier of a ranking to give a priority. Priority 0 is then that of a student at her own project.
    pub fn first_tier(&self) -> u32 {
        self.has_tenures().into()
    }
}
