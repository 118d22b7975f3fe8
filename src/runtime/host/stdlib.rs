//! The built-in policies, helpers and example markets, embedded as source.

use crate::context::Context;
use crate::error::{Error, Result};
use crate::generate::{Settings, generate};
use crate::model::Instance;
use crate::source::Source;
use crate::stdlib::{HELPERS, MARKETS, POLICIES};
use crate::syntax::{self, Item};
use std::sync::Arc;

pub const EXAMPLES: [&str; 5] = ["campus", "town", "paper", "nursery", "week"];

const FOLDER: &str = "<stdlib>/";

fn source(files: &[(&str, &str)], name: &str) -> Option<Arc<Source>> {
    files.iter().find(|file| file.0 == name).map(|(name, text)| Source::new(format!("{FOLDER}{name}.spr"), *text))
}

pub fn policy(name: &str) -> Option<Arc<Source>> {
    source(POLICIES, name)
}

pub fn helper_source() -> Arc<Source> {
    Source::new(format!("{FOLDER}helpers.spr"), HELPERS)
}

/// The name and heading of each function in `helpers.spr`. It is not parsed until one is called.
pub fn helper_signatures() -> impl Iterator<Item = (&'static str, String)> {
    let heading = |line: &'static str| line.strip_prefix("fn ")?.split_once(" {").map(|(heading, _)| heading);
    HELPERS.lines().filter_map(heading).filter_map(|heading| Some((heading.split_once('(')?.0, heading.to_owned())))
}

/// Their names and numbers of parameters.
pub fn helpers() -> impl Iterator<Item = (&'static str, usize)> {
    helper_signatures().map(|(name, heading)| (name, heading.split(',').count()))
}

/// Their names and texts.
pub fn helper_declarations() -> Vec<(String, String)> {
    let items = syntax::parse(&helper_source(), &Context::default()).map(|script| script.items).unwrap_or_default();
    let public = items.into_iter().filter(|(_, span)| !span.text().contains("private fn "));
    public
        .filter_map(|(item, span)| Some((item.key()?.split_once('/')?.0.to_owned(), span.text().to_owned())))
        .collect()
}

pub fn markets() -> impl Iterator<Item = Arc<Source>> {
    MARKETS.iter().filter_map(|(name, _)| source(MARKETS, name))
}

pub fn holds(source: &Source) -> bool {
    source.name.starts_with(FOLDER)
}

pub fn example(name: &str, context: &Context) -> Result<Instance> {
    if let Some(source) = source(MARKETS, name)
        && let Some((Item::Instance(_, instance), _)) = syntax::parse(&source, context)?.items.pop()
    {
        return Ok(instance);
    }
    let mut settings = Settings::default();
    settings.set("model", &name.into()).map_err(|_| Error::unknown("example market", name, &EXAMPLES))?;
    generate(&settings, context)
}
