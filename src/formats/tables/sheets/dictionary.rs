//! One YAML or JSON dictionary as a table, as the Python package `matching` keeps them.

use super::sheet::{Budget, Lie, Sheet, Stored};
use crate::context::Context;
use crate::context::UserOption;
use crate::error::{Error, Result};
use crate::formats::document::{Document, Node, Shape};
use crate::formats::format::Format;
use crate::formats::tables::options::Role;
use crate::source::Source;
use hashbrown::HashSet;
use indexmap::IndexSet;
use std::path::Path;
use std::sync::Arc;

pub fn is_dictionary(path: &Path) -> bool {
    matches!(Format::of(path), Some(Format::Json | Format::Yaml))
}

struct Rows<'c> {
    sheet: Sheet,
    budget: Budget<'c>,
    /// Where each line of the file starts.
    starts: Vec<usize>,
    lines: Vec<u32>,
}

impl Rows<'_> {
    /// Adds a row that stands for the entry at `key`.
    fn add<'a>(&mut self, key: Node, cells: impl IntoIterator<Item = (usize, &'a str)>) -> Result<()> {
        self.lines.push(self.starts.partition_point(|&start| start <= key.place().0) as u32);
        let added = cells.into_iter().try_for_each(|(column, text)| {
            self.budget.spend(1, text.len())?;
            self.sheet.push(self.lines.len() as u32, column, Stored::of_text(text))
        });
        added.map_err(|error| key.locate(error))
    }

    /// A row for each name in a list, in which a nested list is a tie.
    fn add_list(&mut self, key: Node, list: Node) -> Result<()> {
        let (owner, before) = (key.mention()?.name, self.lines.len());
        for (item, rank) in list.items("a list such as [a, b]")?.zip(1u32..) {
            let tie = if item.shape() == Shape::List { item.items("")?.collect() } else { vec![item] };
            for member in tie {
                self.add(key, [owner, member.mention()?.name, &rank.to_string()].into_iter().enumerate())?;
            }
        }
        if self.lines.len() == before { self.add(key, [(0, owner)]) } else { Ok(()) }
    }

    /// A row for each entry, whose value is a capacity or a map from headings to cells.
    fn add_terms(&mut self, root: Node, owner: &str, entries: &[(Node, Node)]) -> Result<()> {
        let (mut headings, mut rows) = (IndexSet::from([owner]), vec![]);
        for &(key, value) in entries {
            let mut cells = vec![(0, key.mention()?.name.to_owned())];
            if value.shape() != Shape::Map {
                let capacity = value.text().map_err(|_| {
                    value
                        .expected("a capacity")
                        .hint(format!("rankings go with {}", self.budget.context.spell(UserOption::Priorities)))
                })?;
                cells.push((headings.insert_full("capacity").0, capacity.to_owned()));
            }
            for (heading, cell) in value.entries("").into_iter().flatten() {
                let text = match cell.shape() {
                    Shape::List => cell.items("")?.map(Node::text).collect::<Result<Vec<_>>>()?.join(";"),
                    Shape::Null => String::new(),
                    _ => cell.text()?.to_owned(),
                };
                cells.push((headings.insert_full(heading.text()?).0, text));
            }
            cells.sort();
            if let Some(pair) = cells.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(key.locate(Error::new(format!("the key `{}` is repeated", headings[pair[0].0]))));
            }
            rows.push((key, cells));
        }
        self.add(root, headings.iter().copied().enumerate())?;
        rows.iter()
            .try_for_each(|(key, cells)| self.add(*key, cells.iter().map(|(column, text)| (*column, text.as_str()))))
    }
}

/// Whether the document is a whole market or an outcome, and so no table.
pub fn is_whole(root: Node) -> bool {
    root.get("matching").is_some() || ["students", "projects"].iter().any(|key| root.get(key).is_some())
}

pub fn read(source: &Arc<Source>, role: Role, context: &Context) -> Result<Sheet> {
    let document = Document::parse(source.clone(), Format::of(Path::new(&source.name)), context)?;
    let root = document.root();
    if is_whole(root) {
        return Err(Error::new(format!("{} holds more than the {}", source.name, role.name()))
            .hint("name a whole market first, with no flags for tables"));
    }
    let (entries, mut keys) = (root.entries("a map with an entry for each name")?.collect::<Vec<_>>(), HashSet::new());
    for (key, _) in &entries {
        if !keys.insert(key.mention()?.name) {
            return Err(key.locate(Error::new(format!("the key `{}` is repeated", key.text()?))));
        }
    }
    let starts = [0].into_iter().chain(source.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let mut rows =
        Rows { sheet: Sheet::of_text_file(&source.name), budget: Budget::new(context), starts, lines: vec![] };
    match role {
        Role::Students | Role::Priorities => {
            // The names show whether projects or supervisors rank.
            let header =
                if role == Role::Students { ["student", "project", "rank"] } else { ["name", "student", "rank"] };
            rows.add(root, header.into_iter().enumerate())?;
            entries.iter().try_for_each(|&(key, list)| rows.add_list(key, list))?;
        }
        _ => rows.add_terms(root, role.owners()[0].name(), &entries)?,
    }
    rows.sheet.lie = Lie::Lines(rows.lines);
    Ok(rows.sheet)
}
