//! Text as people type it, and when two spellings are one name.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// Marks that copying from the web or a fixed-width export leaves, and that nobody can see.
fn is_invisible(c: char) -> bool {
    matches!(c, '\0' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || is_invisible(c))
}

/// The text with single plain spaces between its words, and its accents composed.
pub fn tidy(text: &str) -> Cow<'_, str> {
    // Most cells are one plain word, and a loop with no early exit tells that fastest.
    if text.bytes().fold(true, |is_plain, byte| is_plain & byte.is_ascii_graphic()) {
        return text.into();
    }
    let trimmed = text.trim();
    if trimmed.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ') && !trimmed.contains("  ") {
        return trimmed.into();
    }
    let visible: String = text.chars().filter(|&c| !is_invisible(c)).nfc().collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ").into()
}

/// What is left of a name when letter case, spacing and the width of characters do not count.
pub fn folded(text: &str) -> String {
    let text = tidy(text);
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.nfkc().collect::<String>().to_uppercase().to_lowercase()
    }
}

/// The runs of letters and the runs of digits, folded.
pub fn words(text: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), None);
    for c in folded(text).chars() {
        let kind = c.is_alphanumeric().then(|| c.is_ascii_digit());
        match words.last_mut() {
            _ if kind.is_none() => {}
            Some(word) if kind == last => word.push(c),
            _ => words.push(c.into()),
        }
        last = kind;
    }
    words
}

/// Folded text without the accents of European letters.
pub fn unaccented(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).collect() }
}
