//! CSV text in which no name can become a formula.

use crate::formats::tables::words::formula::looks_like_formula;
use serde_json::Value;

fn push_text(out: &mut String, text: &str) {
    let guard = if looks_like_formula(text) { "'" } else { "" };
    // Spreadsheets in many countries split at semicolons, which could bare a formula in mid-cell.
    if text.contains([',', ';', '\t', '"', '\r', '\n']) || text.trim() != text {
        out.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        out.extend([guard, text]);
    }
}

/// Numbers stay numbers, null is an empty cell, and a list or map is its JSON.
pub fn csv_text(rows: impl IntoIterator<Item = Vec<Value>>) -> String {
    let mut out = String::new();
    for row in rows {
        for (index, value) in row.iter().enumerate() {
            out.push_str(if index > 0 { "," } else { "" });
            match value {
                Value::Null => {}
                Value::String(text) => push_text(&mut out, text),
                Value::Number(_) | Value::Bool(_) => out.push_str(&value.to_string()),
                Value::Array(_) | Value::Object(_) => push_text(&mut out, &value.to_string()),
            }
        }
        out.push('\n');
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::tables::words::formula::unguarded;
    use serde_json::json;

    #[test]
    fn text_is_guarded_and_numbers_are_not() {
        let row = vec![json!("=1+1"), json!("-3"), json!(-3), json!(null), json!("a;@b"), json!("say \"hi\"")];
        assert_eq!(csv_text([row]), "'=1+1,'-3,-3,,\"a;@b\",\"say \"\"hi\"\"\"\n");
    }

    #[test]
    fn the_guard_comes_off_exactly() {
        for name in ["=a", "'=a", "''@a", "'t Hooft", "+", "'"] {
            assert_eq!(unguarded(csv_text([vec![json!(name)]]).trim_end()), name);
        }
    }
}
