//! Our own types as scripts see them: their fields, how they print, and their JSON.

pub mod display;
pub mod fields;
pub mod json;
pub mod results;
