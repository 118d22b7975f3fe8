//! What one text means, wherever it stands: a name, a number, a heading or a formula.

pub mod formula;
pub mod heading;
pub mod number;
pub mod spelling;
