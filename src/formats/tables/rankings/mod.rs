//! The columns that hold rankings: which layout they have, and the lists in them.

mod choices;
mod find;
pub mod grid;
pub mod lists;
mod one_cell;
mod pairs;
pub mod search;
