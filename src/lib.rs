mod activity;
mod analysis;
mod diagnostic;
mod error;
mod feasibility;
mod formats;
mod generate;
mod limits;
mod mechanism;
mod model;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
