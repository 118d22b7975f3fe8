//! `spr audit`.

use super::market::MarketArguments;
use super::options::{Lottery, PolicyChoice};
use super::procedure::ProcedureArguments;
use super::{Status, console};
use crate::error::{ErrorKind, Result, bail};
use crate::formats::json_text;
use crate::report;
use crate::runtime::{self, HuntOptions, Runtime};
use serde_json::json;

#[derive(clap::Args)]
#[command(after_help = "Without a market, it hunts among small random ones and prints a runnable counterexample.
The status is 1 if it finds a fault.

Examples:
  spr audit market.yaml --policy boston
  spr audit --policy mine.spr > counterexample.spr
  spr audit --policy svda --property fair")]
pub struct Arguments {
    #[command(flatten)]
    policy: PolicyChoice,
    #[command(flatten)]
    lottery: Lottery,
    /// With a market: the most false lists to try [default: 20000, fewer on a large market]
    #[arg(long, value_name = "N")]
    budget: Option<usize>,
    /// Without a market: strategyproof (default), or a property of `spr check`
    #[arg(long)]
    property: Option<String>,
    /// Without a market: how many to try [default: 500]
    #[arg(long, value_name = "N")]
    markets: Option<usize>,
    /// How to write the result
    #[arg(long, default_value = "text", value_parser = ["text", "json"])]
    format: String,
    #[command(flatten)]
    procedure: ProcedureArguments,
    #[command(flatten)]
    market: MarketArguments,
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let market = self.market.read_if_given(runtime)?;
        let (policy, parameters) = self.policy.read(runtime)?;
        runtime.options().console = None;
        let (status, text, data) = match market {
            Some(_) if self.property.is_some() || self.markets.is_some() => {
                bail!("--property and --markets are for a hunt, without a market; `spr check` judges one outcome")
            }
            Some(market) => {
                let start = self.procedure.apply(runtime, self.lottery.start(runtime, &market)?)?;
                let audit = runtime.audit(&policy, &start, &parameters, self.budget)?;
                let is_undecided = audit.failures.iter().any(|error| error.kind() == ErrorKind::Undecided);
                let status = audit
                    .manipulation
                    .as_ref()
                    .map_or(if is_undecided { Status::Undecided } else { Status::Done }, |_| Status::Unmet);
                (
                    status,
                    report::audit::text(&audit, policy.name()),
                    report::audit::fields(&audit).into_iter().collect(),
                )
            }
            None if self.procedure.is_given() => bail!("--from and --fill are for the audit of a market"),
            None if self.budget.is_some() => bail!("--budget is for the audit of a market; a hunt takes --markets"),
            None => {
                let property = self.property.unwrap_or_else(|| "strategyproof".to_owned());
                let options = HuntOptions {
                    property,
                    markets: self.markets.unwrap_or(runtime::MARKETS),
                    seed: self.lottery.apply(runtime)?.0,
                };
                let hunt = runtime.hunt(&policy, &parameters, &options)?;
                let script = hunt.counterexample.map(|(_, script)| script);
                let status = if script.is_some() { Status::Unmet } else { Status::Done };
                (status, hunt.text, json!({ "found": script.is_some(), "tried": hunt.tried, "script": script }))
            }
        };
        if self.format == "json" {
            console::write(json_text(&data).as_bytes())
        } else {
            console::print(&text)
        }
        Ok(status)
    }
}
