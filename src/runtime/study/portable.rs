//! Rhai values in a form that can cross to another thread.

use crate::error::{Error, Result};
use crate::generate::Random;
use crate::limits;
use crate::model::{Instance, Outcome};
use crate::runtime::host::arguments::expect;
use crate::runtime::host::catalog::{Policy, UnitId};
use crate::runtime::host::native_call::{Bound, Call};
use crate::runtime::host::values::{Generator, cloned, describe, from_json, to_json, too_nested};
use crate::runtime::policy::execution::{self, Given, Purpose};
use crate::runtime::policy::runnable::Runnable;
use rhai::{Array, Dynamic, FnPtr, Map};

#[derive(Clone)]
enum Portable {
    Data(serde_json::Value),
    Float(f64),
    Array(Vec<Portable>),
    Map(Vec<(String, Portable)>),
    Instance(Instance),
    Outcome(Outcome),
    Policy(Policy),
    /// Each run draws from where it stood.
    Generator(Box<Random>),
    /// A function's name and what it has captured. Each thread compiles the function itself.
    Function(String, Vec<Portable>),
    Bound(UnitId, Box<Portable>),
}

impl Portable {
    fn of(value: &Dynamic) -> Result<Self> {
        Self::nested(value, 0)
    }

    fn nested(value: &Dynamic, depth: usize) -> Result<Self> {
        if depth > limits::NESTING {
            return Err(too_nested());
        }
        let inner = |value: &Dynamic| Self::nested(value, depth + 1);
        if let Some(items) = value.read_lock::<Array>() {
            return items.iter().map(inner).collect::<Result<_>>().map(Self::Array);
        }
        if let Some(map) = value.read_lock::<Map>() {
            return map
                .iter()
                .map(|(key, item)| Ok((key.to_string(), inner(item)?)))
                .collect::<Result<_>>()
                .map(Self::Map);
        }
        if let Some(function) = value.read_lock::<FnPtr>() {
            return Ok(Self::Function(
                function.fn_name().to_owned(),
                function.iter_curry().map(inner).collect::<Result<_>>()?,
            ));
        }
        if let Some(Bound { unit, function }) = cloned(value) {
            return Ok(Self::Bound(unit, Box::new(inner(&function.into())?)));
        }
        if let Some(generator) = cloned::<Generator>(value) {
            return Ok(Self::Generator(Box::new(generator.borrow().clone())));
        }
        let ours =
            cloned(value).map(Self::Instance).or(cloned(value).map(Self::Outcome)).or(cloned(value).map(Self::Policy));
        ours.or(value.as_float().ok().map(Self::Float)).or_else(|| to_json(value).ok().map(Self::Data)).ok_or_else(
            || {
                Error::new(format!("{} cannot be shared among runs", describe(value)))
                    .hint("runs can share plain data, instances, outcomes, policies and functions")
            },
        )
    }

    /// A fresh copy, so that no run sees what another did to a captured variable.
    fn value(&self, call: &Call) -> Result<Dynamic> {
        Ok(match self {
            Self::Data(data) => from_json(data),
            Self::Float(number) => (*number).into(),
            Self::Array(items) => {
                Dynamic::from_array(items.iter().map(|item| item.value(call)).collect::<Result<_>>()?)
            }
            Self::Map(map) => Dynamic::from_map(
                map.iter().map(|(key, item)| Ok((key.into(), item.value(call)?))).collect::<Result<_>>()?,
            ),
            Self::Instance(instance) => Dynamic::from(instance.clone()),
            Self::Outcome(outcome) => Dynamic::from(outcome.clone()),
            Self::Policy(policy) => Dynamic::from(policy.clone()),
            Self::Generator(random) => Dynamic::from(Generator::new((**random).clone().into())),
            Self::Function(name, captured) => {
                let mut function = function_named(call, name)?;
                for value in captured {
                    function.add_curry(value.value(call)?.into_shared());
                }
                function.into()
            }
            Self::Bound(unit, function) => Dynamic::from(Bound {
                unit: *unit,
                function: call.within(*unit, |inner| function.value(inner))?.cast(),
            }),
        })
    }
}

/// Rhai makes no pointer from a closure's name, but does from its definition.
fn function_named(call: &Call, name: &str) -> Result<FnPtr> {
    if let Ok(function) = FnPtr::new(name) {
        return Ok(function);
    }
    call.closure_named(name)?.map(FnPtr::from).ok_or_else(|| Error::new("this closure cannot be shared among runs"))
}

/// A function that any thread can call.
pub struct PortableFunction(Portable);

impl PortableFunction {
    pub fn new(function: &FnPtr) -> Result<Self> {
        Portable::of(&function.clone().into()).map(Self)
    }

    pub fn call(&self, call: &Call, argument: Dynamic) -> Result<Dynamic> {
        let result = call.invoke(&self.0.value(call)?.cast(), vec![argument]);
        call.host.halt.take().map_or(result, Err)
    }
}

/// A policy or function with its parameters, ready to run on any thread.
pub struct PortableRun {
    runnable: Portable,
    given: Vec<(String, Portable)>,
}

impl PortableRun {
    pub fn new(runnable: &Runnable, given: &Given) -> Result<Self> {
        runnable.require_parameters(given.keys())?;
        let runnable = match runnable {
            Runnable::Policy(policy) => Portable::Policy(policy.clone()),
            Runnable::Function(function) => Portable::of(&function.clone().into())?,
        };
        let given = given.iter().map(|(name, value)| Ok((name.clone(), Portable::of(value)?)));
        Ok(Self { runnable, given: given.collect::<Result<_>>()? })
    }

    pub fn run(&self, call: &Call, start: &Outcome, purpose: Purpose) -> Result<Outcome> {
        let runnable = expect(call, &self.runnable.value(call)?, "a policy")?;
        let given = self.given.iter().map(|(name, value)| Ok((name.clone(), value.value(call)?)));
        let result = execution::run(call, &runnable, start, given.collect::<Result<_>>()?, purpose);
        // An undecided run is this run's result, and does not end the next.
        call.host.halt.take().map_or(result, Err)
    }
}
