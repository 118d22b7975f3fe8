//! A progress bar for work that lasts.

use crate::context::{Activity, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct Display {
    /// When the work began. Nothing is shown while the REPL waits.
    since: Option<Instant>,
    bar: Option<ProgressBar>,
}

/// A process has one terminal, and all that prints must keep out of the bar's way.
static DISPLAY: Mutex<Display> = Mutex::new(Display { since: None, bar: None });

fn display() -> std::sync::MutexGuard<'static, Display> {
    DISPLAY.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn tick(activity: &Activity) {
    let mut display = display();
    let Some(since) = display.since.filter(|since| since.elapsed() > DELAY) else { return };
    let bar = display.bar.get_or_insert_with(|| ProgressBar::no_length().with_elapsed(since.elapsed()));
    let task = activity.progress();
    let template = if task.is_some() { "{msg} {bar:24} {pos}/{len} {elapsed}" } else { "{msg} {spinner} {elapsed}" };
    ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
    let idle = Progress { label: "working", done: 0, total: 0, remark: String::new() };
    let Progress { label, done, total, remark } = task.unwrap_or(idle);
    bar.update(|state| {
        state.set_len(total);
        state.set_pos(done);
    });
    bar.set_message(if remark.is_empty() { label.to_owned() } else { format!("{label} ({remark})") });
}

/// The REPL says itself when work begins.
pub fn start(activity: Arc<Activity>, is_repl: bool) {
    if std::io::stderr().is_terminal() {
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(TICK);
                tick(&activity);
            }
        });
    }
    if !is_repl {
        begin();
    }
}

pub fn begin() {
    display().since = Some(Instant::now());
}

pub fn clear() {
    let mut display = display();
    display.since = None;
    display.bar.take().iter().for_each(ProgressBar::finish_and_clear);
}

/// Prints with the bar out of the way.
pub fn aside<T>(print: impl FnOnce() -> T) -> T {
    let bar = {
        let mut display = display();
        // Output is a sign of life too, and a bar would only get in its way.
        display.since = display.since.map(|since| if display.bar.is_some() { since } else { Instant::now() });
        display.bar.clone()
    };
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
