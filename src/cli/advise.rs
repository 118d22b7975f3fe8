//! `spr advise`.

use super::market::MarketArguments;
use super::options::Lottery;
use super::{Status, console, shell};
use crate::api::Session;
use crate::error::Result;
use crate::report::advice;

#[derive(clap::Args)]
#[command(
    after_help = "It takes up to about ten seconds, and longer for a city. --time-limit sets the time for each run, and for trying changes.

Examples:
  spr advise market.xlsx
  spr advise --students form.csv --projects projects.csv --seed 42 --format json"
)]
pub struct Arguments {
    #[command(flatten)]
    lottery: Lottery,
    /// How to print the advice
    #[arg(long, default_value = "table", value_parser = ["table", "json"])]
    format: String,
    #[command(flatten)]
    market: MarketArguments,
}

/// The user's own command as `spr match`, without the options that were meant for advising.
fn command(policy: &str) -> String {
    let (mut words, mut kept) = (shell::words(), vec!["match".into()]);
    let mut is_named = false;
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        match text.split('=').next() {
            Some("--format" | "--time-limit") => _ = (!text.contains('=')).then(|| words.next()),
            _ if text == "advise" && !std::mem::replace(&mut is_named, true) => {}
            _ => kept.push(word),
        }
    }
    shell::command(kept.into_iter().chain(["--policy".into(), policy.into()]))
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Status> {
        let given = session.advise(&self.market.read(session)?, &self.lottery.options()?)?.value;
        let command = command(given.trials[given.verdict.recommended].policy);
        match self.format.as_str() {
            "json" => console::write(format!("{:#}\n", advice::json(&given, &command)).as_bytes()),
            _ => console::show(&advice::view(&given, &command, console::layout(), &session.context())),
        }
        Ok(Status::DONE)
    }
}
