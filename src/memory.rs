//! A limit on what a script's values may take.
//!
//! Rhai's own limits measure a whole array on every change, which makes a loop of `push` quadratic.
//! So the allocator counts instead, where the program installs [`Meter`]. Each thread has its own count, so a value
//! that is made on one thread and freed on another must travel in a [`Parcel`].

use crate::error::Error;
use crate::limits;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;

thread_local! {
    static LIVE: Cell<isize> = const { Cell::new(0) };
    /// What the largest market so far took. Work on it needs room in proportion.
    static MARKET: Cell<isize> = const { Cell::new(0) };
}

/// The system's allocator, with a count of each thread's bytes.
pub struct Meter;

fn count(bytes: isize) {
    LIVE.set(LIVE.get().wrapping_add(bytes));
}

/// Input within our limits can still be too much for the machine, and that is no reason to abort.
fn granted(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        let _ = std::io::stderr().write_all(b"error: out of memory: this is more than the machine's limit allows\n");
        std::process::exit(2);
    }
    pointer
}

// SAFETY: every call is passed on to `System` unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Meter {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        granted(unsafe { System.realloc(pointer, layout, size) })
    }
}

/// A value on its way to another thread. Its bytes count on the thread that unpacks it.
pub struct Parcel<T> {
    value: T,
    bytes: isize,
}

impl<T> Parcel<T> {
    pub fn pack(make: impl FnOnce() -> T) -> Self {
        let before = LIVE.get();
        let value = make();
        Self { value, bytes: LIVE.replace(before) - before }
    }

    pub fn unpack(self) -> T {
        count(self.bytes);
        self.value
    }
}

/// Runs two pieces of work side by side.
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let (first, second) = rayon::join(|| Parcel::pack(first), || Parcel::pack(second));
    (first.unpack(), second.unpack())
}

/// Runs work that reads or makes a market.
pub fn for_market<T>(work: impl FnOnce() -> T) -> T {
    let before = LIVE.get();
    let result = work();
    MARKET.set(MARKET.get().max(LIVE.get() - before));
    result
}

/// Makes room for a run on a market that another thread holds.
pub fn for_names(names: usize) {
    for_bytes_of_market(names * 150);
}

/// Makes room for a market of this size, as for lists that are spelled out only when a script needs them.
pub fn for_bytes_of_market(bytes: usize) {
    MARKET.set(MARKET.get().max(bytes as isize));
}

/// Fails unless the script may take this many bytes more.
pub fn require(bytes: usize) -> Result<(), Error> {
    if LIVE.get().saturating_add_unsigned(bytes) <= limits::SCRIPT_BYTES as isize + 4 * MARKET.get() {
        return Ok(());
    }
    Err(Error::new(format!("the script's values would take more than the limit of {} MiB", limits::SCRIPT_BYTES >> 20)))
}
