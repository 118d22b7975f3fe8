//! An exact search for the fewest blocking teams.
//!
//! For each set of applicants that are allowed to block, smallest first, it looks for a matching in which no other
//! does. Three rules strike out choices, and on a large market they leave only the neighbourhood of its cycles:
//!
//! - A bid that does not fit beside those who are sure to be there is out.
//! - An applicant gets nothing worse than a bid that fits even beside all who could be there.
//! - A student whose best choice left is a project is there or is kept out by her betters, so she counts against all below her.

use super::contest::{Choices, Contest, Seat};
use crate::context::Context;
use crate::error::Result;
use crate::model::{Id, ProjectId};
use std::collections::VecDeque;

/// Bids that are looked at before the search gives up.
const WORK: u64 = 60_000_000;

pub struct Found {
    pub choices: Choices,
    pub blocking: usize,
    /// No matching has fewer blocking teams than this.
    pub least: usize,
}

struct Search<'a> {
    contest: &'a Contest,
    context: &'a Context,
    may_block: Vec<bool>,
    /// For each applicant, whether each of its choices is left. The last is to have no place.
    left: Vec<Vec<bool>>,
    struck: Vec<(usize, usize)>,
    /// The projects to look at again.
    queue: VecDeque<ProjectId>,
    is_queued: Vec<bool>,
    /// For each project, the priority and applicant of each student who could be there, best first.
    possible: Vec<Option<Vec<(u32, usize)>>>,
    work: u64,
}

impl Search<'_> {
    fn choices(&self, applicant: usize) -> impl Iterator<Item = usize> {
        (0..self.left[applicant].len()).filter(move |&choice| self.left[applicant][choice])
    }

    fn enqueue(&mut self, project: ProjectId) {
        if !std::mem::replace(&mut self.is_queued[project], true) {
            self.queue.push_back(project);
        }
    }

    /// `None` if that leaves the applicant nothing.
    fn strike(&mut self, applicant: usize, choice: usize) -> Option<()> {
        let contest = self.contest;
        if std::mem::take(&mut self.left[applicant][choice]) {
            self.struck.push((applicant, choice));
            contest.seats(applicant, choice).iter().for_each(|seat| self.possible[seat.0] = None);
            contest.bids[applicant].iter().flat_map(|bid| &bid.seats).for_each(|seat| self.enqueue(seat.0));
            self.work += self.left[applicant].len() as u64;
        }
        self.choices(applicant).next().map(drop)
    }

    fn undo(&mut self, kept: usize) {
        for (applicant, choice) in self.struck.split_off(kept) {
            self.left[applicant][choice] = true;
            self.contest.seats(applicant, choice).iter().for_each(|seat| self.possible[seat.0] = None);
        }
        self.queue.drain(..).for_each(|project| self.is_queued[project] = false);
    }

    /// Whether these seats at one project are to be had, whatever the others get.
    fn is_sure(&mut self, applicant: usize, part: &[Seat]) -> bool {
        let (contest, project, lowest) = (self.contest, part[0].0, part[part.len() - 1].1.priority());
        let possible = self.possible[project].get_or_insert_with(|| {
            let left = contest.wanting[project].iter().filter(|&&(other, bid)| self.left[other][bid]);
            let mut seats: Vec<_> =
                left.flat_map(|&(other, bid)| contest.bids[other][bid].at(project)).map(|seat| seat.1).collect();
            seats.sort_unstable();
            seats.dedup();
            self.work += contest.wanting[project].len() as u64;
            seats.into_iter().map(|seat| (seat.priority(), contest.owners[seat.turn()])).collect()
        });
        let Some(room) = contest.capacities[project].checked_sub(part.len() as u64) else { return false };
        let rivals = &possible[..possible.partition_point(|rival| rival.0 <= lowest)];
        rivals.len() as u64 <= room || rivals.iter().filter(|rival| rival.1 != applicant).nth(room as usize).is_none()
    }

    /// Applies the three rules at one project.
    fn revise(&mut self, project: ProjectId) -> Option<()> {
        let (contest, capacity) = (self.contest, self.contest.capacities[project]);
        let wanting = &contest.wanting[project];
        self.work += wanting.len() as u64;
        let need = |applicant: usize, choice: usize| {
            contest.bids[applicant].get(choice).map_or(0, |bid| bid.at(project).len() as u64)
        };
        let certain = |applicant| {
            let mut needs = self.choices(applicant).map(|choice| need(applicant, choice));
            needs.try_fold(u64::MAX, |least, need| (need > 0).then(|| least.min(need))).unwrap_or(0)
        };
        let firsts = wanting.iter().filter(|&&(applicant, bid)| self.choices(applicant).next() == Some(bid));
        let load: u64 = firsts.clone().map(|&(applicant, _)| certain(applicant)).sum();
        let is_suitor = |&&(applicant, bid): &&(usize, usize)| {
            let is_only_best = self
                .choices(applicant)
                .nth(1)
                .is_none_or(|next| contest.rank(applicant, next) > contest.rank(applicant, bid));
            !contest.is_team[applicant] && !self.may_block[applicant] && is_only_best
        };
        let suitors: Vec<u32> =
            firsts.filter(is_suitor).map(|&(applicant, bid)| contest.seats(applicant, bid)[0].1.priority()).collect();
        let is_out = |&&(applicant, bid): &&(usize, usize)| {
            let part = contest.bids[applicant][bid].at(project);
            let betters = || suitors.partition_point(|&suitor| suitor < part[part.len() - 1].1.priority()) as u64;
            self.left[applicant][bid] && (load - certain(applicant)).max(betters()) + part.len() as u64 > capacity
        };
        let out: Vec<_> = wanting.iter().filter(is_out).copied().collect();
        out.into_iter().try_for_each(|(applicant, bid)| self.strike(applicant, bid))?;
        for &(applicant, bid) in wanting {
            let (own, last) = (&contest.bids[applicant][bid], self.left[applicant].len());
            let worse = (bid + 1..last).filter(|&choice| contest.rank(applicant, choice) > own.rank);
            let is_open = !self.may_block[applicant] && worse.clone().any(|choice| self.left[applicant][choice]);
            if is_open && own.parts().all(|part| self.is_sure(applicant, part)) {
                worse.into_iter().try_for_each(|choice| self.strike(applicant, choice))?;
            }
        }
        Some(())
    }

    /// `None` if the choices left hold no answer, or if the work is spent.
    fn propagate(&mut self) -> Result<Option<()>> {
        while let Some(project) = self.queue.pop_front() {
            self.context.poll()?;
            self.is_queued[project] = false;
            if self.work > WORK || self.revise(project).is_none() {
                return Ok(None);
            }
        }
        Ok(Some(()))
    }

    /// Depth first: an applicant takes the choice that `guide` has for it, or else never does.
    fn solve(&mut self, guide: &Choices) -> Result<Option<Choices>> {
        self.undo(0);
        (0..self.is_queued.len()).for_each(|project| self.enqueue(ProjectId::new(project)));
        self.work += guide.len() as u64;
        let (mut decisions, mut open) = (vec![], None::<Vec<usize>>);
        let mut is_possible = self.propagate()?.is_some();
        while self.work <= WORK {
            self.context.require_time()?;
            let made = if is_possible {
                let is_open = |&applicant: &usize| self.choices(applicant).nth(1).is_some();
                let open = open.get_or_insert_with(|| (0..guide.len()).filter(is_open).collect());
                let urgency = |&applicant: &usize| (!self.contest.is_team[applicant], self.choices(applicant).count());
                let Some(applicant) = open.iter().copied().filter(is_open).min_by_key(urgency) else {
                    return Ok((0..guide.len()).map(|applicant| self.choices(applicant).next()).collect());
                };
                self.work += open.len() as u64;
                let choice = self.choices(applicant).min_by_key(|&choice| choice != guide[applicant]).unwrap_or(0);
                decisions.push((applicant, choice, self.struck.len()));
                (0..self.left[applicant].len())
                    .filter(|&other| other != choice)
                    .try_for_each(|other| self.strike(applicant, other))
            } else {
                let Some((applicant, choice, kept)) = decisions.pop() else { break };
                self.undo(kept);
                self.strike(applicant, choice)
            };
            is_possible = made.is_some() && self.propagate()?.is_some();
        }
        Ok(None)
    }
}

/// Steps to the next set of as many indices below `bound`, if there is one.
fn advance(set: &mut [usize], bound: usize) -> bool {
    let Some(at) = (0..set.len()).rfind(|&at| set[at] + set.len() - at < bound) else { return false };
    let first = set[at] + 1;
    set[at..].iter_mut().zip(first..).for_each(|(slot, index)| *slot = index);
    true
}

/// Improves on a matching with this many blocking teams, or proves that nothing does, as far as the work goes.
pub fn fewest(contest: &Contest, choices: Choices, blocking: usize, context: &Context) -> Result<Found> {
    if blocking == 0 {
        return Ok(Found { choices, blocking, least: 0 });
    }
    let left = |(bids, &is_placed): (&Vec<_>, &bool)| vec![true; bids.len()].into_iter().chain([!is_placed]).collect();
    let mut search = Search {
        contest,
        context,
        may_block: vec![false; choices.len()],
        left: contest.bids.iter().zip(&contest.is_placed).map(left).collect(),
        struck: vec![],
        queue: VecDeque::new(),
        is_queued: vec![false; contest.capacities.len()],
        possible: vec![None; contest.capacities.len()],
        work: 0,
    };
    // Those who block now are the likeliest to have to.
    let (mut candidates, now) = (Vec::from_iter(0..choices.len()), contest.blocking(&choices));
    candidates.sort_by_key(|applicant| now.binary_search(applicant).is_err());
    for least in 0..blocking {
        let mut set = Vec::from_iter(0..least);
        loop {
            set.iter().for_each(|&index| search.may_block[candidates[index]] = true);
            if let Some(choices) = search.solve(&choices)? {
                return Ok(Found { choices, blocking: least, least });
            }
            if search.work > WORK {
                return Ok(Found { choices, blocking, least });
            }
            set.iter().for_each(|&index| search.may_block[candidates[index]] = false);
            if !advance(&mut set, candidates.len()) {
                break;
            }
        }
    }
    Ok(Found { choices, blocking, least: blocking })
}
