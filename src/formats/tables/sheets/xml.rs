//! What the readers of a workbook's XML share.

use crate::error::{Error, Result};
use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

pub fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("not a readable workbook: {}", crate::text::abridge(&cause.to_string(), 160)))
        .hint("open it in a spreadsheet program and save it as .xlsx, .ods or .csv")
}

pub fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().as_ref() == name {
            return Ok(Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned()));
        }
    }
    Ok(None)
}
