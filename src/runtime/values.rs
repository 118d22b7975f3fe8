//! Rhai values to ours and back.

use super::call::Call;
use super::catalog::{Global, Policy};
use super::{errors, guarantee};
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::{Id, Instance, Names, Outcome, Seed};
use crate::text::abridge;
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};
use serde_json::Value;

pub trait FromValue: Sized {
    /// The type in a signature.
    const KIND: &'static str;
    /// The type in a sentence.
    const WANTED: &'static str;
    const OPTIONAL: bool = false;

    /// `None` if the value is of another type.
    fn from_value(value: &Dynamic, call: &Call) -> Result<Option<Self>>;
}

pub fn cloned<T: Clone + 'static>(value: &Dynamic) -> Option<T> {
    value.read_lock::<T>().map(|value| value.clone())
}

macro_rules! from_value {
    ($type:ty, $kind:literal, $wanted:literal) => {
        $crate::runtime::values::from_value!($type, $kind, $wanted, |value, _| Ok($crate::runtime::values::cloned(
            value
        )));
    };
    ($type:ty, $kind:literal, $wanted:literal, |$value:ident, $call:pat_param| $body:expr) => {
        impl $crate::runtime::values::FromValue for $type {
            const KIND: &'static str = $kind;
            const WANTED: &'static str = $wanted;

            fn from_value(
                $value: &rhai::Dynamic,
                $call: &$crate::runtime::call::Call,
            ) -> $crate::error::Result<Option<Self>> {
                $body
            }
        }
    };
}
pub(super) use from_value;

impl<T: FromValue> FromValue for Option<T> {
    const KIND: &'static str = T::KIND;
    const WANTED: &'static str = T::WANTED;
    const OPTIONAL: bool = true;

    fn from_value(value: &Dynamic, call: &Call) -> Result<Option<Self>> {
        if value.is_unit() { Ok(Some(None)) } else { Ok(T::from_value(value, call)?.map(Some)) }
    }
}

/// Names of students, projects or resources. One name alone counts as a list of one.
pub struct NameList(pub Vec<ImmutableString>);

impl NameList {
    pub fn find<I: Id>(&self, names: &Names<I>) -> Result<Vec<I>> {
        names.find_all(&self.0)
    }
}

/// What `run` takes.
#[derive(Clone)]
pub enum Runnable {
    Policy(Policy),
    Function(FnPtr),
}

from_value!(Dynamic, "any", "anything", |value, _| Ok(Some(value.flatten_clone())));
from_value!(bool, "bool", "true or false");
from_value!(ImmutableString, "text", "text");
from_value!(Array, "array", "an array");
from_value!(Map, "map", "a map such as #{ key: 1 }");
from_value!(FnPtr, "function", "a function");
from_value!(f64, "number", "a number", |value, _| Ok(number(value)));
from_value!(usize, "integer", "a whole number from 0", |value, _| {
    Ok(number(value).filter(|number| *number >= 0.0 && number.fract() == 0.0).map(|number| number as usize))
});
from_value!(Seed, "seed", "a whole number or text", |value, _| {
    Ok(value.as_int().ok().map(Seed::new).or_else(|| cloned::<ImmutableString>(value).map(Seed::new)))
});
from_value!(NameList, "names", "an array of names", |value, _| {
    Ok(match value.read_lock::<Array>() {
        Some(items) => items.iter().map(cloned).collect::<Option<_>>().map(NameList),
        None => cloned(value).map(|name| NameList(vec![name])),
    })
});
from_value!(Instance, "instance", "an instance or an outcome", |value, _| {
    Ok(cloned(value).or_else(|| value.read_lock::<Outcome>().map(|outcome| outcome.instance.clone())))
});
from_value!(Outcome, "outcome", "an outcome or an instance", |value, call| {
    match cloned::<Outcome>(value) {
        Some(outcome) => Ok(Some(outcome).inspect(|outcome| guarantee::note_use(call.host, outcome))),
        None => value.read_lock::<Instance>().map(|instance| call.host.start(&instance)).transpose(),
    }
});
from_value!(Runnable, "policy", "a policy or a function", |value, call| {
    match cloned::<ImmutableString>(value) {
        Some(name) => policy_named(call, &name).map(|policy| Some(Runnable::Policy(policy))),
        None => Ok(cloned(value).map(Runnable::Policy).or_else(|| cloned(value).map(Runnable::Function))),
    }
});

pub fn policy_named(call: &Call, name: &str) -> Result<Policy> {
    match call.host.global(name)? {
        Some(Global::Policy(policy)) => Ok(policy),
        _ if name == "da" => Err(Error::new("`da` is a step, not a policy")
            .hint("`acda` is deferred acceptance, after an even spread of any resources")),
        _ => Err(Error::unknown(
            "policy",
            name,
            &call.host.global_names().iter().map(String::as_str).collect::<Vec<_>>(),
        )),
    }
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
    match errors::type_word(value.type_name()) {
        "()" => "()".to_owned(),
        "integer" | "number" | "bool" => value.to_string(),
        word => format!("{} {word}", if word.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" }),
    }
}

/// A map of options, of which none may be unknown.
pub struct Choices<'a> {
    map: Map,
    call: &'a Call<'a>,
}

impl<'a> Choices<'a> {
    pub fn new(call: &'a Call, map: Option<Map>, known: &[&str]) -> Result<Self> {
        let map = map.unwrap_or_default();
        match map.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(Error::unknown("option", key, known)),
            None => Ok(Self { map, call }),
        }
    }

    pub fn get<T: FromValue>(&self, key: &str) -> Result<Option<T>> {
        self.map.get(key).map(|value| expect(self.call, value, &format!("`{key}`"))).transpose()
    }
}

pub fn expect<T: FromValue>(call: &Call, value: &Dynamic, what: &str) -> Result<T> {
    T::from_value(value, call)?
        .ok_or_else(|| Error::new(format!("{what} must be {}, not {}", T::WANTED, describe(value))))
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
    fn convert(value: &Dynamic, depth: usize) -> Result<Value> {
        if depth > limits::NESTING {
            return Err(errors::too_nested());
        }
        if let Some(items) = value.read_lock::<Array>() {
            return items.iter().map(|item| convert(item, depth + 1)).collect();
        }
        if let Some(map) = value.read_lock::<Map>() {
            return map.iter().map(|(key, item)| Ok((key.to_string(), convert(item, depth + 1)?))).collect();
        }
        if let Some(verdict) = value.read_lock::<super::results::Verdict>() {
            return convert(&verdict.fields.clone().into(), depth + 1);
        }
        let text = || cloned::<ImmutableString>(value).map(|text| text.as_str().into());
        let float = || value.as_float().ok().filter(|number| number.is_finite()).map(Value::from);
        let plain =
            value.as_int().map(Value::from).or(value.as_bool().map(Value::from)).ok().or_else(float).or_else(text);
        match plain {
            Some(plain) => Ok(plain),
            None if value.is_unit() => Ok(Value::Null),
            None => bail!("{} is not plain data", describe(value)),
        }
    }
    convert(value, 0)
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
