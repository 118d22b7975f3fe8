//! Declares policies and runs them: lowering to Rhai, the steps, and the guarantee.

pub mod declare;
pub mod execution;
pub mod frame;
pub mod guarantee;
pub mod lowering;
pub mod runnable;
pub mod steps;
