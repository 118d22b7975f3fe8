//! Several names in one cell: `A;B;C;`, `A > B = C`, `A, B`, `{A} {B}` or `['A', 'B']`.

use super::cell::Cell;
use super::report::Report;
use super::roster::Roster;
use super::table::Table;
use crate::formats::tables::words::number::is_number;
use crate::spelling::is_blank;

/// In the order in which they are tried: a name is likelier to hold a comma than a semicolon.
const SEPARATORS: [char; 7] = [';', '\n', '>', '|', ',', '、', '，'];
/// Separators that one name may hold.
const WITHIN_NAME: usize = 8;

/// A name, and whether it ties with the one before.
pub type Part<'a> = (&'a str, bool);

/// The separator of a column, if any of its cells has one.
pub fn separator(table: &Table, column: usize, known: &Roster) -> Option<char> {
    let lists = || table.rows().map(|row| row.get(column).text.trim()).filter(|text| known.get(text).is_none());
    SEPARATORS.into_iter().find(|&separator| lists().any(|text| text.contains(separator)))
}

fn is_known(text: &str, known: &Roster) -> bool {
    text.trim() == "*" || (known.is_closed && known.get(text).is_some())
}

/// Splits at `separator`, but not inside a known name.
fn pieces<'a>(text: &'a str, separator: char, known: &Roster) -> Vec<&'a str> {
    let ends: Vec<usize> = text.match_indices(separator).map(|(at, _)| at).chain([text.len()]).collect();
    let (mut pieces, mut start, mut next) = (vec![], 0, 0);
    while next < ends.len() {
        let longer = (next + 1..ends.len().min(next + 1 + WITHIN_NAME)).rev();
        let last =
            longer.filter(|_| known.is_closed).find(|&last| is_known(&text[start..ends[last]], known)).unwrap_or(next);
        pieces.push(&text[start..ends[last]]);
        (start, next) = (ends[last] + separator.len_utf8(), last + 1);
    }
    pieces.retain(|piece| !is_blank(piece));
    pieces
}

/// The names that tie in `A = B`, or else the text itself.
pub fn tie<'a>(text: &'a str, known: &Roster) -> Vec<&'a str> {
    if !text.contains('=') || is_known(text, known) { vec![text] } else { pieces(text, '=', known) }
}

/// The names in `{A} {B}` or `[A] [B]`.
fn bracketed(text: &str) -> Option<Vec<&str>> {
    let mut rest = text.trim();
    let (open, close) = [('{', '}'), ('[', ']')].into_iter().find(|&(open, _)| rest.starts_with(open))?;
    let mut names = vec![];
    while !rest.is_empty() {
        let (name, after) = rest.strip_prefix(open)?.split_once(close).filter(|(name, _)| !name.contains(open))?;
        names.push(name.trim());
        rest = after.trim_start_matches(|c: char| c.is_whitespace() || ",;>".contains(c));
    }
    // One pair of square brackets holds a whole list.
    (open == '{' || names.len() > 1).then_some(names)
}

pub fn parts<'a>(text: &'a str, separator: Option<char>, known: &Roster) -> Vec<Part<'a>> {
    if is_known(text, known) {
        return vec![(text, false)];
    }
    match bracketed(text).as_deref() {
        // One pair of braces may hold a whole list too.
        Some(&[only]) if !only.contains(['{', '}']) => return parts(only, separator, known),
        Some(names) => return names.iter().map(|&name| (name, false)).collect(),
        None => {}
    }
    let listed =
        text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|rest| !rest.contains(']'));
    let text = listed.unwrap_or(text);
    let split = |separator: Option<char>| {
        let mut parts = vec![];
        for piece in separator.map_or(vec![text], |separator| pieces(text, separator, known)) {
            let piece = if listed.is_some() { piece.trim().trim_matches(['\'', '"']) } else { piece };
            parts.extend(tie(piece, known).into_iter().enumerate().map(|(index, name)| (name.trim(), index > 0)));
        }
        parts
    };
    let (usual, all_known) = (split(separator), |parts: &Vec<Part>| parts.iter().all(|part| is_known(part.0, known)));
    if !known.is_closed || all_known(&usual) {
        return usual;
    }
    // People who type their lists each pick a separator of their own.
    let others = SEPARATORS.into_iter().chain([' ']).filter(|&other| text.contains(other));
    others.map(|other| split(Some(other))).find(all_known).unwrap_or(usual)
}

/// The ids of the names in a cell whose order does not matter.
pub fn refer_all(cell: Cell, separator: Option<char>, known: &mut Roster, report: &mut Report) -> Vec<usize> {
    parts(cell.text, separator, known)
        .into_iter()
        .filter_map(|(name, _)| known.refer(cell.part(name), report))
        .collect()
}

/// Whether the cell names any of those known, and not by a number.
pub fn names_any(cell: Cell, known: &Roster) -> bool {
    !is_number(cell.text)
        && parts(cell.text, Some(';'), known).iter().any(|part| known.find(cell.part(part.0)).is_some())
}
