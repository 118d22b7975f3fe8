//! Stability with teams. A student without a team counts as a team of one.

use super::priorities::Priorities;
use super::rules::keeps_minimums;
use super::witness::{Finding, Witness};
use crate::model::{Applicant, Outcome, ProjectId, Prospect, StudentId};

/// Whether the outcome gives the capacities, and no limit stands beside them.
pub fn is_defined(outcome: &Outcome) -> bool {
    (outcome.loaded() != Some(false) || outcome.instance.resources.is_empty())
        && outcome.instance.rules.limits.is_empty()
}

/// Finds the applicants of the group with a better option whose members, at each of its projects, fit beside the other
/// students there who rank no lower than the lowest of them.
pub fn stable(outcome: &Outcome, group: &[StudentId]) -> Finding {
    let (instance, priorities) = (&outcome.instance, Priorities::new(outcome));
    let mut seated = vec![vec![]; instance.projects.len()];
    for (student, project) in
        instance.students.ids().filter_map(|student| Some((student, outcome.project_of(student)?)))
    {
        seated[project].push(priorities.at(student, project));
    }
    seated.iter_mut().for_each(|all| all.sort_unstable());
    let capacity = |project: ProjectId| outcome.capacity(project).max(outcome.head_count(project).into());
    let fits = |applicant: Applicant, option: Prospect, project: ProjectId| {
        let going =
            option.seats().filter(|(_, contract)| contract.project == project).map(|(_, contract)| contract.priority);
        let lowest = going.clone().max().unwrap_or(0);
        let is_counted = |&member: &StudentId| {
            outcome.project_of(member) == Some(project) && priorities.at(member, project) <= lowest
        };
        let others =
            seated[project].partition_point(|&other| other <= lowest) - applicant.members().filter(is_counted).count();
        (others + going.count()) as u64 <= capacity(project)
    };
    let block = |applicant: Applicant| {
        let mut better = applicant.better(|member| outcome.won_place(member));
        let option = better.find(|&option| {
            option.projects().all(|project| fits(applicant, option, project))
                && keeps_minimums(outcome, applicant, option)
        })?;
        Some(Witness::Block(option.seats().map(|(student, contract)| (student, contract.project)).collect()))
    };
    instance.all_lists().applicants(group.iter().copied()).filter_map(block).collect()
}
