//! Stand-in lists for the students who are still waiting, predicted from a sample.
//!
//! Only the sample's lists and public facts are read, so a waiting student's list cannot move a
//! resource. `docs/reference/forecast.md` gives the method and the measurements behind its constants.

mod pools;
mod taste;
mod types;
mod urn;
mod wishes;

use crate::context::Context;
use crate::error::Result;
use crate::generate::Random;
use crate::limits;
use crate::mechanism::abilities;
use crate::model::{Outcome, ProjectId, StudentId, reads};
use hashbrown::HashMap;
use pools::Pools;
use taste::Ballot;
use wishes::Wishes;

/// The length of a stand-in's list when there is no sample to go by.
const UNSAMPLED_LENGTH: usize = 5;
/// Steps of the golden ratio spread any number of points evenly around a circle.
const GOLDEN_STEP: f64 = 0.618_033_988_749_894_9;

/// Weights are raised to this power for `provide`. A seat at a project that most students like serves somebody
/// well however the forecast errs, and a seat at a niche project does not.
const SHARPNESS: f64 = 2.5;

/// And to this for `plan`. A project that a plan overlooks may be closed for good, so it is better to doubt the sample.
const CAUTION: f64 = 0.8;

fn ballots(outcome: &Outcome, sample: &[StudentId], pools: &Pools) -> Vec<Ballot> {
    reads::note_rankings(&outcome.instance, reads::Part::Acceptance);
    let (lists, first_tier) = (outcome.instance.lists_of(sample), outcome.instance.commitments.first_tier());
    let ballot = |&student| Ballot {
        student,
        // A place that she has in spite of its ranking says nothing of what others may want.
        list: lists.contracts(student).iter().copied().filter(|contract| contract.priority >= first_tier).collect(),
        pools: pools.accepting(student).collect(),
    };
    sample.iter().map(ballot).collect()
}

/// Calls `take` with the number of a future, a waiting student and her list in it. Unlike stand-ins, futures
/// differ as real markets would, so that a plan can allow for chance. They go by those who have had their turn.
pub fn futures(
    outcome: &Outcome,
    count: usize,
    mut take: impl FnMut(usize, StudentId, &[ProjectId]),
    context: &Context,
) -> Result<()> {
    let (pools, order) = (Pools::new(&outcome.instance), &outcome.order);
    let seen: Vec<_> = order.sequence.iter().copied().filter(|&s| outcome.turn_of(s).is_some()).collect();
    let ballots = ballots(outcome, &seen, &pools);
    let types = types::find(ballots.iter().collect(), &pools, context)?;
    let mut wishes: Vec<_> = types.iter().map(|kind| Wishes::new(&kind.taste, &pools, CAUTION)).collect();
    let all = Vec::from_iter(
        types.iter().enumerate().flat_map(|(index, kind)| kind.ballots.iter().map(move |&own| (index, own))),
    );
    // Students whom the same projects accept, such as children of one age, are the best guide to each other.
    let mut peers = HashMap::<_, Vec<_>>::new();
    all.iter().for_each(|&own| peers.entry(pools.signature(own.1.student)).or_default().push(own));
    let waiting: Vec<_> = outcome.waiting().map(|student| (student, peers.get(pools.signature(student)))).collect();
    let longest = limits::ENTRIES / (count * waiting.len()).max(1);
    let mut random = Random::new(&format!("futures:{}:{}", order.seed, waiting.len()));
    for future in 0..count {
        for &(student, peers) in &waiting {
            context.poll()?;
            let guides = peers.unwrap_or(&all);
            let guide = guides.get(random.below(guides.len()));
            let (kind, length) = guide.map_or((0, UNSAMPLED_LENGTH), |own| (own.0, own.1.list.len()));
            let list = wishes[kind].draw(student, length.min(longest), random.unit(), &mut random).list;
            take(future, student, &list);
        }
    }
    Ok(())
}

/// One list for each waiting student, over the projects that accept her. The most typical lists
/// come first, so that a rare wish does not claim a large resource ahead of a common one.
pub fn stand_ins(outcome: &Outcome, sample: &[StudentId], context: &Context) -> Result<Vec<Vec<ProjectId>>> {
    abilities::STAND_INS.require(&outcome.instance, sample)?;
    let pools = Pools::new(&outcome.instance);
    let ballots = ballots(outcome, sample, &pools);
    let types = types::find(ballots.iter().collect(), &pools, context)?;
    let mut wishes: Vec<_> = types.iter().map(|kind| Wishes::new(&kind.taste, &pools, SHARPNESS)).collect();

    // Stand-ins copy the type and list length of the sampled students, one after another.
    let mut patterns = vec![];
    for (index, kind) in types.iter().enumerate() {
        patterns.extend(kind.ballots.iter().map(|ballot| (ballot.student, index, ballot.list.len())));
    }
    patterns.sort_by_key(|&(student, ..)| outcome.order.position[student]);
    let mut patterns = patterns.iter().map(|&(_, kind, length)| (kind, length)).cycle();

    let waiting = outcome.waiting().count();
    let (task, longest) = (context.task("forecasting", waiting), limits::ENTRIES / waiting.max(1));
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
