//! A closure as text again, so that a counterexample can hold it.

use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{literal, to_json};
use crate::syntax;
use rhai::FnPtr;

/// The closure, in a block that declares what it has captured if that is plain data.
pub fn text(call: &Call, function: &FnPtr) -> Option<String> {
    let definition = call.closure_named(function.fn_name()).ok()??;
    let body = call.host.locate(definition.body.start_position())?;
    // The body's position may be that of an operator within it, so the parameters are sought before it.
    let (text, own) = (&body.source.text, &definition.params[function.curry().len()..]);
    let heading = format!("|{}|", own.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(","));
    let begins =
        |&at: &usize| text[at..].chars().filter(|c| !c.is_whitespace()).take(heading.len()).eq(heading.chars());
    let start = text[..body.range.start].rmatch_indices('|').map(|(at, _)| at).find(begins)?;
    let closure = syntax::expression_at(&text[start..])?.trim();
    let captured = definition.params.iter().zip(function.curry());
    let captured =
        captured.filter_map(|(name, value)| Some(format!("let {name} = {}; ", literal(&to_json(value).ok()?))));
    let captured: String = captured.collect();
    Some(if captured.is_empty() { closure.to_owned() } else { format!("{{ {captured}{closure} }}") })
}
