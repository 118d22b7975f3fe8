//! The public Rust API, a front end like the others. It wraps the crate's own types, so that those stay free to change.

mod engine;
mod market;
mod outcome;
mod run;

pub use engine::{Canceller, Engine};
pub use market::Market;
pub use outcome::{Finding, Outcome};
pub use run::{Order, Parameter, Run};
