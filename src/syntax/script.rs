//! A whole file: its declarations, and the Rhai statements between them.

use super::policy::Policy;
use super::{Grammar, Pair, Rule, expected, instance, lists, policy, span};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::Instance;
use crate::source::{Source, Span};
use pest::Parser;
use std::sync::Arc;

pub struct Import {
    pub path: String,
    pub alias: Option<String>,
}

pub struct Function {
    pub name: Span,
    pub parameters: Vec<String>,
}

pub enum Item {
    Instance(Span, Instance),
    Policy(Policy),
    Function(Function),
    Import(Import),
}

impl Item {
    /// What two items share if they declare the same thing.
    pub fn key(&self) -> Option<String> {
        match self {
            Self::Instance(name, _) | Self::Policy(Policy { name, .. }) => Some(name.text().to_owned()),
            Self::Function(function) => Some(format!("{}/{}", function.name.text(), function.parameters.len())),
            Self::Import(_) => None,
        }
    }
}

#[derive(Default)]
pub struct Script {
    /// Each with its span, which includes its doc comment.
    pub items: Vec<(Item, Span)>,
    /// The code outside all items.
    pub statements: Vec<Span>,
    /// The name in each top-level `let` or `const`, and the offset just past its `=`.
    pub bindings: Vec<(Span, usize)>,
}

pub(super) fn pairs(source: &Arc<Source>) -> Result<impl Iterator<Item = Pair<'_>>> {
    let file = Grammar::parse(Rule::file, &source.text).map_err(|error| expected::explain(source, &error))?;
    Ok(file.flat_map(Pair::into_inner))
}

/// Whether more lines could still make the text whole.
pub fn is_incomplete(text: &str) -> bool {
    let balance = |pair: Pair| match pair.as_rule() {
        Rule::open => 1,
        Rule::close => -1,
        Rule::unclosed => i64::from(u32::MAX),
        _ => 0,
    };
    match Grammar::parse(Rule::file, text) {
        Ok(file) => file.flat_map(Pair::into_inner).map(balance).sum::<i64>() > 0,
        // An error in a block is reported once the block is closed, lest its other lines be taken for code.
        Err(_) => {
            let (mut rest, mut depth) = (text, 0);
            while !rest.is_empty() {
                depth += i64::from(rest.starts_with('{')) - i64::from(rest.starts_with('}'));
                let line = &rest[..rest.find('\n').map_or(rest.len(), |end| end + 1)];
                rest = &rest[lists::comment_length(rest).unwrap_or_else(|| lists::token_length(line))..];
            }
            depth > 0 || text.trim_end().ends_with([',', '('])
        }
    }
}

pub fn parse(source: &Arc<Source>, context: &Context) -> Result<Script> {
    let (mut script, mut open, mut code_start) = (Script::default(), Vec::<Span>::new(), 0);
    // The doc comment so far, and the function whose body is being skimmed with its start.
    let (mut doc, mut function) = (None::<std::ops::Range<usize>>, None);
    for pair in pairs(source)? {
        let (here, rule) = (span(source, &pair), pair.as_rule());
        let adjacent = doc.take().filter(|doc| source.text[doc.end..here.range.start].trim().is_empty());
        let mut start = adjacent.map_or(here.range.start, |doc| doc.start);
        let parts = || pair.clone().into_inner().map(|part| span(source, &part));
        let item = match rule {
            Rule::instance | Rule::policy | Rule::import if !open.is_empty() => {
                let opening = open[open.len() - 1].to_string();
                return Err(Error::new(format!("`{rule:?}` belongs at the top level of a file"))
                    .hint(format!("this one is inside the bracket that opens at {opening}"))
                    .at(source.token_at(here.range.start)));
            }
            Rule::instance => parts()
                .next()
                .map(|name| instance::build(source, pair.clone(), context).map(|made| Item::Instance(name, made)))
                .transpose()?,
            Rule::policy => Some(Item::Policy(policy::build(source, pair.clone())?)),
            Rule::import => {
                let parts: Vec<Span> = parts().collect();
                let path = lists::unquote(source, parts[0].range.start, parts[0].text())?.into_owned();
                Some(Item::Import(Import { path, alias: parts.get(1).map(|alias| alias.text().to_owned()) }))
            }
            Rule::close => {
                let Some(opening) = open.pop() else {
                    return Err(Error::new(format!("this `{}` closes nothing", here.text())).at(here));
                };
                if !matches!((opening.text(), here.text()), ("(", ")") | ("[", "]") | ("{", "}")) {
                    return Err(Error::new(format!(
                        "this `{}` does not match the `{}` at {opening}",
                        here.text(),
                        opening.text()
                    ))
                    .at(here));
                }
                function.take_if(|_| open.is_empty()).map(|(function, from)| {
                    start = from;
                    Item::Function(function)
                })
            }
            Rule::unclosed => {
                let what = if here.text().starts_with('/') { "comment" } else { "string" };
                return Err(Error::new(format!("this {what} is never closed")).at(source.token_at(here.range.start)));
            }
            Rule::open if open.len() == limits::NESTING => return Err(expected::too_deep().at(here)),
            _ => {
                let parameters = || parts().skip(1).map(|name| name.text().to_owned()).collect();
                match rule {
                    Rule::open => open.push(here.clone()),
                    Rule::doc => doc = Some(start..here.range.end),
                    Rule::shebang => code_start = here.range.end,
                    Rule::function if open.is_empty() && function.is_none() => {
                        function = parts().next().map(|name| (Function { name, parameters: parameters() }, start));
                    }
                    Rule::binding if open.is_empty() => {
                        script.bindings.extend(parts().map(|name| (name, here.range.end)))
                    }
                    _ => {}
                }
                None
            }
        };
        if let Some(item) = item {
            if let Some((function, _)) = function {
                return Err(Error::new("this function has no body").at(function.name));
            }
            script.statements.push(source.span(code_start..start));
            script.items.push((item, source.span(start..here.range.end)));
            code_start = here.range.end;
        }
    }
    if let Some(opening) = open.pop() {
        return Err(Error::new(format!("this `{}` is never closed", opening.text())).at(opening));
    }
    script.statements.push(source.span(code_start..source.text.len()));
    script.statements.retain(|code| !code.text().trim().is_empty());
    Ok(script)
}
