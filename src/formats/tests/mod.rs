//! Files, and the market or the error that they give.

mod fuzz;
mod layouts;
mod problems;
mod round_trip;
mod text_formats;
mod workbooks;

use super::{Column, Files, Format, Options, instance_block, read_with};
use crate::error::Result;
use crate::model::Instance;

const PROJECTS: (&str, &str) = ("projects.csv", "project,capacity\nArt,1\nBio,2\nChem,1\n");

struct Read {
    market: Result<Instance>,
    notes: String,
    folder: String,
}

/// Reads `market` among the files, or their folder if it is empty.
fn read_from(market: &str, files: &[(&str, impl AsRef<[u8]>)], options: &Options) -> Read {
    let (folder, mut notes) = (tempfile::tempdir().unwrap(), vec![]);
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let path = folder.path().join(market);
    let market = read_with(&Files::default(), Some(&path), options, &mut notes).and_then(|all| all.market(Some(&path)));
    let folder = folder.path().join("").display().to_string();
    Read { market, notes: notes.join("\n").replace(&folder, ""), folder }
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
