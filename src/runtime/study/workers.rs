//! Independent runs on all cores. Each thread has an engine of its own, because Rhai's shared
//! closures are not safe to call from several.

use crate::error::{Error, Result};
use crate::memory::Parcel;
use crate::model::reads;
use crate::runtime::host::native_call::{Call, enter};
use crate::runtime::host::state::{Host, Options};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Room for calls nested up to the limit.
pub const STACK_BYTES: usize = 64 << 20;

/// Does jobs 0 to `count` and gives their results in order, up to the first that is an error or
/// `is_last`. So the result does not depend on the number of threads.
pub fn map<T: Send>(
    call: &Call,
    label: &'static str,
    count: usize,
    is_last: impl Fn(&T) -> bool + Sync,
    job: impl Fn(&Call, usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    reads::note_outside("starts other runs");
    let (host, toolkit) = (call.host, call.host.toolkit);
    let (options, catalog) = (
        Options { context: host.context().muted(), trace: false, ..host.options.borrow().clone() },
        host.catalog.borrow().clone(),
    );
    // A thread of its own costs a run far more than a call does.
    let (unit, place) = (host.unit.get(), (call.context.call_level() + 16, call.context.call_position()));
    let (task, next, end) = (options.context.task(label, count), AtomicUsize::new(0), AtomicUsize::new(count));
    let work = || {
        let host = Host::new(toolkit, options.clone(), catalog.clone(), true);
        let (engine, mut results) = (host.engine(), vec![]);
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= end.load(Relaxed) {
                return results;
            }
            let result = task.step().and_then(|()| enter(&host, &engine, place, unit, |call| job(call, index)));
            if result.as_ref().map_or(true, &is_last) {
                end.fetch_min(index + 1, Relaxed);
            }
            results.push((index, result));
        }
    };
    let threads = if host.is_worker { 1 } else { rayon::current_num_threads().min(count) };
    let mut results = std::thread::scope(|scope| -> Result<Vec<_>> {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || Parcel::pack(work));
        let handles: std::io::Result<Vec<_>> = (0..threads).map(spawn).collect();
        let handles = handles.map_err(|error| Error::new(format!("cannot start a thread: {error}")))?;
        Ok(handles
            .into_iter()
            .flat_map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).unpack())
            .collect())
    })?;
    results.sort_unstable_by_key(|result| result.0);
    results.into_iter().take(end.into_inner()).map(|result| result.1).collect()
}
