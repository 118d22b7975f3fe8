//! Work that runs a policy again and again: advising, comparing, auditing, hunting and verifying.

pub mod advising;
pub mod auditing;
pub mod chances;
pub mod closure_text;
pub mod comparing;
pub mod hunting;
pub mod portable;
pub mod verifying;
pub mod workers;
