//! A town's nurseries: six age groups each, and teachers whose seats depend on the age.

use super::random::running_totals;
use super::{Random, Settings, numbered};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::limits;
use crate::model::{
    Attribute, Attributes, Choice, Commitments, Datum, Facts, Id, Instance, JointChoice, Kind, Lists, Owner, Project,
    ProjectId, Ranking, RankingId, StudentId, Tenure, Wishes,
};

const AGES: usize = 6;
const SHARES: [f64; AGES] = [0.30, 0.30, 0.15, 0.15, 0.05, 0.05];
/// Children to a teacher in Japan.
const RATIOS: [u32; AGES] = [3, 6, 6, 15, 25, 25];
const POPULARITY_SPREAD: f64 = 0.6;

fn group(nursery: usize, age: usize) -> ProjectId {
    ProjectId::new(nursery * AGES + age)
}

/// The first children are paired. Each pair lists its first child's nurseries together, and has her priority.
fn siblings(lists: Lists, ages: &[usize], pairs: usize, priority: &mut Vec<StudentId>) -> (Commitments, Wishes) {
    let (mut commitments, mut wishes) = (Commitments::default(), Wishes::default());
    for pair in 0..pairs {
        let members = [2 * pair, 2 * pair + 1];
        let together = |choice: &Choice| JointChoice {
            rank: choice.rank,
            places: members.iter().map(|&child| Some(group(choice.project.index() / AGES, ages[child]))).collect(),
        };
        let joint = lists.of(StudentId::new(members[0])).iter().map(together).collect();
        wishes.joint.insert(commitments.add_team(members.map(StudentId::new).into()), joint);
    }
    (0..ages.len()).for_each(|child| {
        wishes.lists.push(if child < 2 * pairs { &[] } else { lists.of(StudentId::new(child)) }.iter().copied())
    });
    let family = |&child: &StudentId| match commitments.team_of(child).map(|team| commitments.members(team)) {
        Some(members) => {
            if members[0] == child {
                members.to_vec()
            } else {
                vec![]
            }
        }
        None => vec![child],
    };
    *priority = priority.iter().flat_map(family).collect();
    (commitments, wishes)
}

/// Some children hold a place at a nursery that they do not list, provided that two thirds of its teachers can seat its holders.
fn transfers(
    facts: &Facts,
    wishes: &Wishes,
    ages: &[usize],
    share: f64,
    random: &mut Random,
    commitments: &mut Commitments,
) {
    let mut held = vec![[0u32; AGES]; facts.kinds.len()];
    for child in facts.students.ids().filter(|_| share > 0.0) {
        let (is_drawn, nursery, age) = (random.chance(share), random.below(held.len()), ages[child.index()]);
        let joint = commitments.team_of(child).map_or(&[][..], |team| &wishes.joint[&team]);
        let mut listed = wishes
            .lists
            .of(child)
            .iter()
            .map(|choice| choice.project)
            .chain(joint.iter().filter_map(|choice| choice.places[0]));
        let mut more = held[nursery];
        more[age] += 1;
        let teachers: u32 = more.iter().zip(RATIOS).map(|(children, ratio)| children.div_ceil(ratio)).sum();
        if is_drawn
            && !listed.any(|project| project.index() / AGES == nursery)
            && 3 * teachers <= 2 * facts.kinds[nursery].copies()
        {
            held[nursery] = more;
            commitments.add_tenure(child, Tenure::Held(group(nursery, age)));
        }
    }
}

pub fn market(settings: &Settings, context: &Context) -> Result<Instance> {
    let children = settings.count("students", 0, 400)?;
    let nurseries = settings.count("nurseries", 1, (children * 3).div_ceil(100).max(1))?;
    if nurseries * 9 > limits::NAMES {
        bail!("{nurseries} nurseries could have more than the limit of {} teachers", limits::NAMES);
    }

    let mut random = settings.random("lists");
    let popularity = running_totals((0..nurseries).map(|_| libm::exp(POPULARITY_SPREAD * random.normal())));
    let (shares, task) = (running_totals(SHARES), context.task("generating", children));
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

    let pairs = (settings.number("siblings", 1.0, 0.0)? * children as f64 / 2.0) as usize;
    let mut priority = settings.random("priorities").shuffled((0..children).map(StudentId::new));
    let (mut commitments, wishes) = siblings(lists, &ages, pairs, &mut priority);
    let is_common = settings.has_common_priority()?;
    let rankings = (0..if is_common { 1 } else { AGES })
        .map(|age| Ranking::strict(priority.iter().copied().filter(|&child| is_common || ages[child] == age)));
    let names = (0..nurseries * AGES).map(|index| format!("n{}_{}", index / AGES + 1, index % AGES));
    let terms = (0..nurseries * AGES)
        .map(|index| Project { ranking: (!is_common).then(|| RankingId::new(index % AGES)), ..Project::default() });

    let mut random = settings.random("resources");
    let teachers = (0..nurseries).map(|nursery| {
        let seats = (0..AGES).map(|age| (group(nursery, age), RATIOS[age])).collect();
        Kind::new(format!("t{}", nursery + 1), Some(6 + random.below(4) as u32), seats)
    });
    let mut facts = Facts::new(
        numbered("c", children),
        names.collect(),
        terms.collect(),
        rankings.collect(),
        is_common.then(|| RankingId::new(0)),
        teachers.collect(),
    );
    transfers(
        &facts,
        &wishes,
        &ages,
        settings.number("transfers", 1.0, 0.0)?,
        &mut settings.random("transfers"),
        &mut commitments,
    );
    facts.commitments = commitments;
    let (mut attributes, groups, whole) = (Attributes::default(), 0..nurseries * AGES, |age| Datum::Whole(age as i64));
    attributes.insert(Owner::Student, "age", Attribute::declared(ages.into_iter().map(whole)));
    let nursery = |group| Datum::Text(format!("n{}", group / AGES + 1).into());
    attributes.insert(Owner::Project, "nursery", Attribute::declared(groups.clone().map(nursery)));
    attributes.insert(Owner::Project, "age", Attribute::declared(groups.map(|group| whole(group % AGES))));
    Ok(Instance::new(facts, wishes).with_attributes(attributes))
}
