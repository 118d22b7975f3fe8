//! An instance, by name.

use crate::error::Result;
use crate::formats::{self, Files};
use crate::model::Instance;
use std::path::Path;

/// Students, projects and resources. Clones share their data.
#[derive(Clone)]
pub struct Market(pub(super) Instance);

impl Market {
    /// Reads a market in any format that the command line takes as one path.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        formats::read_market(&Files::default(), path.as_ref(), &mut vec![]).map(Self)
    }

    /// A built-in market: "campus", "town", "paper" or "nursery".
    pub fn example(name: &str) -> Result<Self> {
        crate::runtime::example(name).map(Self)
    }

    /// Writes the market, whole or not at all, in the format that the path's ending names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        formats::save_instance(&Files::default(), &self.0, path.as_ref())
    }

    /// The students, in declared order.
    pub fn students(&self) -> impl Iterator<Item = &str> {
        self.0.students.iter()
    }

    /// The projects, in declared order.
    pub fn projects(&self) -> impl Iterator<Item = &str> {
        self.0.projects.iter()
    }

    /// The resources, each copy by itself, in declared order.
    pub fn resources(&self) -> impl Iterator<Item = &str> {
        self.0.resources.iter()
    }

    /// A student's list, best first, with ties broken by declared project order.
    pub fn ranking(&self, student: &str) -> Result<Vec<&str>> {
        let student = self.0.students.find(student)?;
        Ok(self
            .0
            .lists_of(&[student])
            .strict_list(student)
            .iter()
            .map(|choice| &self.0.projects[choice.project])
            .collect())
    }
}

impl std::fmt::Debug for Market {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Market({})", crate::report::instance::size(&self.0))
    }
}
