//! `spr run`.

use super::options::{Lottery, Setting, settings, value};
use super::{Status, console};
use crate::api::{Script, ScriptOptions, Session};
use crate::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  spr run experiment.spr --seed 7 --set runs=500
  spr run -e 'metrics(run(svda, load(\"market.yaml\"))).borda'
  spr run --sandbox --time-limit 10 received.spr")]
pub struct Arguments {
    /// A .spr script
    #[arg(required_unless_present = "eval", conflicts_with = "eval")]
    file: Option<PathBuf>,
    /// Run this code, and print its value
    #[arg(short, long, value_name = "CODE", allow_hyphen_values = true)]
    eval: Option<String>,
    /// Set a variable; it replaces the value in the script's first top-level `let` of that name
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<Setting>,
    #[command(flatten)]
    lottery: Lottery,
    /// Let the script write no file, and read none outside its folder
    #[arg(long)]
    sandbox: bool,
    /// Tell each step of a policy as it is taken
    #[arg(long)]
    trace: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Result<Status> {
        let script = match self.file {
            Some(path) => Script::File(path),
            None => Script::Text { name: "<code>".to_owned(), code: self.eval.unwrap_or_default() },
        };
        let options = ScriptOptions {
            variables: settings(&self.set, value)?,
            lottery: self.lottery.options()?,
            sandbox: self.sandbox,
            trace: self.trace,
            show: Some(console::layout()),
        };
        let ending = session.run_script(&script, &options)?.value;
        ending.shown.iter().for_each(|text| console::print(text));
        Ok(Status(ending.status))
    }
}
