//! The tables of limits and of the other rules.

use super::page::Page;
use crate::formats::tables::columns::attributes::attribute_key;
use crate::formats::tables::market::annex_forms::{LIMITS, RULES};
use crate::formats::tables::words::answer::verdict;
use crate::formats::tables::words::condition;
use crate::model::{Instance, RuleKind, Statement};
use crate::named::Named;
use serde_json::Value;

fn is_plain(name: &str) -> bool {
    name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The text that a person would write, or JSON where that might be read as something else.
fn cell(key: &str, value: &Value) -> Value {
    let plain = match value {
        Value::Array(names) if !names.is_empty() => {
            let names: Option<Vec<_>> = names.iter().map(|name| name.as_str().filter(|name| is_plain(name))).collect();
            names.map(|names| names.join("; "))
        }
        Value::Object(shares) if key == "shares" => {
            let share = |(project, share): (&String, &Value)| is_plain(project).then(|| format!("{project} = {share}"));
            shares.iter().map(share).collect::<Option<Vec<_>>>().map(|shares| shares.join("; "))
        }
        Value::Object(wanted) if wanted.values().all(|value| value.as_str().and_then(verdict).is_none()) => {
            condition::text(wanted, attribute_key)
        }
        Value::Array(_) | Value::Object(_) => None,
        Value::Bool(truth) => Some(truth.to_string()),
        scalar => return scalar.clone(),
    };
    plain.unwrap_or_else(|| value.to_string()).into()
}

pub fn all(instance: &Instance) -> [Page; 2] {
    let (limits, others): (Vec<_>, Vec<_>) =
        instance.statements().into_iter().partition(|rule| rule.kind == RuleKind::Limit);
    // A supervisor's bounds stand among the attributes.
    let others = others.iter().filter(|rule| !matches!(rule.kind, RuleKind::MaxProjects | RuleKind::MinLoad));
    let other =
        |rule: &Statement<Value>| vec![rule.kind.name().into(), rule.name.as_str().into(), cell("", &rule.value)];
    let header = Vec::from_iter(LIMITS.header.iter().filter(|key| !["budget", "note"].contains(key)));
    let limit = |limit: &Statement<Value>| {
        let cells = header[1..].iter().map(|&&key| cell(key, &limit.value[key]));
        [limit.name.as_str().into()].into_iter().chain(cells).collect()
    };
    [Page::new(RULES.name, RULES.header, others.map(other)), Page::new(LIMITS.name, &header, limits.iter().map(limit))]
}
