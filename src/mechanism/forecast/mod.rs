//! Stand-in lists for the students who are still waiting, predicted from a sample.
//!
//! Only the sample's lists and public facts are read, so a waiting student's list cannot move a
//! resource. `docs/forecast.md` gives the method and the measurements behind its constants.

mod pools;
mod taste;
mod types;
mod urn;
mod wishes;

use crate::activity::Task;
use crate::error::Result;
use crate::generate::Random;
use crate::limits;
use crate::model::{Outcome, ProjectId, StudentId, reads};
use hashbrown::HashMap;
use pools::Pools;
use taste::Ballot;
use wishes::Wishes;

/// The length of a stand-in's list when there is no sample to go by.
const UNSAMPLED_LENGTH: usize = 5;
/// Steps of the golden ratio spread any number of points evenly around a circle.
const GOLDEN_STEP: f64 = 0.618_033_988_749_894_9;

/// One list for each waiting student, over the projects that accept her. The most typical lists
/// come first, so that a rare wish does not claim a large resource ahead of a common one.
pub fn stand_ins(outcome: &Outcome, sample: &[StudentId]) -> Result<Vec<Vec<ProjectId>>> {
    super::refuse_teams(outcome, sample, "stand_ins")?;
    reads::note_rankings(&outcome.instance, reads::Part::Acceptance);
    let (lists, pools) = (outcome.instance.lists_of(sample), Pools::new(&outcome.instance));
    let ballot = |&student| Ballot {
        student,
        // A place that she has in spite of its ranking says nothing of what others may want.
        list: lists
            .contracts(student)
            .iter()
            .copied()
            .filter(|c| c.priority >= outcome.instance.commitments.first_tier())
            .collect(),
        pools: pools.accepting(student).collect(),
    };
    let ballots: Vec<_> = sample.iter().map(ballot).collect();
    let types = types::find(ballots.iter().collect(), &pools)?;
    let mut wishes: Vec<_> = types.iter().map(|kind| Wishes::new(&kind.taste, &pools)).collect();

    // Stand-ins copy the type and list length of the sampled students, one after another.
    let mut patterns = vec![];
    for (index, kind) in types.iter().enumerate() {
        patterns.extend(kind.ballots.iter().map(|ballot| (ballot.student, index, ballot.list.len())));
    }
    patterns.sort_by_key(|&(student, ..)| outcome.order.position[student]);
    let mut patterns = patterns.iter().map(|&(_, kind, length)| (kind, length)).cycle();

    let waiting = outcome.waiting().count();
    let (task, longest) = (Task::new("forecasting", waiting), limits::ENTRIES / waiting.max(1));
    let mut random = Random::new(&format!("forecast:{}", outcome.order.seed));
    let (mut points, mut drawn) = (HashMap::new(), Vec::with_capacity(waiting));
    for student in outcome.waiting() {
        task.step()?;
        let (kind, length) = patterns.next().unwrap_or((0, UNSAMPLED_LENGTH));
        // Like students' first choices are spread evenly, which takes most of the noise out of the demand.
        let point = points.entry((kind, pools.signature(student))).or_insert_with(|| random.unit());
        *point = (*point + GOLDEN_STEP).fract();
        drawn.push(wishes[kind].draw(student, length.min(longest), *point, &mut random));
    }
    drawn.sort_by(|a, b| a.surprise.total_cmp(&b.surprise));
    Ok(drawn.into_iter().map(|stand_in| stand_in.list).collect())
}
