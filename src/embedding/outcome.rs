//! An outcome, by name.

use super::Market;
use crate::analysis::{self, Metrics, Property};
use crate::context::Context;
use crate::error::Result;
use crate::formats::{Files, NewFile};
use crate::report::{self, Layout};
use crate::{mechanism, model};
use std::path::Path;

/// A matching and an allocation, whole or so far. It displays as tables. Clones are cheap.
#[derive(Clone)]
pub struct Outcome {
    pub(super) inner: model::Outcome,
    pub(super) notes: Vec<String>,
}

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
    pub(super) fn new(inner: model::Outcome) -> Self {
        Self { inner, notes: vec![] }
    }

    /// What the user should know about the run and its result.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().chain(&self.inner.notes).map(String::as_str)
    }

    /// The market that it is an outcome of.
    pub fn market(&self) -> Market {
        Market { inner: self.inner.instance.clone(), notes: vec![] }
    }

    /// A student's project, if she has one. It fails in a market with several places, where [`Self::projects_of`] serves.
    pub fn project_of(&self, student: &str) -> Result<Option<&str>> {
        let instance = &self.inner.instance;
        instance
            .require_one_place("`project_of`")
            .map_err(|error| error.hint("`projects_of` gives all of a student's projects"))?;
        Ok(self.inner.project_of(instance.students.find(student)?).map(|project| &instance.projects[project]))
    }

    /// A student's projects, in declared order.
    pub fn projects_of(&self, student: &str) -> Result<Vec<&str>> {
        let instance = &self.inner.instance;
        Ok(self
            .inner
            .projects_of(instance.students.find(student)?)
            .iter()
            .map(|&own| &instance.projects[own])
            .collect())
    }

    /// Each resource with the project that it is fixed on, in declared order.
    pub fn allocation(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        let instance = &self.inner.instance;
        let project = |resource| self.inner.allocation.project_of(resource).map(|project| &instance.projects[project]);
        instance.resources.ids().map(move |resource| (&instance.resources[resource], project(resource)))
    }

    /// The students of a group that the policy has named, such as "sampled".
    pub fn group(&self, name: &str) -> Option<Vec<&str>> {
        Some(self.inner.groups.get(name)?.iter().map(|&student| &self.inner.instance.students[student]).collect())
    }

    /// The projects that suit a resource and can still grow, in declared order.
    pub fn candidates(&self, resource: &str) -> Result<Vec<&str>> {
        let instance = &self.inner.instance;
        Ok(self
            .inner
            .candidates(instance.resources.find(resource)?)
            .map(|project| &instance.projects[project])
            .collect())
    }

    /// A project's own seats plus those of its fixed resources.
    pub fn capacity(&self, project: &str) -> Result<u64> {
        Ok(self.inner.capacity(self.inner.instance.projects.find(project)?))
    }

    /// The outcome with one more resource fixed.
    pub fn allocate(&self, resource: &str, project: &str) -> Result<Self> {
        let (resource, project) =
            (self.inner.instance.resources.find(resource)?, self.inner.instance.projects.find(project)?);
        mechanism::allocate(&self.inner, resource, project, &Context::default()).map(Self::new)
    }

    /// How well it serves the students.
    pub fn metrics(&self) -> Metrics {
        analysis::metrics(&self.inner)
    }

    /// Checks one property, such as "fair", allowing it a minute.
    pub fn check(&self, property: &str) -> Result<Finding> {
        let found = analysis::check_one(&self.inner, Property::named(property)?, None, &Context::default())?;
        let witnesses = found.witnesses.iter().map(|witness| witness.describe(&self.inner.instance)).collect();
        Ok(Finding { holds: found.holds, count: found.count, witnesses })
    }

    /// Whether it came from a policy that is strategyproof by construction.
    pub fn is_strategyproof(&self) -> bool {
        self.inner.record.as_ref().is_some_and(|record| record.guarantee.holds())
    }

    /// Why a student, project or resource fared as it did, in plain sentences.
    pub fn explain(&self, name: &str) -> Result<String> {
        analysis::explain(&self.inner, name, &Context::default())
    }

    /// Writes the outcome, whole or not at all, as .json, .yaml, .csv, .xlsx or .html.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, context) = (path.as_ref(), &Context::default());
        Files::replace(&[NewFile::new(path, report::export::outcome(&self.inner, path, true, context)?)], context)
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&report::terminal(&report::outcome::view(&self.inner, Layout::default()), Layout::default()))
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&report::outcome::line(&self.inner))
    }
}
