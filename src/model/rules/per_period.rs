//! A resource that is there anew in each period becomes one resource for each, such as `hall@morning`.

use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::{Attribute, Attributes, Facts, Id, Kind, KindId, Owner};
use hashbrown::HashSet;
use std::collections::BTreeMap;

/// Fails unless each project of the resource has exactly one period.
pub fn require_single_periods(kind: &Kind, facts: &Facts) -> Result<()> {
    let misfit = kind.seats().iter().map(|&(project, _)| project).find(|&own| facts.period_names(own).count() != 1);
    let Some(project) = misfit else { return Ok(()) };
    let periods = if facts.period_names(project).next().is_some() { "several periods" } else { "no period" };
    let (resource, project) = (&kind.name, &facts.projects[project]);
    Err(Error::new(format!("the resource `{resource}` is `per_period`, and its project `{project}` has {periods}"))
        .hint(format!("give `{project}` seats of its own, or a resource that is not `per_period`")))
}

fn for_each_period(kind: &Kind, facts: &Facts) -> Vec<Kind> {
    let (schedule, mut offers) = (facts.schedule(), BTreeMap::<_, Vec<_>>::new());
    for &(project, seats) in &kind.written {
        schedule.periods_of(project).for_each(|period| offers.entry(period).or_default().push((project, seats)));
    }
    let of_period = |(period, seats)| {
        let mut part = kind.with_seats(seats);
        part.name = format!("{}@{}", kind.name, &schedule.periods[period]);
        part
    };
    offers.into_iter().map(of_period).collect()
}

/// The facts in which these resources are divided by period. Each part gets the attributes of the whole.
pub fn divided(facts: &Facts, resources: &HashSet<KindId>, attributes: &mut Attributes) -> Result<Facts> {
    let (mut kinds, mut origins) = (vec![], vec![]);
    for (index, kind) in facts.kinds.iter().enumerate() {
        match resources.contains(&KindId::new(index)) && !kind.written.is_empty() {
            true => kinds.extend(for_each_period(kind, facts)),
            false => kinds.push(kind.clone()),
        }
        origins.resize(kinds.len(), index);
    }
    if kinds.iter().map(|kind| kind.copies() as usize).sum::<usize>() > limits::NAMES {
        bail!("more than the limit of {} resources, counting copies in each period", limits::NAMES);
    }
    let mut names = HashSet::new();
    let copies = kinds.iter().filter(|kind| kind.count.is_some()).flat_map(Kind::copy_names);
    if let Some(name) =
        kinds.iter().map(|kind| kind.name.clone()).chain(copies).find(|name| !names.insert(name.clone()))
    {
        bail!("`{name}` is the name of a resource, and also of one period of a resource that is `per_period`");
    }
    for (key, attribute) in attributes.of(Owner::Resource).clone() {
        let values = (0..).zip(&origins).filter_map(|(index, &origin)| Some((index, attribute.get(origin)?.clone())));
        attributes.insert(Owner::Resource, &key, Attribute::new(values.collect(), attribute.exposure));
    }
    Ok(facts.with_kinds(kinds))
}
