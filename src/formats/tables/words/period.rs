//! Periods as people write them: names such as `morning`, and days with times such as `Tue Thu 10:00-11:15`.

use super::heading;
use super::vocabulary::{CHOICE, DAY_NAMES, NUMBERED_PERIODS, TIMES_OF_DAY};
use crate::error::{Error, Result};
use crate::spelling::{folded, tidy, words};
use crate::text::abridge;
use std::ops::Range;

const DAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// As course catalogues run them together, in `MWF` or `TuTh`. The longer come first.
const DAY_LETTERS: [(&str, usize); 9] =
    [("Tu", 1), ("Th", 3), ("Sa", 5), ("Su", 6), ("M", 0), ("T", 1), ("W", 2), ("R", 3), ("F", 4)];
const NOON: u32 = 12 * 60;
const WHOLE_DAY: Range<u32> = 0..2 * NOON;

/// One time at which a project meets.
#[derive(Clone, Debug, PartialEq)]
pub enum Meeting {
    Named(String),
    /// Minutes from midnight, on a day from Monday or on no day in particular.
    Timed {
        day: Option<usize>,
        minutes: Range<u32>,
    },
}

fn day(word: &str) -> Option<usize> {
    DAY_NAMES.iter().position(|names| names.has(&folded(word)))
}

/// The days of a text that names nothing else.
fn days(text: &str) -> Option<Vec<usize>> {
    let mut days = vec![];
    for mut word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && *word != "and") {
        if let Some(day) = day(word) {
            days.push(day);
            continue;
        }
        while !word.is_empty() {
            let (rest, day) =
                DAY_LETTERS.iter().find_map(|&(letters, day)| Some((word.strip_prefix(letters)?, day)))?;
            days.push(day);
            word = rest;
        }
    }
    Some(days)
}

/// Minutes from midnight, and whether the text says which half of the day is meant.
fn clock(text: &str) -> Option<(u32, bool)> {
    let text = text.to_lowercase().replace([' ', '\u{a0}', '\u{202f}'], "").replace(".m.", "m");
    let half = [("am", 0), ("pm", NOON)].into_iter().find_map(|(word, start)| Some((text.strip_suffix(word)?, start)));
    let digits = half.map_or(text.trim_end_matches("uhr"), |(digits, _)| digits);
    let (hours, minutes) = digits.split_once([':', '.', 'h']).unwrap_or((digits, ""));
    let (hours, minutes): (u32, u32) =
        (hours.parse().ok()?, if minutes.is_empty() { 0 } else { minutes.parse().ok()? });
    let time = half.map_or(hours.min(25) * 60, |(_, start)| start + hours % 12 * 60) + minutes.min(60);
    (minutes < 60 && time <= WHOLE_DAY.end && (half.is_none() || hours <= 12)).then_some((time, half.is_some()))
}

/// `None` if the text is not some days followed by a range of times.
fn timed(text: &str) -> Option<Result<Vec<Meeting>>> {
    let (before, times) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
    let (from, to) = times.split_once(['-', '–', '—']).or_else(|| times.split_once(" to "))?;
    let ((mut start, has_half), (end, end_has_half), days) = (clock(from)?, clock(to)?, days(before)?);
    // In `1:00-2:15 pm` both times are in the afternoon.
    if end_has_half && !has_half && start + NOON < end {
        start += NOON;
    }
    let shown = abridge(text, 40);
    if end <= start {
        let error = Error::new(format!("`{shown}` does not end after it starts"));
        return Some(Err(error.hint("write times from 00:00 to 24:00, or add am and pm")));
    }
    if before.contains(['-', '–']) && days.len() > 1 {
        let error = Error::new(format!("`{shown}` could mean these days, or also those between them"));
        return Some(Err(error.hint("name each day, as in `Mon Tue Wed 10:00-11:00`")));
    }
    let days = if days.is_empty() { vec![None] } else { days.into_iter().map(Some).collect() };
    Some(Ok(days.into_iter().map(|day| Meeting::Timed { day, minutes: start..end }).collect()))
}

/// The meetings in one cell.
pub fn meetings(text: &str) -> Result<Vec<Meeting>> {
    let mut all = vec![];
    for part in text.split([';', '\n']).map(str::trim).filter(|part| !part.is_empty()) {
        if let Some(timed) = timed(part) {
            all.extend(timed?);
            continue;
        }
        for name in part.split([',', '+', '&']).flat_map(|part| part.split(" and ")).map(str::trim) {
            let words = name.split([' ', '/']);
            match timed(name) {
                Some(timed) => all.extend(timed?),
                None if words.clone().all(|word| day(word).is_some()) => {
                    all.extend(words.map(|day| Meeting::Named(day.to_owned())))
                }
                None => all.extend((!name.is_empty()).then(|| Meeting::Named(tidy(name).into_owned()))),
            }
        }
    }
    Ok(all)
}

/// The periods of each project, given the meetings of each. Projects share a period exactly if they meet at the same
/// time. The error has the index of a project whose meeting cannot be compared with the others.
pub fn periods(meetings: &[Vec<Meeting>]) -> Result<Vec<Vec<String>>, (usize, Error)> {
    let Some(has_days) = meetings.iter().flatten().find_map(|meeting| match meeting {
        Meeting::Timed { day, .. } => Some(day.is_some()),
        Meeting::Named(_) => None,
    }) else {
        return Ok(named_periods(meetings));
    };
    let mut spans = vec![];
    for (project, meeting) in meetings.iter().enumerate().flat_map(|(id, own)| own.iter().map(move |one| (id, one))) {
        let (day, minutes) = match meeting {
            Meeting::Timed { day, minutes } if day.is_some() == has_days => (*day, minutes.clone()),
            Meeting::Named(name) if has_days && day(name).is_some() => (day(name), WHOLE_DAY),
            _ => {
                let error = Error::new("this period cannot be compared with the times of other projects");
                return Err((project, error.hint("write all periods in one way, as in `Tue 10:00-11:15`")));
            }
        };
        spans.push((project, day, minutes));
    }
    // Meetings overlap if one runs at the other's start. It is enough to look at the last start before each end.
    let edges = spans.iter().flat_map(|(_, day, minutes)| [(*day, minutes.start, true), (*day, minutes.end, false)]);
    let edges = Vec::from_iter(std::collections::BTreeSet::from_iter(edges));
    let moments =
        Vec::from_iter(edges.windows(2).filter(|pair| pair[0].2 && !pair[1].2).map(|pair| (pair[0].0, pair[0].1)));
    let mut periods = vec![vec![]; meetings.len()];
    for (project, day, minutes) in spans {
        let [first, end] =
            [minutes.start, minutes.end].map(|time| moments.partition_point(|&moment| moment < (day, time)));
        for &(day, time) in &moments[first..end] {
            let name =
                format!("{} {:02}:{:02}", day.map_or("", |day| DAYS[day]), time / 60, time % 60).trim().to_owned();
            if !periods[project].contains(&name) {
                periods[project].push(name);
            }
        }
    }
    Ok(periods)
}

/// Each period keeps the spelling that it has first.
fn named_periods(meetings: &[Vec<Meeting>]) -> Vec<Vec<String>> {
    let mut spellings = hashbrown::HashMap::new();
    let mut spelled = |meeting: &Meeting| {
        let Meeting::Named(name) = meeting else { return None };
        Some(spellings.entry(parts(name)).or_insert_with(|| name.clone()).clone())
    };
    let of_project =
        |own: &Vec<Meeting>| Vec::from_iter(indexmap::IndexSet::<_>::from_iter(own.iter().filter_map(&mut spelled)));
    meetings.iter().map(of_project).collect()
}

/// Its words, with one spelling for each day.
fn parts(name: &str) -> Vec<String> {
    let all = Vec::from_iter(words(name).into_iter().map(|word| day(&word).map_or(word, |day| DAYS[day].to_owned())));
    if all.is_empty() { vec![name.to_owned()] } else { all }
}

/// Whether one name is the other or a part of it, as `Monday` is of `Mon 10:00`.
pub fn are_alike(first: &str, second: &str) -> bool {
    let (first, second) = (parts(first), parts(second));
    first.iter().all(|word| second.contains(word)) || second.iter().all(|word| first.contains(word))
}

/// A heading such as `Monday morning, 2nd choice`.
pub struct PeriodChoice {
    pub period: String,
    /// Without one, the cell holds a whole list.
    pub number: Option<u32>,
}

/// With `is_named`, the user has said that the heading names a period, so any words can be its name.
pub fn period_choice(text: &str, is_named: bool) -> Option<PeriodChoice> {
    let (mut period, mut rest) = (vec![], vec![]);
    let all = words(&text[..text.floor_char_boundary(400)]);
    for (index, word) in all.iter().enumerate() {
        let is_number = word.parse::<u32>().is_ok()
            && !all.get(index + 1).is_some_and(|next| ["st", "nd", "rd", "th"].contains(&next.as_str()));
        let is_counted = (is_number || word.len() == 1) && index > 0 && NUMBERED_PERIODS.has(&all[index - 1]);
        // Words of two letters, such as `do` and `th`, are days only where nothing else stands.
        let is_usual = day(word).is_some() && word.len() > 2 || TIMES_OF_DAY.has(word) || NUMBERED_PERIODS.has(word);
        let is_other = is_named && !heading::is_about_choices(word) && word.parse::<u32>().is_err();
        if is_counted || is_usual || is_other { &mut period } else { &mut rest }.push(word.as_str());
    }
    let (period, rest) = (period.join(" "), rest.join(" "));
    let number = heading::ordinal(&rest).map(|ordinal| ordinal.number);
    let is_list = || is_named || rest.split(' ').count() == 1 && CHOICE.has(&rest);
    (!period.is_empty() && (number.is_some() || is_list())).then_some(PeriodChoice { period, number })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(cells: &[&str]) -> Vec<Vec<String>> {
        periods(&Vec::from_iter(cells.iter().map(|cell| meetings(cell).unwrap()))).map_err(|error| error.1).unwrap()
    }

    #[test]
    fn meetings_share_a_period_exactly_if_they_overlap() {
        let times: Vec<_> = (8..13).flat_map(|start| (start + 1..14).map(move |end| (start, end))).collect();
        let cells = Vec::from_iter(times.iter().map(|(start, end)| format!("Tue {start}:00-{end}:00")));
        let all = of(&Vec::from_iter(cells.iter().map(String::as_str)));
        for (first, own) in times.iter().zip(&all) {
            for (second, other) in times.iter().zip(&all) {
                let overlap = first.0 < second.1 && second.0 < first.1;
                assert_eq!(own.iter().any(|period| other.contains(period)), overlap, "{first:?} {second:?}");
            }
        }
    }

    #[test]
    fn days_and_times_are_read_as_catalogues_write_them() {
        for cell in [
            "Tue Thu 13:00-14:15",
            "TuTh 1:00-2:15 pm",
            "Tuesday, Thursday 1:00 PM – 2:15 PM",
            "TR 13.00-14.15",
            "Di 13-14; Do 13h-14h15",
        ] {
            assert_eq!(of(&[cell]), [["Tue 13:00", "Thu 13:00"]], "{cell}");
        }
        assert_eq!(of(&["Mon", "Mon 9:00-10:00", "Mon 11:00-12:00"])[0], ["Mon 09:00", "Mon 11:00"]);
        assert_eq!(
            of(&["Morning + afternoon", "morning", "Mon/Tue"]),
            [&["Morning", "afternoon"][..], &["Morning"], &["Mon", "Tue"]]
        );
        assert!(meetings("Mon 11:00-1:00").is_err() && meetings("Mon-Wed 9:00-10:00").is_err());
    }
}
