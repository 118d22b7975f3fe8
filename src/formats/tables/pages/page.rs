//! A table on its way out, to a CSV file or a sheet.

use serde_json::Value;

pub struct Page {
    pub name: &'static str,
    pub rows: Vec<Vec<Value>>,
    /// The header, and any title above it.
    pub heading_rows: u32,
    pub look: Look,
}

/// What a sheet does for people. A program that reads its cells sees none of it.
#[derive(Default)]
pub struct Look {
    pub is_hidden: bool,
    pub has_filter: bool,
    pub hidden_columns: Vec<u16>,
    /// Headings that are shown with spaces for their underscores.
    pub spaced_headings: &'static [&'static str],
    /// A column of paragraphs.
    pub prose: Option<u16>,
    /// A column whose cells offer a choice, and the range that it is from.
    pub menu: Option<(u16, String)>,
}

impl Page {
    pub fn new(name: &'static str, header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        let header = header.iter().map(|title| title.as_ref().into()).collect();
        Self { name, rows: std::iter::once(header).chain(rows).collect(), heading_rows: 1, look: Look::default() }
    }

    /// Adds a column at the right.
    pub fn add(&mut self, heading: &str, cells: impl Iterator<Item = Value>) {
        self.rows.iter_mut().zip(std::iter::once(heading.into()).chain(cells)).for_each(|(row, cell)| row.push(cell));
    }

    /// Adds a column at the right, unless all its cells are empty.
    pub fn add_if_filled(&mut self, heading: &str, cells: impl Iterator<Item = Value>) {
        let cells: Vec<Value> = cells.collect();
        if !cells.iter().all(Value::is_null) {
            self.add(heading, cells.into_iter());
        }
    }
}
