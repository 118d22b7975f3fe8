//! Rhai values to ours and back.

use super::catalog::Global;
use super::revised::Revised;
use crate::error::{Error, Result, bail};
use crate::generate::Random;
use crate::limits;
use crate::model::{Datum, Id, Names};
use crate::report::Block;
use crate::text::abridge;
use rhai::{Array, Dynamic, ImmutableString, Map};
use serde_json::Value;
use std::cell::RefCell;
use std::rc::Rc;

/// The native that calls a function of another unit.
pub const CALL_BOUND: &str = "__closure";

/// A result that prints as prose and tables, and has fields for scripts.
#[derive(Clone)]
pub struct Verdict {
    pub blocks: Vec<Block>,
    pub fields: Map,
}

impl Verdict {
    pub fn new<'a>(blocks: Vec<Block>, fields: impl IntoIterator<Item = (&'a str, Dynamic)>) -> Self {
        Self { blocks, fields: fields.into_iter().map(|(name, value)| (name.into(), value)).collect() }
    }
}

/// What a script takes for a map, though its values are fetched one by one.
pub trait LazyMap {
    /// In order.
    fn keys(&self) -> Vec<&str>;

    fn get(&self, key: &str) -> Result<Dynamic>;

    fn whole(&self) -> Map {
        self.keys().into_iter().filter_map(|key| Some((key.into(), self.get(key).ok()?))).collect()
    }
}

/// The map that a value is, or stands for.
pub fn map_of(value: &Dynamic) -> Option<Map> {
    cloned(value).or_else(|| value.read_lock::<Rc<dyn LazyMap>>().map(|map| map.whole()))
}

/// Random numbers. Copies draw from the same stream.
pub type Generator = Rc<RefCell<Random>>;

pub fn from_datum(datum: Option<&Datum>) -> Dynamic {
    datum.map_or(Dynamic::UNIT, |datum| from_json(&datum.to_json()))
}

pub fn too_nested() -> Error {
    Error::new(format!("a value is nested more deeply than the limit of {} levels", limits::NESTING))
}

/// A type as users know it, from any of Rhai's or Rust's names for it.
pub fn type_word(name: &str) -> &str {
    const WORDS: [(&str, &str); 19] = [
        ("Random", "generator"),
        ("LazyMap", "map"),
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

pub fn optional<T: Clone + 'static>(value: Option<T>) -> Dynamic {
    value.map_or(Dynamic::UNIT, Dynamic::from)
}

pub fn cloned<T: Clone + 'static>(value: &Dynamic) -> Option<T> {
    let plain = value.read_lock::<T>().map(|value| value.clone());
    plain.or_else(|| value.read_lock::<Revised<T>>().map(|revised| revised.get()))
}

impl Global {
    pub fn value(&self) -> Dynamic {
        match self {
            Self::Instance(instance) => Dynamic::from(instance.clone()),
            Self::Policy(policy) => Dynamic::from(policy.clone()),
        }
    }
}

pub fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| value.as_int().ok().map(|number| number as f64))
}

/// A value's type in a sentence, with the value if that is short.
pub fn describe(value: &Dynamic) -> String {
    if let Some(text) = cloned::<ImmutableString>(value) {
        return format!("the text \"{}\"", abridge(&text, 30));
    }
    if let Some(other) =
        value.read_lock::<Array>().and_then(|items| items.iter().find(|item| !item.is_string()).cloned())
    {
        return format!(
            "an array that holds {}",
            if other.is_array() { "an array".to_owned() } else { describe(&other) }
        );
    }
    match type_word(value.type_name()) {
        "()" => "()".to_owned(),
        "integer" | "number" | "bool" => value.to_string(),
        word => format!("{} {word}", if word.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" }),
    }
}

pub fn named<I: Id>(names: &Names<I>, ids: impl IntoIterator<Item = I>) -> Array {
    names.of(ids).map(Into::into).collect()
}

pub fn from_json(value: &Value) -> Dynamic {
    match value {
        Value::Null => Dynamic::UNIT,
        Value::Bool(truth) => (*truth).into(),
        Value::Number(number) => number.as_i64().map_or_else(|| number.as_f64().unwrap_or(f64::NAN).into(), Into::into),
        Value::String(text) => text.into(),
        Value::Array(items) => Dynamic::from_array(items.iter().map(from_json).collect()),
        Value::Object(map) => Dynamic::from_map(map.iter().map(|(key, item)| (key.into(), from_json(item))).collect()),
    }
}

/// Fails on what is not plain data.
pub fn to_json(value: &Dynamic) -> Result<Value> {
    to_json_with(value, &|other| bail!("{} is not plain data", describe(other)))
}

/// `other` converts what is not plain data.
pub fn to_json_with(value: &Dynamic, other: &dyn Fn(&Dynamic) -> Result<Value>) -> Result<Value> {
    fn convert(value: &Dynamic, depth: usize, other: &dyn Fn(&Dynamic) -> Result<Value>) -> Result<Value> {
        if depth > limits::NESTING {
            return Err(too_nested());
        }
        if let Some(items) = value.read_lock::<Array>() {
            return items.iter().map(|item| convert(item, depth + 1, other)).collect();
        }
        if let Some(map) = value.read_lock::<Map>() {
            return map.iter().map(|(key, item)| Ok((key.to_string(), convert(item, depth + 1, other)?))).collect();
        }
        if let Some(map) = value.read_lock::<Rc<dyn LazyMap>>() {
            return convert(&map.whole().into(), depth, other);
        }
        if let Some(verdict) = value.read_lock::<Verdict>() {
            return convert(&verdict.fields.clone().into(), depth + 1, other);
        }
        let text = || cloned::<ImmutableString>(value).map(|text| text.as_str().into());
        let float = || value.as_float().ok().filter(|number| number.is_finite()).map(Value::from);
        let plain =
            value.as_int().map(Value::from).or(value.as_bool().map(Value::from)).ok().or_else(float).or_else(text);
        match plain {
            Some(plain) => Ok(plain),
            None if value.is_unit() => Ok(Value::Null),
            None => other(value),
        }
    }
    convert(value, 0, other)
}

/// Plain data as Rhai code.
pub fn literal(value: &Value) -> String {
    match value {
        Value::Null => "()".to_owned(),
        Value::Array(items) => format!("[{}]", items.iter().map(literal).collect::<Vec<_>>().join(", ")),
        Value::Object(map) => {
            let entries: Vec<_> =
                map.iter().map(|(key, value)| format!("{}: {}", Value::from(key.as_str()), literal(value))).collect();
            format!("#{{ {} }}", entries.join(", "))
        }
        other => other.to_string(),
    }
}
