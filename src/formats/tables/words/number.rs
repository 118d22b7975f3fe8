//! Numbers in cells, with either decimal mark.

use crate::error::{Error, Result};
use crate::spelling::folded;
use crate::text::abridge;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Point,
    Comma,
}

/// The value if `mark` is the decimal mark, and any other marks stand between thousands.
fn value_with(text: &str, mark: Mark) -> Option<f64> {
    let (decimal, between) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = text.split_once(decimal).map_or((text, None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> = whole.split([between, ' ', '\'', '’']).collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.len() > 1
        && !((1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(is_group))
    {
        return None;
    }
    let plain = fraction.map_or_else(|| groups.concat(), |fraction| format!("{}.{fraction}", groups.concat()));
    // Adding zero makes -0 tie with 0.
    plain.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| without_noise(number) + 0.0)
}

/// The number to the 15 digits that a spreadsheet shows and compares. Beyond them lie the errors of its arithmetic.
pub fn without_noise(number: f64) -> f64 {
    let is_short = number.abs() < 1e9 && (number * 1e6).round() / 1e6 == number;
    if is_short || number.fract() == 0.0 { number } else { format!("{number:.14e}").parse().unwrap_or(number) }
}

/// The values with a decimal point and with a decimal comma.
fn readings(text: &str) -> (Option<f64>, Option<f64>) {
    if let Ok(whole) = text.parse::<i32>() {
        return (Some(whole.into()), Some(whole.into()));
    }
    let text = folded(text).replace('−', "-");
    let text = text.trim_end_matches(['%', ' ']);
    (value_with(text, Mark::Point), value_with(text, Mark::Comma))
}

pub fn is_number(text: &str) -> bool {
    readings(text) != (None, None)
}

/// The decimal mark that the texts of one column show. Without `semicolons`, a lone point is taken for one.
pub fn mark_of<'a>(texts: impl Iterator<Item = &'a str>, semicolons: bool) -> Option<Mark> {
    let (mut point, mut comma, mut has_comma) = (false, false, false);
    for text in texts.filter(|text| !text.bytes().all(|byte| byte.is_ascii_digit())) {
        match readings(text) {
            (Some(_), None) => point = true,
            (None, Some(_)) => comma = true,
            (Some(_), Some(_)) => has_comma |= text.contains(','),
            (None, None) => {}
        }
    }
    match (point, comma) {
        (true, false) => Some(Mark::Point),
        (false, true) => Some(Mark::Comma),
        (false, false) if !semicolons && !has_comma => Some(Mark::Point),
        _ => None,
    }
}

/// `mark` decides what could be read both ways, such as `1.234`.
pub fn parse(what: &str, text: &str, mark: Option<Mark>) -> Result<f64> {
    let shown = || abridge(text.trim(), 40);
    match (readings(text), mark) {
        ((Some(point), Some(comma)), None) if point != comma => {
            Err(Error::new(format!("{what} `{}` could be {point} or {comma}", shown()))
                .hint("write it with no mark between thousands, and not with exactly three decimals"))
        }
        ((_, Some(comma)), Some(Mark::Comma)) | ((None, Some(comma)), _) => Ok(comma),
        ((Some(point), _), _) => Ok(point),
        ((None, None), _) => Err(Error::new(format!("{what} must be a number, not `{}`", shown()))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(texts: &[&str], semicolons: bool) -> Option<Vec<f64>> {
        let mark = mark_of(texts.iter().copied(), semicolons);
        texts.iter().map(|text| parse("a score", text, mark).ok()).collect()
    }

    #[test]
    fn a_column_shows_its_decimal_mark() {
        assert_eq!(column(&["1,234", "2,5"], true), Some(vec![1.234, 2.5]));
        assert_eq!(column(&["1,234", "2.5"], false), Some(vec![1234.0, 2.5]));
        assert_eq!(column(&["1.234,5", "1\u{a0}234,5", "１２", "85 %"], true), Some(vec![1234.5, 1234.5, 12.0, 85.0]));
        assert_eq!(column(&["3.125", "4", "1e3"], false), Some(vec![3.125, 4.0, 1000.0]));
    }

    #[test]
    fn what_reads_two_ways_or_none_is_refused() {
        assert_eq!(column(&["1,234", "987"], false), None);
        assert_eq!(column(&["1.234", "987"], true), None);
        for text in ["NaN", "inf", "1,2,3", "about 3", "1 2", ""] {
            assert_eq!(column(&[text], false), None, "{text}");
        }
    }
}
