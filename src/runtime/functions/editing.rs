//! Changed copies of a market.

use crate::error::Result;
use crate::model::{Project, Revision, Tiers, whole_number};
use crate::runtime::host::arguments::{Choices, NameList, expect, from_value};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::revised::Changes;
use crate::runtime::host::signature::natives;
use rhai::{Array, Dynamic, ImmutableString, Map};

from_value!(Tiers, "list", "an array of names, in which an inner array is a tie", |value, call| {
    let Some(items) = value.read_lock::<Array>() else { return Ok(None) };
    let tier =
        |item| Ok(NameList::from_value(item, call)?.map(|names| names.0.iter().map(ToString::to_string).collect()));
    items.iter().map(tier).collect()
});

fn edited(mut market: Changes, change: impl FnOnce(&mut Revision) -> Result<()>) -> Result<Dynamic> {
    change(&mut market.revision).map(|()| market.into_value())
}

fn whole(what: &str, number: f64) -> Result<u32> {
    whole_number(what, &number.to_string())
}

fn terms(call: &Call, market: &mut Revision, mut terms: Project, changes: Option<Map>) -> Result<Project> {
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
        terms.ranking = ranking.map(|ranking| market.add_ranking(&ranking)).transpose()?;
    }
    Ok(terms)
}

natives! {
    /// The market with another list for one student. An inner array is a tie. Given an outcome, each of
    /// these functions gives the start of the changed market under the same seed and order.
    ///
    /// spr> with_list(campus, "s2", ["p3", ["p1", "p2"]]).ranking_tiers("s2")
    fn with_list(_, market: Changes, student: ImmutableString, list: Tiers) -> Dynamic {
        edited(market, |market| market.set_list(market.find_student(&student)?, &list))
    }

    /// The market with one more student. A project whose ranking has no `*` does not accept her.
    ///
    /// spr> with_student(town, "c13", ["elm_0"]).students().len()
    fn with_student(_, market: Changes, student: ImmutableString, list: Tiers) -> Dynamic {
        edited(market, |market| market.add_student(&student, &list).map(drop))
    }

    /// The market with a project added or changed. The map may give its `ranking`, `seats`,
    /// `max_students` and `max_resources`; `()` takes one away.
    ///
    /// spr> with_project(campus, "p2", #{ seats: 3 }).capacity("p2")
    fn with_project(call, market: Changes, project: ImmutableString, changes: Option<Map>) -> Dynamic {
        edited(market, |market| {
            let before = market.project_named(&project).map(|known| market.terms(known)).unwrap_or_default();
            let terms = terms(call, market, before, changes)?;
            market.set_project(&project, terms).map(drop)
        })
    }

    /// The market with a resource added or replaced, given its seats by project and, for numbered
    /// copies, their count.
    ///
    /// spr> let larger = with_resource(campus, "r3", #{ p2: 1, p4: 1 });
    /// spr> diff(run(sd, campus), run(sd, larger)).gains
    fn with_resource(call, market: Changes, resource: ImmutableString, seats: Map, count: Option<f64>) -> Dynamic {
        let number = |seats| whole("a number of seats", expect(call, seats, "a number of seats")?);
        let seats = seats.iter().map(|(project, seats)| Ok((project.as_str(), number(seats)?))).collect::<Result<Vec<_>>>()?;
        let count = count.map(|count| whole("`count`", count)).transpose()?;
        edited(market, |market| market.set_resource(&resource, count, &seats).map(drop))
    }

    /// The market without a student.
    ///
    /// spr> without_student(campus, "s1").priority("p1")
    fn without_student(_, market: Changes, student: ImmutableString) -> Dynamic {
        edited(market, |market| market.find_student(&student).map(|student| market.remove_student(student)))
    }

    /// The market without a project.
    ///
    /// spr> without_project(campus, "p1").ranking("s1")
    fn without_project(_, market: Changes, project: ImmutableString) -> Dynamic {
        edited(market, |market| market.find_project(&project).map(|project| market.remove_project(project)))
    }

    /// The market without a resource and all its copies.
    ///
    /// spr> without_resource(town, "oak_teacher").resources()
    fn without_resource(_, market: Changes, resource: ImmutableString) -> Dynamic {
        edited(market, |market| market.find_kind(&resource).map(|kind| market.remove_resource(kind)))
    }
}
