//! Files in and out. Readers hand names to a draft, which validates every format in one way.

mod document;
mod emit;
mod encoding;
mod files;
mod glasgow;
mod instance_reader;
mod instance_writer;
mod lines;
mod options;
mod outcome_reader;
mod outcome_writer;
mod preflib;
mod tables;
#[cfg(test)]
mod tests;

pub use document::Document;
pub use emit::json_text;
pub use files::{Files, Reach};
pub use options::{Cells, Column, Duplicates, Options, Similar, Unknown};
use outcome_reader::OutcomeDocument;
pub use outcome_reader::{SavedOutcome, read_outcome};
pub use tables::csv_text;

use crate::error::{Error, Result, bail};
use crate::model::{Instance, Outcome};
use crate::source::Source;
use crate::syntax::{self, Item};
use std::path::{Path, PathBuf};
use std::sync::Arc;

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

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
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
    read_with(files, Some(path), &Options::default(), notes)
}

/// As [`read`], where tables may stand beside `path` or in its place.
pub fn read_with(files: &Files, path: Option<&Path>, options: &Options, notes: &mut Vec<String>) -> Result<Contents> {
    let Some(file) = path.filter(|path| !path.is_dir() && !tables::is_table(path)) else {
        return tables::read(files, path, options, notes);
    };
    let (file, name) = split_selector(file);
    let (mut remarks, format) = (vec![], Format::of(&file));
    let source = files.read_text(&file, &mut remarks)?;
    let glasgow = format.is_none().then(|| glasgow::read(&source)).flatten();
    // Excel saves a sheet as "Unicode text" under this ending.
    if glasgow.is_none() && has_ending(&file, &["txt"]) && source.text.lines().take(30).any(tables::is_header) {
        return tables::read(files, path, options, notes);
    }
    notes.append(&mut remarks);
    if *options != Options::default() {
        return Err(Error::new(format!("{} is no table, so the flags for tables do not apply", file.display()))
            .hint("`spr convert` can make a workbook or a folder of tables from it"));
    }
    if let Some(instance) = glasgow {
        return instance.map(Contents::Instance);
    }
    source.read_forgiving_accents(|source| parse(source, &file, name.as_deref()))
}

/// Reads `.spr`, JSON or YAML. `name` picks one of several instances.
fn parse(source: &Arc<Source>, file: &Path, name: Option<&str>) -> Result<Contents> {
    if Format::of(file) == Some(Format::Spr) {
        let instances = syntax::parse(source)?.items.into_iter().filter_map(|(item, _)| match item {
            Item::Instance(name, instance) => Some((name.text().to_owned(), instance)),
            _ => None,
        });
        return select("instance", file, name, instances.collect()).map(Contents::Instance);
    }
    let document = Document::parse(source.clone(), Format::of(file))?;
    if document.root().get("matching").is_some() {
        return Ok(Contents::Outcome(SavedOutcome::Document(OutcomeDocument(document))));
    }
    instance_reader::read(document.root()).map(Contents::Instance)
}

impl Contents {
    /// The instance, or the one that an outcome holds.
    pub fn market(self, path: Option<&Path>) -> Result<Instance> {
        match self {
            Self::Instance(instance) => Ok(instance),
            Self::Outcome(saved) => saved.instance()?.ok_or_else(|| {
                Error::new(format!("{} is an outcome, not a market", path.unwrap_or(Path::new("this")).display()))
            }),
        }
    }
}

pub fn read_market(files: &Files, path: &Path, notes: &mut Vec<String>) -> Result<Instance> {
    read(files, path, notes)?.market(Some(path))
}

pub fn write_instance(instance: &Instance, format: Format) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Spr => instance_writer::spr(instance, "market"),
        Format::Json | Format::Yaml => emit::document(format, |emitter| instance_writer::structured(emitter, instance)),
        Format::Xlsx => return tables::instance_pages::workbook(instance),
        Format::Csv => {
            return Err(Error::new("a market is several tables, and a CSV file holds one")
                .hint("name a folder, ending in `/`, or a file ending in .xlsx, .spr, .json or .yaml"));
        }
    }
    .into_bytes())
}

/// Writes a file in the format that its name gives, or CSV tables if the name is a folder's.
pub fn save_instance(files: &Files, instance: &Instance, path: &Path) -> Result<()> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return files.write_folder(path, &tables::instance_pages::folder(instance)?);
    }
    files.write(path, &write_instance(instance, Format::for_writing(path)?)?)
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
