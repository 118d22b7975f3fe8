//! Nonwastefulness. Apart from limits, a student's claim depends only on her project and the one that she wants.

use super::rules::Moves;
use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::Seating;
use crate::model::{Applicant, Outcome, Prospect, StudentId};
use hashbrown::HashMap;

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
    let mut moves = Moves::new(outcome, context)?;
    for applicant in lists.applicants(group.iter().copied()) {
        task.step()?;
        let better = applicant.better(|member| outcome.won_place(member));
        for option in better {
            if !moves.keeps_limits(applicant, option) {
                continue;
            }
            if applicant.is_team() {
                // A question that is left undecided leaves the seating half changed.
                let Some(fits) = if_decided(team_fits(&mut seating, outcome, applicant, option))? else {
                    return Ok(finding.and(Finding::undecided()));
                };
                if fits && moves.keeps_loads(applicant, option, context)? {
                    finding.add(|| Witness::TeamClaim(option.places().collect()));
                }
                continue;
            }
            for (student, project) in option.places() {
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
                    Some(true) if moves.keeps_loads(applicant, option, context)? => {
                        finding.add(|| Witness::Claim { student, project })
                    }
                    Some(_) => {}
                    None => finding = finding.and(Finding::undecided()),
                }
            }
        }
    }
    Ok(finding)
}
