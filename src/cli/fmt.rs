//! `spr fmt`.

use super::{Status, console};
use crate::error::Result;
use crate::formats::Files;
use crate::runtime::Runtime;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Comments are kept, and Rhai code is left as it is.

Examples:
  spr fmt market.spr
  spr fmt --check scripts/*.spr")]
pub struct Arguments {
    /// The files to rewrite in place
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, and end with status 1 if a file would change
    #[arg(long)]
    check: bool,
}

impl Arguments {
    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        let mut status = Status::Done;
        for path in &self.files {
            let source = runtime.read(path)?;
            match Some(crate::syntax::format(&source)?).filter(|text| *text != source.text) {
                Some(_) if self.check => {
                    console::print(&format!("{} would change", path.display()));
                    status = Status::Unmet;
                }
                Some(text) => Files::replace(path, text.as_bytes())?,
                None => {}
            }
        }
        Ok(status)
    }
}
