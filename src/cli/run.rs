//! `spr run`.

use super::options::{Lottery, Setting, settings, value};
use super::{Status, console};
use crate::error::{Error, Result};
use crate::formats::{Files, Reach};
use crate::runtime::Runtime;
use crate::source::Source;
use std::path::{Path, PathBuf};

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
    pub fn run(self, runtime: &mut Runtime) -> Result<Status> {
        self.lottery.apply(runtime)?;
        runtime.options().settings = settings(&self.set, value)?;
        runtime.options().trace = self.trace;
        let source = match &self.file {
            Some(path) => runtime.read(path)?,
            None => Source::new("<code>", self.eval.unwrap_or_default()),
        };
        if self.sandbox {
            let folder = Path::new(".").join(self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
            let folder = folder
                .canonicalize()
                .map_err(|error| Error::new(format!("cannot find the script's folder: {error}")))?;
            runtime.options().files = Files::new(Reach::Sandbox(folder));
        }
        match &self.file {
            Some(path) => runtime.run(&source, Some(path))?,
            None => runtime.run_and_show(&source, console::layout())?.iter().for_each(|text| console::print(text)),
        }
        Ok(Status::Done)
    }
}
