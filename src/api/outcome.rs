//! An outcome, by name.

use super::Market;
use crate::analysis::{self, Metrics, Property};
use crate::error::Result;
use crate::feasibility::Solver;
use crate::formats::Files;
use crate::report::{self, Layout};
use crate::{mechanism, model};
use std::path::Path;

/// A matching and an allocation, whole or so far. It displays as tables. Clones are cheap.
#[derive(Clone)]
pub struct Outcome(pub(super) model::Outcome);

/// What a check found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// `None` if it was undecided in time.
    pub holds: Option<bool>,
    /// The violations, if all were counted in time.
    pub count: Option<u64>,
    /// The first violations, each as a sentence.
    pub witnesses: Vec<String>,
}

impl Outcome {
    /// The market that it is an outcome of.
    pub fn market(&self) -> Market {
        Market(self.0.instance.clone())
    }

    /// A student's project, if she has one.
    pub fn project_of(&self, student: &str) -> Result<Option<&str>> {
        let instance = &self.0.instance;
        Ok(self.0.project_of(instance.students.find(student)?).map(|project| &instance.projects[project]))
    }

    /// Each resource with the project that it is fixed on, in declared order.
    pub fn allocation(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let instance = &self.0.instance;
        let project = |resource| self.0.allocation.project_of(resource).map(|project| &instance.projects[project]);
        instance.resources.ids().map(move |resource| (&instance.resources[resource], project(resource)))
    }

    /// The students of a group that the policy has named, such as "sampled".
    pub fn group(&self, name: &str) -> Option<Vec<&str>> {
        Some(self.0.groups.get(name)?.iter().map(|&student| &self.0.instance.students[student]).collect())
    }

    /// The projects that suit a resource and can still grow, in declared order.
    pub fn candidates(&self, resource: &str) -> Result<Vec<&str>> {
        let instance = &self.0.instance;
        Ok(self.0.candidates(instance.resources.find(resource)?).map(|project| &instance.projects[project]).collect())
    }

    /// A project's own seats plus those of its fixed resources.
    pub fn capacity(&self, project: &str) -> Result<u64> {
        Ok(self.0.capacity(self.0.instance.projects.find(project)?))
    }

    /// The outcome with one more resource fixed.
    pub fn allocate(&self, resource: &str, project: &str) -> Result<Self> {
        let (resource, project) = (self.0.instance.resources.find(resource)?, self.0.instance.projects.find(project)?);
        mechanism::allocate(&self.0, resource, project, &Solver::default()).map(Self)
    }

    /// How well it serves the students.
    pub fn metrics(&self) -> Metrics {
        analysis::metrics(&self.0)
    }

    /// Checks one property, such as "fair", allowing it a minute.
    pub fn check(&self, property: &str) -> Result<Finding> {
        let found = analysis::check_one(&self.0, Property::named(property)?, None, &Solver::default())?;
        let witnesses = found.witnesses.iter().map(|witness| witness.describe(&self.0.instance)).collect();
        Ok(Finding { holds: found.holds, count: found.count, witnesses })
    }

    /// Whether it came from a policy that is strategyproof by construction.
    pub fn is_strategyproof(&self) -> bool {
        self.0.record.as_ref().is_some_and(|record| record.guarantee == model::Guarantee::Holds)
    }

    /// Why a student, project or resource fared as it did, in plain sentences.
    pub fn explain(&self, name: &str) -> Result<String> {
        analysis::explain(&self.0, name, &Solver::default())
    }

    /// Writes the outcome, whole or not at all, as .json, .yaml, .csv, .xlsx or .html.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Files::replace(path.as_ref(), &report::export::outcome(&self.0, path.as_ref(), true)?)
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&report::terminal(&report::outcome::view(&self.0, Layout::default()), Layout::default()))
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&report::outcome::line(&self.0))
    }
}
