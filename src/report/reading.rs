//! How tables were read.

use crate::formats::Legend;
use crate::text::{abridge, printable};
use unicode_width::UnicodeWidthStr;

/// A line for the table, and one for each of its columns.
pub fn uses(legend: &Legend) -> Vec<String> {
    let headings: Vec<_> =
        legend.columns.iter().map(|column| abridge(&printable(&column.heading), 40).into_owned()).collect();
    let places = legend.columns.iter().map(|column| column.place.len()).max().unwrap_or(0);
    let width = headings.iter().map(|heading| heading.width()).max().unwrap_or(0);
    let lines = legend.columns.iter().zip(&headings).map(|(column, heading)| {
        format!("  {:places$}  {heading}{}  {}", column.place, " ".repeat(width - heading.width()), column.purpose)
    });
    [format!("The {} are in {}:", legend.role.name(), printable(&legend.origin))].into_iter().chain(lines).collect()
}
