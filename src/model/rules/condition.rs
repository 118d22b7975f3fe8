//! Which students or projects a rule is about.

use super::{Field, Term, TermValue};
use crate::error::Error;
use crate::model::draft::faults::Fault;
use crate::model::{Attribute, Attributes, Datum, Id, Names, Owner};
use crate::text::abridge;
use serde_json::{Map, Value};
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

#[derive(Clone)]
enum Wanted {
    OneOf(Vec<Datum>),
    Range { at_least: Option<Datum>, at_most: Option<Datum> },
}

/// What one attribute must be.
#[derive(Clone)]
struct Test {
    key: String,
    wanted: Wanted,
    values: Attribute,
}

impl Test {
    fn read(field: &Field, owner: Owner, attributes: &Attributes) -> Result<Self, Fault> {
        let values = attributes.find(owner, &field.key).map_err(|error| field.fault(error))?.clone();
        let (key, term) = (field.key.clone(), &field.value);
        let wanted = match term.value {
            TermValue::Map(_) => Self::read_range(term, &key, &values)?,
            _ => {
                let value = |item| Self::read_value(item, &key, &values);
                Wanted::OneOf(term.items().iter().map(value).collect::<Result<_, _>>()?)
            }
        };
        Ok(Self { key, wanted, values })
    }

    fn read_value(term: &Term, key: &str, values: &Attribute) -> Result<Datum, Fault> {
        let datum = term.datum().ok_or_else(|| term.expected("a value, a list of values, or a range"))?;
        // In YAML `yes` is text, and would quietly fit nobody.
        let is_truth = |datum: &Datum| matches!(datum, Datum::Truth(_));
        let mut known = values.iter().peekable();
        if !is_truth(datum) && known.peek().is_some() && known.all(|(_, value)| is_truth(value)) {
            return Err(term.expected(&format!("true or false for `{key}`")));
        }
        Ok(datum.clone())
    }

    fn read_range(term: &Term, key: &str, values: &Attribute) -> Result<Wanted, Fault> {
        let bound = |bound: Option<&Term>| bound.map(|term| term.number("a range").map(|_| term.datum().cloned()));
        let [at_least, at_most] = term.fields(["at_least", "at_most"])?.map(bound);
        let (at_least, at_most) = (at_least.transpose()?.flatten(), at_most.transpose()?.flatten());
        let other = values.iter().map(|(_, value)| value).find(|value| value.as_number().is_none());
        let cause = match (&at_least, &at_most, other) {
            (None, None, _) => "a range needs `at_least` or `at_most`".to_owned(),
            (Some(least), Some(most), _) if least.compare(most) == Ordering::Greater => {
                format!("`at_least` is {least}, which is above the `at_most` of {most}")
            }
            (.., Some(value)) => {
                format!("a range needs numbers, but one value of `{key}` is `{}`", abridge(&value.to_string(), 40))
            }
            _ => return Ok(Wanted::Range { at_least, at_most }),
        };
        Err(term.fault(Error::new(cause)))
    }

    fn holds(&self, index: usize) -> bool {
        let Some(value) = self.values.get(index) else { return false };
        match &self.wanted {
            Wanted::OneOf(wanted) => wanted.iter().any(|wanted| is_same(value, wanted)),
            Wanted::Range { at_least, at_most } => {
                value.as_number().is_some()
                    && at_least.as_ref().is_none_or(|least| value.compare(least).is_ge())
                    && at_most.as_ref().is_none_or(|most| value.compare(most).is_le())
            }
        }
    }

    fn to_json(&self) -> Value {
        match &self.wanted {
            Wanted::OneOf(values) if values.len() == 1 => values[0].to_json(),
            Wanted::OneOf(values) => values.iter().map(Datum::to_json).collect(),
            Wanted::Range { at_least, at_most } => {
                let bounds = [("at_least", at_least), ("at_most", at_most)].into_iter();
                bounds.filter_map(|(key, bound)| Some((key, bound.as_ref()?.to_json()))).collect()
            }
        }
    }

    fn describe(&self) -> String {
        let key = &self.key;
        match &self.wanted {
            Wanted::OneOf(values) if values.is_empty() => format!("{key} out of no values"),
            Wanted::OneOf(values) => {
                format!("{key} {}", Vec::from_iter(values.iter().map(Datum::to_string)).join(" or "))
            }
            Wanted::Range { at_least: Some(least), at_most: Some(most) } => format!("{key} from {least} to {most}"),
            Wanted::Range { at_least: Some(least), .. } => format!("{key} at least {least}"),
            Wanted::Range { at_most, .. } => format!("{key} at most {}", at_most.as_ref().unwrap_or(&Datum::Whole(0))),
        }
    }
}

/// A column with one odd cell is text as a whole, so the number 2 also fits the text `2`.
fn is_same(value: &Datum, wanted: &Datum) -> bool {
    match (value, wanted) {
        (Datum::Text(first), Datum::Text(second)) => first == second,
        (Datum::Text(text), other) | (other, Datum::Text(text)) => **text == other.to_string(),
        _ => value.compare(wanted).is_eq(),
    }
}

/// What some attributes must be. Somebody who lacks one of them fails.
#[derive(Clone)]
pub struct Condition {
    tests: Vec<Test>,
    /// Whether it holds, by index, for [`Self::holds_again`].
    verdicts: OnceLock<Arc<[bool]>>,
}

impl Condition {
    fn new(tests: Vec<Test>) -> Self {
        Self { tests, verdicts: OnceLock::new() }
    }

    pub(super) fn read(term: &Term, owner: Owner, attributes: &Attributes) -> Result<Self, Fault> {
        let fields = term.entries("a condition, which maps attributes to values")?;
        fields.iter().map(|field| Test::read(field, owner, attributes)).collect::<Result<_, _>>().map(Self::new)
    }

    pub fn holds(&self, index: usize) -> bool {
        self.tests.iter().all(|test| test.holds(index))
    }

    /// As [`Self::holds`], for a caller who will ask about everybody many times.
    pub(super) fn holds_again(&self, index: usize) -> bool {
        let last = || self.tests.first().and_then(|test| test.values.iter().last()).map_or(0, |(last, _)| last);
        let verdicts = self.verdicts.get_or_init(|| (0..=last()).map(|index| self.holds(index)).collect());
        verdicts.get(index).copied().unwrap_or(self.tests.is_empty())
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.tests.iter().map(|test| test.key.as_str())
    }

    /// The same condition on other values of its attributes.
    pub(super) fn rebound(&self, owner: Owner, attributes: &Attributes) -> Self {
        let rebound = |test: &Test| Test { values: attributes.of(owner)[&test.key].clone(), ..test.clone() };
        Self::new(self.tests.iter().map(rebound).collect())
    }

    pub fn to_json(&self) -> Value {
        Map::from_iter(self.tests.iter().map(|test| (test.key.clone(), test.to_json()))).into()
    }

    /// As in `programme Physics or Maths, and year at least 2`.
    pub fn describe(&self) -> String {
        Vec::from_iter(self.tests.iter().map(Test::describe)).join(", and ")
    }

    /// The parts that this student or project fails, in the same words.
    pub fn describe_unmet(&self, index: usize) -> String {
        Vec::from_iter(self.tests.iter().filter(|test| !test.holds(index)).map(Test::describe)).join(", and ")
    }
}

#[derive(Clone)]
pub enum Scope<I> {
    All,
    /// In declared order.
    Named(Vec<I>),
    Where(Condition),
}

impl<I: Id + Ord> Scope<I> {
    pub(super) fn read(
        term: Option<&Term>,
        names: &Names<I>,
        owner: Owner,
        attributes: &Attributes,
    ) -> Result<Self, Fault> {
        let Some(term) = term else { return Ok(Self::All) };
        if let TermValue::Map(fields) = &term.value {
            return if fields.is_empty() {
                Ok(Self::All)
            } else {
                Condition::read(term, owner, attributes).map(Self::Where)
            };
        }
        let find = |item: &Term| names.find(item.text("a name")?).map_err(|error| item.fault(error));
        let mut ids = term.items().iter().map(find).collect::<Result<Vec<_>, _>>()?;
        ids.sort_unstable();
        ids.dedup();
        Ok(Self::Named(ids))
    }

    pub fn contains(&self, id: I) -> bool {
        match self {
            Self::All => true,
            Self::Named(ids) => ids.binary_search(&id).is_ok(),
            Self::Where(condition) => condition.holds(id.index()),
        }
    }

    /// Those among the first `count` ids, in declared order.
    pub fn members(&self, count: usize) -> Vec<I> {
        match self {
            Self::Named(ids) => ids.clone(),
            _ => (0..count).map(I::new).filter(|&id| self.contains(id)).collect(),
        }
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        let condition = if let Self::Where(condition) = self { Some(condition) } else { None };
        condition.into_iter().flat_map(Condition::keys)
    }

    pub(super) fn renumbered(&self, ids: &[Option<I>], owner: Owner, attributes: &Attributes) -> Self {
        match self {
            Self::All => Self::All,
            Self::Named(named) => Self::Named(named.iter().filter_map(|id| ids[id.index()]).collect()),
            Self::Where(condition) => Self::Where(condition.rebound(owner, attributes)),
        }
    }

    pub(super) fn to_json(&self, names: &Names<I>) -> Option<Value> {
        match self {
            Self::All => None,
            Self::Named(ids) => Some(ids.iter().map(|&id| &names[id]).collect()),
            Self::Where(condition) => Some(condition.to_json()),
        }
    }
}
