//! Each limit of a market, with its use and whether it binds.

use super::{Layout, Table};
use crate::analysis::limit_uses;
use crate::model::Outcome;

/// `None` in a market without limits.
pub fn table(outcome: &Outcome, layout: Layout) -> Option<Table> {
    let uses = Some(limit_uses(outcome)).filter(|uses| !uses.is_empty())?;
    Some(Table::new(["limit", "used", "binds", "#kept out", "rule"]).filled(layout, uses, |one| {
        vec![
            one.limit.name.clone(),
            one.used,
            one.binds.to_owned(),
            one.kept_out.to_string(),
            one.limit.describe(&outcome.instance),
        ]
    }))
}

/// As in `90 of a budget of 100`, in a market with costs.
pub fn cost(outcome: &Outcome) -> Option<String> {
    let budget = outcome.instance.rules.budget.map(|budget| format!(" of a budget of {budget}")).unwrap_or_default();
    (outcome.instance.has_costs() && outcome.loaded() != Some(false))
        .then(|| format!("{}{budget}", outcome.allocation.spent()))
}
