//! A plan of the resources beside the even spread.

use super::{Block, Layout, Table};
use crate::mechanism::Staffing;
use crate::model::{Id, KindId, ProjectId};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;

/// The copies of each resource at each project: by the plan, and by the even spread.
fn copies(staffing: &Staffing) -> BTreeMap<(KindId, ProjectId), [u32; 2]> {
    let (instance, mut copies) = (&staffing.planned.instance, BTreeMap::<_, [u32; 2]>::new());
    for (index, outcome) in [&staffing.planned, &staffing.even].into_iter().enumerate() {
        for resource in instance.resources.ids() {
            if let Some(project) = outcome.allocation.project_of(resource) {
                copies.entry((instance.kind_of[resource], project)).or_default()[index] += 1;
            }
        }
    }
    copies
}

pub fn view(staffing: &Staffing, layout: Layout) -> Vec<Block> {
    let instance = &staffing.planned.instance;
    let row = |((kind, project), [planned, even]): ((KindId, ProjectId), [u32; 2])| {
        let names = [instance.kinds[kind.index()].name.clone(), instance.projects[project].to_owned()];
        let numbers = [planned.into(), even.into(), staffing.planned.capacity(project)];
        names.into_iter().chain(numbers.map(|number: u64| number.to_string())).collect()
    };
    let places = Table::new(["resource", "project", "#planned", "#if spread evenly", "#seats there"]).filled(
        layout,
        copies(staffing),
        row,
    );
    let results = [("on these lists", staffing.on_these_lists, 0), ("expected on new lists", staffing.expected, 1)];
    let gains = Table::new(["students placed", "#even spread", "#plan", "#gain"]).filled(
        Layout::default(),
        results,
        |(what, [even, plan], digits)| {
            let (even, plan) = (even.matched, plan.matched);
            vec![
                what.to_owned(),
                format!("{even:.digits$}"),
                format!("{plan:.digits$}"),
                format!("{:+.digits$}", plan - even),
            ]
        },
    );
    let method = "The expected figures are of plans that were made from half of the students and judged by the other half.\n\
        They hold if as many students come, with tastes like these.";
    let cost = super::limits::cost(&staffing.planned).map(|cost| Block::Text(format!("The plan costs {cost}.")));
    let rest = [Block::Table(gains), Block::Text(method.to_owned())];
    [Block::Table(Table { keys: 2, ..places })].into_iter().chain(cost).chain(rest).collect()
}

pub fn json(staffing: &Staffing) -> Value {
    let (planned, instance) = (&staffing.planned, &staffing.planned.instance);
    let place = |resource| planned.allocation.project_of(resource).map(|project| &instance.projects[project]);
    let allocation: Map<_, _> =
        instance.resources.ids().map(|id| (instance.resources[id].to_owned(), json!(place(id)))).collect();
    let [known, expected] = [staffing.on_these_lists, staffing.expected]
        .map(|[even, plan]| json!({ "even": even, "plan": plan, "matched_gain": plan.matched - even.matched }));
    let mut plan = json!({ "allocation": allocation, "on_these_lists": known, "expected": expected });
    if instance.has_costs() {
        plan["cost"] = planned.allocation.spent().to_json();
    }
    plan
}
