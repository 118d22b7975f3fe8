//! The rules that a result must keep, beyond seats and minimums.

use crate::model::{Id, Instance, KindId, Limit, Outcome, StudentId};
use crate::text::counted;

/// Each is one that an error can name as part of a conflict.
#[derive(Clone, Copy)]
pub enum Rule<'r> {
    /// A limit of the market. Its floor is left to later steps if some students still wait for those.
    MarketLimit {
        limit: &'r Limit,
        has_floor: bool,
    },
    /// A limit that was given to `optimal`.
    OwnLimit(&'r Limit),
    MaxProjects {
        kind: KindId,
        at_most: u32,
    },
    MinLoad {
        kind: KindId,
        at_least: u32,
    },
    Budget,
}

impl<'r> Rule<'r> {
    /// Those of the market, and then the `own` limits.
    pub fn all(outcome: &'r Outcome, queue: &[StudentId], own: &'r [Limit]) -> Vec<Self> {
        let market = &outcome.instance;
        let is_last_turn = outcome.waiting().count() == queue.len();
        let mut rules = Vec::from_iter(market.rules.budget.map(|_| Self::Budget));
        for (index, terms) in market.kinds.iter().enumerate() {
            let kind = KindId::new(index);
            rules.extend(terms.max_projects.map(|at_most| Self::MaxProjects { kind, at_most }));
            let min_load = terms.min_load.filter(|&load| load > 0 && is_last_turn);
            rules.extend(min_load.map(|at_least| Self::MinLoad { kind, at_least }));
        }
        rules.extend(market.rules.limits.iter().map(|limit| Self::MarketLimit { limit, has_floor: is_last_turn }));
        rules.extend(own.iter().map(Self::OwnLimit));
        rules
    }

    pub fn is_about_resources(&self) -> bool {
        matches!(self, Self::MaxProjects { .. } | Self::MinLoad { .. } | Self::Budget)
    }

    pub fn name(&self, market: &Instance) -> String {
        match *self {
            Self::MarketLimit { limit, .. } => format!("`{}`", limit.name),
            Self::OwnLimit(limit) => limit.name.clone(),
            Self::MaxProjects { kind, at_most } => {
                format!("`{}` runs at most {}", market.kinds[kind].name, counted(at_most, "project"))
            }
            Self::MinLoad { kind, at_least } => {
                format!("`{}` has at least {}", market.kinds[kind].name, counted(at_least, "student"))
            }
            Self::Budget => format!("the budget of {}", market.rules.budget.unwrap_or_default()),
        }
    }
}
