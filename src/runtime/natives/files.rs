//! Reading and writing.

use crate::error::{Error, Result, bail};
use crate::formats::{self, Contents, Format, json_text};
use crate::model::{Instance, Outcome};
use crate::report::export;
use crate::runtime::memory;
use crate::runtime::native::natives;
use crate::runtime::results::SharedComparison;
use crate::runtime::values::{cloned, describe, expect, to_json};
use rhai::{Dynamic, ImmutableString};
use std::path::Path;

/// Text as it is, and plain data as JSON or, for an array of maps, as CSV.
fn data(value: &Dynamic, path: &Path) -> Result<Vec<u8>> {
    if let Some(text) = cloned::<ImmutableString>(value) {
        return Ok(text.as_bytes().to_vec());
    }
    let data = to_json(value).map_err(|_| Error::new(format!("{} cannot be saved", describe(value))))?;
    match (Format::of(path), serde_json::from_value::<Vec<_>>(data.clone())) {
        (Some(Format::Json), _) => Ok(json_text(&data).into_bytes()),
        (Some(Format::Csv), Ok(rows)) => Ok(export::csv(rows).into_bytes()),
        _ => bail!("data can be saved as .json, and an array of maps also as .csv"),
    }
}

natives! {
    /// The instance or outcome in a file. The path is relative to the script. `FILE.spr:NAME` picks
    /// one of several instances. An outcome that does not hold its market needs it as `market`.
    ///
    /// spr> save(campus, "campus.yaml");
    /// spr> load("campus.yaml") == campus
    fn load(call, path: ImmutableString, market: Option<Instance>) -> Dynamic {
        let (path, files) = (call.path(&path), call.host.files());
        memory::for_market(|| call.host.noting(|notes| {
            if let Some(market) = market {
                return formats::read_outcome(&files, &path, &market, notes).map(Dynamic::from);
            }
            match formats::read(&files, &path, notes)? {
                Contents::Instance(instance) => Ok(Dynamic::from(instance)),
                Contents::Outcome(saved) => {
                    let lacking = || Error::new(format!("{} is an outcome without its market", path.display()));
                    let market = saved.instance()?.ok_or_else(|| lacking().hint("give it as in `load(path, market)`"))?;
                    saved.open(&market, notes).map(Dynamic::from)
                }
            }
        }))
    }

    /// Writes a file whole or not at all, and never over an input. Its ending gives the format: an
    /// instance as .spr, .yaml or .json; an outcome as .json or .yaml (with its market), .csv, .xlsx
    /// or .html; a comparison as .csv, .json or .html; a plot as .svg or .png; plain data as .json,
    /// an array of maps also as .csv; text as it is.
    ///
    /// spr> save(run(svda, campus), "outcome.json");
    /// spr> load("outcome.json").matching
    fn save(call, value: Dynamic, path: ImmutableString) -> () {
        let (path, files) = (call.path(&path), call.host.files());
        files.allow_writing(&path)?;
        let bytes = if let Some(instance) = cloned(&value) {
            formats::write_instance(&instance, Format::for_writing(&path)?)
        } else if value.is::<Outcome>() {
            export::outcome(&expect(call, &value, "`value`")?, &path, true)
        } else if let Some(comparison) = cloned::<SharedComparison>(&value) {
            export::comparison(&comparison, &path)
        } else {
            cloned(&value).map_or_else(|| data(&value, &path), |figure| export::figure(&figure, &path))
        };
        files.write(&path, &bytes?)
    }
}
