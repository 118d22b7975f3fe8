//! An instance, by name.

use crate::api::{MarketSource, Session};
use crate::context::Context;
use crate::error::Result;
use crate::model::Instance;
use std::path::Path;

/// Students, projects and resources. Clones share their data.
#[derive(Clone)]
pub struct Market {
    pub(super) inner: Instance,
    pub(super) notes: Vec<String>,
}

impl Market {
    /// Reads a market in any format that the command line takes as one path.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let read = Session::new(Context::default()).read_market(&MarketSource::of(path.as_ref()))?;
        Ok(Self { inner: read.value, notes: read.notes })
    }

    /// A built-in market: "campus", "town", "paper", "nursery" or "week".
    pub fn example(name: &str) -> Result<Self> {
        Self::load(format!("example:{name}"))
    }

    /// What the user should know about how it was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Writes the market, whole or not at all, in the format that the path's ending names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Session::new(Context::default()).save_market(&self.inner, path.as_ref(), None).map(drop)
    }

    /// The students, in declared order.
    pub fn students(&self) -> impl Iterator<Item = &str> {
        self.inner.students.iter()
    }

    /// The projects, in declared order.
    pub fn projects(&self) -> impl Iterator<Item = &str> {
        self.inner.projects.iter()
    }

    /// The resources, each copy by itself, in declared order.
    pub fn resources(&self) -> impl Iterator<Item = &str> {
        self.inner.resources.iter()
    }

    /// A student's list, best first, with ties broken by declared project order.
    pub fn ranking(&self, student: &str) -> Result<Vec<&str>> {
        let student = self.inner.students.find(student)?;
        Ok(self
            .inner
            .lists_of(&[student])
            .strict_list(student)
            .iter()
            .map(|choice| &self.inner.projects[choice.project])
            .collect())
    }
}

impl std::fmt::Debug for Market {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Market({})", crate::report::instance::size(&self.inner))
    }
}
