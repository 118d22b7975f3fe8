//! Damaged `.spr` text gives a result or an error, and never a panic. `SPR_FUZZ` sets the rounds.

use crate::folder::{Dice, Folder, files_in};
use spr::{Engine, Market, Run};

const PIECES: [&str; 44] = [
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "\"",
    "'",
    "`",
    "${",
    "#\"",
    "/*",
    "*/",
    "//",
    "///",
    "\n",
    "\r",
    ";",
    ",",
    ":",
    ">",
    "=",
    "*",
    "|",
    "\\",
    "#{",
    " as ",
    " by ",
    " none ",
    " for ",
    " or ",
    "instance x {",
    "policy x {",
    "fn ",
    "let ",
    "import ",
    "é",
    "語",
    "\u{0}",
    "\u{202e}",
    "-1",
    "99999999999999999999",
    "1e3",
    "outcome",
];

fn damaged(dice: &mut Dice, text: &str) -> String {
    let mut text = text.to_owned();
    for _ in 0..1 + dice.below(3) {
        let start = text.floor_char_boundary(dice.below(text.len() + 1));
        let end = text.floor_char_boundary(start + dice.pick(&[0, 0, 1, 4, 30]));
        let piece =
            if dice.below(3) == 0 { text[start..end].repeat(dice.below(3)) } else { dice.pick(&PIECES).to_owned() };
        text.replace_range(start..end, &piece);
    }
    text
}

#[test]
fn damaged_scripts_never_panic() {
    let paths = ["stdlib", "stdlib/markets", "scripts"].iter().flat_map(|folder| files_in(folder, "spr"));
    let mut texts: Vec<String> = paths.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    texts.retain(|text| !text.contains("compare(") && !text.contains("fn orders"));
    let rounds = std::env::var("SPR_FUZZ").map_or(1200, |rounds| rounds.parse().unwrap());
    let (folder, market, mut dice, mut refused) = (Folder::new(), Market::example("campus").unwrap(), Dice::new(1), 0);
    for round in 0..rounds {
        let text = damaged(&mut dice, &texts[round % texts.len()]);
        let attempt = || {
            let mut engine = Engine::new();
            let ran = engine.time_limit(std::time::Duration::from_secs(1)).run_script("fuzz.spr", &text);
            let policy = text.split("policy ").nth(1).and_then(|rest| rest.split([' ', '(']).next());
            ran.and_then(|()| engine.run(&market, &Run::new(policy.unwrap_or("sd")))).map_err(|error| error.to_string())
        };
        let result =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt)).unwrap_or_else(|_| panic!("{text}"));
        refused += usize::from(result.is_err_and(|error| {
            assert!(!error.contains("spr::") && !error.contains("alloc::") && !error.contains('\u{202e}'), "{error}");
            true
        }));
        if round % 20 == 0 {
            let ended = folder.write("fuzz.spr", &text).spr("fmt fuzz.spr");
            assert!(
                [0, 2].contains(&ended.status) && !ended.stderr.contains("cannot be laid out"),
                "{text}\n{}",
                ended.stderr
            );
        }
    }
    assert!(refused > rounds / 4 && refused < rounds);
}
