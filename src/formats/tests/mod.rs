//! Files, and the market or the error that they give.

mod fuzz;
mod layouts;
mod problems;
mod round_trip;
mod text_formats;
mod workbooks;

use super::{Column, Files, Format, MarketSource, Options, SavedOutcome, instance_block};
use crate::context::Context;
use crate::error::Result;
use crate::model::{Instance, Outcome};
use std::path::Path;

const PROJECTS: (&str, &str) = ("projects.csv", "project,capacity\nArt,1\nBio,2\nChem,1\n");

struct Read {
    market: Result<Instance>,
    notes: String,
    folder: String,
}

fn market_in(source: &MarketSource, context: &Context) -> Result<Instance> {
    super::read(&Files::default(), source, context)?.contents.market(source.path.as_deref(), context)
}

pub fn read_market(path: &Path) -> Result<Instance> {
    market_in(&MarketSource::of(path), &Context::default())
}

fn read_outcome(path: &Path, market: &Instance) -> Result<Outcome> {
    SavedOutcome::read(&Files::default(), path, &Context::default())?.open(market, &Context::default())
}

/// Reads `market` among the files, or their folder if it is empty.
fn read_from(market: &str, files: &[(&str, impl AsRef<[u8]>)], options: &Options) -> Read {
    let (folder, context) = (tempfile::tempdir().unwrap(), Context::default());
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let path = folder.path().join(market);
    let market = market_in(&MarketSource { tables: options.clone(), ..MarketSource::of(path) }, &context);
    let folder = folder.path().join("").display().to_string();
    Read { market, notes: context.take_notes().join("\n").replace(&folder, ""), folder }
}

fn read(files: &[(&str, &str)]) -> Read {
    read_from("", files, &Options::default())
}

/// These students, with three projects.
fn students(text: &str, options: &Options) -> Read {
    read_from("", &[("students.csv", text), PROJECTS], options)
}

fn columns(named: &[(&str, &str)]) -> Options {
    let columns = named.iter().map(|(field, heading)| Column::new(field, heading).unwrap()).collect();
    Options { columns, ..Options::default() }
}

impl Read {
    fn instance(&self) -> &Instance {
        self.market.as_ref().unwrap_or_else(|error| panic!("{error}"))
    }

    /// One section of the market as `.spr`, on one line.
    fn section(&self, name: &str) -> String {
        let text = instance_block(self.instance(), "market");
        let body = text.split_once(&format!("\n  {name} {{\n")).map_or("", |(_, rest)| rest);
        body.lines().take_while(|&line| line != "  }").map(str::trim).collect::<Vec<_>>().join("; ")
    }

    fn error(&self) -> String {
        match &self.market {
            Ok(instance) => panic!("read as {}", instance_block(instance, "market")),
            Err(error) => error.to_string().replace(&self.folder, ""),
        }
    }

    #[track_caller]
    fn refuses(&self, parts: &[&str]) {
        let error = self.error();
        parts.iter().for_each(|part| assert!(error.contains(part), "no `{part}` in\n{error}"));
    }

    #[track_caller]
    fn notes(&self, part: &str) -> &Self {
        assert!(self.notes.contains(part), "no `{part}` in\n{}", self.notes);
        self
    }
}

fn file_name(format: Format) -> String {
    format!("market.{format:?}")
}
