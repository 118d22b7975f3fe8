//! Blocks as aligned text. Users' text cannot reach the terminal as a control sequence.

use super::{Block, Table};
use crate::text::{abridge, counted, printable, printable_lines};
use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;

/// How much is shown. By default everything is.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    pub width: Option<usize>,
    /// Rows of one table.
    pub rows: Option<usize>,
}

pub fn terminal(blocks: &[Block], layout: Layout) -> String {
    let width = layout.width.unwrap_or(usize::MAX);
    let mut out = String::new();
    for (index, block) in blocks.iter().enumerate() {
        out += match index.checked_sub(1).map(|before| &blocks[before]) {
            None => "",
            Some(Block::Heading(_)) => "\n",
            Some(_) => "\n\n",
        };
        out += &match block {
            Block::Heading(text) | Block::Text(text) | Block::Code(text) => {
                printable_lines(text.trim_end()).into_owned()
            }
            Block::Facts(facts) => {
                let names = facts.iter().map(|(name, _)| name.width()).max().unwrap_or(0) + GAP;
                let line = |(name, value): &(String, String)| format!("{name:names$}{}", printable(value));
                facts.iter().map(line).collect::<Vec<_>>().join("\n")
            }
            Block::Table(table) => columns(table, width),
            Block::Figure(figure) => figure.to_text(width),
        };
    }
    out
}

/// A table that is too wide is shown in parts, each with the key columns.
fn columns(table: &Table, width: usize) -> String {
    let shown = |cell: &String| abridge(&printable(cell), (width / 2).saturating_sub(GAP).max(8)).into_owned();
    let rows: Vec<Vec<String>> =
        [&table.header].into_iter().chain(&table.rows).map(|row| row.iter().map(shown).collect()).collect();
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table.header.len()).map(widest).collect();
    let mut parts = vec![Vec::from_iter(0..table.keys)];
    for column in table.keys..widths.len() {
        match parts.last_mut() {
            Some(part)
                if part.len() == table.keys
                    || part.iter().map(|&c| widths[c] + GAP).sum::<usize>() + widths[column] <= width =>
            {
                part.push(column)
            }
            _ => parts.push((0..table.keys).chain([column]).collect()),
        }
    }
    let line = |row: &Vec<String>, part: &[usize]| {
        let cell = |&column: &usize| {
            let (text, padding) = (&row[column], " ".repeat(widths[column] - row[column].width()));
            if table.numeric[column] { padding + text.as_str() } else { format!("{text}{padding}") }
        };
        part.iter().map(cell).collect::<Vec<_>>().join(&" ".repeat(GAP)).trim_end().to_owned()
    };
    let part = |part: &Vec<usize>| {
        let more = (table.omitted > 0).then(|| format!("… {}", counted(table.omitted, "more row")));
        rows.iter().map(|row| line(row, part)).chain(more).collect::<Vec<_>>().join("\n")
    };
    parts.iter().map(part).collect::<Vec<_>>().join("\n\n")
}
