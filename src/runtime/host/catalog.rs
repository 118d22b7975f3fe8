//! All that has been declared. It holds no Rhai value, so that other threads can be given a copy.

use super::source_map::Chunk;
use crate::error::{Result, bail};
use crate::model::{Instance, PolicySource};
use crate::source::Span;
use crate::text::mentions;
use crate::{limits, syntax};
use indexmap::IndexMap;
use rhai::Position;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct UnitId(pub usize);

/// The main script's or the REPL's unit.
pub const MAIN: UnitId = UnitId(0);

pub struct Declared {
    pub syntax: syntax::Policy,
    pub span: Span,
    pub unit: UnitId,
    /// The Rhai function that it is lowered to.
    pub function: String,
}

pub type Policy = Arc<Declared>;

impl Declared {
    pub fn name(&self) -> &str {
        self.syntax.name.text()
    }

    pub fn parameters(&self) -> Vec<&str> {
        self.syntax.parameters.iter().map(|(name, _)| name.text()).collect()
    }
}

#[derive(Clone)]
pub enum Global {
    Instance(Instance),
    Policy(Policy),
}

/// One name space: a file with all that it imports without an alias, or the REPL.
#[derive(Clone, Default)]
pub struct Unit {
    pub chunks: Vec<Arc<Chunk>>,
    pub globals: IndexMap<String, (Global, Span)>,
    /// By name and number of parameters.
    pub functions: IndexMap<(String, usize), Span>,
    pub aliases: IndexMap<String, UnitId>,
    pub included: Vec<PathBuf>,
}

#[derive(Clone)]
pub struct Catalog {
    /// The first is the main script's or the REPL's.
    pub units: Vec<Unit>,
    pub built_in: IndexMap<String, Policy>,
    /// The unit of `stdlib/helpers.spr`, once one of them is called.
    pub helpers: Option<UnitId>,
    pub chunks: Vec<Arc<Chunk>>,
    next_line: usize,
}

impl Default for Catalog {
    fn default() -> Self {
        Self { units: vec![Unit::default()], built_in: IndexMap::new(), helpers: None, chunks: vec![], next_line: 1 }
    }
}

/// A declaration's name with its parameters.
pub fn heading(declaration: &str) -> String {
    let code: Vec<&str> =
        declaration.lines().map(str::trim).skip_while(|line| line.starts_with("///")).take(20).collect();
    let (code, mut depth) = (code.join(" "), 0);
    let code = ["private ", "fn ", "policy ", "instance "]
        .iter()
        .fold(code.as_str(), |code, word| code.strip_prefix(word).unwrap_or(code));
    let opens_body = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == '{' && depth == 0
    };
    code[..code.find(opens_body).unwrap_or(code.len())].trim().to_owned()
}

impl Catalog {
    pub fn add_unit(&mut self) -> UnitId {
        self.units.push(Unit::default());
        UnitId(self.units.len() - 1)
    }

    pub fn next_line(&self) -> usize {
        self.next_line
    }

    pub fn add_chunk(&mut self, mut chunk: Chunk) -> Result<Arc<Chunk>> {
        if self.next_line + chunk.lines() > limits::CODE_LINES {
            bail!("more than the limit of {} lines of code, not counting instances", limits::CODE_LINES);
        }
        chunk.first_line = self.next_line;
        self.next_line += chunk.lines();
        let chunk = Arc::new(chunk);
        self.chunks.push(chunk.clone());
        Ok(chunk)
    }

    pub fn chunk_at(&self, position: Position) -> Option<&Chunk> {
        let line = position.line()?;
        Some(&self.chunks[self.chunks.partition_point(|chunk| chunk.first_line <= line).checked_sub(1)?])
    }

    pub fn locate(&self, position: Position) -> Option<Span> {
        self.chunk_at(position)?.locate(position)
    }

    /// The text from which the policy can be declared again, unless it has been replaced since.
    pub fn source_of(&self, policy: &Policy) -> Option<PolicySource> {
        let (Global::Policy(current), _) = self.units[policy.unit.0].globals.get(policy.name())? else { return None };
        let mut imports = IndexMap::new();
        let text = self.bundle(policy.unit, policy.name(), &mut imports);
        Arc::ptr_eq(current, policy).then_some(PolicySource { text, imports })
    }

    /// The declarations that `user` names, and those that they name in turn.
    pub fn bundle(&self, id: UnitId, user: &str, imports: &mut IndexMap<String, String>) -> String {
        let unit = &self.units[id.0];
        let functions = unit.functions.iter().map(|((name, _), span)| (name, span));
        let mut left: Vec<_> = functions.chain(unit.globals.iter().map(|(name, (_, span))| (name, span))).collect();
        let (mut needed, mut text) = (vec![user], String::new());
        while let Some(at) = left.iter().position(|(name, _)| needed.iter().any(|code| mentions(code, name))) {
            needed.push(left.remove(at).1.text());
        }
        let code = needed[1..].join("\n\n");
        for (alias, &other) in unit.aliases.iter().filter(|(alias, _)| mentions(&code, alias)) {
            let name = format!("{}-{alias}.spr", imports.len() + 1);
            imports.insert(name.clone(), String::new());
            let bundle = self.bundle(other, &code, imports);
            text += &format!("import \"{name}\" as {alias};\n");
            imports.insert(name, bundle);
        }
        format!("{text}{code}\n")
    }
}
