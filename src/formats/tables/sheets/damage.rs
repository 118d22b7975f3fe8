//! The error for a workbook that cannot be parsed.

use crate::error::Error;

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("not a readable workbook: {}", crate::text::abridge(&cause.to_string(), 160)))
        .hint("open it in a spreadsheet program and save it as .xlsx, .ods or .csv")
}
