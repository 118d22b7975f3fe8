//! The whole problem as an integer linear program.
//!
//! **Problem.** Everything, side constraints included. It is also the faster way to a proof wherever the linear
//! relaxation is tight, as it is when no resource seats more than one student.
//!
//! **Guarantee.** That of `branch_and_cut`: solutions and bounds are exact. Only an outside solver, which the user must
//! ask for, is taken at its word, and only while all coefficients are small.
//!
//! **Cost.** One program for each stage, and one small search for each applicant in the choice among optima. It stops
//! after a fixed amount of work.
//!
//! **Source.** The first neighbourhood of the incumbent is like that of Danna, Rothberg and Le Pape, "Exploring
//! relaxation induced neighborhoods to improve MIP solutions" (2005).

mod external;
mod formulation;
mod neighbourhoods;
mod stages;

pub use stages::solve;
