//! Our own types as scripts see them: their fields, how they print, and their JSON.

pub mod display;
pub mod fields;
pub mod json;
pub mod profile;
pub mod results;

/// Rhai's name for `value[key]`, which it also tries for `value.key`.
const INDEXER: &str = "index$get$";
