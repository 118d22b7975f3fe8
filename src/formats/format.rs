//! What the ending of a file's name says.

use crate::error::{Error, Result};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Spr,
    Json,
    Yaml,
    Csv,
    Xlsx,
}

impl Format {
    pub fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "spr" => Some(Self::Spr),
            "json" => Some(Self::Json),
            "yaml" | "yml" => Some(Self::Yaml),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }

    /// The format that a file's ending names.
    pub fn of(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    pub fn for_writing(path: &Path) -> Result<Self> {
        let unknown = || Error::new(format!("cannot tell the format from the name `{}`", path.display()));
        Self::of(path).ok_or_else(|| unknown().hint("end it in .json, .yaml, .csv, .xlsx or .spr"))
    }
}

pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}
