//! Puts a file's instances, policies, functions and imports into a unit.

use super::lowering;
use crate::error::{Error, Result, bail};
use crate::formats::real_path;
use crate::limits;
use crate::memory;
use crate::runtime::host::catalog::{Declared, Global, UnitId};
use crate::runtime::host::native_call::{Bound, Call};
use crate::runtime::host::source_map::Chunk;
use crate::runtime::host::state::Host;
use crate::runtime::host::{errors, stdlib};
use crate::source::{Source, Span};
use crate::syntax::{self, Import, Item, Script};
use rhai::{Dynamic, FnPtr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One act of declaring: a file or a REPL entry, with all that it imports.
pub struct Declaring<'a> {
    host: &'a Host,
    /// The files being imported, outermost first.
    importing: Vec<PathBuf>,
    /// What this act has declared. Anything older may be replaced.
    declared: Vec<(UnitId, String, Span)>,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// An instance or policy of the running unit, or else a built-in policy.
pub fn global(host: &Host, name: &str) -> Result<Option<Global>> {
    let catalog = host.catalog.borrow();
    let own = catalog.units[host.unit.get().0].globals.get(name).map(|(global, _)| global.clone());
    let known = own.or_else(|| catalog.built_in.get(name).cloned().map(Global::Policy));
    drop(catalog);
    match stdlib::policy(name).filter(|_| known.is_none()) {
        Some(source) => built_in(host, name, &source).map(Some),
        None => Ok(known),
    }
}

/// Calls a function of `stdlib/helpers.spr`. As a native it can also be written `x.f()`, which a script's own cannot.
pub fn call_helper(call: &Call, name: &str, arguments: &[&mut Dynamic]) -> Result<Dynamic> {
    let known = call.host.catalog.borrow().helpers;
    let unit = known.unwrap_or_else(|| call.host.catalog.borrow_mut().add_unit());
    if known.is_none() {
        Declaring::new(call.host).source(unit, &stdlib::helper_source(), Path::new(""))?;
        call.host.catalog.borrow_mut().helpers = Some(unit);
    }
    let function = FnPtr::new(name).map_err(|error| errors::from_rhai(call.host, *error))?;
    let result =
        call.invoke_bound(&Bound { unit, function }, arguments.iter().map(|value| value.flatten_clone()).collect());
    result.map_err(|mut error| {
        error.0.trace.retain(|line| !line.contains("helpers.spr"));
        error.0.span.take_if(|span| stdlib::holds(&span.source));
        error
    })
}

fn built_in(host: &Host, name: &str, source: &Arc<Source>) -> Result<Global> {
    let unit = host.catalog.borrow_mut().add_unit();
    Declaring::new(host).source(unit, source, Path::new(""))?;
    let mut catalog = host.catalog.borrow_mut();
    let global = catalog.units[unit.0].globals[name].0.clone();
    if let Global::Policy(policy) = &global {
        catalog.built_in.insert(name.to_owned(), policy.clone());
    }
    Ok(global)
}

impl<'a> Declaring<'a> {
    pub fn new(host: &'a Host) -> Self {
        Self { host, importing: vec![], declared: vec![] }
    }

    /// Says that the text to be declared is that of a file, which then does not import itself again.
    pub fn starting_in(mut self, unit: UnitId, path: &Path) -> Self {
        let real = real_path(path).unwrap_or_else(|_| path.to_owned());
        self.host.catalog.borrow_mut().units[unit.0].included.push(real.clone());
        self.importing.push(real);
        self
    }

    /// The names of the instances and policies declared so far.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.declared.iter().map(|(_, name, _)| name.as_str())
    }

    fn claim(&mut self, unit: UnitId, key: String, name: &Span) -> Result<()> {
        if let Some((_, _, first)) = self.declared.iter().find(|other| other.0 == unit && other.1 == key) {
            let error = Error::new(format!("`{}` is declared twice", name.text()));
            return Err(error.hint(format!("the first is at {first}")).at(name.clone()));
        }
        self.declared.push((unit, key, name.clone()));
        Ok(())
    }

    pub fn source(&mut self, unit: UnitId, source: &Arc<Source>, folder: &Path) -> Result<Script> {
        let script =
            memory::for_market(|| source.read_forgiving_accents(|source| syntax::parse(source, &self.host.context())))?;
        for (item, span) in &script.items {
            if let Item::Import(import) = item {
                self.import(unit, import, folder).map_err(|error| error.at(span.clone()))?;
            }
        }
        let (mut chunk, host) = (Chunk::default(), self.host);
        let mut catalog = host.catalog.borrow_mut();
        for (index, (item, span)) in script.items.iter().enumerate() {
            let (name, global) = match item {
                Item::Import(_) => continue,
                Item::Function(function) => {
                    let (name, count) = (function.name.text().to_owned(), function.parameters.len());
                    self.claim(unit, format!("{name}/{count}"), &function.name)?;
                    catalog.units[unit.0].functions.insert((name, count), span.clone());
                    chunk.copy(span).write(span, "\n");
                    continue;
                }
                Item::Instance(name, instance) => (name, Global::Instance(instance.clone())),
                Item::Policy(policy) => {
                    let function = format!("__policy_{}_{index}", catalog.next_line());
                    lowering::lower(&mut chunk, policy, &function)?;
                    let declared = Declared { syntax: policy.clone(), span: span.clone(), unit, function };
                    (&policy.name, Global::Policy(Arc::new(declared)))
                }
            };
            self.claim(unit, name.text().to_owned(), name)?;
            catalog.units[unit.0].globals.insert(name.text().to_owned(), (global, span.clone()));
        }
        if !chunk.is_empty() {
            chunk.folder = folder.to_owned();
            let chunk = catalog.add_chunk(chunk).map_err(|error| error.within(&source.name))?;
            catalog.units[unit.0].chunks.push(chunk);
        }
        Ok(script)
    }

    fn import(&mut self, into: UnitId, import: &Import, folder: &Path) -> Result<()> {
        let mut path = folder.join(&import.path);
        if path.extension().is_none() {
            path.set_extension("spr");
        }
        let recorded = self.host.options.borrow().recorded.get(&import.path).cloned();
        let source = match recorded {
            Some(text) => Source::new(&import.path, text),
            None => self.host.files().read_text(&path, &self.host.context())?,
        };
        let real = real_path(&path).unwrap_or_else(|_| path.clone());
        if self.importing.len() == limits::NESTING {
            bail!("imports are nested more deeply than the limit of {} levels", limits::NESTING);
        }
        let mut catalog = self.host.catalog.borrow_mut();
        let unit = match &import.alias {
            Some(_) if self.importing.contains(&real) => bail!("{} imports itself", path.display()),
            Some(_) if catalog.units.len() > limits::IMPORTS => {
                bail!("more than the limit of {} imports", limits::IMPORTS)
            }
            Some(alias) => {
                let unit = catalog.add_unit();
                catalog.units[into.0].aliases.insert(alias.clone(), unit);
                unit
            }
            None if catalog.units[into.0].included.contains(&real) => return Ok(()),
            None => into,
        };
        catalog.units[unit.0].included.push(real.clone());
        drop(catalog);
        self.importing.push(real);
        self.source(unit, &source, folder_of(&path))?;
        self.importing.pop();
        Ok(())
    }
}
