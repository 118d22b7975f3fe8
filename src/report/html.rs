//! Blocks as one self-contained page. The template escapes all text but our own SVG.

use super::Block;
use crate::error::{Error, Result};
use minijinja::value::Serde;
use serde_json::json;

pub fn html(title: &str, blocks: &[Block]) -> Result<String> {
    let data = |block: &Block| {
        Ok(match block {
            Block::Heading(text) => json!({ "heading": text }),
            Block::Text(text) => json!({ "text": text }),
            Block::Facts(facts) => json!({ "facts": facts }),
            Block::Table(table) => json!({ "table": table }),
            Block::Figure(figure) => json!({ "svg": figure.to_svg()? }),
            Block::Code(text) => json!({ "code": text }),
        })
    };
    let page = json!({ "title": title, "blocks": blocks.iter().map(data).collect::<Result<Vec<_>>>()? });
    let rendered = minijinja::Environment::new().render_named_str("page.html", include_str!("page.html"), Serde(&page));
    rendered.map_err(|error| Error::new(format!("cannot make the page: {error}")))
}
