//! Nonwastefulness. A claim depends only on the student's project and the one that she wants.

use super::witness::{Finding, Witness};
use crate::activity::Task;
use crate::error::{Result, if_decided};
use crate::feasibility::{Seating, Solver};
use crate::model::{Outcome, StudentId};
use hashbrown::HashMap;

pub fn nonwasteful(outcome: &Outcome, group: &[StudentId], solver: &Solver) -> Result<Finding> {
    let (lists, mut seating) = (outcome.instance.all_lists(), Seating::over_all_allocations(outcome, solver));
    let (task, home) = (Task::new("looking for claims", group.len()), &seating.network().home);
    let (mut finding, mut known) = (Finding::default(), HashMap::new());
    for &student in group {
        task.step()?;
        let place = outcome.project_of(student);
        for project in lists.better(student, place).iter().map(|contract| contract.project) {
            let from = place.filter(|&from| home[from].0 == home[project].0);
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
    Ok(finding)
}
