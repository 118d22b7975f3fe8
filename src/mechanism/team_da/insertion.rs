//! Applicants enter one at a time, after Roth and Peranson (1999).
//!
//! Each takes its best bid that fits, and whoever is displaced goes on down its list. A team leaves whole, which can
//! leave seats empty; those are offered again to whoever was turned away. That can go round in a cycle, so an applicant
//! moves up only so often for each entry.

use super::contest::{Bid, Choices, Contest};
use crate::context::Context;
use crate::error::Result;
use crate::mechanism::Standing;
use crate::model::ProjectId;

/// The times that a single student, or a team, may move up on account of one entry.
const RISES: [u32; 2] = [40, 6];
/// Passes at the end, for applicants that a cycle held back.
const SWEEPS: usize = 3;

struct State<'a> {
    contest: &'a Contest,
    /// `None` until the applicant has entered.
    choices: Vec<Option<usize>>,
    /// Best first.
    seated: Vec<Vec<Standing>>,
    /// Applicants with the bid from which they go on.
    displaced: Vec<(usize, usize)>,
    vacated: Vec<ProjectId>,
    /// Each applicant's rises, and the entry for which they were counted.
    rises: Vec<(u32, usize)>,
    entry: usize,
}

impl State<'_> {
    fn fits(&self, applicant: usize, bid: &Bid) -> bool {
        let own = self.choices[applicant].map_or(&[][..], |choice| self.contest.seats(applicant, choice));
        bid.parts().all(|part| {
            let (project, lowest) = part[part.len() - 1];
            let own = own.iter().filter(|seat| seat.0 == project && seat.1 < lowest).count();
            (self.seated[project].partition_point(|&other| other < lowest) - own + part.len()) as u64
                <= self.contest.capacities[project]
        })
    }

    fn best_fit(&self, applicant: usize, from: usize) -> usize {
        let bids = &self.contest.bids[applicant];
        (from..bids.len()).find(|&bid| self.fits(applicant, &bids[bid])).unwrap_or(bids.len())
    }

    /// Gives the bid that it had.
    fn withdraw(&mut self, applicant: usize, vacates: bool) -> usize {
        let none = self.contest.bids[applicant].len();
        let choice = self.choices[applicant].replace(none).unwrap_or(none);
        for &(project, standing) in self.contest.seats(applicant, choice) {
            let at = self.seated[project].partition_point(|&other| other < standing);
            self.seated[project].remove(at);
            self.vacated.extend(vacates.then_some(project));
        }
        choice
    }

    fn take(&mut self, applicant: usize, choice: usize) {
        let contest = self.contest;
        self.withdraw(applicant, true);
        self.choices[applicant] = Some(choice);
        for &(project, standing) in contest.seats(applicant, choice) {
            let at = self.seated[project].partition_point(|&other| other < standing);
            self.seated[project].insert(at, standing);
            if let Some(worst) = self.seated[project].get(contest.capacities[project] as usize) {
                let other = contest.owners[worst.turn()];
                let lost = self.withdraw(other, contest.is_team[other]);
                self.displaced.push((other, lost + 1));
            }
        }
    }

    /// Moves the applicant up if it can and may.
    fn rise(&mut self, applicant: usize) -> bool {
        let (rises, entry) = self.rises[applicant];
        let (rises, best) = (if entry == self.entry { rises } else { 0 }, self.best_fit(applicant, 0));
        let may_rise =
            rises < RISES[usize::from(self.contest.is_team[applicant])] && Some(best) < self.choices[applicant];
        if may_rise {
            self.rises[applicant] = (rises + 1, self.entry);
            self.take(applicant, best);
        }
        may_rise
    }

    fn settle(&mut self) {
        let contest = self.contest;
        loop {
            while let Some((applicant, from)) = self.displaced.pop() {
                self.take(applicant, self.best_fit(applicant, from));
            }
            let Some(project) = self.vacated.pop() else { return };
            let rises = |&(applicant, bid): &(usize, usize)| {
                Some(bid) < self.choices[applicant]
                    && self.fits(applicant, &contest.bids[applicant][bid])
                    && self.rise(applicant)
            };
            if contest.wanting[project].iter().any(rises) {
                self.vacated.push(project);
            }
        }
    }
}

pub fn run(contest: &Contest, order: &[usize], context: &Context) -> Result<Choices> {
    let mut state = State {
        contest,
        choices: vec![None; order.len()],
        seated: vec![vec![]; contest.capacities.len()],
        displaced: vec![],
        vacated: vec![],
        rises: vec![(0, 0); order.len()],
        entry: 0,
    };
    let task = context.task("deferred acceptance with teams", order.len());
    for &applicant in order {
        task.step()?;
        state.entry += 1;
        state.displaced.push((applicant, 0));
        state.settle();
    }
    for _ in 0..SWEEPS {
        state.entry += 1;
        let rose = order.iter().filter(|&&applicant| state.rise(applicant).then(|| state.settle()).is_some()).count();
        if rose == 0 {
            break;
        }
    }
    Ok(state.choices.into_iter().flatten().collect())
}
