//! The options for the report on an outcome.

use super::console;
use super::options::{deliver, files};
use crate::analysis::{Fault, Split};
use crate::error::{Error, Result};
use crate::model::{Instance, Outcome};
use crate::report::allocation::{self, Occasion};
use crate::runtime::Runtime;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct PageArguments {
    /// Also write a report for a committee, as one self-contained page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// The report's title
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Also show how the students of each value of this attribute fared
    #[arg(long, value_name = "ATTRIBUTE")]
    by: Option<String>,
}

impl PageArguments {
    pub fn is_wanted(&self) -> bool {
        self.report.is_some()
    }

    /// Fails before any long work if the page could not be made. `is_written_anyway` if another flag asks for it.
    pub fn prepare(&self, runtime: &Runtime, market: &Instance, is_written_anyway: bool) -> Result<()> {
        if self.title.is_some() && !self.is_wanted() && !is_written_anyway {
            return Err(Error::new("--title is the title of a report").hint("add --report FILE.html"));
        }
        self.report.iter().try_for_each(|path| files(runtime).allow_writing(path))?;
        self.by.iter().try_for_each(|key| Split::values(market, key).map(drop))
    }

    pub fn split_by(&self) -> Option<Arc<str>> {
        self.by.as_deref().map(Into::into)
    }

    pub fn bytes(&self, outcome: &Outcome, faults: &[Fault]) -> Result<Vec<u8>> {
        let occasion = Occasion { title: self.title.as_deref(), command: Some(console::command()), faults };
        allocation::page(outcome, &occasion).map(String::into_bytes)
    }

    pub fn write(&self, runtime: &Runtime, outcome: &Outcome, faults: &[Fault]) -> Result<()> {
        self.report.iter().try_for_each(|path| deliver(runtime, Some(path), &self.bytes(outcome, faults)?))
    }
}
