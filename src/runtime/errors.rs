//! Rhai's errors as ours, with places, traces and hints; and ours on their way through Rhai.

use super::host::Host;
use super::values::cloned;
use super::{natives, stdlib};
use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::source::Span;
use crate::text::{abridge, counted};
use rhai::{Dynamic, EvalAltResult as Rhai, ParseErrorType, Position};

/// Calls shown in a trace.
const TRACE: usize = 8;

pub fn too_deep() -> Error {
    Error::new(format!("calls are nested more deeply than the limit of {}", limits::CALLS))
        .hint("a function or policy may be calling itself without end")
}

pub fn not_a_bool() -> Error {
    Error::new("a result is neither true nor false itself")
        .hint("ask one of its fields, such as a check's `holds` or an audit's `found`")
}

pub fn too_nested() -> Error {
    Error::new(format!("a value is nested more deeply than the limit of {} levels", limits::NESTING))
}

/// A type as users know it, from any of Rhai's or Rust's names for it.
pub fn type_word(name: &str) -> &str {
    const WORDS: [(&str, &str); 17] = [
        ("Declared", "policy"),
        ("Instance", "instance"),
        ("Outcome", "outcome"),
        ("Checks", "report"),
        ("Comparison", "comparison"),
        ("Figure", "plot"),
        ("Verdict", "verdict"),
        ("Error", "error"),
        ("Range", "range"),
        ("Instant", "timestamp"),
        ("String", "text"),
        ("string", "text"),
        ("Fn", "function"),
        ("Bound", "function"),
        ("i64", "integer"),
        ("f64", "number"),
        ("::", "value"),
    ];
    WORDS.iter().find(|(part, _)| name.contains(part)).map_or(name, |(_, word)| word)
}

pub fn to_rhai(host: &Host, error: Error, position: Position) -> Box<Rhai> {
    if matches!(error.kind(), ErrorKind::Undecided | ErrorKind::Interrupted) {
        host.halt.replace(Some(error.clone()));
        return Rhai::ErrorTerminated(Dynamic::from(error), position).into();
    }
    Rhai::ErrorRuntime(Dynamic::from(error), position).into()
}

/// Adds a call to the trace. Bad input to a built-in policy is shown where the user gave it.
pub fn called_from(mut error: Error, what: &str, caller: Option<Span>) -> Error {
    let details = &mut error.0;
    let line = match (details.span.take_if(|span| stdlib::holds(&span.source) && caller.is_some()), caller) {
        (Some(inner), caller) => {
            details.span = caller;
            format!("in {what}, at {inner}")
        }
        (None, Some(caller)) => format!("in {what}, called at {caller}"),
        (None, None) => format!("in {what}"),
    };
    if details.trace.len() < TRACE && !details.trace.contains(&line) {
        details.trace.push(line);
    }
    error
}

pub fn from_parse(error: &ParseErrorType, span: Option<Span>) -> Error {
    let word = span.as_ref().map_or("", Span::text);
    let error = match error {
        ParseErrorType::ExprTooDeep => Error::new("this expression is nested more deeply than the limit allows"),
        ParseErrorType::WrongDocComment => {
            Error::new("`///` describes the function, policy or instance that follows it").hint("write `//` here")
        }
        ParseErrorType::BadInput(rhai::LexError::MalformedChar(_)) => Error::new("text goes in double quotes"),
        ParseErrorType::AssignmentToConstant(name) if name == "outcome" => outcome_is_fixed(),
        _ if [":", "="].contains(&word) => {
            Error::new(sentence(&error.to_string())).hint("options and parameters go in a map: #{ rho: 0.3 }")
        }
        _ if span.as_ref().is_some_and(|span| span.source.text[span.line_start()..].starts_with("spr ")) => {
            Error::new("this is a command for the shell, not a line of a script")
                .hint("here, try run(svda, load(\"FILE\"))")
        }
        _ if word == "eval" => Error::new("`eval` is not available"),
        _ if ["match", "with", "default", "new", "use", "is", "case", "var", "go", "async", "null", "nil"]
            .contains(&word) =>
        {
            Error::new(format!("`{word}` is a reserved word in Rhai")).hint(match word {
                "match" => "`match … by …` is a step, and belongs in a policy block".to_owned(),
                "null" | "nil" => "nothing is written `()`".to_owned(),
                _ => format!("choose another name, or quote it as a key: \"{word}\""),
            })
        }
        _ => Error::new(sentence(&error.to_string())),
    };
    error.at(span)
}

fn outcome_is_fixed() -> Error {
    Error::new("a constant, such as a policy's `outcome`, cannot be changed").hint("a step makes the next outcome")
}

/// Rhai's wording in our style.
fn sentence(text: &str) -> String {
    let text =
        abridge(text, 300).replacen("Expecting", "expected", 1).replace("i64", "integer").replace("f64", "number");
    let mut chars = text.chars();
    chars.next().map_or_else(String::new, |first| first.to_lowercase().chain(chars).collect())
}

pub fn from_rhai(host: &Host, mut error: Rhai) -> Error {
    let span = host.locate(error.take_position());
    let ours = match error {
        Rhai::ErrorInFunctionCall(name, _, inner, _) => {
            let inner = from_rhai(host, *inner);
            return match name.as_str() {
                _ if name.starts_with("__") || rhai::is_valid_function_name(&name) && !is_declared(host, &name) => {
                    inner
                }
                _ if name.starts_with("anon$") || name.starts_with('<') => inner,
                _ => called_from(inner, &format!("function `{name}`"), span.clone()),
            }
            .at(span);
        }
        Rhai::ErrorInModule(_, inner, _) => from_rhai(host, *inner),
        Rhai::ErrorRuntime(value, _) | Rhai::ErrorTerminated(value, _) => match cloned::<Error>(&value) {
            Some(error) => error,
            None if value.is_string() => Error::new(abridge(&value.to_string(), 2000)),
            None => Error::new(format!("the script threw {}", super::values::describe(&value))),
        },
        Rhai::ErrorParsing(error, _) => from_parse(&error, None),
        Rhai::ErrorFunctionNotFound(signature, _) => unknown_function(host, &signature),
        Rhai::ErrorVariableNotFound(name, _) => unknown_variable(host, &name, span.as_ref()),
        Rhai::ErrorPropertyNotFound(name, _) => Error::new(format!("this map has no key `{name}`"))
            .hint("`keys(map)` lists them, and `\"key\" in map` asks"),
        Rhai::ErrorDotExpr(text, _) => unknown_field(&text),
        Rhai::ErrorModuleNotFound(name, _) => Error::new(format!("nothing is imported as `{name}`"))
            .hint("write `import \"file.spr\" as name;` at the top level, with the path in plain quotes"),
        Rhai::ErrorDataRace(..) => data_race(host),
        Rhai::ErrorAssignmentToConstant(name, _) if name.is_empty() || name == "outcome" => outcome_is_fixed(),
        Rhai::ErrorMismatchDataType(wanted, found, _)
            if wanted == "bool" && ["report", "verdict"].contains(&type_word(&found)) =>
        {
            not_a_bool()
        }
        Rhai::ErrorStackOverflow(_) => too_deep(),
        Rhai::ErrorMismatchDataType(wanted, found, _) | Rhai::ErrorMismatchOutputType(wanted, found, _) => {
            Error::new(format!("expected {} here, not {}", type_word(&wanted), type_word(&found)))
        }
        Rhai::ErrorIndexingType(found, _) => {
            Error::new(format!("{} cannot be indexed so", type_word(found.split(" [").next().unwrap_or(&found))))
        }
        Rhai::ErrorFor(_) => Error::new("`for` needs an array or a range").hint("for a map, use `keys(map)`"),
        other => Error::new(sentence(&other.to_string())),
    };
    ours.at(span)
}

/// Rhai gives this error no place, so the code is searched for the pattern that causes it.
fn data_race(host: &Host) -> Error {
    let (catalog, globals) = (host.catalog.borrow(), host.global_names());
    let suspects =
        catalog.chunks.iter().rev().flat_map(|chunk| chunk.copied()).flat_map(crate::syntax::self_capturing_chains);
    let suspect = suspects.into_iter().find(|root| !globals.iter().any(|global| global == root.text()));
    let name = suspect.as_ref().map_or("x", Span::text);
    Error::new(format!(
        "a closure uses `{name}` within a chain of calls that starts with `{name}.`, which Rhai forbids"
    ))
    .hint(format!(
        "end the chain earlier, as in `let items = {name}.items; items.map(…)`, or write `f({name})` for `{name}.f()`"
    ))
    .at(suspect)
}

fn is_declared(host: &Host, name: &str) -> bool {
    host.catalog.borrow().units.iter().any(|unit| unit.functions.keys().any(|function| function.0 == name))
}

fn unknown_function(host: &Host, signature: &str) -> Error {
    let (name, types) = signature.split_once(" (").unwrap_or((signature, ")"));
    let types: Vec<&str> =
        types[..types.len() - 1].split(", ").filter(|name| !name.is_empty()).map(type_word).collect();
    if name.starts_with("anon$") || name == super::call::CALL_BOUND {
        return Error::new(format!(
            "this closure does not take the {} that it is given",
            counted(types.len(), "argument")
        ));
    }
    if !name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return Error::new(format!("`{name}` does not work on {}", types.join(" and ")));
    }
    let catalog = host.catalog.borrow();
    let own = &catalog.units[host.unit.get().0].functions;
    let declared = own.iter().filter(|(key, _)| key.0 == name).map(|(_, span)| super::help::heading(span.text()));
    let native = natives::all().filter(|native| native.name == name).map(|native| native.signature());
    let signatures: Vec<String> = declared.chain(native).collect();
    let mismatch = Error::new(format!("`{name}` cannot be called with ({})", types.join(", ")));
    if !signatures.is_empty() {
        return signatures.iter().fold(mismatch, |error, signature| error.hint(format!("the function is {signature}")));
    }
    if host.global_names().iter().any(|global| global == name) {
        return Error::new(format!("`{name}` is not a function"))
            .hint(format!("a policy runs as `run({name}, market)`"));
    }
    let rhai = super::engine::rhai_function_names();
    if rhai.iter().any(|known| known == name) {
        return mismatch;
    }
    let known = natives::all().map(|native| native.name).chain(own.keys().map(|key| key.0.as_str()));
    Error::new(format!("unknown function `{name}`")).suggest(name, known.chain(rhai.iter().map(String::as_str)))
}

fn unknown_variable(host: &Host, name: &str, span: Option<&Span>) -> Error {
    let mut error = Error::new(format!("unknown variable `{name}`"));
    let (before, after) = span.map_or(("", ""), |span| {
        (span.source.text[..span.range.start].trim_end(), span.source.text[span.range.end..].trim_start())
    });
    if after.starts_with('=') && !after.starts_with("==") && !after.starts_with("=>") {
        return error.hint(format!("a new variable starts with `let {name} =`"));
    }
    let catalog = host.catalog.borrow();
    let unit = &catalog.units[host.unit.get().0];
    let text = span.map_or("", |span| &span.source.text[..span.source.text.floor_char_boundary(1 << 20)]);
    let words: Vec<&str> =
        text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|w| !w.is_empty()).collect();
    let bound = words.windows(2).filter(|pair| ["let", "const", "as", "for"].contains(&pair[0])).map(|pair| pair[1]);
    let mut known: Vec<String> = host.global_names().into_iter().chain(host.variables.borrow().clone()).collect();
    known.extend(bound.map(str::to_owned));
    let declarations = unit.functions.values().chain(unit.globals.values().map(|global| &global.1));
    let holds = |outer: &&Span| {
        span.is_some_and(|span| {
            std::sync::Arc::ptr_eq(&outer.source, &span.source) && outer.range.contains(&span.range.start)
        })
    };
    if let Some(declaration) = declarations.into_iter().find(holds) {
        if known.iter().any(|other| other == name) {
            return error.hint("functions and policies see no variable of the script; pass it as a parameter");
        }
        let heading = super::help::heading(declaration.text());
        known.extend(heading.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').map(str::to_owned));
    }
    let is_other = |&other: &&str| other != name && other.len() > 2 && (other != "ans" || name.starts_with('a'));
    error = error.suggest(name, known.iter().map(String::as_str).filter(is_other));
    match error.0.hints.is_empty() {
        false => error,
        _ if stdlib::EXAMPLES.contains(&name) => error.hint(format!("the built-in market is example(\"{name}\")")),
        _ if before.ends_with("among") => {
            error.hint(format!("name the group in its step, as in `match rest as {name} by da;`"))
        }
        _ if before.ends_with([',', '(', '[', ':']) => {
            error.hint(format!("a name of a student, project or rule is text: \"{name}\""))
        }
        true => error,
    }
}

fn unknown_field(text: &str) -> Error {
    let quoted: Vec<&str> = text.split('\'').skip(1).step_by(2).collect();
    let [field, owner, ..] = quoted[..] else { return Error::new(sentence(text)) };
    if text.contains("setter") {
        return Error::new(format!("`{field}` of this {} cannot be changed", type_word(owner)));
    }
    let error = Error::new(format!("this {} has no field `{field}`", type_word(owner)));
    match natives::all().find(|native| native.name == field) {
        Some(native) => error.hint(format!("there is a function {}", native.signature())),
        None => error,
    }
}
