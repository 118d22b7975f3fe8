//! `:help` and `:show`.

use crate::error::{Error, Result};
use crate::runtime::Runtime;
use crate::runtime::help::{Entry, Topic, topics};

const WELCOME: &str = "\
Type Rhai code, instance blocks and policy blocks. Tab completes, Ctrl-R searches the history,
Ctrl-C stops a run, and `ans` is the last value. The markets campus and town are ready:

  let y = run(svda, campus)
  check(y)
  explain(y, \"s2\")
  compare([acda, svda, sd], #{ phi: 0.7 })";

/// The commands that start with a colon, each with what follows it and what it does.
pub const COMMANDS: [(&str, &str, &str); 9] = [
    ("help", "[NAME]", "this page, a topic, a function or a policy"),
    ("list", "", "what you have declared and assigned"),
    ("show", "NAME", "the source of a policy, function or instance"),
    ("load", "FILE.spr", "run a script here, keeping all that it defines"),
    ("reload", "", "run the loaded scripts again"),
    ("save", "FILE.spr", "write what you typed as a script"),
    ("time", "CODE", "run code and say how long it took"),
    ("reset", "", "forget everything"),
    ("quit", "", "leave; so does Ctrl-D"),
];

/// Pages on the language itself.
pub const GUIDES: [(&str, &str, &str); 3] = [
    ("instance", "How to write a market", include_str!("guides/instance.txt")),
    ("policy", "How to write a policy", include_str!("guides/policy.txt")),
    ("rhai", "The scripting language in brief", include_str!("guides/rhai.txt")),
];

fn overview(topics: &[Topic]) -> String {
    let commands = COMMANDS.map(|(name, wanted, about)| format!("  {:18}{about}", format!(":{name} {wanted}")));
    let pages =
        GUIDES.iter().map(|guide| (guide.0, guide.1)).chain(topics.iter().map(|topic| (topic.name, topic.summary)));
    let pages: Vec<String> = pages.map(|(name, about)| format!("  {:18}{about}", format!(":help {name}"))).collect();
    format!("{WELCOME}\n\n{}\n\n{}", commands.join("\n"), pages.join("\n"))
}

fn described(entry: &Entry) -> String {
    let examples = entry.examples.iter().map(|example| format!("spr> {example}"));
    let lines =
        entry.text.lines().map(str::to_owned).chain((!entry.examples.is_empty()).then(String::new)).chain(examples);
    lines.fold(entry.signature.clone(), |text, line| format!("{text}\n{}", format!("  {line}").trim_end()))
}

fn listing(topic: &Topic) -> String {
    let signatures = topic.entries.iter().map(|entry| format!("  {}\n", entry.signature));
    format!("{}\n\n{}\n:help NAME says more about each.", topic.summary, String::from_iter(signatures))
}

fn unknown(runtime: &Runtime, message: String, name: &str) -> Error {
    let (topics, own) = (topics(), runtime.inventory());
    let entries =
        topics.iter().flat_map(|topic| topic.entries.iter().map(|entry| entry.name.as_str()).chain([topic.name]));
    Error::new(message)
        .suggest(name, entries.chain(own.iter().map(|(name, _)| name.as_str())).filter(|&other| other != name))
}

pub fn page(runtime: &Runtime, name: &str) -> Result<String> {
    let (topics, name) = (topics(), name.trim_end_matches("()"));
    let name = match name {
        "match" | "ensure" | "among" | "by" => "policy",
        "fn" | "let" | "for" | "if" | "import" => "rhai",
        name => name,
    };
    if name.is_empty() {
        return Ok(overview(&topics));
    }
    let mut parts: Vec<String> =
        GUIDES.iter().filter(|guide| guide.0 == name).map(|guide| guide.2.trim_end().to_owned()).collect();
    parts.extend(topics.iter().filter(|topic| topic.name == name).map(listing));
    parts.extend(runtime.sources(name).iter().map(|source| described(&Entry::of_declaration(name, source))));
    let natives =
        topics.iter().flat_map(|topic| &topic.entries).filter(|entry| !entry.signature.starts_with("policy "));
    parts.extend(natives.filter(|entry| entry.name == name).map(described));
    if parts.is_empty() && crate::runtime::help::rhai_function_names().iter().any(|own| own == name) {
        return Ok(format!("`{name}` is one of Rhai's own functions; see :help rhai."));
    }
    Some(parts.join("\n\n"))
        .filter(|page| !page.is_empty())
        .ok_or_else(|| unknown(runtime, format!("there is no help on `{name}`"), name))
}

pub fn source(runtime: &Runtime, name: &str) -> Result<String> {
    let own = Some(runtime.sources(name)).filter(|own| !own.is_empty());
    let text = own.unwrap_or_else(|| Runtime::helper_sources(name).collect()).join("\n\n");
    Some(text)
        .filter(|text| !text.is_empty())
        .ok_or_else(|| unknown(runtime, format!("no policy, script function or instance is named `{name}`"), name))
}
