//! Rankings by a script's formula.

use crate::error::{Result, bail};
use crate::model::{Id, Instance, ProjectId, Ranking, RankingId, StudentId};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{describe, number};
use rhai::FnPtr;

pub fn ranked(call: &Call, market: &Instance, function: &FnPtr) -> Result<Instance> {
    let (lists, mut facts, task) =
        (market.all_lists(), market.copy(), call.host.context().task("ranking", market.students.len()));
    let points = |student: StudentId, project: Option<ProjectId>| {
        let names = [Some(&market.students[student]), project.map(|project| &market.projects[project])];
        let points = call.invoke(function, names.into_iter().flatten().map(Into::into).collect())?;
        match number(&points).filter(|points| !points.is_nan()) {
            None if !points.is_unit() => {
                bail!("the points of `{}` must be a number or (), not {}", &market.students[student], describe(&points))
            }
            points => Ok(points.map(|points| (student, points))),
        }
    };
    let is_common = call.parameters_of(function)? == Some(1);
    let mut scores = vec![vec![]; if is_common { 1 } else { market.projects.len() }];
    for student in market.students.ids() {
        task.step()?;
        match is_common {
            true => scores[0].extend(points(student, None)?),
            false => {
                for choice in lists.wished(student) {
                    scores[choice.project].extend(points(student, Some(choice.project))?);
                }
            }
        }
    }
    let common = facts.priority.filter(|_| !is_common).map(|id| facts.rankings[id].clone());
    facts.rankings = scores.into_iter().map(Ranking::by_points).chain(common).collect();
    facts.priority = (is_common || facts.priority.is_some()).then(|| RankingId::new(facts.rankings.len() - 1));
    facts
        .terms
        .iter_mut()
        .enumerate()
        .for_each(|(own, terms)| terms.ranking = (!is_common).then(|| RankingId::new(own)));
    Ok(market.with_facts(facts))
}
