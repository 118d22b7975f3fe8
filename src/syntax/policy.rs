//! A `policy` block as a list of steps. Expressions stay spans of Rhai code.

use super::{Pair, Rule, span};
use crate::error::{Error, Result};
use crate::source::{Source, Span};
use std::sync::Arc;

#[derive(Clone)]
pub struct Policy {
    pub name: Span,
    /// Names with their defaults.
    pub parameters: Vec<(Span, Option<Span>)>,
    /// Each with its whole span. A loop is its heading, its steps and its end.
    pub steps: Vec<(Step, Span)>,
}

#[derive(Clone)]
pub enum Step {
    Sample {
        share: Span,
        name: Span,
    },
    Match {
        group: Span,
        name: Option<Span>,
        call: Call,
    },
    Allocate {
        call: Call,
    },
    Let {
        name: Span,
        value: Span,
    },
    /// Properties, each with the group that it is asked of.
    Ensure(Vec<(Span, Option<Span>)>),
    For {
        name: Span,
        values: Span,
    },
    End,
}

#[derive(Clone)]
pub struct Call {
    pub function: Span,
    pub arguments: Option<Span>,
}

pub fn build(source: &Arc<Source>, block: Pair) -> Result<Policy> {
    let name = block.clone().into_inner().next().expect("a policy starts with its name");
    let mut policy = Policy { name: span(source, &name), parameters: vec![], steps: vec![] };
    add_parts(source, block, &mut policy).map(|()| policy)
}

fn add_parts(source: &Arc<Source>, block: Pair, policy: &mut Policy) -> Result<()> {
    let part = |pair: &Pair, rule: Rule| {
        pair.clone().into_inner().find(|inner| inner.as_rule() == rule).map(|inner| span(source, &inner))
    };
    let required = |pair: &Pair, rule: Rule| part(pair, rule).expect("the grammar requires this part");
    let named = |pair: &Pair| (required(pair, Rule::identifier), part(pair, Rule::element));
    let call = |step: &Pair| {
        let call = step.clone().into_inner().next_back().expect("the step ends in a call");
        Call { function: required(&call, Rule::path), arguments: part(&call, Rule::arguments) }
    };

    for pair in block.into_inner() {
        let step = match pair.as_rule() {
            Rule::parameter => {
                let (name, default) = named(&pair);
                if name.text() == "outcome" || policy.parameters.iter().any(|(other, _)| other.text() == name.text()) {
                    return Err(
                        Error::new(format!("the name `{}` is already taken in this policy", name.text())).at(name)
                    );
                }
                policy.parameters.push((name, default));
                continue;
            }
            Rule::sample_step => {
                Step::Sample { share: required(&pair, Rule::operand), name: required(&pair, Rule::identifier) }
            }
            Rule::match_step => Step::Match {
                group: required(&pair, Rule::operand),
                name: part(&pair, Rule::identifier),
                call: call(&pair),
            },
            Rule::allocate_step => Step::Allocate { call: call(&pair) },
            Rule::let_step => {
                Step::Let { name: required(&pair, Rule::identifier), value: required(&pair, Rule::expression) }
            }
            Rule::ensure_step => {
                Step::Ensure(pair.clone().into_inner().map(|requirement| named(&requirement)).collect())
            }
            Rule::for_step => {
                let (name, values) = (required(&pair, Rule::identifier), required(&pair, Rule::series));
                if name.text() == "outcome" {
                    return Err(Error::new("the name `outcome` is already taken in this policy").at(name));
                }
                let heading = source.span(pair.as_span().start()..required(&pair, Rule::block_start).range.end);
                policy.steps.push((Step::For { name, values }, heading));
                add_parts(source, pair.clone(), policy)?;
                policy.steps.push((Step::End, required(&pair, Rule::block_end)));
                continue;
            }
            _ => continue,
        };
        policy.steps.push((step, span(source, &pair)));
    }
    Ok(())
}
