//! The goals and limits of `optimal`, from a script's values.

use crate::error::{Error, Result, bail};
use crate::limits::SEATS;
use crate::mechanism::{Goal, Objective};
use crate::model::{Each, Instance, Limit, Outcome, Scope, StudentId};
use crate::runtime::host::arguments::{Choices, NameList, expect};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{cloned, describe, number, to_json};
use crate::text::{counted, listed};
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};
use serde_json::json;

/// The summary of a limit names at most this many projects.
const NAMED_PROJECTS: usize = 4;

fn goals(call: &Call, y: &Outcome, students: &[StudentId], value: &Dynamic) -> Result<Vec<Goal>> {
    if let Some(names) = cloned::<ImmutableString>(value) {
        return names.split(',').map(|name| Goal::named(name.trim())).collect();
    }
    let Some(function) = cloned::<FnPtr>(value) else {
        bail!("a goal is a name or a function |student, project|, not {}", describe(value));
    };
    let points = |student, project| {
        let names = [&y.instance.students[student], &y.instance.projects[project]];
        let points = call.invoke(&function, names.map(|name| Dynamic::from(name.to_owned())).into())?;
        number(&points).ok_or_else(|| Error::new(format!("points must be a number, not {}", describe(&points))))
    };
    Ok(vec![Goal::of_points(y, students, points)?])
}

fn limit(call: &Call, y: &Outcome, number: usize, map: Map) -> Result<Limit> {
    let given = Choices::new(call, Some(map.clone()), &Limit::KEYS)?;
    let mut data = serde_json::Map::new();
    for (key, value) in map.iter().filter(|(_, value)| !value.is_unit()) {
        let value = match (key.as_str(), value.as_int()) {
            ("students" | "projects", _) if !value.is_map() => {
                json!(given.get::<NameList>(key)?.map(|names| Vec::from_iter(names.0.iter().map(ToString::to_string))))
            }
            // A script may write any large number for "no bound".
            ("at_most" | "open_at_most", Ok(most)) => json!(most.min(SEATS.into())),
            _ => to_json(value)?,
        };
        data.insert(key.to_string(), value);
    }
    let mut limit = Limit::from_data("", &data.into(), &y.instance)?;
    limit.name = format!("limit {number} ({})", summary(&limit, &y.instance));
    Ok(limit)
}

/// Stands in for a name, which these limits do not have.
fn summary(limit: &Limit, market: &Instance) -> String {
    let bounds = [
        limit.at_least.map(|least| format!("at_least {least}")),
        limit.at_most.map(|most| format!("at_most {most}")),
        limit.open_at_most.map(|most| format!("open_at_most {most}")),
    ];
    let bounds = Vec::from_iter(bounds.into_iter().flatten()).join(", ");
    let whom = match &limit.students {
        Scope::All => String::new(),
        Scope::Named(students) => format!(" of {}", counted(students.len(), "student")),
        Scope::Where(_) => " of some students".to_owned(),
    };
    let place = match &limit.places {
        Scope::All => "the projects".to_owned(),
        _ => listed(limit.projects().iter().map(|&project| &market.projects[project]), NAMED_PROJECTS),
    };
    format!("{bounds}{whom} at {}{place}", if limit.each == Each::No { "" } else { "each of " })
}

pub fn read(
    call: &Call,
    y: &Outcome,
    students: &[StudentId],
    objective: Dynamic,
    options: Dynamic,
) -> Result<Objective> {
    let all =
        if objective.is_unit() { vec!["borda".into()] } else { cloned(&objective).unwrap_or_else(|| vec![objective]) };
    if all.is_empty() {
        bail!("the objective needs a goal");
    }
    let goals = all.iter().map(|goal| goals(call, y, students, goal)).collect::<Result<Vec<_>>>()?.concat();
    if options.is_unit() || options.is_bool() {
        return Ok(Objective { goals, fair: options.as_bool() == Ok(true), limits: vec![] });
    }
    let map = cloned(&options).ok_or_else(|| {
        Error::new(format!("`fair` must be true or false, or in a map of options, not {}", describe(&options)))
    })?;
    let given = Choices::new(call, Some(map), &["fair", "limits"])?;
    let read = |(map, number): (&Dynamic, usize)| {
        expect(call, map, "a limit")
            .and_then(|map| limit(call, y, number, map))
            .map_err(|error| error.within(format!("limit {number}")))
    };
    let limits = given.get::<Array>("limits")?.iter().flatten().zip(1..).map(read).collect::<Result<_>>()?;
    Ok(Objective { goals, fair: given.get("fair")?.unwrap_or(false), limits })
}
