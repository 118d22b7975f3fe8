//! The options of `da`.

use crate::error::{Error, Result};
use crate::mechanism::tenths_of;
use crate::model::{Outcome, ProjectId, Reserve, Selection, Ties};
use crate::runtime::host::arguments::Choices;
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{cloned, describe};
use hashbrown::hash_map::{Entry, HashMap};
use rhai::{Dynamic, ImmutableString, Map};

/// A whole number is seats, and a fraction up to 1.0 a share of the capacity.
fn seats(y: &Outcome, project: ProjectId, size: &Dynamic) -> Result<u64> {
    match (size.as_int(), size.as_float()) {
        (Ok(seats @ 0..), _) => Ok(seats as u64),
        (_, Ok(share @ 0.0..=1.0)) => Ok((tenths_of(share, y.capacity(project)) / 10) as u64),
        (_, Ok(seats)) if seats > 1.0 && seats.fract() == 0.0 => Ok(seats as u64),
        _ => Err(Error::new(format!(
            "a reserve is a number of seats or a share from 0.0 to 1.0, not {}",
            describe(size)
        ))
        .hint("a map such as #{ oak: 2, elm: 0.3 } gives each project its own")),
    }
}

fn reserve(y: &Outcome, kind: &str, size: &Dynamic) -> Result<Reserve> {
    let projects = &y.instance.projects;
    let mut all = vec![0; projects.len()];
    match cloned::<Map>(size) {
        Some(sizes) => {
            for (name, size) in sizes {
                let project = projects.find(&name)?;
                all[project] = seats(y, project, &size)?;
            }
        }
        None => {
            // A share is taken in decimal, which is slow, and a city's projects have few different capacities.
            let mut by_capacity = HashMap::new();
            for project in projects.ids() {
                all[project] = match by_capacity.entry(y.capacity(project)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => *new.insert(seats(y, project, size)?),
                };
            }
        }
    }
    Reserve::new(&y.instance, kind, all)
}

pub fn read(call: &Call, y: &Outcome, options: Map) -> Result<Selection> {
    let options = Choices::new(call, Some(options), &["reserves", "ties"])?;
    let reserves = options.get::<Option<Map>>("reserves")?.flatten().unwrap_or_default();
    Ok(Selection {
        ties: options.get::<ImmutableString>("ties")?.map_or(Ok(Ties::Single), |name| Ties::named(&name))?,
        reserves: reserves.iter().map(|(kind, size)| reserve(y, kind, size)).collect::<Result<_>>()?,
    })
}
