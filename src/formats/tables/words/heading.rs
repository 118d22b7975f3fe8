//! What the headings of columns mean.

use super::spelling::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Student,
    Project,
    Resource,
    Supervisor,
    /// One of several columns, each with one choice.
    Choice,
    /// A whole ranking in one cell.
    Ranking,
    Rank,
    Score,
    Capacity,
    Seats,
    MaxStudents,
    MaxResources,
    RankingOf,
    Projects,
    Count,
    Group,
    Ignore,
}

/// Each field's name, and its headings without spaces, the surest first.
const FIELDS: [(Field, &str, &str); 17] = [
    (Field::Student, "student", "student applicant child pupil resident participant candidate 学籍番号 学生番号 学生"),
    (Field::Project, "project", "project course topic school nursery hospital プロジェクト 研究室"),
    (Field::Resource, "resource", "resource room teacher"),
    (Field::Supervisor, "supervisor", "supervisor supervisors lecturer advisor adviser 教員"),
    (Field::Choice, "choice", "choice preference"),
    (Field::Ranking, "ranking", "ranking preferences choices preferencelist rankedchoices priorities list"),
    (Field::Rank, "rank", "rank classrank priorityrank 順位"),
    (Field::Score, "score", "score priorityscore"),
    (Field::Capacity, "capacity", "capacity places quota spaces slots cap size max maximum 定員"),
    (Field::Seats, "seats", "seats ownseats"),
    (Field::MaxStudents, "max_students", "maxstudents maximumstudents"),
    (Field::MaxResources, "max_resources", "maxresources maximumresources"),
    (Field::RankingOf, "ranking_of", "rankingof"),
    (Field::Projects, "projects", "projects compatibleprojects compatible compatiblewith for"),
    (Field::Count, "count", "count copies quantity"),
    (Field::Group, "group", "group"),
    (Field::Ignore, "ignore", ""),
];

/// What may follow `student` or `project` in the heading of a column of names.
const NAME_ENDINGS: [&str; 7] = ["", "id", "number", "no", "code", "name", "title"];
/// Headings for the names of whatever a table lists. A form's `ID` counts responses, so `name` is surer.
const OWN_NAMES: [&str; 10] =
    ["code", "name", "fullname", "氏名", "名前", "username", "id", "title", "email", "emailaddress"];

impl Field {
    pub fn all() -> impl Iterator<Item = (Field, &'static str)> {
        FIELDS.iter().map(|&(field, name, _)| (field, name))
    }

    pub fn name(self) -> &'static str {
        FIELDS[self as usize].1
    }

    /// How sure it is that a column with this [`key`] holds the field; 0 is surest.
    pub fn doubt(self, key: &str) -> Option<usize> {
        let is_name = matches!(self, Self::Student | Self::Project | Self::Resource | Self::Supervisor);
        let endings = &NAME_ENDINGS[..if is_name { NAME_ENDINGS.len() } else { 1 }];
        FIELDS[self as usize].2.split_whitespace().enumerate().find_map(|(index, word)| {
            let ending = key.strip_prefix(word)?;
            Some(index * NAME_ENDINGS.len() + endings.iter().position(|&known| known == ending)?)
        })
    }

    /// As [`Field::doubt`], in the table that lists this field's things.
    pub fn doubt_as_own(self, key: &str) -> Option<usize> {
        self.doubt(key).or_else(|| OWN_NAMES.iter().position(|&name| name == key).map(|index| 1000 + index))
    }
}

/// The heading's words run together, without those of a polite question or a remark in parentheses.
pub fn key(heading: &str) -> String {
    const FILLERS: [&str; 7] = ["what", "is", "s", "your", "please", "enter", "the"];
    let bare = heading.split_once(['(', '（']).map_or(heading, |(before, _)| before);
    words(bare).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).collect()
}

/// A place in a ranking, as a heading or a grid's cell gives it.
#[derive(Clone, Copy)]
pub struct Ordinal {
    pub number: u32,
    /// Whether it says that it is a choice, as `Choice 1` and `1st` do and `Project 1` does not.
    pub is_explicit: bool,
    /// Whether it is a number alone.
    pub is_bare: bool,
    /// How many of its words say neither the place nor that it is one.
    pub other_words: usize,
}

const SPELLED: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth \
    fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";
const COUNTED: &str = "one two three four five six seven eight nine ten";
const SUFFIXES: [&str; 5] = ["st", "nd", "rd", "th", "第"];
const EXPLICIT: &str =
    "choice choices preference preferences pref wish pick wahl wunsch choix voeu vœu opción 希望 志望";
const VAGUE: &str = "rank ranked ranking priority option project course topic school student 位";
/// Words of columns that speak of a choice and hold something else.
const ASIDES: &str = "reason reasons why comment comments explain motivation supervisor justification 理由";

fn is_among(word: &str, all: &str) -> bool {
    all.split(' ').any(|known| known == word)
}

pub fn ordinal(text: &str) -> Option<Ordinal> {
    let mut found = Ordinal { number: 0, is_explicit: false, is_bare: true, other_words: 0 };
    if let Ok(number) = text.parse() {
        return Some(Ordinal { number, ..found });
    }
    let mut text = text.get(..text.floor_char_boundary(400))?.to_owned();
    if text.contains('第') {
        for (kanji, digit) in "一二三四五六七八九".chars().zip(1..) {
            text = text.replace(&format!("第{kanji}"), &format!("第{digit}"));
        }
    }
    let (words, mut numbers, mut is_place) = (words(&text), vec![], false);
    for (index, word) in words.iter().enumerate() {
        let is_suffixed = words.get(index + 1).is_some_and(|next| SUFFIXES.contains(&next.as_str()));
        let spelled = SPELLED.split(' ').position(|known| known == word).map(|index| index as u32 + 1);
        let names_choice = |at: usize| words.get(at).is_some_and(|word| is_among(word, EXPLICIT));
        let counted =
            COUNTED.split(' ').position(|known| known == word).filter(|_| names_choice(index.wrapping_sub(1)));
        let is_top = word == "top" && names_choice(index + 1) && words.len() == 2;
        let spelled = spelled.or(counted.map(|index| index as u32 + 1)).or(is_top.then_some(1));
        match spelled.or(word.parse().ok()) {
            Some(number) => {
                let is_explicit = spelled.is_some() || is_suffixed;
                found.is_explicit |= is_explicit;
                let is_beside = names_choice(index.wrapping_sub(1)) || names_choice(index + 1);
                numbers.push((number, if is_explicit { 2 } else { u8::from(is_beside) }));
            }
            None if is_among(word, ASIDES) => return None,
            None if is_among(word, EXPLICIT) => (found.is_explicit, is_place) = (true, true),
            None if is_among(word, VAGUE) => is_place = true,
            None => found.other_words += usize::from(!SUFFIXES.contains(&word.as_str())),
        }
    }
    // In `Q3. Your 1st choice` the number of the question does not count.
    let surest = numbers.iter().map(|&(_, sureness)| sureness).max()?;
    numbers.retain(|&(_, sureness)| sureness == surest);
    (found.number, found.is_bare) = (numbers[0].0, words.len() == 1 && !found.is_explicit);
    (numbers.len() == 1 && (is_place || found.other_words == 0)).then_some(found)
}

/// The place that a grid's cell gives in words, as in `2nd` or `#1 Choice`.
pub fn worded_place(text: &str) -> Option<u32> {
    ordinal(text)
        .filter(|ordinal| ordinal.is_explicit || ordinal.is_bare || text.trim().to_lowercase().starts_with("rank"))
        .map(|ordinal| ordinal.number)
}

/// Splits a grid's heading, `Rank them [Art]` or `Rank them - Art`, into its question and its item.
pub fn question_and_item(heading: &str) -> Option<(&str, &str)> {
    let bracketed = heading.trim_end().strip_suffix(']').and_then(|rest| rest.split_once('['));
    bracketed.or_else(|| heading.split_once(" - ")).map(|(question, item)| (question.trim(), item.trim()))
}

/// Whether the heading is a field's in some table.
pub fn is_field(heading: &str) -> bool {
    let key = key(&heading[..heading.floor_char_boundary(400)]);
    Field::all().any(|(field, _)| field.doubt_as_own(&key).is_some())
}

/// Whether the heading means something in some table. A grid's cell, such as `2nd`, may pass too.
pub fn is_known(heading: &str) -> bool {
    is_field(heading) || ordinal(heading).is_some_and(|ordinal| !ordinal.is_bare)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_listed_in_order() {
        assert!(Field::all().enumerate().all(|(index, (field, _))| field as usize == index));
    }

    #[test]
    fn headings_of_choices_give_their_place() {
        let seconds = [
            "Choice 2",
            "Choice two",
            "2nd choice",
            "SECOND CHOICE",
            "preference2",
            "2",
            "pref_02",
            "#2 Choice",
            "第２希望",
            "第二希望",
            "Q7. What is your 2nd choice?",
            "Choice 2 (of 5)",
            "Your choices [Second]",
        ];
        for heading in seconds {
            assert_eq!(ordinal(heading).map(|ordinal| ordinal.number), Some(2), "{heading}");
        }
        for heading in
            ["First name", "Reason for choice 1", "Address 2", "Choice", "1, 2", "1st choice;2nd choice", "2026-01-05"]
        {
            assert!(ordinal(heading).is_none(), "{heading}");
        }
    }
}
