//! `[age 3, programme "Physics"]` after a name.

use super::lists::{Word, unquote};
use super::{Pair, Rule, span};
use crate::error::{Error, Result};
use crate::model::{Datum, Draft, Mention, Owner, Place};
use crate::source::Source;
use std::borrow::Cow;
use std::sync::Arc;

pub fn text<'a>(source: &Arc<Source>, pair: &Pair<'a>) -> Result<Cow<'a, str>> {
    match pair.as_str() {
        quoted if quoted.starts_with('"') => unquote(source, pair.as_span().start(), quoted),
        bare => Ok(bare.into()),
    }
}

pub fn datum(source: &Arc<Source>, pair: &Pair) -> Result<Datum> {
    match (pair.as_str(), Datum::number(pair.as_str())) {
        (_, Some(number)) => Ok(number),
        (truth @ ("true" | "false"), _) => Ok(Datum::Truth(truth == "true")),
        (odd, _) if !odd.starts_with('"') && !super::is_bare_name(odd) => {
            Err(Error::new(format!("`{odd}` is neither a number nor a word"))
                .hint("text goes in double quotes")
                .at(span(source, pair)))
        }
        _ => Ok(Datum::Text(text(source, pair)?.into())),
    }
}

/// Gathers the attributes of one entry.
#[derive(Default)]
pub struct Gathered<'a> {
    key: Option<Pair<'a>>,
    all: Vec<(Cow<'a, str>, Place, Datum)>,
}

impl<'a> Gathered<'a> {
    /// Takes a key or a value, and passes over anything else.
    pub fn take(&mut self, source: &Arc<Source>, pair: Pair<'a>) -> Result<()> {
        match (pair.as_rule(), self.key.take()) {
            (Rule::key, _) => self.key = Some(pair),
            (Rule::datum, Some(key)) => {
                self.all.push((text(source, &key)?, Place(key.as_span().start()), datum(source, &pair)?))
            }
            _ => {}
        }
        Ok(())
    }

    pub fn give(&mut self, draft: &mut Draft, owner: Owner, names: &[Word]) {
        for (key, place, datum) in self.all.drain(..) {
            names.iter().for_each(|name| {
                draft.add_attribute(owner, name.mention(), Mention { name: &key, place }, datum.clone())
            });
        }
    }
}
