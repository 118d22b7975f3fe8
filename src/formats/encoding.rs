//! Bytes to text, whichever way an editor or a spreadsheet saved them.

use crate::error::{Result, bail};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and the encoding's name if it had to be guessed.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Option<&'static str>)> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let known = marked.or_else(|| unmarked_utf16(&bytes));
    if known.is_none() && bytes[..bytes.len().min(4096)].contains(&0) {
        bail!("this is not a text file");
    }
    if known.is_none_or(|encoding| encoding == UTF_8) {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok((text, None)),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let encoding = known.unwrap_or_else(|| guess(&bytes));
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
        Some(text) => Ok((text.into_owned(), known.is_none().then(|| encoding.name()))),
        None => bail!("the text is not valid {}; save it as UTF-8", encoding.name()),
    }
}

/// Every format here has ASCII punctuation, which in UTF-16 has a zero byte on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |side: usize| zeros(side) * 10 > start.len() && zeros(side) > 8 * zeros(1 - side);
    [UTF_16BE, UTF_16LE].into_iter().enumerate().find(|&(side, _)| mostly(side)).map(|(_, encoding)| encoding)
}

/// A few accented names are too little to tell related code pages apart, so the two that
/// spreadsheets write most get the benefit of the doubt.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guessed = detector.guess(None, Utf8Detection::Deny);
    let is_japanese = |c: char| matches!(c, '\u{3040}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}');
    let japanese = SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some_and(|text| {
        let letters: Vec<char> = text.chars().take(1 << 20).collect();
        letters.windows(2).any(|pair| pair.iter().all(|&c| is_japanese(c)))
            && detector.guess(Some(b"jp"), Utf8Detection::Deny) == SHIFT_JIS
    });
    let foreign_bytes = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let whole_words = bytes.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    match () {
        () if guessed == SHIFT_JIS || (japanese && foreign_bytes < 200) => SHIFT_JIS,
        () if foreign_bytes < 40 && !whole_words => WINDOWS_1252,
        () => guessed,
    }
}
