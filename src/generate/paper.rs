//! The market of the paper's section 4, and variations on it.

use super::mallows::Mallows;
use super::settings::require_size;
use super::{Random, Settings, numbered};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::model::{Choice, Facts, Id, Instance, Kind, Lists, Project, ProjectId, Ranking, RankingId, StudentId};

pub fn market(settings: &Settings, context: &Context) -> Result<Instance> {
    let (students, projects) = (settings.count("students", 0, 200)?, settings.count("projects", 1, 10)?);
    let (resources, types) = (settings.count("resources", 0, 20)?, settings.count("types", 1, 1)?);
    let (length, correlation) =
        (settings.count("list_length", 0, projects)?.min(projects), settings.number("correlation", 1.0, 0.0)?);
    let (compatibility, sizes) = (settings.number("compatibility", 1.0, 0.2)?, settings.sizes()?);
    let common = correlation == 1.0;
    require_size(
        students * length + if common { students } else { students * projects } + (resources + types) * projects,
    )?;
    if compatibility == 0.0 {
        bail!("`compatibility` must be above 0, because every resource suits some project");
    }

    let (mallows, mut random) = (Mallows::new(projects, settings.number("phi", 100.0, 0.7)?), settings.random("lists"));
    let centres: Vec<_> = (0..types).map(|_| random.shuffled((0..projects).map(ProjectId::new))).collect();
    let (mut lists, task) = (Lists::default(), context.task("generating", students));
    for _ in 0..students {
        task.step()?;
        let centre = &centres[random.below(types)];
        lists.push(Choice::strict(mallows.draw(length, &mut random).into_iter().map(|place| centre[place])));
    }

    let mut random = settings.random("priorities");
    let merit: Vec<f64> = (0..students).map(|_| random.normal()).collect();
    let rankings = (0..if common { 1 } else { projects })
        .map(|_| context.poll().map(|()| ranking(&merit, correlation, &mut random)));
    let rankings = rankings.collect::<Result<_>>()?;
    let terms =
        (0..projects).map(|own| Project { ranking: (!common).then(|| RankingId::new(own)), ..Project::default() });

    let mut random = settings.random("resources");
    let kind = |index: usize| {
        let seats = sizes[index * sizes.len() / resources];
        let suits = compatible(projects, compatibility, &mut random).map(|project| (project, seats));
        Kind::new(format!("r{}", index + 1), None, suits.collect())
    };
    let (kinds, priority) = ((0..resources).map(kind).collect(), common.then(|| RankingId::new(0)));
    Ok(Instance::new(
        Facts::new(numbered("s", students), numbered("p", projects), terms.collect(), rankings, priority, kinds),
        lists,
    ))
}

/// By a score whose correlation between any two projects is `correlation`.
fn ranking(merit: &[f64], correlation: f64, random: &mut Random) -> Ranking {
    let students = (0..merit.len()).map(StudentId::new);
    if correlation == 0.0 {
        return Ranking::strict(random.shuffled(students));
    }
    let score = |merit: &f64| correlation.sqrt() * merit + (1.0 - correlation).sqrt() * random.normal();
    let mut scored: Vec<_> = merit.iter().map(score).zip(students).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ranking::strict(scored.into_iter().map(|(_, student)| student))
}

/// Each project by `chance`, given that there is one: the same as drawing again until there is.
fn compatible(projects: usize, chance: f64, random: &mut Random) -> impl Iterator<Item = ProjectId> {
    let miss = libm::log1p(-chance);
    let first = (libm::log1p(random.unit() * libm::expm1(miss * projects as f64)) / miss) as usize;
    let first = first.min(projects - 1);
    (first..projects).filter(move |&project| project == first || random.chance(chance)).map(ProjectId::new)
}
