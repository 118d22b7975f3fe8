//! The values that analyses give to scripts.

use crate::analysis::comparison::Comparison;
use crate::analysis::{Finding, Property, Report, check};
use crate::context::Context;
use crate::error::Result;
use crate::model::{Outcome, StudentId};
use crate::report::plot::Figure;
use crate::runtime::host::arguments::from_value;
use crate::runtime::host::values::cloned;
use std::cell::RefCell;
use std::rc::Rc;

/// Checks that are made when they are first looked at, so that `check(y).fair` costs only that.
#[derive(Clone)]
pub struct Checks {
    pub outcome: Outcome,
    pub properties: Vec<Property>,
    among: Option<Vec<StudentId>>,
    found: Rc<RefCell<Vec<(Property, Finding)>>>,
}

impl Checks {
    pub fn new(outcome: Outcome, properties: Vec<Property>, among: Option<Vec<StudentId>>) -> Self {
        outcome.instance.all_lists();
        Self { outcome, properties, among, found: Rc::default() }
    }

    pub fn report(&self, wanted: &[Property], context: &Context) -> Result<Report> {
        // A finding that was kept tells as much about the lists as a fresh one.
        self.outcome.instance.all_lists();
        let mut found = self.found.borrow_mut();
        found.retain(|(_, finding)| finding.holds.is_some());
        let missing: Vec<Property> =
            wanted.iter().copied().filter(|&property| found.iter().all(|f| f.0 != property)).collect();
        if !missing.is_empty() {
            found.extend(check(&self.outcome, &missing, self.among.as_deref(), context)?.findings);
        }
        let findings = wanted.iter().filter_map(|&property| found.iter().find(|f| f.0 == property).cloned()).collect();
        Ok(Report { outcome: self.outcome.clone(), findings })
    }
}

pub type SharedComparison = Rc<Comparison>;

from_value!(SharedComparison, "comparison", "a comparison");
from_value!(Vec<Figure>, "plots", "an array of plots", |value, _| {
    Ok(value.read_lock::<rhai::Array>().and_then(|items| items.iter().map(cloned).collect()))
});
