//! Enums whose values users write as words.

use crate::error::{Error, Result};

pub trait Named: Copy + PartialEq + 'static {
    /// What a value is, for the error on an unknown word.
    const NOUN: &'static str;
    const NAMES: &'static [(&'static str, Self)];

    fn names() -> Vec<&'static str> {
        Self::NAMES.iter().map(|&(name, _)| name).collect()
    }

    fn named(word: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|&&(name, _)| name == word);
        found.map(|&(_, value)| value).ok_or_else(|| Error::unknown(Self::NOUN, word, &Self::names()))
    }

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|&&(_, value)| value == self).map_or("", |&(name, _)| name)
    }
}

/// Implements [`Named`], as in `named!(Moves, "kind of move": "up" => Up, "none" => None)`.
macro_rules! named {
    ($type:ty, $noun:literal: $($name:literal => $value:ident),+) => {
        impl $crate::named::Named for $type {
            const NOUN: &'static str = $noun;
            const NAMES: &'static [(&'static str, Self)] = &[$(($name, Self::$value)),+];
        }
    };
}
pub(crate) use named;
