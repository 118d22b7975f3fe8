//! Branch and cut for integer linear programs. It knows nothing of students or projects.
//!
//! **Problem.** Maximise a linear function of bounded integer variables, subject to linear rows. All data are integers.
//!
//! **Guarantee.** The simplex method works in floating point, and nothing that it says is trusted. Every solution is
//! checked in integers, and so is every bound that prunes a node or fixes a variable.
//!
//! **Cost.** Exponential at worst. It stops after a given amount of work, so that every machine gets the same result.
//!
//! **Source.** The dual simplex method follows Koberstein, *The dual simplex method, techniques for a fast and stable
//! implementation* (2005). Bounds are made safe as in Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer
//! linear programming" (2004). The branching rule is from Achterberg, Koch and Martin, "Branching rules revisited" (2005).

mod branching;
mod certificate;
mod factor;
mod program;
mod propagation;
mod relaxation;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

pub use program::{Program, Sum, activity, evaluate};
pub use tree::{BranchAndCut, Change, Target};
