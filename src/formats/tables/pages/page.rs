//! A table on its way out, to a CSV file or a sheet.

use serde_json::Value;

pub struct Page {
    pub name: &'static str,
    pub rows: Vec<Vec<Value>>,
    /// The header, and any title above it.
    pub heading_rows: u32,
}

impl Page {
    pub fn new(name: &'static str, header: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        let header = header.iter().map(|title| title.as_ref().into()).collect();
        Self { name, rows: std::iter::once(header).chain(rows).collect(), heading_rows: 1 }
    }

    /// Adds a column at the right.
    pub fn add(&mut self, heading: &str, cells: impl Iterator<Item = Value>) {
        self.rows.iter_mut().zip(std::iter::once(heading.into()).chain(cells)).for_each(|(row, cell)| row.push(cell));
    }
}
