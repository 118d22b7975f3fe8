//! The AST bound to Rhai. This is the only place that knows Rhai.
//!
//! Each folder uses only those before it: `host`, `policy`, `study`, `objects`, `functions`, `session`.

mod functions;
mod host;
mod objects;
mod policy;
mod session;
mod study;

pub use functions::help;
pub use host::catalog::{Policy, mentions};
pub use host::memory;
pub use host::state::{Options, Stream};
pub use host::stdlib::{EXAMPLES, example};
pub use policy::execution::Parameters;
pub use policy::lowering::requirement;
pub use session::evaluation::Runtime;
pub use study::comparing::{CompareOptions, Grid, Markets, RUNS, market_setting};
pub use study::hunting::{HuntOptions, MARKETS};
pub use study::workers::STACK_BYTES;
