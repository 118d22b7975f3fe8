//! Rhai values in a form that can cross to another thread.

use super::call::Bound;
use super::catalog::{Policy, UnitId};
use super::errors;
use super::values::{Runnable, cloned, describe, from_json, to_json};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Instance, Outcome};
use rhai::{Array, Dynamic, FnPtr, Map};

#[derive(Clone)]
pub enum Portable {
    Data(serde_json::Value),
    Float(f64),
    Array(Vec<Portable>),
    Map(Vec<(String, Portable)>),
    Instance(Instance),
    Outcome(Outcome),
    Policy(Policy),
    /// A function's name and what it has captured. Each thread compiles the function itself.
    Function(String, Vec<Portable>),
    Bound(UnitId, Box<Portable>),
}

impl Portable {
    pub fn of(value: &Dynamic) -> Result<Self> {
        Self::nested(value, 0)
    }

    pub fn of_runnable(runnable: &Runnable) -> Result<Self> {
        match runnable {
            Runnable::Policy(policy) => Ok(Self::Policy(policy.clone())),
            Runnable::Function(function) => Self::of(&function.clone().into()),
        }
    }

    fn nested(value: &Dynamic, depth: usize) -> Result<Self> {
        if depth > limits::NESTING {
            return Err(errors::too_nested());
        }
        let inner = |value: &Dynamic| Self::nested(value, depth + 1);
        if let Some(items) = value.read_lock::<Array>() {
            return items.iter().map(inner).collect::<Result<_>>().map(Self::Array);
        }
        if let Some(map) = value.read_lock::<Map>() {
            return map.iter().map(|(key, item)| Ok((key.to_string(), inner(item)?))).collect::<Result<_>>().map(Self::Map);
        }
        if let Some(function) = value.read_lock::<FnPtr>() {
            return Ok(Self::Function(function.fn_name().to_owned(), function.iter_curry().map(inner).collect::<Result<_>>()?));
        }
        if let Some(Bound { unit, function }) = cloned(value) {
            return Ok(Self::Bound(unit, Box::new(inner(&function.into())?)));
        }
        let ours = cloned(value).map(Self::Instance).or(cloned(value).map(Self::Outcome)).or(cloned(value).map(Self::Policy));
        ours.or(value.as_float().ok().map(Self::Float)).or_else(|| to_json(value).ok().map(Self::Data)).ok_or_else(|| {
            Error::new(format!("{} cannot be shared among runs", describe(value)))
                .hint("runs can share plain data, instances, outcomes, policies and functions")
        })
    }

    /// A fresh copy, so that no run sees what another did to a captured variable.
    pub fn value(&self) -> Dynamic {
        match self {
            Self::Data(data) => from_json(data),
            Self::Float(number) => (*number).into(),
            Self::Array(items) => Dynamic::from_array(items.iter().map(Self::value).collect()),
            Self::Map(map) => Dynamic::from_map(map.iter().map(|(key, item)| (key.into(), item.value())).collect()),
            Self::Instance(instance) => Dynamic::from(instance.clone()),
            Self::Outcome(outcome) => Dynamic::from(outcome.clone()),
            Self::Policy(policy) => Dynamic::from(policy.clone()),
            Self::Function(name, captured) => {
                let mut function = function_named(name);
                function.set_curry(captured.iter().map(|value| value.value().into_shared()));
                function.into()
            }
            Self::Bound(unit, function) => Dynamic::from(Bound { unit: *unit, function: function.value().cast() }),
        }
    }
}

fn function_named(name: &str) -> FnPtr {
    FnPtr::new(name).expect("the name of a function that exists")
}
