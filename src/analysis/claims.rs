//! Nonwastefulness. A student's claim depends only on her project and the one that she wants.

use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::Seating;
use crate::model::{Applicant, Outcome, ProjectId, Prospect, StudentId};
use hashbrown::HashMap;

/// Whether no project that the applicant leaves or joins is then short.
pub fn keeps_minimums(outcome: &Outcome, applicant: Applicant, option: Prospect) -> bool {
    let (leaving, joining) = (applicant.members().filter_map(|member| outcome.project_of(member)), option.projects());
    let count = |projects: &mut dyn Iterator<Item = ProjectId>, project| {
        projects.filter(|&other| other == project).count() as u32
    };
    let is_short = |project: ProjectId| {
        let terms = &outcome.instance.terms[project];
        terms.min_students > 1
            && terms.is_short(
                outcome.head_count(project) + count(&mut joining.clone(), project)
                    - count(&mut leaving.clone(), project),
            )
    };
    outcome.instance.is_between_closings || !leaving.clone().chain(joining.clone()).any(is_short)
}

fn team_fits(seating: &mut Seating, outcome: &Outcome, team: Applicant, option: Prospect) -> Result<bool> {
    let present = team.members().filter_map(|member| outcome.project_of(member));
    seating.release_each(present.clone())?;
    let fits = seating.admit_each(option.projects())?;
    seating.release_each(option.projects().filter(|_| fits))?;
    seating.admit_each(present).map(|_| fits)
}

pub fn nonwasteful(outcome: &Outcome, group: &[StudentId], context: &Context) -> Result<Finding> {
    let (lists, mut seating) = (outcome.instance.all_lists(), Seating::over_all_allocations(outcome, context));
    let (task, home) = (context.task("looking for claims", group.len()), &seating.network().home);
    let (mut finding, mut known) = (Finding::default(), HashMap::new());
    for applicant in lists.applicants(group.iter().copied()) {
        task.step()?;
        let better = applicant.better(|member| outcome.won_place(member));
        for option in better.filter(|&option| keeps_minimums(outcome, applicant, option)) {
            if applicant.is_team() {
                // A question that is left undecided leaves the seating half changed.
                let Some(fits) = if_decided(team_fits(&mut seating, outcome, applicant, option))? else {
                    return Ok(finding.and(Finding::undecided()));
                };
                let moves = option.seats().map(|(student, contract)| (student, contract.project));
                fits.then(|| finding.add(|| Witness::TeamClaim(moves.collect())));
                continue;
            }
            for (student, project) in option.seats().map(|(student, contract)| (student, contract.project)) {
                let from = outcome.project_of(student).filter(|&from| home[from].0 == home[project].0);
                let claims = match known.get(&(from, project)) {
                    Some(&claims) => claims,
                    None => if_decided(match from {
                        Some(from) => seating.could_move(from, project),
                        None => seating.has_room(project),
                    })?,
                };
                known.insert((from, project), claims);
                match claims {
                    Some(true) => finding.add(|| Witness::Claim { student, project }),
                    Some(false) => {}
                    None => finding = finding.and(Finding::undecided()),
                }
            }
        }
    }
    Ok(finding)
}
