//! Planning the resources, and what is done between waves.

use super::allocating::expected_list;
use crate::error::{Error, Result, bail};
use crate::mechanism::{self, Aim, Scenario};
use crate::model::{Instance, Outcome};
use crate::runtime::host::arguments::{FromValue, NameList};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{cloned, describe, named, number};
use rhai::{Array, Dynamic, FnPtr, ImmutableString};

const FUTURES: usize = 8;

fn scenarios(call: &Call, y: &Outcome, value: &Dynamic) -> Result<Vec<Scenario>> {
    if let Some(count) = Option::<usize>::from_value(value, call)? {
        return Scenario::futures(y, count.unwrap_or(FUTURES), &call.host.context());
    }
    if let Some(students) = NameList::from_value(value, call)? {
        return Ok(vec![Scenario::of_students(y, &students.find(&y.instance.students)?)?]);
    }
    let items = cloned::<Array>(value).unwrap_or_else(|| vec![value.clone()]);
    if items.iter().all(Dynamic::is_array) {
        let lists = items.iter().map(|item| expected_list(call, y, item)).collect::<Result<Vec<_>>>()?;
        return Ok(vec![Scenario::of_lists(y, &lists)]);
    }
    let market = |item: &Dynamic| match Instance::from_value(item, call)? {
        Some(market) => Scenario::of_market(y, &market),
        None => {
            bail!("scenarios are a number of futures, students, markets or lists of projects, not {}", describe(item))
        }
    };
    items.iter().map(market).collect()
}

natives! {
    /// Places the free resources so that deferred acceptance does best, in a search that is bounded by a
    /// count of work. `scenarios` is a number of futures (8 by default) that are drawn after the lists of
    /// those who have had their turn; or a market such as last year's, or several; or lists as
    /// `stand_ins` gives them; or students, whose true lists it reads, which loses the guarantee. The
    /// goal is "matched" (the default; then the better choices), "borda", or `|student, project| points`.
    ///
    /// spr> plan(campus, rest(campus)).allocation
    /// spr> plan(sd(campus, ["s1"]), 20, "borda").allocation
    fn plan(call, y: Outcome, scenarios: Option<Dynamic>, goal: Option<Dynamic>) -> Outcome {
        let goal = goal.unwrap_or_else(|| "matched".into());
        let own = cloned::<FnPtr>(&goal).map(|function| move |student: &str, project: &str| {
            let points = call.invoke(&function, vec![student.to_owned().into(), project.to_owned().into()])?;
            number(&points).ok_or_else(|| Error::new(format!("points must be a number, not {}", describe(&points))))
        });
        let aim = match (&own, cloned::<ImmutableString>(&goal)) {
            (Some(points), _) => Aim::Points(points),
            (_, Some(name)) => Aim::named(&name)?,
            _ => bail!("a goal is a name or a function |student, project|, not {}", describe(&goal)),
        };
        mechanism::plan(&y, &self::scenarios(call, &y, &scenarios.unwrap_or_default())?, &aim, &call.host.context())
    }

    /// Frees the resources that the matched students do not need, the largest first. Those that an earlier
    /// round has left in place stay.
    ///
    /// spr> da(even(campus), ["s1"]).release().allocation
    fn release(_, y: Outcome) -> Outcome {
        Ok(mechanism::release(&y))
    }

    /// From here on these projects take no student and no resource. Whoever is there may stay.
    ///
    /// spr> close(campus, ["p1"]).sd(rest(campus)).matching
    fn close(_, y: Outcome, projects: NameList) -> Outcome {
        Ok(y.close(&projects.find(&y.instance.projects)?))
    }

    /// Whether no project ranks a student above somebody who comes earlier in the run's order.
    ///
    /// spr> [in_priority_order(campus), in_priority_order(start(town, #{ order: "priority" }))]
    fn in_priority_order(_, y: Outcome) -> bool {
        Ok(mechanism::in_priority_order(&y))
    }

    /// The projects that accept one of these students, and yet have turned that student away.
    ///
    /// spr> da(even(campus), rest(campus)).oversubscribed(["s1", "s2", "s3", "s4"])
    fn oversubscribed(_, y: Outcome, students: NameList) -> Array {
        Ok(named(&y.instance.projects, mechanism::oversubscribed(&y, &students.find(&y.instance.students)?)))
    }
}
