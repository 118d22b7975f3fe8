//! Two attributes of a resource that are limits: the most projects that a supervisor will run, and her least load.

use super::{Datum, Instance, Kind, Outcome, Owner};
use crate::error::{Error, Result};
use crate::text::{counted, listed};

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

impl Outcome {
    /// The resource's projects that have students.
    pub fn projects_run(&self, kind: &Kind) -> u32 {
        kind.seats().iter().filter(|offer| self.head_count(offer.0) > 0).count() as u32
    }

    /// Names the supervisors whose limits are broken, if any are.
    pub fn broken_supervisors_limits(&self) -> Result<Option<String>> {
        let mut broken = vec![];
        for (kind, most, least) in self.instance.supervisors_limits()? {
            let (name, projects) = (&kind.name, self.projects_run(kind));
            let students: u32 = kind.seats().iter().map(|offer| self.head_count(offer.0)).sum();
            let (most, least) = (most.filter(|&most| projects > most), least.filter(|&least| students < least));
            broken
                .extend(most.map(|most| format!("{name} runs {} (max_projects {most})", counted(projects, "project"))));
            broken.extend(least.map(|least| format!("{name} has {} (min_load {least})", counted(students, "student"))));
        }
        Ok((!broken.is_empty()).then(|| listed(broken, 5)))
    }
}
