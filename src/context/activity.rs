//! What long loops tell the user, and how the user stops them.

use crate::error::{Error, ErrorKind, Result};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The part of a context that a front end watches and cancels from another thread.
#[derive(Default)]
pub struct Activity {
    is_cancelled: AtomicBool,
    /// The outermost running task. Its count of steps is kept in `done`, which is cheaper to change.
    shown: Mutex<Option<Progress>>,
    done: AtomicU64,
    writing: Mutex<()>,
}

#[derive(Clone)]
pub struct Progress {
    pub label: &'static str,
    pub done: u64,
    pub total: u64,
    /// What the work has to say, such as its best result so far.
    pub remark: String,
}

impl Activity {
    /// Asks every loop to stop.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub fn resume(&self) {
        self.is_cancelled.store(false, Relaxed);
    }

    pub fn poll(&self) -> Result<()> {
        if self.is_cancelled.load(Relaxed) {
            Err(Error::of_kind(ErrorKind::Interrupted, "interrupted"))
        } else {
            Ok(())
        }
    }

    pub fn progress(&self) -> Option<Progress> {
        self.shown().clone().map(|progress| Progress { done: self.done.load(Relaxed), ..progress })
    }

    /// Held while files are being replaced. A front end takes it before it ends the process.
    pub fn lock_writing(&self) -> MutexGuard<'_, ()> {
        self.writing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn shown(&self) -> MutexGuard<'_, Option<Progress>> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A loop of known length. Only the outermost task is shown.
pub struct Task {
    activity: Arc<Activity>,
    is_shown: bool,
}

impl Task {
    pub(super) fn new(activity: &Arc<Activity>, label: &'static str, total: usize) -> Self {
        let mut shown = activity.shown();
        let is_shown = shown.is_none();
        if is_shown {
            *shown = Some(Progress { label, done: 0, total: total as u64, remark: String::new() });
            activity.done.store(0, Relaxed);
        }
        Self { activity: activity.clone(), is_shown }
    }

    pub fn remark(&self, text: String) {
        if self.is_shown
            && let Some(progress) = self.activity.shown().as_mut()
        {
            progress.remark = text;
        }
    }

    /// Counts one step, and fails once the work is cancelled.
    pub fn step(&self) -> Result<()> {
        if self.is_shown {
            self.activity.done.fetch_add(1, Relaxed);
        }
        self.activity.poll()
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        if self.is_shown {
            *self.activity.shown() = None;
        }
    }
}
