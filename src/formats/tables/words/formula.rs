//! What formulas leave in cells, and text that would be taken for one.

/// Stands for a formula whose result the file does not hold, which must not pass for an empty cell.
pub const UNCOMPUTED: &str = "#UNCOMPUTED!";

/// Whether the text is a spreadsheet's report of a formula that failed.
pub fn is_failed_formula(text: &str) -> bool {
    const ALL: [&str; 9] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", UNCOMPUTED];
    text.starts_with('#') && ALL.contains(&text)
}

/// Whether a spreadsheet would compute the text. Apostrophes are skipped so that [`unguarded`] is exact.
pub fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// The text without the apostrophe that our CSV files put before a would-be formula.
pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}
