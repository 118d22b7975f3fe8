//! A Rhai engine with our functions, limits and hooks.

use super::call::{self, CALL_BOUND, alias_module};
use super::catalog::UnitId;
use super::host::{Host, Stream};
use super::native::Arguments;
use super::values::{expect, from_json};
use super::{display, errors, memory, natives, steps, traps};
use crate::error::{Error, ErrorKind, Result};
use crate::{activity, limits};
use rhai::{Dynamic, Engine, EvalAltResult, FuncRegistration, Module, ModuleResolver, OptimizationLevel, Position};
use std::any::TypeId;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// The time that a script gets past the limit, to report what was undecided.
const GRACE: Duration = Duration::from_secs(1);

/// How an alias is imported by the code that we put before a script's statements.
pub const UNIT_PATH: &str = "__unit ";

/// Imports are resolved before Rhai sees a script, so only our own get here.
struct Aliases(Rc<Host>);

impl ModuleResolver for Aliases {
    fn resolve(&self, _: &Engine, _: Option<&str>, path: &str, at: Position) -> Result<Rc<Module>, Box<EvalAltResult>> {
        match path.strip_prefix(UNIT_PATH).and_then(|number| number.parse().ok()) {
            Some(unit) if unit < self.0.catalog.borrow().units.len() => Ok(alias_module(&self.0, UnitId(unit))),
            _ => Err(EvalAltResult::ErrorModuleNotFound(path.to_owned(), at).into()),
        }
    }
}

/// The functions of Rhai itself.
pub fn rhai_function_names() -> Vec<String> {
    let name = |signature: String| signature.split('(').next().unwrap_or_default().to_owned();
    let mut names: Vec<String> = Engine::new().gen_fn_signatures(true).into_iter().map(name).collect();
    names.retain(|name| rhai::is_valid_identifier(name));
    names.sort_unstable();
    names.dedup();
    names
}

/// Fails when the script must stop.
pub fn watch(host: &Host, operations: u64) -> Result<()> {
    host.halt.borrow().clone().map_or(Ok(()), Err)?;
    activity::poll()?;
    memory::require(0)?;
    let solver = &host.options.borrow().solver;
    if operations % 64 == 1 && solver.deadline().is_some_and(|deadline| Instant::now() > deadline + GRACE) {
        let limit = solver.limit.unwrap_or_default().as_secs_f64();
        return Err(Error::of_kind(
            ErrorKind::Undecided,
            format!("undecided: the script did not end within the time limit of {limit} s"),
        ));
    }
    Ok(())
}

pub fn new(host: &Rc<Host>) -> Engine {
    let mut engine = Engine::new();
    engine
        .set_optimization_level(OptimizationLevel::None)
        .set_max_call_levels(limits::CALLS)
        .set_max_expr_depths(8 * limits::NESTING, 8 * limits::NESTING)
        .set_fail_on_invalid_map_property(true)
        .set_module_resolver(Aliases(host.clone()))
        .disable_symbol("eval")
        .register_global_module(functions(host).into());
    display::register(&mut engine, host);
    traps::register(&mut engine, host);
    super::growth::register(&mut engine, host);

    let own = host.clone();
    engine.on_print(move |text| own.say(Stream::Result, text));
    let own = host.clone();
    engine.on_debug(move |text, _, _| own.say(Stream::Note, text));
    let (own, operations) = (host.clone(), std::cell::Cell::new(0));
    engine.on_progress(move |_| {
        operations.set(operations.get() + 1);
        watch(&own, operations.get()).err().map(Dynamic::from)
    });
    let own = host.clone();
    #[expect(deprecated, reason = "Rhai marks this hook as volatile, not as obsolete")]
    engine.on_var(move |name, index, context| {
        if index > 0 || context.scope().contains(name) {
            return Ok(None);
        }
        let global = own.global(name).map_err(|error| errors::to_rhai(&own, error, Position::NONE))?;
        let is_script = own.frames.borrow().is_empty();
        let setting = || own.options.borrow().settings.get(name).filter(|_| is_script).map(from_json);
        Ok(global.map(|global| global.value()).or_else(setting))
    });
    engine
}

fn functions(host: &Rc<Host>) -> Module {
    let mut module = Module::new();
    let mut add = |name: &str, arity: usize, function| {
        FuncRegistration::new(name).set_into_module_raw(&mut module, vec![TypeId::of::<Dynamic>(); arity], function);
    };
    for native in natives::all().chain(steps::NATIVES) {
        let function =
            call::native(host, |call, values| (native.run)(&mut Arguments { call, native, values, taken: 0 }));
        native.arities().for_each(|arity| add(native.name, arity, function.clone()));
    }
    (1..=8).for_each(|arity| add(CALL_BOUND, arity, call::native(host, steps::call_bound)));
    for (name, step) in host.options.borrow().steps.clone() {
        let run =
            call::native(host, move |call, values| step(&expect(call, values[0], "the argument")?).map(Dynamic::from));
        add(&name, 1, run);
    }
    module.build_index();
    module
}
