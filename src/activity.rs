//! What long loops tell the user, and how the user stops them.

use crate::error::{Error, ErrorKind, Result};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The students in a market below which starting threads costs more than it saves.
pub const PARALLEL: usize = 20_000;

/// Held while a file is being replaced, so that the process does not end in the middle.
pub static WRITING: Mutex<()> = Mutex::new(());

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static LABEL: Mutex<Option<&'static str>> = Mutex::new(None);
static REMARK: Mutex<String> = Mutex::new(String::new());
static DONE: AtomicU64 = AtomicU64::new(0);
static TOTAL: AtomicU64 = AtomicU64::new(0);

/// Asks every loop to stop, and says whether that was already asked.
pub fn interrupt() -> bool {
    INTERRUPTED.swap(true, Relaxed)
}

pub fn resume() {
    INTERRUPTED.store(false, Relaxed);
}

pub fn poll() -> Result<()> {
    if INTERRUPTED.load(Relaxed) { Err(Error::of_kind(ErrorKind::Interrupted, "interrupted")) } else { Ok(()) }
}

/// The outermost running task: its label, the steps done and their total.
pub fn current() -> Option<(&'static str, u64, u64)> {
    let label = (*LABEL.lock().ok()?)?;
    Some((label, DONE.load(Relaxed), TOTAL.load(Relaxed)))
}

/// What the running work has to say, such as its best result so far.
pub fn remark() -> String {
    REMARK.lock().map(|remark| remark.clone()).unwrap_or_default()
}

/// A loop of known length. Only the outermost task is shown.
pub struct Task {
    shown: bool,
}

impl Task {
    pub fn new(label: &'static str, total: usize) -> Self {
        let Ok(mut current) = LABEL.lock() else { return Self { shown: false } };
        let shown = current.is_none();
        if shown {
            *current = Some(label);
            DONE.store(0, Relaxed);
            TOTAL.store(total as u64, Relaxed);
        }
        Self { shown }
    }

    pub fn remark(&self, text: String) {
        if let (true, Ok(mut remark)) = (self.shown, REMARK.lock()) {
            *remark = text;
        }
    }

    /// Counts one step, and fails after Ctrl-C.
    pub fn step(&self) -> Result<()> {
        if self.shown {
            DONE.fetch_add(1, Relaxed);
        }
        poll()
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.remark(String::new());
        if let (true, Ok(mut label)) = (self.shown, LABEL.lock()) {
            *label = None;
        }
    }
}
