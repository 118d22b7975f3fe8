//! The values of rules: `(key value, key value)`, `[a, b]`, or one word or number.

use super::attributes::{datum, text};
use super::{Pair, Rule, span};
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Field, Place, Term, TermValue};
use crate::source::Source;
use std::sync::Arc;

pub fn term(source: &Arc<Source>, pair: Pair) -> Result<Term> {
    nested(source, pair, 0)
}

fn nested(source: &Arc<Source>, pair: Pair, depth: usize) -> Result<Term> {
    if depth > limits::NESTING {
        return Err(Error::at(super::expected::too_deep(), span(source, &pair)));
    }
    let place = Place(pair.as_span().start());
    let mut parts = pair.clone().into_inner().filter(|part| !matches!(part.as_rule(), Rule::closing | Rule::bracket));
    let value = match pair.as_rule() {
        Rule::list => TermValue::List(parts.map(|item| nested(source, item, depth + 1)).collect::<Result<_>>()?),
        Rule::map => {
            let mut fields = vec![];
            while let Some((key, value)) = parts.next().zip(parts.next()) {
                let (place, value) = (Place(key.as_span().start()), nested(source, value, depth + 1)?);
                fields.push(Field { key: text(source, &key)?.into_owned(), place, value });
            }
            TermValue::Map(fields)
        }
        _ => TermValue::Scalar { text: text(source, &pair)?.into_owned(), datum: datum(source, &pair)? },
    };
    Ok(Term { value, place })
}
