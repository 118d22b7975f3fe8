//! The rules of a market in tables: a table of limits, columns that the user names, shares of supervision, and topics.

mod cells;
pub mod columns;
pub mod limits;
pub mod periods;
pub mod shares;
pub mod topics;
