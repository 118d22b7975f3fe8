//! What to run: a policy with its parameters, seed and order.

use crate::model::{Basis, Seed};
use crate::runtime::Parameters;

/// The one order of students that is the sample, the turn order and the tie-break.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// By the SHA-256 of `<seed>:<name>`.
    #[default]
    Lottery,
    /// As the market lists them.
    Declared,
    /// By the market's common priority, with ties by lottery.
    Priority,
    /// All students, by name.
    Given(Vec<String>),
}

/// The value of a policy's parameter: a number, a bool or text.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter(serde_json::Value);

macro_rules! parameter_from {
    ($($type:ty),*) => {
        $(impl From<$type> for Parameter {
            fn from(value: $type) -> Self {
                Self(value.into())
            }
        })*
    };
}

parameter_from!(f64, i64, i32, bool, &str, String);

/// A policy with all that decides its result on a market.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) policy: String,
    pub(super) parameters: Parameters,
    pub(super) seed: Seed,
    pub(super) order: Basis,
}

impl Run {
    /// A run of the policy `NAME`, `FILE.spr` or `FILE.spr:NAME`, by the lottery of seed 0.
    pub fn new(policy: &str) -> Self {
        Self { policy: policy.to_owned(), parameters: Parameters::new(), seed: Seed::default(), order: Basis::Lottery }
    }

    /// Sets one of the policy's parameters.
    pub fn set(mut self, name: &str, value: impl Into<Parameter>) -> Self {
        self.parameters.insert(name.to_owned(), value.into().0);
        self
    }

    /// Sets the lottery's seed: a whole number or any text.
    pub fn seed(self, seed: impl std::fmt::Display) -> Self {
        Self { seed: Seed::new(seed), ..self }
    }

    /// Sets the order of students.
    pub fn order(self, order: Order) -> Self {
        let order = match order {
            Order::Lottery => Basis::Lottery,
            Order::Declared => Basis::Declared,
            Order::Priority => Basis::Priority,
            Order::Given(names) => Basis::List(names.into()),
        };
        Self { order, ..self }
    }
}
