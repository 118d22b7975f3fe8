//! Reading and writing.

use crate::error::{Error, Result, bail};
use crate::formats::{self, Column, Contents, Files, Format, Options, json_text};
use crate::model::{Instance, Outcome, whole_number};
use crate::report::export;
use crate::runtime::host::arguments::{Choices, FromValue, NameList, expect};
use crate::runtime::host::memory;
use crate::runtime::host::native_call::Call;
use crate::runtime::host::signature::natives;
use crate::runtime::host::state::Stream;
use crate::runtime::host::stdlib::example;
use crate::runtime::host::values::{cloned, describe};
use crate::runtime::objects::json;
use crate::runtime::objects::results::SharedComparison;
use clap::ValueEnum;
use rhai::{Dynamic, ImmutableString, Map};
use std::path::Path;

/// Text as it is, and plain data as JSON or, for an array of maps, as CSV.
fn data(call: &Call, value: &Dynamic, path: &Path) -> Result<Vec<u8>> {
    if let Some(text) = cloned::<ImmutableString>(value) {
        return Ok(text.as_bytes().to_vec());
    }
    let data = json::of(call, value).map_err(|error| error.within("cannot save this"))?;
    match (Format::of(path), serde_json::from_value::<Vec<_>>(data.clone())) {
        (Some(Format::Json), _) => Ok(json_text(&data).into_bytes()),
        (Some(Format::Csv), Ok(rows)) => Ok(export::csv(rows).into_bytes()),
        _ => bail!("data can be saved as .json, and an array of maps also as .csv"),
    }
}

/// The command line's flags for tables, under the same names.
fn table_options(call: &Call, map: Option<Map>) -> Result<(Options, Files)> {
    const KEYS: [&str; 13] = [
        "students",
        "projects",
        "resources",
        "supervisors",
        "priorities",
        "seats",
        "columns",
        "cells",
        "priority_cells",
        "unknown",
        "duplicates",
        "similar_names",
        "encoding",
    ];
    fn word<T: ValueEnum>(given: &Choices, key: &str) -> Result<Option<T>> {
        let all: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let unknown =
            |word: &str| Error::unknown("value", word, &all.iter().map(|value| value.get_name()).collect::<Vec<_>>());
        let read =
            |word: ImmutableString| T::from_str(&word, false).map_err(|_| unknown(&word).within(format!("`{key}`")));
        given.get(key)?.map(read).transpose()
    }
    let given = Choices::new(call, map, &KEYS)?;
    let path = |key| given.get(key).map(|path: Option<ImmutableString>| path.map(|path| call.path(&path)));
    let mut columns = vec![];
    for (kind, headings) in given.get::<Map>("columns")?.unwrap_or_default() {
        for heading in expect::<NameList>(call, &headings, "a column's heading")?.0 {
            columns.push(Column::new(&kind, &heading)?);
        }
    }
    let options = Options {
        students: path("students")?,
        projects: path("projects")?,
        resources: path("resources")?,
        supervisors: path("supervisors")?,
        priorities: path("priorities")?,
        seats: given.get::<Dynamic>("seats")?.map(|seats| whole_number("`seats`", &seats.to_string())).transpose()?,
        columns,
        cells: word(&given, "cells")?,
        priority_cells: word(&given, "priority_cells")?,
        unknown: word(&given, "unknown")?.unwrap_or_default(),
        duplicates: word(&given, "duplicates")?.unwrap_or_default(),
        similar_names: word(&given, "similar_names")?.unwrap_or_default(),
        exact_names: false,
    };
    let files = call.host.files();
    Ok((
        options,
        given.get::<ImmutableString>("encoding")?.map_or(Ok(files.clone()), |label| files.with_encoding(&label))?,
    ))
}

fn open(call: &Call, source: &Dynamic, using: &Dynamic, notes: &mut Vec<String>) -> Result<Dynamic> {
    let name = cloned::<ImmutableString>(source);
    let path = name.as_ref().map(|name| call.path(name));
    let map = match (&path, cloned::<Map>(source), Instance::from_value(using, call)?) {
        (Some(path), _, Some(market)) => {
            return formats::read_outcome(&call.host.files(), path, &market, notes).map(Dynamic::from);
        }
        (Some(_), ..) if using.is_unit() || using.is_map() => cloned(using),
        (Some(_), ..) => bail!("`using` must be a market or a map of options, not {}", describe(using)),
        (None, Some(map), _) if using.is_unit() => Some(map),
        (None, Some(_), _) => bail!("tables and their options go in one map"),
        (None, None, _) => bail!("`source` must be a path or a map of tables, not {}", describe(source)),
    };
    if let Some(name) = name.as_ref().and_then(|name| name.strip_prefix("example:")).filter(|_| map.is_none()) {
        return example(name).map(Dynamic::from);
    }
    let (options, files) = table_options(call, map)?;
    match formats::read_with(&files, path.as_deref(), &options, notes)? {
        Contents::Instance(instance) => Ok(Dynamic::from(instance)),
        Contents::Outcome(saved) => {
            let lacking =
                || Error::new(format!("{} is an outcome without its market", path.unwrap_or_default().display()));
            let market = saved.instance()?.ok_or_else(|| lacking().hint("give it as in `load(path, market)`"))?;
            saved.open(&market, notes).map(Dynamic::from)
        }
    }
}

fn write(call: &Call, files: &Files, value: &Dynamic, path: &Path) -> Result<()> {
    if let Some(instance) = cloned(value) {
        return formats::save_instance(files, &instance, path);
    }
    let bytes = if cloned::<Outcome>(value).is_some() {
        let outcome: Outcome = expect(call, value, "`value`")?;
        let is_unrepeatable = outcome.record.as_ref().is_some_and(|record| record.source.is_none());
        if is_unrepeatable && matches!(Format::of(path), Some(Format::Json | Format::Yaml)) {
            let remark = "a function took part in this run, or it began midway, so `verify` cannot repeat it; name the function in a policy instead";
            call.host.say(Stream::Note, remark);
        }
        export::outcome(&outcome, path, true)
    } else if let Some(comparison) = cloned::<SharedComparison>(value) {
        export::comparison(&comparison, path)
    } else {
        cloned(value).map_or_else(|| data(call, value, path), |figure| export::figure(&figure, path))
    };
    files.write(path, &bytes?)
}

natives! {
    /// The instance or outcome in a file, or the instance in a workbook or a folder of tables. The
    /// path is relative to the script. `FILE.spr:NAME` picks one of several instances. `using` is the
    /// market of an outcome that does not hold its own, or a map of the command line's flags for
    /// tables: `students`, `projects`, `resources`, `supervisors`, `priorities`, `seats`, `columns`,
    /// `cells`, `priority_cells`, `unknown`, `duplicates`, `similar_names` and `encoding`. With
    /// `students`, that map can be the only argument.
    ///
    /// spr> save(campus, "campus.yaml");
    /// spr> load("campus.yaml") == campus
    /// spr> save("Login,Top\nann,Art", "form.csv");
    /// spr> load(#{ students: "form.csv", seats: 2, columns: #{ student: "Login", choice: ["Top"] } })
    fn load(call, source: Dynamic, using: Option<Dynamic>) -> Dynamic {
        memory::for_market(|| call.host.noting(|notes| open(call, &source, &using.unwrap_or_default(), notes)))
    }

    /// Writes a file whole or not at all, and never over an input. Its ending gives the format: an
    /// instance as .spr, .yaml, .json or .xlsx, or as CSV tables in a new `folder/`; an outcome as
    /// .json or .yaml (with its market), .csv, .xlsx or .html;
    /// a comparison as .csv, .json or .html; a plot as .svg or .png; plain data as .json,
    /// an array of maps also as .csv; text as it is. With `#{ bom: true }`, CSV starts with the
    /// byte-order mark that Excel needs.
    ///
    /// spr> save(run(svda, campus), "outcome.json");
    /// spr> load("outcome.json").matching
    fn save(call, value: Dynamic, path: ImmutableString, options: Option<Map>) -> () {
        let (path, mut files) = (call.path(&path), call.host.files());
        files.bom = Choices::new(call, options, &["bom"])?.get("bom")?.unwrap_or(files.bom);
        files.allow_writing(&path)?;
        write(call, &files, &value, &path)?;
        files.take_note().iter().for_each(|note| call.host.say(Stream::Note, note));
        Ok(())
    }
}
