//! A sheet to a table: its header, what each column is, and the names in its cells.

pub mod cell;
pub mod column;
pub mod report;
pub mod roster;
pub mod split;
pub mod table;
