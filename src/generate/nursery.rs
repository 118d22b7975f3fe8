//! A town's nurseries: six age groups each, and teachers whose seats depend on the age.

use super::random::running_totals;
use super::{Settings, numbered};
use crate::activity::Task;
use crate::error::{Result, bail};
use crate::limits;
use crate::model::{
    Attribute, Attributes, Choice, Datum, Facts, Id, Instance, Kind, Lists, Owner, Project, ProjectId, Ranking,
    RankingId, StudentId,
};

const AGES: usize = 6;
const SHARES: [f64; AGES] = [0.30, 0.30, 0.15, 0.15, 0.05, 0.05];
/// Children to a teacher in Japan.
const RATIOS: [u32; AGES] = [3, 6, 6, 15, 25, 25];
const POPULARITY_SPREAD: f64 = 0.6;

pub fn market(settings: &Settings) -> Result<Instance> {
    let children = settings.count("students", 0, 400)?;
    let nurseries = settings.count("nurseries", 1, (children * 3).div_ceil(100).max(1))?;
    if nurseries * 9 > limits::NAMES {
        bail!("{nurseries} nurseries could have more than the limit of {} teachers", limits::NAMES);
    }
    let group = |nursery: usize, age: usize| ProjectId::new(nursery * AGES + age);

    let mut random = settings.random("lists");
    let popularity = running_totals((0..nurseries).map(|_| libm::exp(POPULARITY_SPREAD * random.normal())));
    let (shares, task) = (running_totals(SHARES), Task::new("generating", children));
    let (mut lists, mut ages) = (Lists::default(), vec![]);
    for _ in 0..children {
        task.step()?;
        let (age, length, mut list) = (random.weighted(&shares), (1 + random.below(5)).min(nurseries), vec![]);
        while list.len() < length {
            let drawn = group(random.weighted(&popularity), age);
            list.extend((!list.contains(&drawn)).then_some(drawn));
        }
        lists.push(Choice::strict(list));
        ages.push(age);
    }

    let priority = settings.random("priorities").shuffled((0..children).map(StudentId::new));
    let rankings = (0..AGES).map(|age| Ranking::strict(priority.iter().copied().filter(|&child| ages[child] == age)));
    let names = (0..nurseries * AGES).map(|index| format!("n{}_{}", index / AGES + 1, index % AGES));
    let terms = (0..nurseries * AGES)
        .map(|index| Project { ranking: Some(RankingId::new(index % AGES)), ..Project::default() });

    let mut random = settings.random("resources");
    let teachers = (0..nurseries).map(|nursery| {
        let seats = (0..AGES).map(|age| (group(nursery, age), RATIOS[age])).collect();
        Kind::new(format!("t{}", nursery + 1), Some(6 + random.below(4) as u32), seats)
    });
    let facts = Facts::new(
        numbered("c", children),
        names.collect(),
        terms.collect(),
        rankings.collect(),
        None,
        teachers.collect(),
    );
    let (mut attributes, groups, whole) = (Attributes::default(), 0..nurseries * AGES, |age| Datum::Whole(age as i64));
    attributes.insert(Owner::Student, "age", Attribute::declared(ages.into_iter().map(whole)));
    let nursery = |group| Datum::Text(format!("n{}", group / AGES + 1).into());
    attributes.insert(Owner::Project, "nursery", Attribute::declared(groups.clone().map(nursery)));
    attributes.insert(Owner::Project, "age", Attribute::declared(groups.map(|group| whole(group % AGES))));
    Ok(Instance::new(facts, lists).with_attributes(attributes))
}
