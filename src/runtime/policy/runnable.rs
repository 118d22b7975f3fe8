//! A policy or a function, as `run` takes it.

use super::declare;
use crate::error::{Error, Result};
use crate::runtime::host::arguments::from_value;
use crate::runtime::host::catalog::{Global, Policy};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::cloned;
use rhai::{FnPtr, ImmutableString};

/// What `run` takes.
#[derive(Clone)]
pub enum Runnable {
    Policy(Policy),
    Function(FnPtr),
}

impl Runnable {
    pub fn name(&self) -> &str {
        match self {
            Self::Policy(policy) => policy.name(),
            Self::Function(function) if function.is_anonymous() || function.fn_name().starts_with("__") => "closure",
            Self::Function(function) => function.fn_name(),
        }
    }

    pub fn parameters(&self) -> Vec<&str> {
        match self {
            Self::Policy(policy) => policy.parameters(),
            Self::Function(_) => vec![],
        }
    }

    pub fn require_parameters<'a>(&self, mut names: impl Iterator<Item = &'a String>) -> Result<()> {
        let known = self.parameters();
        let Some(name) = names.find(|name| !known.contains(&name.as_str())) else { return Ok(()) };
        let error =
            Error::new(format!("`{}` has no parameter `{name}`", self.name())).suggest(name, known.iter().copied());
        Err(error.hint(match (name.as_str(), known.is_empty()) {
            ("seed" | "order", _) => format!("`{name}` belongs to `start`, or to the options of the run"),
            (_, true) => "it has none".to_owned(),
            _ => format!("it has {}", known.join(", ")),
        }))
    }
}

from_value!(Runnable, "policy", "a policy or a function", |value, call| {
    match cloned::<ImmutableString>(value) {
        Some(name) => policy_named(call, &name).map(|policy| Some(Runnable::Policy(policy))),
        None => Ok(cloned(value).map(Runnable::Policy).or_else(|| cloned(value).map(Runnable::Function))),
    }
});

pub fn policy_named(call: &Call, name: &str) -> Result<Policy> {
    match declare::global(call.host, name)? {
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
