//! Text as people type it: `Ann Bio Art`, or `Ann: Bio, Art`.

use super::sheet::{Budget, Sheet, Stored};
use crate::context::Context;
use crate::error::Result;
use crate::formats::tables::options::Options;
use crate::formats::tables::words::heading;
use crate::formats::tables::words::vocabulary::{CHOICE, ORDINAL_SUFFIXES};
use crate::spelling::folded;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];

fn is_comment(line: &str) -> bool {
    line.starts_with("# ") || line.starts_with("//") || line.starts_with("```")
}

/// The name before a colon, and the rest.
fn labelled(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_once(':')?;
    let is_label = !name.contains(SEPARATORS) && !name.contains('"') && !rest.starts_with(|c: char| !c.is_whitespace());
    is_label.then(|| (name.trim(), rest.trim()))
}

/// The words of a line. Quotation marks hold several together.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (vec![], line);
    while !rest.is_empty() && words.len() <= crate::limits::COLUMNS {
        let quoted = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let (word, after) = quoted.or_else(|| rest.split_once(char::is_whitespace)).unwrap_or((rest, ""));
        words.push(word);
        rest = after.trim_start();
    }
    words
}

/// The words of a header, in which `Choice 1` and `1st choice` are one heading each.
fn headings(line: &str) -> Vec<String> {
    let mut headings = Vec::<String>::new();
    for word in words(line) {
        let is_place = |text: &str| {
            ORDINAL_SUFFIXES.occur_in(text) && !CHOICE.occur_in(text) || heading::is_about_choices(&folded(text))
        };
        match headings.last_mut() {
            Some(last)
                if CHOICE.has(&folded(last)) && word.parse::<u32>().is_ok()
                    || is_place(last) && CHOICE.has(&folded(word)) =>
            {
                *last = format!("{last} {word}");
            }
            _ => headings.push(word.to_owned()),
        }
    }
    headings
}

/// The sheet, unless the text has separators or is one column of names.
pub fn read(text: &str, file: &str, options: &Options, context: &Context) -> Option<Result<Sheet>> {
    let lines = || text.split('\n').map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !is_comment(line));
    let start = || lines().map(|(line, _)| line).take(30);
    let is_labelled = lines().all(|(line, _)| labelled(line).is_some());
    if !is_labelled && lines().any(|(line, _)| line.contains(SEPARATORS)) {
        return None;
    }
    let is_named = |cell: &str| options.columns.iter().any(|column| folded(&column.heading) == folded(cell));
    let is_heading = |cell: &str| heading::is_field(cell) || is_named(cell);
    let has_header = || start().any(|line| line.split(SEPARATORS).take(200).any(is_heading));
    let several = start().filter(|line| words(line).len() > 1).count();
    if has_header() || 2 * several <= start().count() {
        return None;
    }
    let (mut sheet, mut budget) = (Sheet::of_text_file(file), Budget::new(context));
    sheet.separator = (!is_labelled).then_some(' ');
    let filled = lines().enumerate().try_for_each(|(index, (line, row))| {
        let header = if index == 0 { headings(line) } else { vec![] };
        let cells = match labelled(line).filter(|_| is_labelled) {
            Some((name, rest)) => vec![name, rest],
            None if index == 0 => header.iter().map(String::as_str).collect(),
            None => words(line),
        };
        cells.into_iter().enumerate().try_for_each(|(column, text)| {
            budget.spend(1, text.len())?;
            sheet.push(row, column, Stored::of_text(text))
        })
    });
    Some(filled.map(|()| sheet).map_err(|error| error.within(file)))
}
