//! Our own types as scripts see them: their fields, and how they print.

pub mod display;
pub mod fields;
pub mod results;
