//! What the headings of columns mean.

use super::field::Field;
use super::vocabulary::{
    ASIDES, CHOICE, COUNTED, FILLERS, NAME_ENDINGS, ORDINAL_SUFFIXES, OTHER_NAME_ENDINGS, OTHER_OWN_NAMES, OWN_NAMES,
    PLACES, SPELLED, VAGUE, other_headings, usual_headings,
};
use crate::spelling::words;

impl Field {
    /// How sure it is that a column with this [`key`] holds the field; 0 is surest.
    pub fn doubt(self, key: &str) -> Option<usize> {
        let endings = &NAME_ENDINGS[..if self.is_name() { NAME_ENDINGS.len() } else { 1 }];
        usual_headings(self).split_whitespace().enumerate().find_map(|(index, word)| {
            let ending = key.strip_prefix(word)?;
            Some(index * NAME_ENDINGS.len() + endings.iter().position(|&known| known == ending)?)
        })
    }

    /// As [`Field::doubt`], in the table that lists this field's things.
    pub fn doubt_as_own(self, key: &str) -> Option<usize> {
        self.doubt(key).or_else(|| OWN_NAMES.iter().position(|&name| name == key).map(|index| 1000 + index))
    }

    /// Whether the [`key`] is a translation or an abbreviation of one of the field's headings.
    pub fn is_translated(self, key: &str) -> bool {
        let endings = NAME_ENDINGS.iter().chain(&OTHER_NAME_ENDINGS).take(if self.is_name() { usize::MAX } else { 1 });
        let mut stems = endings.filter_map(|ending| key.strip_suffix(ending));
        other_headings(self).is_some_and(|words| stems.any(|stem| words.has(stem)))
    }

    /// As [`Field::is_translated`], in the table that lists this field's things.
    pub fn is_translated_as_own(self, key: &str) -> bool {
        self.is_translated(key) || OTHER_OWN_NAMES.has(key)
    }

    /// Whether any word of the heading stands for the field.
    pub fn is_mentioned(self, heading: &str) -> bool {
        words(heading).iter().any(|word| self.doubt(word).is_some() || self.is_translated(word))
    }
}

/// The heading's words run together, without those of a polite question or a remark in parentheses.
pub fn key(heading: &str) -> String {
    let bare = heading.split_once(['(', '（']).map_or(heading, |(before, _)| before);
    words(bare).into_iter().filter(|word| !FILLERS.has(word)).collect()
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

/// Whether the word is one for a choice or for its place.
pub fn is_about_choices(word: &str) -> bool {
    CHOICE.has(word)
        || ORDINAL_SUFFIXES.has(word)
        || SPELLED.split(' ').any(|known| known == word)
        || translated_place(word).or_else(|| compound_place(word)).is_some()
}

fn translated_place(word: &str) -> Option<u32> {
    PLACES.iter().position(|words| words.has(word)).map(|index| index as u32 + 1)
}

/// The place in one word such as `Zweitwunsch`.
fn compound_place(word: &str) -> Option<u32> {
    let mut cuts = word.char_indices().skip(4).take(8).map(|(at, _)| word.split_at(at));
    cuts.find_map(|(place, rest)| (rest.len() > 3 && CHOICE.has(rest)).then(|| translated_place(place))?)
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
        let is_suffixed = words.get(index + 1).is_some_and(|next| ORDINAL_SUFFIXES.has(next));
        let spelled = SPELLED.split(' ').position(|known| known == word).map(|index| index as u32 + 1);
        let names_choice = |at: usize| words.get(at).is_some_and(|word| CHOICE.has(word));
        let counted =
            COUNTED.split(' ').position(|known| known == word).filter(|_| names_choice(index.wrapping_sub(1)));
        let is_top = word == "top" && names_choice(index + 1) && words.len() == 2;
        let spelled = spelled.or(counted.map(|index| index as u32 + 1)).or(is_top.then_some(1));
        let (translated, compound) =
            (names_choice(index + 1).then(|| translated_place(word)).flatten(), compound_place(word));
        let spelled = spelled.or(translated).or(compound);
        is_place |= compound.is_some();
        match spelled.or(word.parse().ok()) {
            Some(number) => {
                let is_explicit = spelled.is_some() || is_suffixed;
                found.is_explicit |= is_explicit;
                let is_beside = names_choice(index.wrapping_sub(1)) || names_choice(index + 1);
                numbers.push((number, if is_explicit { 2 } else { u8::from(is_beside) }));
            }
            None if ASIDES.has(word) => return None,
            None if CHOICE.has(word) => (found.is_explicit, is_place) = (true, true),
            None if VAGUE.has(word) => is_place = true,
            None => found.other_words += usize::from(!ORDINAL_SUFFIXES.has(word)),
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

/// The first number in a heading.
pub fn number_in(heading: &str) -> Option<u32> {
    words(heading).iter().find_map(|word| word.parse().ok())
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

/// As [`is_known`], with translations and abbreviations.
pub fn is_known_anywhere(heading: &str) -> bool {
    let key = key(&heading[..heading.floor_char_boundary(400)]);
    is_known(heading) || Field::all().any(|(field, _)| field.is_translated_as_own(&key))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_of_choices_give_their_place() {
        let seconds = [
            "Choice 2",
            "Choice two",
            "Zweitwunsch",
            "Segunda opción",
            "Deuxième choix",
            "Voorkeur 2",
            "2. Wahl",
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
        for heading in [
            "First name",
            "Segundo apellido",
            "Grund für Zweitwunsch",
            "Reason for choice 1",
            "Address 2",
            "Choice",
            "1, 2",
            "1st choice;2nd choice",
            "2026-01-05",
        ] {
            assert!(ordinal(heading).is_none(), "{heading}");
        }
    }
}
