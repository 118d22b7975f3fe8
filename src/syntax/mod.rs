//! `.spr` text to a typed AST with spans. Rhai code is cut out here and compiled by the runtime.

mod expected;
mod instance;
mod lists;
mod policy;
mod script;

pub use lists::is_bare_name;
pub use policy::{Call, Policy, Step};
pub use script::{Function, Import, Item, Script, is_incomplete, parse};

use crate::source::{Source, Span};
use std::sync::Arc;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/spr.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn span(source: &Arc<Source>, pair: &Pair) -> Span {
    source.span(pair.as_span().start()..pair.as_span().end())
}
