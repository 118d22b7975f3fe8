//! A small town with limits, supervisors and a budget, and what these rules mean, by brute force.

use super::market::Places;
use super::town::{Town, product};
use crate::generate::Random;
use serde_json::{Value, json};

#[derive(Clone, Copy, PartialEq)]
pub enum Each {
    No,
    Project,
    Open,
}

/// Weights, shares and bounds are in tenths, so a load is in hundredths.
#[derive(Clone)]
pub struct Limit {
    pub students: Option<Vec<usize>>,
    pub projects: Option<Vec<usize>>,
    pub each: Each,
    pub at_least: Option<usize>,
    pub at_most: Option<usize>,
    pub open_at_most: Option<usize>,
    pub is_weighted: bool,
    /// The share of the limit's first project.
    pub first_share: Option<usize>,
}

const UNLIMITED: Limit = Limit {
    students: None,
    projects: None,
    each: Each::No,
    at_least: None,
    at_most: None,
    open_at_most: None,
    is_weighted: false,
    first_share: None,
};

/// A student's weight, in tenths.
fn weight(student: usize) -> usize {
    [1, 10, 0, 2, 15][student % 5]
}

fn decimal(tenths: usize) -> Value {
    json!(tenths as f64 / 10.0)
}

fn names(prefix: &str, ids: &[usize]) -> Vec<String> {
    ids.iter().map(|id| format!("{prefix}{id}")).collect()
}

impl Limit {
    pub fn random(town: &Town, random: &mut Random) -> Self {
        let mut some = |count| random.chance(0.55).then(|| Vec::from_iter((0..count).filter(|_| random.chance(0.65))));
        let students = some(town.present.len());
        let projects = some(town.seats.len());
        let is_weighted = random.chance(0.25);
        let has_project = projects.as_ref().is_none_or(|projects| !projects.is_empty());
        let first_share = (has_project && random.chance(0.2)).then(|| [0, 1, 5, 20][random.below(4)]);
        let step = if is_weighted || first_share.is_some() { 3 } else { 10 };
        let at_least = random.chance(0.35).then(|| step * random.below(3));
        let at_most = random.chance(0.5).then(|| at_least.unwrap_or(0) + step * random.below(4));
        let open_at_most = (at_least.or(at_most).is_none() || random.chance(0.15)).then(|| 1 + random.below(2));
        let each = [Each::No, Each::No, Each::Project, Each::Open][random.below(4)];
        Self { students, projects, each, at_least, at_most, open_at_most, is_weighted, first_share }
    }

    /// Two nested groups at each project, and two nested regions: all that the flow can keep.
    pub fn laminar(town: &Town, random: &mut Random) -> Vec<Self> {
        let students = random.shuffled(0..town.present.len());
        let projects = random.shuffled(0..town.seats.len());
        let mut bounded = |limit: Self, most: usize| Self {
            at_least: random.chance(0.1).then_some(10),
            at_most: Some(10 * (1 + random.below(most))),
            ..limit
        };
        let group = |size: usize| Self { students: Some(students[..size].to_vec()), each: Each::Project, ..UNLIMITED };
        let region = |size: usize| Self { projects: Some(projects[..size].to_vec()), ..UNLIMITED };
        vec![
            bounded(group(2), 1),
            bounded(group(students.len().min(4)), 2),
            bounded(region(2), 3),
            bounded(UNLIMITED, 5),
        ]
    }

    fn projects(&self, town: &Town) -> Vec<usize> {
        self.projects.clone().unwrap_or_else(|| (0..town.seats.len()).collect())
    }

    pub fn to_json(&self, town: &Town) -> Value {
        let share = |share: usize| json!({ format!("p{}", self.projects(town)[0]): decimal(share) });
        let fields = [
            ("students", self.students.as_ref().map(|students| json!(names("s", students)))),
            ("projects", self.projects.as_ref().map(|projects| json!(names("p", projects)))),
            ("each", Some(if self.each == Each::Open { json!("open") } else { json!(self.each == Each::Project) })),
            ("at_least", self.at_least.map(decimal)),
            ("at_most", self.at_most.map(decimal)),
            ("open_at_most", self.open_at_most.map(Value::from)),
            ("weight", self.is_weighted.then(|| json!("area"))),
            ("shares", self.first_share.map(share)),
        ];
        fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    pub fn is_kept(&self, town: &Town, matching: &Places) -> bool {
        let is_within = |load: usize| {
            self.at_least.is_none_or(|least| load >= 10 * least) && self.at_most.is_none_or(|most| load <= 10 * most)
        };
        let mut total = 0;
        let mut open = 0;
        for (index, project) in self.projects(town).into_iter().enumerate() {
            let is_counted = |student: &usize| self.students.as_ref().is_none_or(|students| students.contains(student));
            let students = (0..matching.len()).filter(|&student| matching[student] == Some(project)).filter(is_counted);
            let share = self.first_share.filter(|_| index == 0).unwrap_or(10);
            let load =
                students.clone().map(|student| share * if self.is_weighted { weight(student) } else { 10 }).sum();
            let applies = self.each == Each::Project || self.each == Each::Open && Town::count(matching, project) > 0;
            if applies && !is_within(load) {
                return false;
            }
            total += load;
            open += usize::from(students.count() > 0);
        }
        (self.each != Each::No || is_within(total)) && self.open_at_most.is_none_or(|most| open <= most)
    }
}

#[derive(Clone)]
pub struct Resource {
    pub seats: usize,
    pub projects: Vec<usize>,
    pub count: usize,
    /// In tenths.
    pub cost: usize,
    pub max_projects: Option<usize>,
    pub min_load: Option<usize>,
    /// The project at which its first copy is fixed from the start.
    pub fixed: Option<usize>,
}

/// The copies of each resource at each project.
pub type Copies = Vec<Vec<usize>>;

/// The rooms of `town` are the copies of `resources`.
pub struct RuledTown {
    pub town: Town,
    pub resources: Vec<Resource>,
    pub budget: Option<usize>,
    pub max_resources: Option<usize>,
    pub limits: Vec<Limit>,
}

impl RuledTown {
    /// Gives the rooms copies, and no rules.
    pub fn plain(town: Town, random: &mut Random) -> Self {
        let resource = |(seats, projects): &(usize, Vec<usize>)| Resource {
            seats: *seats,
            projects: projects.clone(),
            count: 1 + random.below(2),
            cost: 5 * random.below(4),
            max_projects: None,
            min_load: None,
            fixed: None,
        };
        let resources = town.rooms.iter().map(resource).collect();
        Self { town, resources, budget: None, max_resources: None, limits: vec![] }.with_rooms()
    }

    /// Makes every room a supervisor, who may share her projects, and perhaps sets a budget.
    pub fn with_rules_on_resources(mut self, random: &mut Random) -> Self {
        if self.town.present.iter().all(Option::is_none) && random.chance(0.5) {
            self.town.seats.fill(0);
        }
        for resource in &mut self.resources {
            if random.chance(0.7) {
                resource.count *= resource.seats + random.below(2);
                resource.count = resource.count.min(4);
                resource.seats = 1;
            }
            resource.max_projects = random.chance(0.4).then_some(1);
            resource.min_load = random.chance(0.4).then(|| 1 + random.below(2));
            resource.fixed = resource.projects.first().copied().filter(|_| random.chance(0.15));
        }
        self.budget = random.chance(0.4).then(|| 5 * random.below(8));
        self.max_resources = random.chance(0.2).then_some(2);
        self.with_rooms()
    }

    fn with_rooms(mut self) -> Self {
        let rooms = |resource: &Resource| vec![(resource.seats, resource.projects.clone()); resource.count];
        self.town.rooms = self.resources.iter().flat_map(rooms).collect();
        self
    }

    /// The market has the first `stated` limits.
    pub fn to_json(&self, stated: usize) -> Value {
        let mut data = self.town.to_json();
        let resource = |(index, resource): (usize, &Resource)| {
            let mut terms = json!({
                "seats": resource.seats,
                "projects": names("p", &resource.projects),
                "count": resource.count,
                "cost": decimal(resource.cost),
            });
            for (key, bound) in [("max_projects", resource.max_projects), ("min_load", resource.min_load)] {
                bound.into_iter().for_each(|bound| terms[key] = bound.into());
            }
            (format!("r{index}"), terms)
        };
        data["resources"] = self.resources.iter().enumerate().map(resource).collect();
        let area = |student: usize| (format!("s{student}"), json!({ "area": decimal(weight(student)) }));
        data["attributes"] = json!({ "students": Value::from_iter((0..self.town.present.len()).map(area)) });
        let limits = self.limits[..stated].iter().enumerate();
        data["limits"] = limits.map(|(index, limit)| (format!("l{index}"), limit.to_json(&self.town))).collect();
        if let Some(budget) = self.budget {
            data["budget"] = decimal(budget);
        }
        if let Some(most) = self.max_resources {
            data["projects"]["p0"]["max_resources"] = most.into();
        }
        data
    }

    pub fn cost(&self, copies: &Copies) -> usize {
        self.resources.iter().zip(copies).map(|(resource, copies)| resource.cost * copies.iter().sum::<usize>()).sum()
    }

    /// All that keep the ceilings on resources and the fixed copies.
    pub fn allocations(&self) -> Vec<Copies> {
        let of_resource = |resource: &Resource| {
            let at = |project: usize| {
                let most = if resource.projects.contains(&project) { resource.count } else { 0 };
                Vec::from_iter(usize::from(resource.fixed == Some(project))..=most)
            };
            let mut all = product((0..self.town.seats.len()).map(at));
            all.retain(|copies| {
                let projects = copies.iter().filter(|&&copies| copies > 0).count();
                copies.iter().sum::<usize>() <= resource.count
                    && resource.max_projects.is_none_or(|most| projects <= most)
            });
            all
        };
        let mut all = product(self.resources.iter().map(of_resource));
        all.retain(|copies| {
            let at_first: usize = copies.iter().map(|copies| copies[0]).sum();
            self.budget.is_none_or(|budget| self.cost(copies) <= budget)
                && self.max_resources.is_none_or(|most| at_first <= most)
        });
        all
    }

    /// Whether the copies seat the students, and these can be dealt so that each supervisor has her least load.
    pub fn serves(&self, copies: &Copies, matching: &Places) -> bool {
        let projects = 0..self.town.seats.len();
        let is_seated = projects.clone().all(|project| {
            let added: usize =
                self.resources.iter().zip(copies).map(|(resource, at)| resource.seats * at[project]).sum();
            Town::count(matching, project) <= self.town.seats[project] + added
        });
        // By Hall's theorem it is enough that every set of supervisors can get as many students as it needs.
        let is_dealt = |set: usize| {
            let members = (0..self.resources.len()).filter(|index| set >> index & 1 == 1);
            let needed: usize = members.clone().filter_map(|index| self.resources[index].min_load).sum();
            let at =
                |project| Town::count(matching, project).min(members.clone().map(|index| copies[index][project]).sum());
            needed <= projects.clone().map(at).sum()
        };
        is_seated && (0..1 << self.resources.len()).all(is_dealt)
    }

    /// All that keep the minimums and the limits, whatever the seats.
    pub fn matchings(&self) -> Vec<Places> {
        let town = &self.town;
        let all =
            product(town.parties.iter().map(|party| town.options(party))).into_iter().map(|places| places.concat());
        all.filter(|matching| {
            town.meets_minimums(matching) && self.limits.iter().all(|limit| limit.is_kept(town, matching))
        })
        .collect()
    }
}
