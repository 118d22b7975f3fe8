//! The functions that scripts call, by topic. Their doc comments are `:help` and the function reference.

mod allocating;
mod auditing;
mod editing;
mod experiments;
mod files;
pub mod help;
mod judging;
mod lookups;
mod markets;
mod plots;
mod runs;
mod turns;

use crate::runtime::host::signature::Native;

pub const TOPICS: [(&str, &str, &[Native]); 11] = [
    ("files", "Reading and writing", files::NATIVES),
    ("markets", "Example and random markets", markets::NATIVES),
    ("runs", "Starting and running a policy", runs::NATIVES),
    ("turns", "Steps that give students their turn", turns::NATIVES),
    ("allocating", "Steps that place resources", allocating::NATIVES),
    ("lookups", "Questions about a market or an outcome", lookups::NATIVES),
    ("judging", "Checks, metrics and explanations", judging::NATIVES),
    ("whatif", "Changed copies of a market", editing::NATIVES),
    ("auditing", "Searching for gains from false lists, and for other faults", auditing::NATIVES),
    ("experiments", "Comparing policies over many runs", experiments::NATIVES),
    ("plots", "Pictures for the terminal, SVG and PNG", plots::NATIVES),
];

pub fn all() -> impl Iterator<Item = &'static Native> {
    TOPICS.iter().flat_map(|topic| topic.2)
}
