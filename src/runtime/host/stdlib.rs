//! The built-in policies and example markets, embedded as source.

use crate::error::{Error, Result};
use crate::generate::{Settings, generate};
use crate::model::Instance;
use crate::source::Source;
use crate::syntax::{self, Item};
use std::sync::Arc;

macro_rules! embedded {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../stdlib/", $folder, $name, ".spr")))),*]
    };
}

pub const POLICIES: &[(&str, &str)] = embedded!("":
    "svda", "acda", "sd", "ada", "sda", "forecast", "cutoff", "gda", "ttc", "project_da", "boston", "optimal");
const MARKETS: &[(&str, &str)] = embedded!("markets/": "campus", "town");
pub const EXAMPLES: [&str; 4] = ["campus", "town", "paper", "nursery"];

const FOLDER: &str = "<stdlib>/";

fn source(files: &[(&str, &str)], name: &str) -> Option<Arc<Source>> {
    files.iter().find(|file| file.0 == name).map(|(name, text)| Source::new(format!("{FOLDER}{name}.spr"), *text))
}

pub fn policy(name: &str) -> Option<Arc<Source>> {
    source(POLICIES, name)
}

pub fn markets() -> impl Iterator<Item = Arc<Source>> {
    MARKETS.iter().filter_map(|(name, _)| source(MARKETS, name))
}

pub fn holds(source: &Source) -> bool {
    source.name.starts_with(FOLDER)
}

pub fn example(name: &str) -> Result<Instance> {
    if let Some(source) = source(MARKETS, name)
        && let Some((Item::Instance(_, instance), _)) = syntax::parse(&source)?.items.pop()
    {
        return Ok(instance);
    }
    let mut settings = Settings::default();
    settings.set("model", &name.into()).map_err(|_| Error::unknown("example market", name, &EXAMPLES))?;
    generate(&settings)
}
