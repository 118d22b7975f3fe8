//! The rules by their definitions, read from a market's JSON. Nothing here calls the core.

use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// The project of each student who has one.
pub type Matching = BTreeMap<String, String>;
/// A resource and a project for each copy that is allocated.
pub type Allocation = Vec<(String, String)>;

pub struct Oracle<'a>(pub &'a Value);

pub fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> + Clone {
    value.as_object().into_iter().flat_map(Map::iter)
}

pub fn texts(value: &Value) -> Vec<&str> {
    value.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

/// In thousandths, which is exact for the numbers of these tests.
fn exact(value: &Value) -> Option<i64> {
    value.as_f64().map(|number| (number * 1000.0).round() as i64)
}

fn meets(attributes: &Value, condition: &Value) -> bool {
    entries(condition).all(|(key, wanted)| match (&attributes[key], wanted) {
        (Value::Null, _) => false,
        (value, Value::Array(all)) => all.contains(value),
        (value, Value::Object(_)) => {
            exact(&wanted["at_least"]).is_none_or(|least| exact(value) >= Some(least))
                && exact(&wanted["at_most"]).is_none_or(|most| exact(value) <= Some(most))
        }
        (value, wanted) => value == wanted,
    })
}

fn heads(matching: &Matching, project: &str) -> u64 {
    matching.values().filter(|place| *place == project).count() as u64
}

impl Oracle<'_> {
    fn is_in(&self, limit: &Value, section: &str, name: &str) -> bool {
        match &limit[section] {
            Value::Array(names) => names.iter().any(|other| other == name),
            condition => meets(&self.0["attributes"][section][name], condition),
        }
    }

    pub fn accepts(&self, project: &str, student: &str) -> bool {
        meets(&self.0["attributes"]["students"][student], &self.0["projects"][project]["requires"])
    }

    /// The projects that she lists and that accept her, best first.
    pub fn options(&self, student: &str) -> Vec<&str> {
        texts(&self.0["students"][student]).into_iter().filter(|project| self.accepts(project, student)).collect()
    }

    pub fn better(&self, student: &str, matching: &Matching) -> Vec<&str> {
        let is_own = |project: &&str| matching.get(student).is_some_and(|own| own == project);
        self.options(student).into_iter().take_while(|project| !is_own(project)).collect()
    }

    /// Each load that the limit's bounds apply to, and the number of projects that have any of its students.
    fn loads(&self, limit: &Value, matching: &Matching) -> (Vec<i64>, u64) {
        let (mut loads, mut open) = (vec![], 0);
        for (project, _) in entries(&self.0["projects"]).filter(|(project, _)| self.is_in(limit, "projects", project)) {
            let counted =
                matching.iter().filter(|(student, place)| *place == project && self.is_in(limit, "students", student));
            let weight = |student: &str| {
                limit["weight"].as_str().and_then(|key| exact(&self.0["attributes"]["students"][student][key]))
            };
            let weights = Vec::from_iter(counted.map(|(student, _)| weight(student).unwrap_or(1000)));
            open += u64::from(!weights.is_empty());
            if limit["each"] != "open" || heads(matching, project) > 0 {
                loads.push(weights.iter().sum::<i64>() * exact(&limit["shares"][project]).unwrap_or(1000) / 1000);
            }
        }
        (if limit["each"].is_null() { vec![loads.iter().sum()] } else { loads }, open)
    }

    pub fn keeps_ceilings(&self, matching: &Matching) -> bool {
        entries(&self.0["limits"]).all(|(_, limit)| {
            let (loads, open) = self.loads(limit, matching);
            exact(&limit["at_most"]).is_none_or(|most| loads.iter().all(|&load| load <= most))
                && limit["open_at_most"].as_u64().is_none_or(|most| open <= most)
        })
    }

    /// The floors of limits, and the projects' minimums.
    pub fn keeps_floors(&self, matching: &Matching) -> bool {
        let is_met =
            |limit: &Value| self.loads(limit, matching).0.iter().all(|&load| Some(load) >= exact(&limit["at_least"]));
        let is_short = |(project, terms): (&String, &Value)| {
            (1..terms["min_students"].as_u64().unwrap_or(0)).contains(&heads(matching, project))
        };
        entries(&self.0["limits"]).all(|(_, limit)| is_met(limit)) && !entries(&self.0["projects"]).any(is_short)
    }

    pub fn is_allowed(&self, allocation: &Allocation) -> bool {
        let cost = |(resource, _): &(String, String)| exact(&self.0["resources"][resource]["cost"]).unwrap_or(0);
        let is_within = |(name, terms): (&String, &Value)| {
            let projects = allocation.iter().filter(|(resource, _)| resource == name).map(|(_, project)| project);
            let projects = std::collections::BTreeSet::from_iter(projects);
            terms["max_projects"].as_u64().is_none_or(|most| projects.len() as u64 <= most)
        };
        exact(&self.0["budget"]).is_none_or(|budget| allocation.iter().map(cost).sum::<i64>() <= budget)
            && entries(&self.0["resources"]).all(is_within)
    }

    pub fn allocations(&self) -> Vec<Allocation> {
        let mut all = vec![Allocation::new()];
        for (name, terms) in entries(&self.0["resources"]) {
            for _ in 0..terms["count"].as_u64().unwrap_or(1) {
                let grown = |start: &Allocation| {
                    let with = |project: &str| [&start[..], &[(name.clone(), project.to_owned())]].concat();
                    Vec::from_iter(texts(&terms["projects"]).into_iter().map(with))
                };
                all.extend(Vec::from_iter(all.iter().flat_map(grown)));
                all.iter_mut().for_each(|allocation| allocation.sort());
                all.sort();
                all.dedup();
            }
        }
        all.retain(|allocation| self.is_allowed(allocation));
        all
    }

    pub fn seats(&self, allocation: &Allocation, matching: &Matching) -> bool {
        entries(&self.0["projects"]).all(|(project, terms)| {
            let there = allocation.iter().filter(|(_, place)| place == project);
            let given: u64 = there.filter_map(|(resource, _)| self.0["resources"][resource]["seats"].as_u64()).sum();
            heads(matching, project) <= given + terms["seats"].as_u64().unwrap_or(0)
        })
    }

    /// It is right only if one resource has a `min_load`.
    pub fn meets_min_load(&self, allocation: &Allocation, matching: &Matching) -> bool {
        entries(&self.0["resources"]).all(|(name, terms)| {
            let copies = |project: &str| {
                allocation.iter().filter(|(resource, place)| resource == name && place == project).count() as u64
            };
            let load: u64 =
                entries(&self.0["projects"]).map(|(project, _)| copies(project).min(heads(matching, project))).sum();
            Some(load) >= terms["min_load"].as_u64()
        })
    }

    pub fn is_feasible(&self, matching: &Matching, allocations: &[Allocation]) -> bool {
        self.keeps_ceilings(matching)
            && self.keeps_floors(matching)
            && allocations.iter().any(|one| self.seats(one, matching) && self.meets_min_load(one, matching))
    }

    /// Every matching of students to their options, feasible or not.
    pub fn matchings(&self) -> Vec<Matching> {
        let mut all = vec![Matching::new()];
        for (student, _) in entries(&self.0["students"]) {
            let placed = |start: &Matching| {
                Vec::from_iter(self.options(student).into_iter().map(|project| moved(start, student, project)))
            };
            all.extend(Vec::from_iter(all.iter().flat_map(placed)));
        }
        all
    }
}

pub fn moved(matching: &Matching, student: &str, project: &str) -> Matching {
    let mut moved = matching.clone();
    moved.insert(student.to_owned(), project.to_owned());
    moved
}
