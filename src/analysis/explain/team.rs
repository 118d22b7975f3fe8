//! Why a team did not get each option that it prefers. Its other members go unnamed.

use super::turn::{Missed, Turn};
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::Seating;
use crate::model::{Mechanism, ProjectId, Prospect, StudentId};
use crate::text::counted;

impl Turn<'_> {
    /// Assigned ones too.
    pub fn team_members(&self) -> &[StudentId] {
        let commitments = &self.outcome.instance.commitments;
        commitments.team_of(self.student).map_or(&[], |team| commitments.members(team))
    }

    /// The members' places: one name if they share it.
    pub fn places_text(&self, places: &[Option<ProjectId>]) -> String {
        match places[0].filter(|_| places.iter().all(|&place| place == places[0])) {
            Some(project) => self.outcome.instance.label(project),
            None if places.iter().all(Option::is_none) => "no project".to_owned(),
            None => self.outcome.instance.joint_text(places.iter().copied()),
        }
    }

    /// The entries of the team's list above what it has, if that is on it.
    pub fn team_rank(&self) -> Option<u32> {
        let option = self.applicant.option_at(|member| self.outcome.won_place(member))?;
        Some(option.rank).filter(|&rank| rank < self.applicant.length())
    }

    pub fn missed_together(&self, most: usize) -> Result<(Vec<Missed>, usize)> {
        let (outcome, instance, team) = (self.outcome, &self.outcome.instance, self.applicant);
        let Some(id) = instance.commitments.team_of(self.student) else { return Ok((vec![], 0)) };
        let (members, rank, mut missed) = (self.team_members(), self.team_rank(), vec![]);
        let mut above = instance.all_lists().wishes().team_list(id, members);
        above.retain(|choice| rank.is_none_or(|rank| choice.rank < rank));
        for choice in above.iter().take(most) {
            let meant = |member| {
                let (_, place) = members.iter().zip(&choice.places).find(|entry| *entry.0 == member)?;
                place.or(instance.commitments.place(member))
            };
            let moves_assigned = members
                .iter()
                .any(|&member| instance.commitments.is_assigned(member) && meant(member) != outcome.project_of(member));
            let why = match team.option_at(meant) {
                _ if moves_assigned => "a member is assigned elsewhere".to_owned(),
                Some(option) => self.why_not_together(option)?,
                None if team.members().all(|member| meant(member).is_none()) => continue,
                None => match team.members().find_map(|member| instance.unmet_requirement(member, meant(member)?)) {
                    Some(unmet) => format!("it requires {unmet}, and so does not accept one of the members"),
                    None => "a member is not accepted there".to_owned(),
                },
            };
            missed.push(Missed {
                what: self.places_text(&choice.places),
                rank: instance.all_lists().choices_above(self.student, choice.rank),
                why,
            });
        }
        Ok((missed, above.len().saturating_sub(most)))
    }

    fn name(&self, project: ProjectId) -> &str {
        &self.outcome.instance.projects[project]
    }

    fn why_not_together(&self, option: Prospect) -> Result<String> {
        let first = |why: &dyn Fn(ProjectId) -> Option<String>| {
            option.projects().find_map(|project| Some(format!("{} {}", self.name(project), why(project)?)))
        };
        if let Some(why) = first(&|project| self.closing(project)) {
            return Ok(why);
        }
        if let Some(why) = option.projects().next().and_then(|project| self.limit_in_the_way(option.rank, project)) {
            return Ok(why);
        }
        if self.mechanism == Some(Mechanism::TeamDa) {
            let blocks = "it ranks high enough, but no matching was found that passes no team over";
            return Ok(first(&|project| self.crowded(option, project)).unwrap_or_else(|| blocks.to_owned()));
        }
        let lack = match self.context {
            Some(context) => self.unseatable(option, context)?,
            None => first(&|project| self.over_limit(option, project)).or_else(|| {
                self.is_serial().then(|| format!("there were not enough seats for all its members{}", self.when()))
            }),
        };
        let short = || first(&|project| self.shortfall(project, going(option, project).count() as u32));
        Ok(lack.or_else(short).unwrap_or_else(|| match self.context {
            Some(_) => format!("some allocation has seats for it, but {}", self.why_unused()),
            None => self.why_unused(),
        }))
    }

    /// That students who rank no lower leave the team too few of the project's fixed seats, if so.
    fn crowded(&self, option: Prospect, project: ProjectId) -> Option<String> {
        let (lowest, needed, history) = (going(option, project).max()?, going(option, project).count(), self.history);
        let is_counted = |&member: &StudentId| {
            self.outcome.won_place(member) == Some(project) && history.priorities.at(member, project) <= lowest
        };
        let own = self.applicant.members().filter(is_counted).count() as u32;
        let taken = history.settled(self.step, project) + history.admitted(self.step, project, lowest) - own;
        let (seats, has) = (self.capacity(project), counted(self.capacity(project), "seat"));
        (u64::from(taken) + needed as u64 > seats).then(|| match taken {
            0 => format!("has {has}, and the team needs {needed} there"),
            _ => format!(
                "has {has}, {taken} of them taken by students who rank no lower, and the team needs {needed} there"
            ),
        })
    }

    fn over_limit(&self, option: Prospect, project: ProjectId) -> Option<String> {
        let (left, needed) =
            (self.limit(project)?.saturating_sub(self.heads(project).into()), going(option, project).count());
        (left < needed as u64)
            .then(|| format!("had {} left{}, and the team needs {needed} there", counted(left, "seat"), self.when()))
    }

    fn unseatable(&self, option: Prospect, context: &Context) -> Result<Option<String>> {
        let before = self.before(&[]);
        let mut seating = Seating::new(&before, context);
        for project in option.projects() {
            if !seating.fits(project)? || !seating.admit(project)? {
                let (needed, there) =
                    (counted(going(option, project).count(), "more student"), before.head_count(project));
                let (name, when) = (self.name(project), self.when());
                return Ok(Some(format!(
                    "no allocation could seat {needed} at {name}{when}, beside the {there} there{}",
                    before.instance.within_resource_rules()
                )));
            }
        }
        Ok(None)
    }
}

/// The priorities of the members whom the option puts at the project.
fn going(option: Prospect<'_>, project: ProjectId) -> impl Iterator<Item = u32> {
    option.seats().filter(move |(_, contract)| contract.project == project).map(|(_, contract)| contract.priority)
}
