//! How values print: in full by themselves, and in a line within an array or map.

use super::json;
use super::results::{Checks, SharedComparison};
use crate::analysis::diff::diff;
use crate::error::{Error, Result};
use crate::limits;
use crate::memory;
use crate::model::{Instance, Outcome};
use crate::report::plot::Figure;
use crate::report::{self, Block, Layout};
use crate::runtime::host::arguments::expect;
use crate::runtime::host::catalog::{Policy, heading};
use crate::runtime::host::errors;
use crate::runtime::host::native_call::{self, Call};
use crate::runtime::host::revised::Revised;
use crate::runtime::host::state::Host;
use crate::runtime::host::values::{Generator, LazyMap, Verdict, cloned, too_nested, type_word};
use crate::runtime::policy::runnable::Runnable;
use crate::text::{abridge, counted, printable, printable_lines};
use rhai::{Array, Dynamic, Engine, FnPtr, FuncRegistration, Map, Module};
use std::any::TypeId;
use std::rc::Rc;

/// Columns for a value in a line, where no terminal sets a width.
const LINE: usize = 2000;

/// Our own types.
pub fn types() -> [TypeId; 11] {
    [
        TypeId::of::<Instance>(),
        TypeId::of::<Outcome>(),
        TypeId::of::<Revised<Instance>>(),
        TypeId::of::<Revised<Outcome>>(),
        TypeId::of::<Generator>(),
        TypeId::of::<Policy>(),
        TypeId::of::<Checks>(),
        TypeId::of::<SharedComparison>(),
        TypeId::of::<Figure>(),
        TypeId::of::<Verdict>(),
        TypeId::of::<Error>(),
    ]
}

fn blocks(host: &Host, value: &Dynamic, layout: Layout) -> Result<Option<Vec<Block>>> {
    if let Some(checks) = cloned::<Checks>(value) {
        return Ok(Some(report::check::view(&checks.report(&checks.properties, &host.context())?)));
    }
    Ok(None
        .or_else(|| cloned(value).map(|outcome| report::outcome::view(&outcome, layout)))
        .or_else(|| cloned(value).map(|instance| report::instance::view(&instance, layout)))
        .or_else(|| cloned::<SharedComparison>(value).map(|comparison| report::comparison::view(&comparison, layout)))
        .or_else(|| cloned::<Policy>(value).map(|policy| vec![Block::Code(policy.span.text().to_owned())]))
        .or_else(|| cloned(value).map(|figure| vec![Block::Figure(figure)]))
        .or_else(|| cloned::<Verdict>(value).map(|verdict| verdict.blocks))
        .or_else(|| cloned::<Error>(value).map(|error| vec![Block::Text(error.message().to_owned())])))
}

/// A value in about `width` columns. It reads nobody's list.
pub fn line(value: &Dynamic, width: usize) -> String {
    let sequence = |open: &str, close: char, count: usize, items: &mut dyn Iterator<Item = (String, Dynamic)>| {
        let (mut shown, mut used) = (vec![], 14);
        for (key, item) in items {
            let text = key + line(&item, width.saturating_sub(used)).as_str();
            used += unicode_width::UnicodeWidthStr::width(text.as_str()) + 2;
            if used > width && !shown.is_empty() {
                break;
            }
            shown.push(text);
        }
        shown.extend((shown.len() < count).then(|| format!("… {} more", count - shown.len())));
        format!("{open}{}{close}", shown.join(", "))
    };
    if width == 0 && (value.is_array() || value.is_map()) {
        return "…".to_owned();
    }
    if let Some(items) = value.read_lock::<Array>() {
        return sequence("[", ']', items.len(), &mut items.iter().map(|item| (String::new(), item.clone())));
    }
    if let Some(map) = value.read_lock::<Map>() {
        let key = |key: &str| if rhai::is_valid_identifier(key) { format!("{key}: ") } else { format!("{key:?}: ") };
        return sequence("#{", '}', map.len(), &mut map.iter().map(|(name, item)| (key(name), item.clone())));
    }
    let text = None
        .or_else(|| cloned(value).map(|outcome| report::outcome::line(&outcome)))
        .or_else(|| cloned(value).map(|instance| format!("instance: {}", report::instance::size(&instance))))
        .or_else(|| {
            cloned::<SharedComparison>(value).map(|all| format!("comparison: {}", report::comparison::line(&all)))
        })
        .or_else(|| cloned::<Policy>(value).map(|policy| format!("policy {}", heading(policy.span.text()))))
        .or_else(|| cloned::<Figure>(value).map(|figure| format!("plot: {}", counted(figure.panels(), "panel"))))
        .or_else(|| cloned::<Error>(value).map(|error| format!("error: {}", error.message())))
        .or_else(|| cloned::<FnPtr>(value).map(|function| format!("function {}", Runnable::Function(function).name())))
        .unwrap_or_else(|| match value.is_variant() {
            true => type_word(value.type_name()).to_owned(),
            false => format!("{:?}", value.flatten_clone()),
        });
    abridge(&printable(&text), width.max(20)).into_owned()
}

/// A value as the REPL shows it. A map that is too long for a line gets a line for each entry.
pub fn shown(host: &Host, value: &Dynamic, layout: Layout) -> Result<String> {
    let width = layout.width.unwrap_or(LINE);
    if let Some(blocks) = blocks(host, value, layout)? {
        return Ok(report::terminal(&blocks, layout));
    }
    if let Some(text) = cloned::<rhai::ImmutableString>(value).filter(|text| text.contains(['\n', ' '])) {
        return Ok(printable_lines(&abridge(&text, layout.rows.map_or(usize::MAX, |rows| rows * 400))).into_owned());
    }
    match value.read_lock::<Map>().filter(|_| line(value, LINE).chars().count() > width.min(100)) {
        Some(map) => {
            let entry = |(key, item): (&_, &Dynamic)| {
                format!("  {}: {},\n", printable(key), line(item, width.saturating_sub(str::len(key) + 5)))
            };
            let entries: Vec<String> = map
                .iter()
                .map(|(key, item)| (key.as_str(), item))
                .take(layout.rows.unwrap_or(usize::MAX))
                .map(entry)
                .collect();
            let more = (entries.len() < map.len()).then(|| format!("  … {} more\n", map.len() - entries.len()));
            Ok(format!("#{{\n{}{}}}", entries.concat(), more.unwrap_or_default()))
        }
        None => Ok(line(value, width)),
    }
}

/// An array or map in full. Rhai's own way hides errors, and past a depth falls back on Rust's names for our types.
fn spell_out(call: &Call, value: &Dynamic, depth: usize, text: &mut String) -> Result<()> {
    if depth > limits::NESTING {
        return Err(too_nested());
    }
    memory::require(0)?;
    let mut sequence = |open: &str, close: char, items: &mut dyn Iterator<Item = (Option<&str>, &Dynamic)>| {
        text.push_str(open);
        for (index, (key, item)) in items.enumerate() {
            text.push_str(if index > 0 { ", " } else { "" });
            text.extend(key.map(|key| format!("{key:?}: ")));
            spell_out(call, item, depth + 1, text)?;
        }
        text.push(close);
        Ok(())
    };
    if let Some(items) = value.read_lock::<Array>() {
        return sequence("[", ']', &mut items.iter().map(|item| (None, item)));
    }
    if let Some(map) = value.read_lock::<Map>() {
        return sequence("#{", '}', &mut map.iter().map(|(key, item)| (Some(key.as_str()), item)));
    }
    let spelled = call.context.call_native_fn_raw("to_debug", false, &mut [&mut value.flatten_clone()]);
    text.push_str(&spelled.map_err(|error| errors::from_rhai(call.host, *error))?.to_string());
    Ok(())
}

fn are_equal(call: &Call, first: &Dynamic, second: &Dynamic) -> Result<bool> {
    if let Some((first, second)) = cloned::<Instance>(first).zip(cloned::<Instance>(second)) {
        return Ok(first.fingerprint() == second.fingerprint());
    }
    let outcome = |value| expect::<Outcome>(call, value, "each side");
    let difference = diff(&outcome(first)?, &outcome(second)?);
    Ok(difference.students.is_empty() && difference.resources.is_empty())
}

pub fn register(engine: &mut Engine, host: &Rc<Host>) {
    engine
        .register_type_with_name::<Instance>("instance")
        .register_type_with_name::<Outcome>("outcome")
        .register_type_with_name::<Revised<Instance>>("instance")
        .register_type_with_name::<Revised<Outcome>>("outcome")
        .register_type_with_name::<Rc<dyn LazyMap>>("map")
        .register_type_with_name::<Generator>("generator")
        .register_type_with_name::<Policy>("policy")
        .register_type_with_name::<Checks>("report")
        .register_type_with_name::<SharedComparison>("comparison")
        .register_type_with_name::<Figure>("plot")
        .register_type_with_name::<Verdict>("verdict")
        .register_type_with_name::<Error>("error");
    let mut module = Module::new();
    let mut add = |name: &str, types: &[TypeId], function| {
        _ = FuncRegistration::new(name).set_into_module_raw(&mut module, types, function)
    };
    let full = native_call::native(host, |call, values| {
        let layout = call.host.options.borrow().layout;
        shown(call.host, values[0], layout).map(Dynamic::from)
    });
    let brief = native_call::native(host, |_, values| Ok(line(values[0], LINE).into()));
    for id in types() {
        ["print", "to_string"].into_iter().for_each(|name| add(name, &[id], full.clone()));
        ["debug", "to_debug"].into_iter().for_each(|name| add(name, &[id], brief.clone()));
        add(
            super::INDEXER,
            &[id, TypeId::of::<rhai::ImmutableString>()],
            native_call::native(host, super::fields::get),
        );
    }
    let instances = [TypeId::of::<Instance>(), TypeId::of::<Revised<Instance>>()];
    let outcomes = [TypeId::of::<Outcome>(), TypeId::of::<Revised<Outcome>>()];
    for pair in [instances, outcomes].into_iter().flat_map(|[a, b]| [[a, a], [a, b], [b, a], [b, b]]) {
        for (operator, wanted) in [("==", true), ("!=", false)] {
            add(
                operator,
                &pair,
                native_call::native(host, move |call, values| {
                    Ok((are_equal(call, values[0], values[1])? == wanted).into())
                }),
            );
        }
    }
    for id in [TypeId::of::<Array>(), TypeId::of::<Map>()] {
        let whole = native_call::native(host, |call, values| {
            let mut text = String::new();
            spell_out(call, values[0], 0, &mut text).map(|()| text.into())
        });
        ["print", "to_string", "debug", "to_debug"].into_iter().for_each(|name| add(name, &[id], whole.clone()));
    }
    let json = native_call::native(host, |call, values| Ok(json::of(call, values[0])?.to_string().into()));
    [TypeId::of::<Map>(), TypeId::of::<Dynamic>()].into_iter().for_each(|id| add("to_json", &[id], json.clone()));
    // Rhai would call these unequal, whatever the check found.
    for (operator, id) in ["==", "!="]
        .into_iter()
        .flat_map(|operator| [(operator, TypeId::of::<Checks>()), (operator, TypeId::of::<Verdict>())])
    {
        add(operator, &[id, TypeId::of::<bool>()], native_call::native(host, |_, _| Err(errors::not_a_bool())));
    }
    super::profile::register(&mut module, host);
    engine.register_global_module(module.into());
}
