//! `spr advise`.

use super::market::MarketArguments;
use super::options::Lottery;
use super::{Status, console};
use crate::error::Result;
use crate::model::Basis;
use crate::report::advice;
use crate::runtime::Runtime;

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
    let (mut words, mut kept) = (std::env::args_os().skip(1), vec!["match".into()]);
    let mut is_named = false;
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        match text.split('=').next() {
            Some("--format" | "--time-limit") => _ = (!text.contains('=')).then(|| words.next()),
            _ if text == "advise" && !std::mem::replace(&mut is_named, true) => {}
            _ => kept.push(word),
        }
    }
    console::command_of(kept.into_iter().chain(["--policy".into(), policy.into()]))
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let market = self.market.read(runtime)?;
        let start = self.lottery.start(runtime, &market)?;
        let given = runtime.advise(&start)?;
        let command = command(given.trials[given.verdict.recommended].policy);
        match self.format.as_str() {
            "json" => console::write(format!("{:#}\n", advice::json(&given, &command)).as_bytes()),
            _ => console::show(&advice::view(&given, &command, console::layout())),
        }
        if market.priority.is_some() && !market.resources.is_empty() && matches!(start.order.basis, Basis::Lottery) {
            console::note("this market has a common priority; with --order priority, sd and lookahead leave no envy");
        }
        Ok(Status::Done)
    }
}
