//! The value of a rule as a reader hands it over: plain data that knows its place in the source.

use super::Amount;
use crate::error::Error;
use crate::model::draft::faults::Fault;
use crate::model::{Datum, Place, whole_number};
use crate::text::abridge;
use serde_json::Value;

#[derive(Clone)]
pub struct Term {
    pub value: TermValue,
    pub place: Place,
}

#[derive(Clone)]
pub enum TermValue {
    Nothing,
    /// As a name it is its text as written, so that `007` is not `7`.
    Scalar {
        text: String,
        datum: Datum,
    },
    List(Vec<Term>),
    Map(Vec<Field>),
}

#[derive(Clone)]
pub struct Field {
    pub key: String,
    pub place: Place,
    pub value: Term,
}

impl Term {
    /// All its parts get the one place.
    pub fn from_json(value: &Value, place: Place) -> Self {
        let scalar = |datum: Datum| TermValue::Scalar { text: datum.to_string(), datum };
        let field =
            |(key, value): (&String, _)| Field { key: key.clone(), place, value: Self::from_json(value, place) };
        let value = match value {
            Value::Null => TermValue::Nothing,
            Value::Bool(truth) => scalar(Datum::Truth(*truth)),
            Value::Number(number) => scalar(Datum::number(&number.to_string()).unwrap_or(Datum::Number(f64::MAX))),
            Value::String(text) => scalar(Datum::Text(text.as_str().into())),
            Value::Array(items) => TermValue::List(items.iter().map(|item| Self::from_json(item, place)).collect()),
            Value::Object(map) => TermValue::Map(map.iter().map(field).collect()),
        };
        Self { value, place }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self.value, TermValue::Nothing)
    }

    pub(super) fn fault(&self, error: Error) -> Fault {
        Fault { place: self.place, error }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let found = match &self.value {
            TermValue::Nothing => "nothing".to_owned(),
            TermValue::Scalar { text, .. } => format!("`{}`", abridge(text, 40)),
            TermValue::List(_) => "a list".to_owned(),
            TermValue::Map(_) => "a map".to_owned(),
        };
        self.fault(Error::new(format!("expected {what}, found {found}")))
    }

    pub(super) fn datum(&self) -> Option<&Datum> {
        if let TermValue::Scalar { datum, .. } = &self.value { Some(datum) } else { None }
    }

    pub(super) fn text(&self, what: &str) -> Result<&str, Fault> {
        match &self.value {
            TermValue::Scalar { text, .. } if !text.is_empty() => Ok(text),
            _ => Err(self.expected(what)),
        }
    }

    pub(super) fn number(&self, what: &str) -> Result<f64, Fault> {
        self.datum().and_then(Datum::as_number).ok_or_else(|| self.expected(&format!("a number for {what}")))
    }

    pub(super) fn truth(&self, what: &str) -> Result<bool, Fault> {
        match self.datum() {
            Some(&Datum::Truth(truth)) => Ok(truth),
            _ => Err(self.expected(&format!("true or false for {what}"))),
        }
    }

    pub(super) fn amount(&self, what: &str) -> Result<Amount, Fault> {
        Amount::of(what, self.number(what)?).map_err(|error| self.fault(error))
    }

    pub(super) fn whole(&self, what: &str) -> Result<u32, Fault> {
        whole_number(what, self.text(&format!("a whole number for {what}"))?).map_err(|error| self.fault(error))
    }

    /// Anything but a list is a list of one.
    pub(super) fn items(&self) -> &[Term] {
        if let TermValue::List(items) = &self.value { items } else { std::slice::from_ref(self) }
    }

    /// The entries of a map in which no key is repeated.
    pub(super) fn entries(&self, what: &str) -> Result<&[Field], Fault> {
        let TermValue::Map(fields) = &self.value else { return Err(self.expected(what)) };
        let mut seen = hashbrown::HashSet::new();
        match fields.iter().find(|field| !seen.insert(&field.key)) {
            Some(field) => Err(field.fault(Error::new(format!("the key `{}` is repeated", field.key)))),
            None => Ok(fields),
        }
    }

    /// The values of a map with fixed keys.
    pub(super) fn fields<const N: usize>(&self, keys: [&str; N]) -> Result<[Option<&Term>; N], Fault> {
        let mut values = [None; N];
        for field in self.entries(&format!("a map with keys such as `{}`", keys[0]))? {
            let index = keys.iter().position(|&key| key == field.key);
            let index = index.ok_or_else(|| field.fault(Error::unknown("key", &field.key, &keys)))?;
            values[index] = Some(&field.value).filter(|value| !value.is_nothing());
        }
        Ok(values)
    }
}

impl Field {
    pub(super) fn fault(&self, error: Error) -> Fault {
        Fault { place: self.place, error }
    }
}
