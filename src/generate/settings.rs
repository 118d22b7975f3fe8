//! What to generate. Scripts, `spr generate` and sweeps all set these by name.

use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::Seed;
use serde_json::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Model {
    #[default]
    Paper,
    Nursery,
    Week,
}

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub model: Model,
    pub seed: Seed,
    given: indexmap::IndexMap<String, Value>,
}

const PAPER: [&str; 9] =
    ["students", "projects", "resources", "phi", "compatibility", "sizes", "list_length", "types", "correlation"];
const NURSERY: [&str; 5] = ["students", "nurseries", "siblings", "transfers", "priority"];
const WEEK: [&str; 4] = ["students", "projects", "periods", "list_length"];

impl Settings {
    pub fn names() -> Vec<&'static str> {
        ["model", "seed", "nurseries", "periods"].into_iter().chain(PAPER).chain(NURSERY[2..].iter().copied()).collect()
    }

    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        match (name, text.as_str()) {
            ("seed", _) => self.seed = Seed::new(text),
            ("model", "paper") => self.model = Model::Paper,
            ("model", "nursery") => self.model = Model::Nursery,
            ("model", "week") => self.model = Model::Week,
            ("model", other) => return Err(Error::unknown("market model", other, &["paper", "nursery", "week"])),
            _ if Self::names().contains(&name) => _ = self.given.insert(name.to_owned(), value.clone()),
            _ => return Err(Error::unknown("market setting", name, &Self::names())),
        }
        Ok(())
    }

    pub(super) fn validate(&self) -> Result<()> {
        let (model, known) = match self.model {
            Model::Paper => ("paper", &PAPER[..]),
            Model::Nursery => ("nursery", &NURSERY[..]),
            Model::Week => ("week", &WEEK[..]),
        };
        match self.given.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(Error::new(format!("the {model} model has no setting `{name}`"))
                .hint(format!("it has {}", known.join(", ")))),
            None => Ok(()),
        }
    }

    pub(super) fn count(&self, name: &str, least: usize, default: usize) -> Result<usize> {
        let Some(value) = self.given.get(name) else { return Ok(default) };
        match value
            .as_f64()
            .filter(|number| number.fract() == 0.0 && (least as f64..=limits::NAMES as f64).contains(number))
        {
            Some(number) => Ok(number as usize),
            None => {
                bail!("`{name}` must be a whole number from {least} to the limit of {}, not {value}", limits::NAMES)
            }
        }
    }

    pub(super) fn number(&self, name: &str, most: f64, default: f64) -> Result<f64> {
        let Some(value) = self.given.get(name) else { return Ok(default) };
        let number = value.as_f64().filter(|number| (0.0..=most).contains(number));
        number.ok_or_else(|| Error::new(format!("`{name}` must be a number from 0 to {most}, not {value}")))
    }

    /// Whether one priority over all children takes the place of one for each age.
    pub(super) fn has_common_priority(&self) -> Result<bool> {
        match self
            .given
            .get("priority")
            .map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned))
            .as_deref()
        {
            None | Some("by_age") => Ok(false),
            Some("common") => Ok(true),
            Some(other) => Err(Error::unknown("kind of priority", other, &["by_age", "common"])),
        }
    }

    pub(super) fn sizes(&self) -> Result<Vec<u32>> {
        let Some(value) = self.given.get("sizes") else { return Ok(vec![1, 5, 10, 15, 20]) };
        let size = |size: &Value| {
            size.as_u64().filter(|size| (1..=limits::SEATS.into()).contains(size)).map(|size| size as u32)
        };
        let sizes: Option<Vec<u32>> =
            value.as_array().map_or(std::slice::from_ref(value), |all| all).iter().map(size).collect();
        sizes
            .filter(|sizes| !sizes.is_empty())
            .ok_or_else(|| Error::new(format!("`sizes` must be numbers of seats, at least 1, not {value}")))
    }

    /// Each part of a market has its own stream, so that changing one setting leaves the other parts alone.
    pub(super) fn random(&self, part: &str) -> super::Random {
        super::Random::new(&format!("market:{}:{part}", self.seed))
    }
}

pub(super) fn require_size(entries: usize) -> Result<()> {
    if entries > limits::ENTRIES {
        return Err(Error::new(format!(
            "this market would have {entries} list entries, more than the limit of {}",
            limits::ENTRIES
        ))
        .hint(
            "`list_length` shortens students' lists, and a `correlation` of 1 stores one priority for all projects",
        ));
    }
    Ok(())
}
