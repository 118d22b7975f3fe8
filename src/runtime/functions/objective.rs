//! The goals and limits of `optimal`, from a script's values.

use crate::error::{Error, Result, bail};
use crate::mechanism::{Goal, Limit, Objective};
use crate::model::{Outcome, StudentId};
use crate::runtime::host::arguments::{Choices, NameList, expect};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{cloned, describe, number};
use crate::text::{counted, listed};
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};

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
    let given =
        Choices::new(call, Some(map), &["students", "projects", "each", "at_least", "at_most", "open_at_most"])?;
    let count = |key| Ok::<_, Error>(given.get::<usize>(key)?.map(|count| u32::try_from(count).unwrap_or(u32::MAX)));
    let (students, projects) = (given.get::<NameList>("students")?, given.get::<NameList>("projects")?);
    let (each, numbers) =
        (given.get("each")?.unwrap_or(false), [count("at_least")?, count("at_most")?, count("open_at_most")?]);
    let named = |(what, count): (&str, Option<u32>)| Some(format!("{what} {}", count?));
    let terms: Vec<_> = ["at_least", "at_most", "open_at_most"].into_iter().zip(numbers).filter_map(named).collect();
    if terms.is_empty() {
        bail!("a limit needs `at_least`, `at_most` or `open_at_most`");
    }
    let whom = students.as_ref().map(|names| format!(" of {}", counted(names.0.len(), "student"))).unwrap_or_default();
    let place = projects.as_ref().map_or("the projects".to_owned(), |names| listed(&names.0, 4));
    Ok(Limit {
        name: format!("limit {number} ({}{whom} at {}{place})", terms.join(", "), if each { "each of " } else { "" }),
        students: students.map(|names| names.find(&y.instance.students)).transpose()?,
        projects: projects.map(|names| names.find(&y.instance.projects)).transpose()?,
        at_least: numbers[0],
        at_most: numbers[1],
        open_at_most: numbers[2],
        each,
    })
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
