//! Why a team did not get each option that it prefers. Its other members go unnamed.

use super::project::closing;
use super::turn::Turn;
use crate::error::Result;
use crate::feasibility::{Seating, Solver};
use crate::model::{Applicant, Mechanism, ProjectId, Prospect, StudentId};
use crate::text::{counted, ordinal};

impl Turn<'_> {
    pub fn of_team(&self, team: Applicant, solver: &Solver) -> Result<Vec<String>> {
        let (outcome, instance) = (self.outcome, &self.outcome.instance);
        let Some(id) = instance.commitments.team_of(self.student) else { return Ok(vec![]) };
        let (members, wishes) = (instance.commitments.members(id), instance.all_lists().wishes());
        let text =
            |places: &[Option<ProjectId>]| match places[0].filter(|_| places.iter().all(|&place| place == places[0])) {
                Some(project) => instance.projects[project].to_owned(),
                None if places.iter().all(Option::is_none) => "no project".to_owned(),
                None => instance.joint_text(places.iter().copied()),
            };
        let rank = team.option_at(|member| outcome.won_place(member)).map_or(team.length(), |option| option.rank);
        let choice =
            if rank < team.length() { format!(", its {} choice", ordinal(rank as usize + 1)) } else { String::new() };
        let number = members.iter().take_while(|&&member| member != self.student).count() + 1;
        let mut lines = vec![
            format!("She applies in a team of {}, as its {} member.", members.len(), ordinal(number)),
            self.got(
                "the team",
                &(text(&Vec::from_iter(members.iter().map(|&member| outcome.won_place(member)))) + choice.as_str()),
            ),
        ];
        for choice in wishes.team_list(id, members).iter().take_while(|choice| choice.rank < rank) {
            let meant = |member| {
                members
                    .iter()
                    .zip(&choice.places)
                    .find(|entry| *entry.0 == member)?
                    .1
                    .or(instance.commitments.place(member))
            };
            let moves_assigned = members
                .iter()
                .any(|&member| instance.commitments.is_assigned(member) && meant(member) != outcome.project_of(member));
            let reason = match team.option_at(meant) {
                _ if moves_assigned => "a member is assigned elsewhere".to_owned(),
                Some(option) => self.why_not_together(option, solver)?,
                None if team.members().all(|member| meant(member).is_none()) => continue,
                None => "a member is not accepted there".to_owned(),
            };
            lines.push(format!(
                "  Not {}, its {} choice: {reason}.",
                text(&choice.places),
                ordinal(choice.rank as usize + 1)
            ));
        }
        Ok(lines)
    }

    fn why_not_together(&self, option: Prospect, solver: &Solver) -> Result<String> {
        let (before, name) = (&self.before, |project: ProjectId| &self.before.instance.projects[project]);
        if let Some((project, why)) =
            option.projects().find_map(|project| Some((project, closing(self.outcome, project)?)))
        {
            return Ok(format!("{} {why}", name(project)));
        }
        let going = |project| {
            option
                .seats()
                .filter(move |(_, contract)| contract.project == project)
                .map(|(_, contract)| contract.priority)
        };
        if self.mechanism == Some(Mechanism::TeamDa) {
            let crowded = option.projects().find_map(|project| {
                let (lowest, needed) = (going(project).max()?, going(project).count());
                let stays = |&other: &StudentId| {
                    before.project_of(other) == Some(project) && (before.turn_of(other) != Some(self.step) || self.priorities.at(other, project) <= lowest)
                };
                let (taken, seats) = (before.instance.students.ids().filter(stays).count(), before.capacity(project));
                let (name, has) = (name(project), counted(seats, "seat"));
                ((taken + needed) as u64 > seats).then(|| match taken {
                    0 => format!("{name} has {has}, and the team needs {needed} there"),
                    _ => format!("{name} has {has}, {taken} of them taken by students who rank no lower, and the team needs {needed} there"),
                })
            });
            return Ok(crowded.unwrap_or_else(|| {
                "it ranks high enough, and so it blocks; no matching was found in which no team does".to_owned()
            }));
        }
        let (mut seating, when) =
            (Seating::new(before, solver), if self.mechanism == Some(Mechanism::Sd) { " at its turn" } else { "" });
        for project in option.projects() {
            if !seating.fits(project)? || !seating.admit(project)? {
                let (needed, there) = (counted(going(project).count(), "more student"), before.head_count(project));
                return Ok(format!(
                    "no allocation could seat {needed} at {}{when}, beside the {there} there",
                    name(project)
                ));
            }
        }
        Ok(
            match option
                .projects()
                .find_map(|project| Some((project, self.shortfall(project, going(project).count() as u32)?)))
            {
                Some((project, why)) => format!("{} {why}", name(project)),
                None => format!("some allocation has seats for it, but {}", self.why_unused()),
            },
        )
    }
}
