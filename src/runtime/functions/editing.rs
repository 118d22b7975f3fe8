//! Changed copies of a market.

use crate::error::{Result, bail};
use crate::model::{Basis, Edit, Id, Instance, Order, Outcome, Project, RankingId, Tiers, whole_number};
use crate::runtime::host::arguments::{Choices, NameList, expect, from_value};
use crate::runtime::host::memory;
use crate::runtime::host::native_call::Call;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::cloned;
use rhai::{Array, Dynamic, ImmutableString, Map};
use std::sync::Arc;

from_value!(Tiers, "list", "an array of names, in which an inner array is a tie", |value, call| {
    let Some(items) = value.read_lock::<Array>() else { return Ok(None) };
    let tier =
        |item| Ok(NameList::from_value(item, call)?.map(|names| names.0.iter().map(ToString::to_string).collect()));
    items.iter().map(tier).collect()
});

/// A market to change, with the order of its run if it came as an outcome.
struct Original {
    instance: Instance,
    order: Option<Arc<Order>>,
}

impl std::ops::Deref for Original {
    type Target = Instance;

    fn deref(&self) -> &Instance {
        &self.instance
    }
}

from_value!(Original, "instance", "an instance or an outcome", |value, call| {
    let order = cloned::<Outcome>(value).map(|outcome| outcome.order);
    Ok(Instance::from_value(value, call)?.map(|instance| Original { instance, order }))
});

/// An outcome gives the new market's start, so that a comparison is not between two lotteries.
fn edited(market: &Original, change: impl FnOnce(&mut Edit) -> Result<()>) -> Result<Dynamic> {
    let changed = memory::for_market(move || {
        let mut edit = market.edit();
        change(&mut edit)?;
        edit.finish()
    })?;
    let Some(order) = &market.order else { return Ok(Dynamic::from(changed)) };
    let basis = match &order.basis {
        Basis::List(names) => {
            let staying = names.iter().map(String::as_str).filter(|name| changed.students.get(name).is_some());
            let joining = changed.students.iter().filter(|name| market.students.get(name).is_none());
            Basis::List(staying.chain(joining).map(str::to_owned).collect())
        }
        other => other.clone(),
    };
    Outcome::start(&changed, order.seed.clone(), basis).map(Dynamic::from)
}

fn whole(what: &str, number: f64) -> Result<u32> {
    whole_number(what, &number.to_string())
}

fn terms(call: &Call, edit: &mut Edit, mut terms: Project, changes: Option<Map>) -> Result<Project> {
    let changes = Choices::new(call, changes, &["ranking", "seats", "max_students", "max_resources"])?;
    let number = |key: &str| {
        changes
            .get::<Option<f64>>(key)?
            .map(|number| number.map(|n| whole(&format!("`{key}`"), n)).transpose())
            .transpose()
    };
    terms.seats = number("seats")?.map_or(terms.seats, Option::unwrap_or_default);
    terms.max_students = number("max_students")?.unwrap_or(terms.max_students);
    terms.max_resources = number("max_resources")?.unwrap_or(terms.max_resources);
    if let Some(ranking) = changes.get::<Option<Tiers>>("ranking")? {
        terms.ranking = ranking.is_some().then(|| RankingId::new(edit.rankings.len()));
        edit.rankings.extend(ranking);
    }
    Ok(terms)
}

natives! {
    /// The market with another list for one student. An inner array is a tie. Given an outcome, each of
    /// these functions gives the start of the changed market under the same seed and order.
    ///
    /// spr> with_list(campus, "s2", ["p3", ["p1", "p2"]]).ranking_tiers("s2")
    fn with_list(_, market: Original, student: ImmutableString, list: Tiers) -> Dynamic {
        let student = market.students.find(&student)?;
        edited(&market, |edit| {
            edit.students[student].1 = list;
            Ok(())
        })
    }

    /// The market with one more student. A project whose ranking has no `*` does not accept her.
    ///
    /// spr> with_student(town, "c13", ["elm_0"]).students().len()
    fn with_student(_, market: Original, student: ImmutableString, list: Tiers) -> Dynamic {
        edited(&market, |edit| {
            edit.students.push((student.into(), list));
            Ok(())
        })
    }

    /// The market with a project added or changed. The map may give its `ranking`, `seats`,
    /// `max_students` and `max_resources`; `()` takes one away.
    ///
    /// spr> with_project(campus, "p2", #{ seats: 3 }).capacity("p2")
    fn with_project(call, market: Original, project: ImmutableString, changes: Option<Map>) -> Dynamic {
        edited(&market, |edit| {
            match market.projects.get(&project) {
                Some(known) => edit.projects[known].1 = terms(call, edit, market.terms[known], changes)?,
                None => {
                    let terms = terms(call, edit, Project::default(), changes)?;
                    edit.projects.push((project.into(), terms));
                }
            }
            Ok(())
        })
    }

    /// The market with a resource added or replaced, given its seats by project and, for numbered
    /// copies, their count.
    ///
    /// spr> let larger = with_resource(campus, "r3", #{ p2: 1, p4: 1 });
    /// spr> diff(run(sd, campus), run(sd, larger)).gains
    fn with_resource(call, market: Original, resource: ImmutableString, seats: Map, count: Option<f64>) -> Dynamic {
        let offer = |(project, seats): (&_, _)| Ok((str::to_owned(project), whole("a number of seats", expect(call, seats, "a number of seats")?)?));
        let seats = seats.iter().map(|(project, seats)| (project.as_str(), seats)).map(offer).collect::<Result<_>>()?;
        let new = (resource.to_string(), count.map(|count| whole("`count`", count)).transpose()?, seats);
        edited(&market, |edit| {
            match edit.resources.iter_mut().find(|old| old.0 == new.0) {
                Some(old) => *old = new,
                None => edit.resources.push(new),
            }
            Ok(())
        })
    }

    /// The market without a student.
    ///
    /// spr> without_student(campus, "s1").priority("p1")
    fn without_student(_, market: Original, student: ImmutableString) -> Dynamic {
        edited(&market, |edit| market.students.find(&student).map(|_| edit.remove_student(&student)))
    }

    /// The market without a project.
    ///
    /// spr> without_project(campus, "p1").ranking("s1")
    fn without_project(_, market: Original, project: ImmutableString) -> Dynamic {
        edited(&market, |edit| market.projects.find(&project).map(|_| edit.remove_project(&project)))
    }

    /// The market without a resource and all its copies.
    ///
    /// spr> without_resource(town, "oak_teacher").resources()
    fn without_resource(_, market: Original, resource: ImmutableString) -> Dynamic {
        if let Some(kind) = market.resources.get(&resource).map(|copy| market.kind(copy)).filter(|kind| kind.count.is_some()) {
            bail!("`{resource}` is one copy; `with_resource` gives `{}` another count", kind.name);
        }
        edited(&market, |edit| market.find_kind(&resource).map(|kind| drop(edit.resources.remove(kind.index()))))
    }
}
