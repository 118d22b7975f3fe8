//! How a command is given its market.

use crate::error::{Error, Result};
use crate::model::Instance;
use crate::runtime::{self, Runtime};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct MarketArguments {
    /// A .spr, YAML or JSON file; FILE.spr:NAME; or example:campus, town, paper or nursery
    market: Option<PathBuf>,
}

impl MarketArguments {
    pub fn read_if_given(&self, runtime: &Runtime) -> Result<Option<Instance>> {
        let Some(path) = &self.market else { return Ok(None) };
        match path.to_str().and_then(|text| text.strip_prefix("example:")) {
            Some(name) => runtime::example(name).map(Some),
            None => runtime.market(path).map(Some),
        }
    }

    pub fn read(&self, runtime: &Runtime) -> Result<Instance> {
        self.read_if_given(runtime)?
            .ok_or_else(|| Error::new("no market is given").hint("name a file, or try example:town"))
    }
}
