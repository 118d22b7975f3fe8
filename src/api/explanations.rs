//! Saying why students, projects and resources fared as they did.

use super::{Noted, RunOptions, Session};
use crate::analysis::{self, Property, check_one, without_allocation};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::formats::{self, Format, NewFile, SavedOutcome};
use crate::model::{Instance, Outcome};
use crate::report::export;
use crate::runtime::as_first_read;
use crate::text::printable;
use std::path::{Path, PathBuf};

/// Where the outcome that is to be explained comes from.
pub enum OutcomeSource {
    File(Instance, PathBuf),
    Run(Instance, RunOptions),
}

/// Letters leave the office, so they must not be made from another market than the run was.
#[derive(Clone, Copy, PartialEq)]
enum Audience {
    User,
    Students,
}

impl Session {
    /// A paragraph for each name. With `trace`, the run is first told step by step.
    pub fn explain(&self, source: &OutcomeSource, names: &[String], trace: bool) -> Result<Noted<Vec<String>>> {
        self.noting(|context| {
            let outcome = self.outcome_with_history(source, Audience::User, context)?;
            let context = self.context();
            let trace = trace.then(|| Ok(analysis::describe_steps(&outcome, 0).join("\n")));
            trace.into_iter().chain(names.iter().map(|name| analysis::explain(&outcome, name, &context))).collect()
        })
    }

    /// A letter to each student, as a row for a mail merge. They are written to `path`, or else given as CSV.
    pub fn letters(&self, source: &OutcomeSource, path: Option<&Path>) -> Result<Noted<Option<Vec<u8>>>> {
        self.noting(|context| {
            if let Some(path) = path {
                export::ending("letters", path, &export::LETTERS)?;
                self.allow_writing(path)?;
            }
            let outcome = self.outcome_with_history(source, Audience::Students, context)?;
            self.note_if_infeasible(&outcome)?;
            let bytes = formats::write_letters(&outcome, path.and_then(Format::of).unwrap_or(Format::Csv), context)?;
            match path {
                Some(path) => self.write(vec![NewFile::new(path, bytes)]).map(|()| None),
                None => Ok(Some(self.marked_csv(bytes))),
            }
        })
    }

    /// A stored outcome that is not feasible may be meant so, but nobody should send its letters unawares.
    fn note_if_infeasible(&self, outcome: &Outcome) -> Result<()> {
        if outcome.loaded().is_some() {
            let context = self.context();
            let finding = check_one(&without_allocation(outcome), Property::Feasible, None, &context)?;
            if let Some(witness) = finding.witnesses.first() {
                let fault = witness.describe(&outcome.instance);
                context.note(format!("the outcome is not feasible: {}; `spr check` tells more", printable(&fault)));
            }
        }
        Ok(())
    }

    fn outcome_with_history(&self, source: &OutcomeSource, audience: Audience, context: &Context) -> Result<Outcome> {
        let saved = match source {
            OutcomeSource::Run(market, options) => return self.run_policy(market, options, &[], context),
            OutcomeSource::File(market, path) => self.open_outcome(market, path, audience, context)?,
        };
        Ok(self.runtime.with_history(&saved)?.unwrap_or_else(|| {
            context.note("the file records no run to repeat, so only its final state is explained");
            saved
        }))
    }

    fn open_outcome(&self, market: &Instance, path: &Path, audience: Audience, context: &Context) -> Result<Outcome> {
        let saved = SavedOutcome::read(&self.files(), path, context)?;
        let outcome = as_first_read(&saved.open(market, context)?, context);
        if saved.fingerprint().is_some_and(|stated| stated != outcome.market().fingerprint()) {
            let mismatch = format!("{} was made from another market, or with other flags for it", path.display());
            if audience == Audience::Students && outcome.record.as_ref().is_some_and(|record| record.source.is_some()) {
                let hint = "letters must tell the run as it was: give the files and flags that `spr match` had";
                return Err(Error::new(mismatch).hint(hint));
            }
            context.note(mismatch);
        }
        Ok(outcome)
    }
}
