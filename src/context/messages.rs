//! What work says while it runs.

use std::sync::{Arc, Mutex};

/// The notes that are kept for a result. A listener hears all of them.
const KEPT: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    /// What a script prints.
    Result,
    Note,
    /// The steps of a policy, as it takes them.
    Trace,
}

pub type Listener = dyn Fn(Stream, &str) + Send + Sync;

#[derive(Clone, Default)]
pub(super) struct Messages {
    pub listener: Option<Arc<Listener>>,
    notes: Arc<Mutex<Vec<String>>>,
}

impl Messages {
    pub fn say(&self, stream: Stream, text: &str) {
        if stream == Stream::Note
            && let Ok(mut notes) = self.notes.lock()
            && notes.len() < KEPT
        {
            notes.push(text.to_owned());
        }
        if let Some(listener) = &self.listener {
            listener(stream, text);
        }
    }

    pub fn take_notes(&self) -> Vec<String> {
        self.notes.lock().map(|mut notes| std::mem::take(&mut *notes)).unwrap_or_default()
    }
}
