//! What to run: a policy with its parameters, seed and order.

use crate::api::{OrderSource, RunOptions};
use crate::model::{Basis, Seed};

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
pub struct Run(pub(super) RunOptions);

impl Run {
    /// A run of the policy `NAME`, `FILE.spr` or `FILE.spr:NAME`, by the lottery of seed 0.
    pub fn new(policy: &str) -> Self {
        let mut options = RunOptions::default();
        options.policy.name = Some(policy.to_owned());
        Self(options)
    }

    /// Sets one of the policy's parameters.
    pub fn set(mut self, name: &str, value: impl Into<Parameter>) -> Self {
        self.0.policy.parameters.insert(name.to_owned(), value.into().0);
        self
    }

    /// Sets the lottery's seed: a whole number or any text.
    pub fn seed(mut self, seed: impl std::fmt::Display) -> Self {
        self.0.lottery.seed = Some(Seed::new(seed));
        self
    }

    /// Sets the order of students.
    pub fn order(mut self, order: Order) -> Self {
        let order = match order {
            Order::Lottery => Basis::Lottery,
            Order::Declared => Basis::Declared,
            Order::Priority => Basis::Priority,
            Order::Given(names) => Basis::List(names.into()),
        };
        self.0.lottery.order = Some(OrderSource::Basis(order));
        self
    }
}
