//! What formulas leave in cells, and text that would be taken for one.

/// Stands for a formula whose result the file does not hold, which must not pass for an empty cell.
pub const UNCOMPUTED: &str = "#UNCOMPUTED!";

/// Whether the text is a spreadsheet's report of a formula that failed.
pub fn is_failed_formula(text: &str) -> bool {
    // Each language has its own words for them, and all but these few end in a mark.
    const UNMARKED: &str = "N/A NV N/V N/D N/B N/Y I/T YOK Н/Д Δ/Υ HIÁNYZIK NENÍ_K_DISPOZICI GETTING_DATA";
    let text = text.trim();
    let Some(code) = text.strip_prefix('#') else {
        let code = text.split_once(':').filter(|(word, _)| ["Err", "Error", "Fehler", "Erreur", "Fout"].contains(word));
        return code.is_some_and(|(_, code)| code.len() == 3 && code.parse::<u16>().is_ok());
    };
    let is_shouted = |word: &str| {
        word.contains(char::is_uppercase) && word.chars().all(|c| c.is_uppercase() || "/0._¡¿".contains(c))
    };
    code.strip_suffix(['!', '?']).is_some_and(is_shouted)
        || UNMARKED.split(' ').any(|known| known == code)
        // A column too narrow for its number, copied as it was shown.
        || (code.len() > 2 && code.bytes().all(|byte| byte == b'#'))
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
