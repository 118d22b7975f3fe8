//! The functions that scripts call, by topic. Their doc comments are `:help` and the function reference.

mod allocating;
mod assertions;
mod auditing;
mod data;
mod editing;
mod entries;
mod experiments;
mod files;
pub mod help;
mod judging;
mod lookups;
mod markets;
mod objective;
mod planning;
mod plot_data;
mod plots;
mod points;
mod randomness;
mod rules;
mod runs;
mod selection;
mod turns;

use crate::runtime::host::signature::Native;

pub const TOPICS: [(&str, &str, &[Native]); 16] = [
    ("files", "Reading and writing", files::NATIVES),
    ("markets", "Example and random markets", markets::NATIVES),
    ("runs", "Starting and running a policy", runs::NATIVES),
    ("turns", "Steps that give students their turn", turns::NATIVES),
    ("allocating", "Steps that place resources", allocating::NATIVES),
    ("planning", "Planning the resources, and waves", planning::NATIVES),
    ("lookups", "Questions about a market or an outcome", lookups::NATIVES),
    ("judging", "Checks, metrics and explanations", judging::NATIVES),
    ("whatif", "Changed copies of a market", editing::NATIVES),
    ("rules", "Limits, eligibility, costs and topics", rules::NATIVES),
    ("auditing", "Searching for gains from false lists, and for other faults", auditing::NATIVES),
    ("experiments", "Comparing policies over many runs", experiments::NATIVES),
    ("data", "Sums, groups and tables of any data", data::NATIVES),
    ("random", "Seeded random numbers", randomness::NATIVES),
    ("testing", "Assertions, for `spr test`", assertions::NATIVES),
    ("plots", "Pictures for the terminal, SVG and PNG", plots::NATIVES),
];

pub fn all() -> impl Iterator<Item = &'static Native> {
    TOPICS.iter().flat_map(|topic| topic.2)
}
