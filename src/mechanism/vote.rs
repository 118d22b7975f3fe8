//! Each free resource goes to the candidate that the voters like best.

use super::allocate::{require_seats, with_tenures_seated};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::mechanism::abilities;
use crate::model::{Action, Outcome, ProjectId, ResourceId, StudentId, Tally};
use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Borda,
    Plurality,
    Copeland,
}

impl Rule {
    pub const NAMES: [&str; 3] = ["borda", "plurality", "copeland"];

    pub fn named(name: &str) -> Result<Self> {
        let known = Self::NAMES.iter().position(|&known| known == name);
        let rule = known.map(|index| [Self::Borda, Self::Plurality, Self::Copeland][index]);
        rule.ok_or_else(|| Error::unknown("voting rule", name, &Self::NAMES))
    }
}

/// A candidate on a voter's list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Mark {
    voter: StudentId,
    rank: u32,
    candidate: usize,
}

pub fn vote(outcome: &Outcome, voters: &[StudentId], rule: Rule, context: &Context) -> Result<Outcome> {
    let instance = &outcome.instance;
    // Only those who list a candidate affect its vote, and in a city they are few.
    let mut listed_by = vec![vec![]; instance.projects.len()];
    let lists = instance.lists_of(voters);
    let has_business = outcome.free_resources().next().is_some();
    for &voter in voters.iter().filter(|_| has_business) {
        lists.list(voter).iter().for_each(|choice| listed_by[choice.project].push((voter, choice.rank)));
    }
    let mut last: HashMap<_, Tally> = HashMap::new();
    vote_with(outcome, voters, Rule::NAMES[rule as usize], context, |_, resource, candidates| {
        let class = instance.network().class_of[resource];
        if let Some(tally) = last.get(&class).filter(|tally| tally.iter().map(|entry| &entry.0).eq(candidates)) {
            return Ok(tally.clone());
        }
        let marks = candidates.iter().enumerate().flat_map(|(candidate, &project)| {
            listed_by[project].iter().map(move |&(voter, rank)| Mark { voter, rank, candidate })
        });
        let mut marks: Vec<Mark> = marks.collect();
        marks.sort_unstable();
        let scores = count(rule, &marks, candidates.len(), context)?;
        let tally: Tally = candidates.iter().zip(scores).map(|(&project, score)| (project, score as f64)).collect();
        last.insert(class, tally.clone());
        Ok(tally)
    })
}

/// A vote in which `tally` scores a resource's candidates, given the outcome so far.
pub fn vote_with(
    outcome: &Outcome,
    voters: &[StudentId],
    rule: &str,
    context: &Context,
    mut tally: impl FnMut(&Outcome, ResourceId, &[ProjectId]) -> Result<Tally>,
) -> Result<Outcome> {
    abilities::VOTE.require(&outcome.instance, voters)?;
    let outcome = &with_tenures_seated(outcome, context)?;
    let (mut next, mut tallies, step) = (outcome.clone(), vec![], outcome.step_count());
    let action = |tallies| Action::Vote { voters: voters.to_vec(), rule: rule.to_owned(), tallies };
    // A rule may look at the outcome so far, whose resources must all belong to a step.
    next.begin(action(vec![]));
    let task = context.task("vote", outcome.free_resources().count());
    for resource in outcome.free_resources() {
        task.step()?;
        let candidates: Vec<_> = next.candidates(resource).collect();
        if candidates.is_empty() {
            continue;
        }
        let scores = tally(&next, resource, &candidates)?;
        if let Some(&(winner, _)) = scores.iter().reduce(|best, other| if other.1 > best.1 { other } else { best }) {
            next.fix(resource, winner, step);
            tallies.push((resource, scores));
        }
    }
    let mut voted = outcome.clone();
    voted.allocation = next.allocation;
    voted.begin(action(tallies));
    require_seats(&voted, outcome.instance.projects.ids(), context)?;
    Ok(voted)
}

fn count(rule: Rule, marks: &[Mark], candidates: usize, context: &Context) -> Result<Vec<i64>> {
    let ballots = marks.chunk_by(|a, b| a.voter == b.voter);
    if rule == Rule::Copeland {
        return copeland(ballots, candidates, context);
    }
    let mut scores = vec![0; candidates];
    for ballot in ballots {
        let mut lower = candidates as i64;
        for (place, tie) in ballot.chunk_by(|a, b| a.rank == b.rank).enumerate() {
            lower -= tie.len() as i64;
            let points = if rule == Rule::Borda { lower } else { i64::from(place == 0) };
            tie.iter().for_each(|mark| scores[mark.candidate] += points);
        }
    }
    Ok(scores)
}

/// A voter who lists one of two candidates prefers it, so a margin is the difference in listings
/// corrected by those who list both.
fn copeland<'a>(ballots: impl Iterator<Item = &'a [Mark]>, candidates: usize, context: &Context) -> Result<Vec<i64>> {
    let mut listings = vec![vec![]; candidates];
    ballots.for_each(|ballot| ballot.iter().for_each(|mark| listings[mark.candidate].push((mark.rank, ballot))));
    let score = |own: &Vec<(u32, &[Mark])>| {
        context.poll()?;
        let mut margins: Vec<i64> = listings.iter().map(|other| own.len() as i64 - other.len() as i64).collect();
        for &(rank, ballot) in own {
            ballot.iter().for_each(|other| margins[other.candidate] += other.rank.cmp(&rank) as i64);
        }
        Ok(margins.iter().map(|margin| margin.signum()).sum())
    };
    listings.iter().map(score).collect()
}
