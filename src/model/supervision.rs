//! Two attributes of a resource that are limits: the most projects that a supervisor will run, and her least load.

use super::{Datum, Instance, Kind, Owner};
use crate::error::{Error, Result};

pub const SUPERVISORS_LIMITS: [&str; 2] = ["max_projects", "min_load"];

/// A resource with its `max_projects` and its `min_load`.
type Limited<'a> = (&'a Kind, Option<u32>, Option<u32>);

impl Instance {
    /// The keys of such limits that this market has.
    pub fn supervisors_limit_keys(&self) -> Vec<&'static str> {
        SUPERVISORS_LIMITS.into_iter().filter(|&key| self.attributes().of(Owner::Resource).contains_key(key)).collect()
    }

    pub fn supervisors_limits(&self) -> Result<Vec<Limited<'_>>> {
        let attributes = SUPERVISORS_LIMITS.map(|key| (key, self.attribute(Owner::Resource, key).ok()));
        let limited = |(index, kind): (usize, &'_ Kind)| {
            let [most, least] = attributes.map(|(key, attribute)| match attribute.and_then(|own| own.get(index)) {
                None => Ok(None),
                Some(&Datum::Whole(whole)) if let Ok(whole) = u32::try_from(whole) => Ok(Some(whole)),
                Some(other) => {
                    Err(Error::new(format!("`{key}` of `{}` must be a whole number, not `{other}`", kind.name)))
                }
            });
            Ok((&self.kinds[index], most?, least?))
        };
        self.kinds.iter().enumerate().map(limited).collect()
    }
}
