//! A student, project or resource as a map of its terms and attributes.
//!
//! A run records which attributes it reads, and a plain map cannot tell. So within a policy the map is a
//! [`Profile`], which fetches each value when it is asked for.

use crate::error::{Error, Result};
use crate::model::{Instance, Owner};
use crate::runtime::host::arguments::expect;
use crate::runtime::host::errors;
use crate::runtime::host::native_call::{self, Call};
use crate::runtime::host::state::Host;
use crate::runtime::host::values::{LazyMap, from_datum};
use rhai::{Dynamic, FuncRegistration, ImmutableString, Map, Module};
use std::any::TypeId;
use std::rc::Rc;

pub struct Profile {
    pub terms: Map,
    pub instance: Instance,
    pub owner: Owner,
    pub index: usize,
}

impl LazyMap for Profile {
    fn keys(&self) -> Vec<&str> {
        let attributes = self.instance.attributes().of(self.owner).keys().map(String::as_str);
        let keys: std::collections::BTreeSet<&str> =
            self.terms.keys().map(|key| key.as_str()).chain(attributes).collect();
        keys.into_iter().collect()
    }

    fn get(&self, key: &str) -> Result<Dynamic> {
        match self.terms.get(key) {
            Some(term) => Ok(term.clone()),
            None => Ok(from_datum(self.instance.attribute(self.owner, key)?.get(self.index))),
        }
    }
}

fn ask(call: &Call, name: &str, arguments: &[&mut Dynamic]) -> Result<Dynamic> {
    let map = arguments[0]
        .read_lock::<Rc<dyn LazyMap>>()
        .map(|map| map.clone())
        .ok_or_else(|| Error::new("expected a map"))?;
    let key = || expect::<ImmutableString>(call, arguments[1], "a key");
    let has = |key: ImmutableString| map.keys().contains(&key.as_str());
    match name {
        super::INDEXER => map.get(&key()?),
        "get" if has(key()?) => map.get(&key()?),
        "get" => Ok(Dynamic::UNIT),
        "contains" => Ok(has(key()?).into()),
        "keys" => Ok(Dynamic::from_array(map.keys().into_iter().map(Into::into).collect())),
        _ => Ok((map.keys().len() as i64).into()),
    }
}

/// Calls Rhai's own function on the whole map.
fn forward(call: &Call, name: &str, arguments: &[&mut Dynamic]) -> Result<Dynamic> {
    let whole = |value: &&mut Dynamic| {
        value.read_lock::<Rc<dyn LazyMap>>().map_or_else(|| value.flatten_clone(), |map| map.whole().into())
    };
    let mut arguments: Vec<Dynamic> = arguments.iter().map(whole).collect();
    let result = call.context.call_native_fn_raw(name, false, &mut Vec::from_iter(&mut arguments));
    result.map_err(|error| errors::from_rhai(call.host, *error))
}

pub fn register(module: &mut Module, host: &Rc<Host>) {
    let (own, any) = (TypeId::of::<Rc<dyn LazyMap>>(), TypeId::of::<Dynamic>());
    let mut add = |name: &'static str, types: &[TypeId], run: fn(&Call, &str, &[&mut Dynamic]) -> Result<Dynamic>| {
        let function = native_call::native(host, move |call, arguments| run(call, name, arguments));
        FuncRegistration::new(name).set_into_module_raw(module, types, function);
    };
    [super::INDEXER, "get", "contains"]
        .into_iter()
        .for_each(|name| add(name, &[own, TypeId::of::<ImmutableString>()], ask));
    ["keys", "len"].into_iter().for_each(|name| add(name, &[own], ask));
    ["values", "is_empty", "print", "to_string", "debug", "to_debug"]
        .into_iter()
        .for_each(|name| add(name, &[own], forward));
    for name in ["+", "==", "!="] {
        [[own, any], [TypeId::of::<Map>(), own]].iter().for_each(|types| add(name, types, forward));
    }
    ["filter", "map"].into_iter().for_each(|name| add(name, &[own, any], forward));
}
