//! Runs a policy again and again with one student's list changed.

use super::portable::PortableRun;
use super::workers;
use crate::analysis::audit::{Audit, Rankings, Search, Trial, default_budget};
use crate::error::{Result, bail};
use crate::limits;
use crate::model::Outcome;
use crate::runtime::host::native_call::Call;
use crate::runtime::policy::execution::{Given, Purpose};
use crate::runtime::policy::runnable::Runnable;

pub fn audit(call: &Call, runnable: &Runnable, start: &Outcome, given: &Given, budget: Option<usize>) -> Result<Audit> {
    let budget = budget.unwrap_or_else(|| default_budget(start.instance.students.len()));
    if budget > limits::RUNS {
        bail!("a budget of {budget} is more than the limit of {} runs", limits::RUNS);
    }
    start.instance.require_one_place("an audit")?;
    // An outcome stands for its market and order, not for the steps that it has taken.
    let start = start.restarted(&start.instance);
    let run = PortableRun::new(runnable, given)?;
    let rankings = if start.instance.ranks_only_applicants() { Rankings::Following } else { Rankings::Fixed };
    let search = Search::new(run.run(call, &start, Purpose::Audit)?, budget, rankings);
    let is_last = |trial: &Trial| matches!(trial, Trial::Gain(_));
    let trials = workers::map(call, "audit", search.len(), is_last, |call, index| {
        // Once time is up, every further run would be undecided too.
        call.host.context().require_time()?;
        search.attempt(index, |start| run.run(call, start, Purpose::Audit))
    })?;
    Ok(Audit::new(search, trials))
}
