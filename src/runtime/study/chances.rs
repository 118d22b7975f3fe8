//! How often each student gets each project, over many lotteries.

use super::portable::PortableRun;
use super::workers;
use crate::error::{Result, bail};
use crate::limits;
use crate::model::{Basis, Instance, Outcome, ProjectId, Seed};
use crate::runtime::host::native_call::Call;
use crate::runtime::policy::execution::Purpose;
use std::sync::{Mutex, PoisonError};

/// The lotteries unless told otherwise.
pub const LOTTERIES: usize = 1000;

/// For each student, the projects on her list and any other that she got, each with the runs that gave it to her.
pub fn count(
    call: &Call,
    run: &PortableRun,
    market: &Instance,
    runs: usize,
    (seed, order): (Seed, Basis),
) -> Result<Vec<Vec<(ProjectId, usize)>>> {
    if !(1..=limits::RUNS).contains(&runs) {
        bail!("`runs` must be from 1 to the limit of {}", limits::RUNS);
    }
    let listed = |student| market.all_lists().wished(student).iter().map(|choice| (choice.project, 0)).collect();
    let counts: Mutex<Vec<Vec<_>>> = Mutex::new(market.students.ids().map(listed).collect());
    workers::map(
        call,
        "drawing lotteries",
        runs,
        |_| false,
        |call, index| {
            let outcome = run.run(call, &Outcome::start(market, seed.nth(index), order.clone())?, Purpose::Measure)?;
            let mut counts = counts.lock().unwrap_or_else(PoisonError::into_inner);
            for (student, project) in outcome.all_places() {
                let own = &mut counts[student];
                match own.iter_mut().find(|entry| entry.0 == project) {
                    Some(entry) => entry.1 += 1,
                    None => own.push((project, 1)),
                }
            }
            call.host.watch(1)
        },
    )?;
    Ok(counts.into_inner().unwrap_or_else(PoisonError::into_inner))
}
