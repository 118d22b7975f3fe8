//! Doc comments as help: of natives, of built-in policies and of the user's own declarations.

use crate::runtime::host::catalog::heading;
use crate::runtime::host::signature::Native;
use crate::runtime::host::stdlib;

/// A line of a doc comment that starts so is an example.
const EXAMPLE: &str = "spr> ";

pub struct Entry {
    pub name: String,
    pub signature: String,
    pub text: String,
    pub examples: Vec<String>,
}

pub struct Topic {
    pub name: &'static str,
    pub summary: &'static str,
    pub entries: Vec<Entry>,
}

impl Entry {
    fn new<'a>(name: &str, signature: String, doc: impl Iterator<Item = &'a str>) -> Self {
        let (examples, text): (Vec<&str>, Vec<&str>) = doc.map(str::trim).partition(|line| line.starts_with(EXAMPLE));
        let examples = examples.iter().map(|line| line[EXAMPLE.len()..].to_owned()).collect();
        Self { name: name.to_owned(), signature, text: text.join("\n").trim().to_owned(), examples }
    }

    pub fn of_declaration(name: &str, declaration: &str) -> Self {
        let doc = declaration.lines().map_while(|line| line.trim().strip_prefix("///"));
        let is_policy = declaration.lines().any(|line| line.starts_with("policy "));
        Self::new(name, format!("{}{}", if is_policy { "policy " } else { "" }, heading(declaration)), doc)
    }
}

pub fn topics() -> Vec<Topic> {
    let entry = |native: &Native| Entry::new(native.name, native.signature(), native.doc.lines());
    let helpers = stdlib::helper_declarations();
    let topic = |&(name, summary, natives): &(&'static str, _, &[_])| {
        let written = helpers.iter().filter(|_| name == "data").map(|(name, text)| Entry::of_declaration(name, text));
        Topic { name, summary, entries: natives.iter().map(entry).chain(written).collect() }
    };
    let policies = crate::stdlib::POLICIES.iter().map(|(name, text)| Entry::of_declaration(name, text)).collect();
    super::TOPICS
        .iter()
        .map(topic)
        .chain([Topic { name: "policies", summary: "The built-in policies", entries: policies }])
        .collect()
}

/// The functions of Rhai itself.
pub use crate::runtime::host::hints::rhai_function_names;

/// `docs/reference/functions.md` is these doc comments. Another test fills in and checks what the examples give.
#[test]
fn the_function_reference_is_current() {
    let mut page = "# Functions\n\nThis page is generated from the doc comments that `:help` shows. A `?` marks an optional parameter. \
        The examples use the REPL's markets `campus` and `town`.\n"
        .to_owned();
    for topic in topics() {
        page += &format!("\n## {}\n", topic.summary);
        for Entry { name, signature, text, examples } in topic.entries {
            let is_policy = signature.starts_with("policy ");
            assert!(!text.is_empty() && is_policy == examples.is_empty(), "{name} needs a description and an example");
            page += &format!("\n### `{signature}`\n\n{text}\n");
            if !is_policy {
                page += &format!("\n```repl\n{EXAMPLE}{}\n```\n", examples.join(&format!("\n{EXAMPLE}")));
            }
        }
    }
    let (path, mut in_block) = (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference/functions.md"), false);
    let is_input = |line: &&str| {
        in_block ^= line.starts_with("```");
        !in_block || line.starts_with("```") || line.starts_with(EXAMPLE)
    };
    let is_current = std::fs::read_to_string(path).unwrap_or_default().lines().filter(is_input).eq(page.lines());
    match std::env::var_os("SPR_BLESS") {
        Some(_) if !is_current => std::fs::write(path, page).unwrap(),
        _ => assert!(is_current, "docs/reference/functions.md is stale: run SPR_BLESS=1 cargo test"),
    }
}
