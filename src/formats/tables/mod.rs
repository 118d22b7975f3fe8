//! Markets and outcomes as tables.

mod csv_writer;
pub mod outcome_pages;
mod page;
mod workbook_writer;

pub use csv_writer::csv_text;
use page::Page;
pub use workbook_writer::workbook_bytes;
