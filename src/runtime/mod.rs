//! The AST bound to Rhai. This is the only place that knows Rhai.

mod auditing;
mod call;
mod catalog;
mod chunk;
mod comparing;
mod declare;
mod display;
mod engine;
mod errors;
mod guarantee;
mod help;
mod host;
mod lowering;
pub mod memory;
mod native;
mod natives;
mod policy_run;
mod portable;
mod session;
mod stdlib;
mod steps;
mod traps;
mod values;
mod verifying;
mod workers;

pub use auditing::{AuditOptions, HuntOptions};
pub use comparing::{CompareOptions, Markets, best_rho};
pub use help::{Entry, Topic, topics};
pub use host::{CustomStep, Options, Stream};
pub use policy_run::Parameters;
pub use session::{Runtime, Subject};
pub use stdlib::{EXAMPLES, example};
pub use verifying::verify;
