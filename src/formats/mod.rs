//! Files in and out. Readers hand names to a draft, which validates every format in one way.

mod document;
mod emit;
mod encoding;
mod files;
mod format;
mod glasgow;
mod instance_reader;
mod instance_writer;
mod lines;
mod outcome_reader;
mod outcome_writer;
mod tables;
#[cfg(test)]
mod tests;

pub use document::Document;
pub use emit::json_text;
pub use files::{Files, Reach};
pub use format::Format;
use format::has_ending;
pub use instance_writer::{joint_text, joint_value};
use outcome_reader::OutcomeDocument;
pub use outcome_reader::{SavedOutcome, read_outcome};
pub use tables::options::{Cells, Column, Duplicates, Options, Role, Shapes, Similar, Unknown};
pub use tables::pages::csv_text;
pub use tables::records::read as read_records;
use tables::sheets::dictionary;
pub use tables::{Legend, Whereabouts};

use crate::error::{Error, Result, bail};
use crate::model::{Instance, Outcome};
use crate::source::Source;
use crate::syntax::{self, Item};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a file holds.
pub enum Contents {
    Instance(Instance),
    Outcome(SavedOutcome),
}

/// What a file holds, and the use of each column if it is tables.
pub struct Reading {
    pub contents: Contents,
    pub legends: Vec<Legend>,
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
    read_shaped(files, path, options, &Shapes::default(), notes).map(|reading| reading.contents)
}

/// As [`read_with`], for tables whose shape the user may have stated.
pub fn read_shaped(
    files: &Files,
    path: Option<&Path>,
    options: &Options,
    shapes: &Shapes,
    notes: &mut Vec<String>,
) -> Result<Reading> {
    let has_flags = *options != Options::default() || *shapes != Shapes::default();
    let whole = path.filter(|path| !path.is_dir() && !tables::is_table(path));
    if let Some(contents) = whole.map(|file| read_whole(files, file, has_flags, notes)).transpose()?.flatten() {
        return Ok(Reading { contents, legends: vec![] });
    }
    Ok(match tables::read(files, path, options, shapes, notes)? {
        tables::Found::Market(market, legends) => Reading { contents: Contents::Instance(market), legends },
        tables::Found::Outcome(sheets) => {
            Reading { contents: Contents::Outcome(SavedOutcome::Sheets(sheets)), legends: vec![] }
        }
    })
}

/// What a file of text holds, unless it turns out to be a table.
fn read_whole(files: &Files, path: &Path, has_flags: bool, notes: &mut Vec<String>) -> Result<Option<Contents>> {
    let (file, name) = split_selector(path);
    let (mut remarks, format) = (vec![], Format::of(&file));
    let source = files.read_text(&file, &mut remarks)?;
    let glasgow = format.is_none().then(|| glasgow::read(&source, &mut remarks)).flatten();
    let is_document = || Document::parse(source.clone(), format).map(|document| dictionary::is_whole(document.root()));
    // Excel saves a sheet as "Unicode text" under this ending.
    let is_text = has_ending(&file, &["txt"]);
    let is_table = match (&glasgow, format) {
        (Some(market), _) => has_flags && market.is_err(),
        (_, Some(Format::Spr)) => false,
        (_, Some(_)) => has_flags && is_document().is_ok_and(|is_whole| !is_whole),
        _ if is_text && source.text.lines().take(30).any(tables::is_header) => true,
        _ => {
            (has_flags || is_text)
                && !is_document().unwrap_or_else(|_| source.text.contains("students:") || source.text.starts_with('{'))
        }
    };
    if is_table {
        return Ok(None);
    }
    notes.append(&mut remarks);
    if has_flags {
        return Err(Error::new(format!("{} is no table, so the flags for tables do not apply", file.display())).hint(
            "leave them out; without them, `spr convert` can also make a workbook or a folder of tables from it",
        ));
    }
    match glasgow {
        Some(market) => market.map(Contents::Instance),
        None => source.read_forgiving_accents(|source| parse(source, &file, name.as_deref())),
    }
    .map(Some)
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

/// A market from data in the form of a YAML file. `name` stands for the data in errors.
pub fn market_of(name: &str, data: &serde_json::Value) -> Result<Instance> {
    instance_reader::read(Document::parse(Source::new(name, json_text(data)), Some(Format::Json))?.root())
}

/// A workbook with one sheet of rows under a header.
pub fn rows_workbook(header: &[String], rows: Vec<Vec<serde_json::Value>>) -> Result<Vec<u8>> {
    tables::pages::workbook_bytes(&[tables::pages::Page::new("table", header, rows)])
}

pub fn write_instance(instance: &Instance, format: Format) -> Result<Vec<u8>> {
    Ok(match format {
        Format::Spr => instance_writer::spr(instance, "market"),
        Format::Json | Format::Yaml => emit::document(format, |emitter| instance_writer::structured(emitter, instance)),
        Format::Xlsx => return tables::pages::instance::workbook(instance),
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
        return files.write_folder(path, &tables::pages::instance::folder(instance)?);
    }
    files.write(path, &write_instance(instance, Format::for_writing(path)?)?)
}

/// With `embed`, the file holds the market too and opens by itself.
pub fn write_outcome(outcome: &Outcome, format: Format, embed: bool) -> Result<Vec<u8>> {
    match format {
        Format::Spr => {
            Err(Error::new("a .spr file holds instances, not outcomes").hint("use .json, .yaml, .csv or .xlsx"))
        }
        Format::Csv => Ok(csv_text(tables::pages::outcome::alone(outcome).rows).into_bytes()),
        Format::Xlsx => tables::pages::workbook_bytes(&tables::pages::workbook::pages(outcome)),
        Format::Json | Format::Yaml => {
            Ok(emit::document(format, |emitter| outcome_writer::write(emitter, outcome, embed)).into_bytes())
        }
    }
}

/// A row for each student, ready for a mail merge: a workbook if that is the format, and else CSV.
pub fn write_letters(outcome: &Outcome, format: Format) -> Result<Vec<u8>> {
    let page = tables::pages::letters::page(outcome)?;
    if format == Format::Xlsx { tables::pages::workbook_bytes(&[page]) } else { Ok(csv_text(page.rows).into_bytes()) }
}

pub use instance_writer::spr as instance_block;
