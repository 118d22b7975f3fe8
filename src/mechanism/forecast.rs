//! Stand-in lists for the students who are still waiting, predicted from a sample.

use crate::error::Result;
use crate::model::{Outcome, ProjectId, StudentId};

pub fn stand_ins(outcome: &Outcome, sample: &[StudentId]) -> Result<Vec<Vec<ProjectId>>> {
    let lists = outcome.instance.lists_of(sample);
    Ok(sample.iter().map(|&s| lists.contracts(s).iter().map(|c| c.project).collect()).collect())
}
