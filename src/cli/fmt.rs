//! `spr fmt`.

use super::{Status, console};
use crate::api::Session;
use crate::error::{ErrorKind, Result};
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
    pub fn run(self, session: &Session) -> Result<Status> {
        let changed = session.format_scripts(&self.files, !self.check)?.value;
        if !self.check || changed.is_empty() {
            return Ok(Status::DONE);
        }
        changed.iter().for_each(|path| console::print(&format!("{} would change", path.display())));
        Ok(Status::of(ErrorKind::Property))
    }
}
