//! What one text means, wherever it stands: a name, a number, a heading, an answer or a formula.

pub mod answer;
pub mod condition;
pub mod field;
pub mod formula;
pub mod heading;
pub mod number;
pub mod period;
pub mod vocabulary;
