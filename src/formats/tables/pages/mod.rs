//! Markets and outcomes to pages, and pages to the bytes of CSV files and workbooks.

mod annexes;
mod csv;
pub mod instance;
pub mod outcome;
mod page;
mod xlsx;

pub use csv::csv_text;
pub use page::Page;
pub use xlsx::workbook_bytes;
