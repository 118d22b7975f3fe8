//! `spr fmt`.

use super::options::files;
use super::{Status, console};
use crate::error::{Result, bail};
use crate::formats::{Files, Format};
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
            if path.extension().is_some() && Format::of(path) != Some(Format::Spr) {
                bail!("{} is not a .spr file", path.display());
            }
            let mut guesses = vec![];
            let source = files(runtime).read_text(path, &mut guesses)?;
            if !guesses.is_empty() {
                bail!(
                    "{} is not Unicode, and a guess at its encoding could change its names; save it as UTF-8",
                    path.display()
                );
            }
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
