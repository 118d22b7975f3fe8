//! A policy as a Rhai function. The outcome itself stays with the natives of [`super::steps`],
//! which the function calls around each of the user's expressions.

use crate::analysis::Property;
use crate::error::{Error, Result};
use crate::runtime::host::source_map::Chunk;
use crate::source::Span;
use crate::syntax::{Call, Policy, Step};
use crate::text::mentions;

pub const STRATEGYPROOF: &str = "strategyproof";

/// A property to check, or `None` for the guarantee.
pub fn requirement(name: &str) -> Result<Option<Property>> {
    let known: Vec<&str> = Property::NAMES.into_iter().chain([STRATEGYPROOF]).collect();
    match name {
        STRATEGYPROOF => Ok(None),
        _ => Property::named(name).map(Some).map_err(|_| Error::unknown("property", name, &known)),
    }
}

/// A line end comes before whatever closes an expression, which may end in a comment.
pub fn lower(chunk: &mut Chunk, policy: &Policy, function: &str) -> Result<()> {
    chunk.write(&policy.name, &format!("fn {function}() {{ const outcome = __outcome();\n"));
    let mut locals = vec![];
    for (name, default) in &policy.parameters {
        let quoted = format!("\"{}\"", name.text());
        chunk.write(name, "let ").copy(name);
        chunk.write(name, &format!(" = __bind({quoted}, if __given({quoted}) {{ __argument({quoted}) }} else {{ "));
        match default {
            Some(default) => chunk.copy(default),
            None => chunk.write(name, &format!("__argument({quoted})")),
        };
        chunk.write(name, "\n});\n");
        locals.push(name.text());
    }
    // For each loop that is open: its index, and how many variables there were before it.
    let mut loops = vec![];
    for (index, (step, span)) in policy.steps.iter().enumerate() {
        let has_rest = mentions(span.text(), "rest") && !locals.contains(&"rest");
        // The usual last step need not pass a city's names through a variable and look them up again.
        let is_for_rest = has_rest
            && matches!(step, Step::Match { group, call, .. }
            if group.text().trim() == "rest" && !call.arguments.as_ref().is_some_and(|code| mentions(code.text(), "rest")));
        if has_rest && !is_for_rest {
            chunk.write(span, "let rest = __rest();");
        }
        let bind = |chunk: &mut Chunk, name: &Span| _ = chunk.write(span, "let ").copy(name).write(span, " = ");
        match step {
            Step::Sample { share, name } => {
                bind(chunk, name);
                chunk.write(share, "__sample(").copy(share).write(share, "\n);");
                locals.push(name.text());
            }
            Step::Match { group, name, call } => {
                let is_local = locals.contains(&call.function.text());
                match is_for_rest {
                    true => chunk.write(group, &format!("let __group = __turn_of_rest({is_local});")),
                    false => chunk
                        .write(group, &format!("let __group = __turn({is_local}, "))
                        .copy(group)
                        .write(group, "\n);"),
                };
                if let Some(name) = name {
                    bind(chunk, name);
                    chunk.write(span, "__group;");
                }
                apply(chunk, call, "outcome, __group", is_local);
                locals.extend(name.as_ref().map(Span::text));
            }
            Step::Allocate { call } => apply(chunk, call, "outcome", locals.contains(&call.function.text())),
            Step::Let { name, value } if name.text() == "outcome" => {
                chunk.write(span, "__step(").copy(value).write(span, "\n);");
            }
            Step::Let { name, value } => {
                bind(chunk, name);
                chunk.copy(value).write(span, "\n; __next();");
                locals.push(name.text());
            }
            Step::For { name, values } => {
                chunk.write(span, "for ").copy(name).write(values, " in __loop(").copy(values);
                chunk.write(values, &format!("\n) {{ __pass({index});"));
                loops.push((index, locals.len()));
                locals.push(name.text());
            }
            Step::End => {
                let (heading, known) = loops.pop().unwrap_or_default();
                chunk.write(span, &format!("}} __leave({heading});"));
                locals.truncate(known);
            }
            Step::Ensure(requirements) => {
                for (index, (name, among)) in requirements.iter().enumerate() {
                    ensure(chunk, index, name, among.as_ref()).map_err(|error| error.at(name.clone()))?;
                }
                chunk.write(span, "__next();");
            }
        }
        chunk.write(span, "const outcome = __outcome();\n");
    }
    chunk.write(&policy.name, "}\n");
    Ok(())
}

fn apply(chunk: &mut Chunk, call: &Call, first: &str, is_local: bool) {
    let function = &call.function;
    chunk.write(function, "__step(");
    match is_local {
        true => chunk.write(function, "call(").copy(function).write(function, &format!(", {first}")),
        false => chunk.copy(function).write(function, &format!("({first}")),
    };
    if let Some(arguments) = &call.arguments {
        chunk.write(function, ", ").copy(arguments);
    }
    chunk.write(function, "\n));");
}

fn ensure(chunk: &mut Chunk, index: usize, name: &Span, among: Option<&Span>) -> Result<()> {
    match (requirement(name.text())?, among) {
        (None, None) => {}
        (None, Some(_)) => {
            return Err(Error::new("`among` means nothing for `strategyproof`, which is about the policy"));
        }
        (Some(_), None) => _ = chunk.write(name, &format!("__ensure({index});")),
        (Some(property), Some(among)) => {
            property.require_among()?;
            chunk.write(among, &format!("__ensure({index}, ")).copy(among).write(among, "\n);");
        }
    }
    Ok(())
}
