//! Nonwastefulness. Apart from limits, a student's claim depends only on her project and the one that she wants.

use super::rules::Moves;
use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::{Result, if_decided};
use crate::feasibility::Seating;
use crate::model::{Applicant, Outcome, Prospect, StudentId};
use hashbrown::HashMap;

/// For a move that takes or leaves several seats.
fn move_fits(seating: &mut Seating, outcome: &Outcome, applicant: Applicant, option: Prospect) -> Result<bool> {
    let present = outcome.given_up(applicant, option).map(|(_, project)| project);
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
        for option in outcome.better(applicant) {
            if !moves.keeps_limits(applicant, option) {
                continue;
            }
            let mut left = outcome.given_up(applicant, option).map(|(_, project)| project);
            let from = left.next();
            if applicant.is_team() || left.next().is_some() {
                // A question that is left undecided leaves the seating half changed.
                let Some(fits) = if_decided(move_fits(&mut seating, outcome, applicant, option))? else {
                    return Ok(finding.and(Finding::undecided()));
                };
                if fits && moves.keeps_loads(applicant, option, context)? {
                    finding.add(|| match option.places().next().filter(|_| !applicant.is_team()) {
                        Some((student, project)) => Witness::Claim { student, project },
                        None => Witness::TeamClaim(option.places().collect()),
                    });
                }
                continue;
            }
            for (student, project) in option.places() {
                let from = from.filter(|&from| home[from].0 == home[project].0);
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
