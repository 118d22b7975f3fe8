//! Files in and out. Readers hand names to a draft, which validates every format in one way.

mod document;
mod emit;
mod encoding;
mod files;
mod instance_reader;
mod instance_writer;
mod outcome_reader;
mod outcome_writer;
mod tables;

pub use document::Document;
pub use emit::json_text;
pub use files::{Files, Reach};
pub use outcome_reader::{SavedOutcome, read_outcome};
pub use tables::csv_text;

use crate::error::{Error, Result, bail};
use crate::model::{Instance, Outcome};
use crate::syntax::{self, Item};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Spr,
    Json,
    Yaml,
    Csv,
    Xlsx,
}

impl Format {
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "spr" => Some(Self::Spr),
            "json" => Some(Self::Json),
            "yaml" | "yml" => Some(Self::Yaml),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }

    /// The format that a file's ending names.
    pub fn of(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub fn for_writing(path: &Path) -> Result<Self> {
        let unknown = || Error::new(format!("cannot tell the format from the name `{}`", path.display()));
        Self::of(path).ok_or_else(|| unknown().hint("end it in .json, .yaml, .csv, .xlsx or .spr"))
    }
}

/// What a file holds.
pub enum Contents {
    Instance(Instance),
    Outcome(SavedOutcome),
}

/// Splits `FILE.spr:NAME`.
pub fn split_selector(path: &Path) -> (PathBuf, Option<String>) {
    let parts = path.to_str().and_then(|text| text.rsplit_once(':'));
    match parts.filter(|(file, _)| Format::of(Path::new(file)) == Some(Format::Spr) && !path.exists()) {
        Some((file, name)) => (file.into(), Some(name.to_owned())),
        None => (path.to_owned(), None),
    }
}

/// The one of a file's instances or policies that `name` picks, or its only one.
pub fn select<T>(what: &str, file: &Path, name: Option<&str>, mut all: Vec<(String, T)>) -> Result<T> {
    let (file, names): (_, Vec<&str>) = (file.display(), all.iter().map(|(name, _)| name.as_str()).collect());
    let index = match (name, names.len()) {
        (_, 0) => bail!("{file} declares no {what}"),
        (Some(name), _) => names
            .iter()
            .position(|&other| other == name)
            .ok_or_else(|| Error::unknown(what, name, &names).within(&file))?,
        (None, 1) => 0,
        (None, _) => {
            return Err(Error::new(format!("{file} declares more than one {what}: {}", names.join(", ")))
                .hint(format!("pick one, as in {file}:{}", names[0])));
        }
    };
    Ok(all.swap_remove(index).1)
}

/// Reads an instance or an outcome. What the user should know about the file is added to `notes`.
pub fn read(files: &Files, path: &Path, notes: &mut Vec<String>) -> Result<Contents> {
    let (path, name) = split_selector(path);
    let source = files.read_text(&path, notes)?;
    if Format::of(&path) == Some(Format::Spr) {
        let instances = syntax::parse(&source)?.items.into_iter().filter_map(|(item, _)| match item {
            Item::Instance(name, instance) => Some((name.text().to_owned(), instance)),
            _ => None,
        });
        return select("instance", &path, name.as_deref(), instances.collect()).map(Contents::Instance);
    }
    let document = Document::parse(source, Format::of(&path))?;
    if document.root().get("matching").is_some() {
        return Ok(Contents::Outcome(SavedOutcome(document)));
    }
    instance_reader::read(document.root()).map(Contents::Instance)
}

pub fn read_market(files: &Files, path: &Path, notes: &mut Vec<String>) -> Result<Instance> {
    match read(files, path, notes)? {
        Contents::Instance(instance) => Ok(instance),
        Contents::Outcome(saved) => {
            saved.instance()?.ok_or_else(|| Error::new(format!("{} is an outcome, not a market", path.display())))
        }
    }
}

pub fn write_instance(instance: &Instance, format: Format) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Spr => instance_writer::spr(instance, "market"),
        Format::Json | Format::Yaml => emit::document(format, |emitter| instance_writer::structured(emitter, instance)),
        Format::Csv | Format::Xlsx => bail!("a market can be written as .spr, .json or .yaml"),
    }
    .into_bytes())
}

/// With `embed`, the file holds the market too and opens by itself.
pub fn write_outcome(outcome: &Outcome, format: Format, embed: bool) -> Result<Vec<u8>> {
    match format {
        Format::Spr => {
            Err(Error::new("a .spr file holds instances, not outcomes").hint("use .json, .yaml, .csv or .xlsx"))
        }
        Format::Csv => Ok(csv_text(tables::outcome_pages::students(outcome).rows).into_bytes()),
        Format::Xlsx => tables::workbook_bytes(&tables::outcome_pages::all(outcome)),
        Format::Json | Format::Yaml => {
            Ok(emit::document(format, |emitter| outcome_writer::write(emitter, outcome, embed)).into_bytes())
        }
    }
}

pub use instance_writer::spr as instance_block;
