//! From a solution that breaks limits to a good one that may keep them, for want of better from the ILP.

use super::limits::Limit;
use super::problem::{Problem, Solution};
use crate::model::Outcome;

/// A count that has a greatest value: students, or with `parts` the projects that have any.
struct Gauge {
    most: i64,
    count: i64,
    parts: Option<Vec<i64>>,
}

struct Ledger<'l> {
    problem: &'l Problem<'l>,
    gauges: Vec<Gauge>,
    /// For each bid, what it adds: to a gauge, in which part, and how much.
    entries: Vec<Vec<(usize, usize, i64)>>,
}

impl Ledger<'_> {
    /// Gives by how much the gauges' excess grows.
    fn book(&mut self, bid: usize, sign: i64) -> i64 {
        let book = |&(gauge, part, heads): &(usize, usize, i64)| {
            let Gauge { most, count, parts } = &mut self.gauges[gauge];
            let before = (*count - *most).max(0);
            *count += parts.as_mut().map_or(sign * heads, |parts| {
                parts[part] += sign * heads;
                parts[part].min(1) - (parts[part] - sign * heads).min(1)
            });
            (*count - *most).max(0) - before
        };
        self.entries[bid].iter().map(book).sum()
    }

    /// Moves the applicant if that takes no gauge further over.
    fn try_move(&mut self, choices: &mut [usize], bid: usize) -> bool {
        let own = &mut choices[self.problem.bids[bid].applicant];
        let fits = self.book(*own, -1) + self.book(bid, 1) <= 0;
        if fits {
            *own = bid;
        } else {
            _ = (self.book(bid, -1), self.book(*own, 1));
        }
        fits
    }
}

/// Everybody takes her place in `model` while the limits allow, and the others then what is left of its seats.
pub fn repaired(problem: &Problem, outcome: &Outcome, limits: &[Limit], model: &Solution) -> Solution {
    let mut ledger = Ledger { problem, gauges: vec![], entries: vec![vec![]; problem.bids.len()] };
    for (project, site) in problem.sites.iter().enumerate() {
        let added: i64 = site.edges.iter().map(|&edge| model.copies[edge] * problem.edges[edge].seats).sum();
        ledger.gauges.push(Gauge { most: site.most.min(site.seats + added), count: site.load, parts: None });
        for &bid in &site.bids {
            let heads = problem.bids[bid].heads.iter().filter(|head| head.0 == project);
            ledger.entries[bid].extend(heads.map(|head| (project, 0, head.1)));
        }
    }
    for limit in limits {
        let tallies = limit.tallies(problem, outcome);
        let mut add = |own: &[super::limits::Tally], most: Option<u32>, is_open: bool| {
            let (Some(most), present) = (most.map(i64::from), Vec::from_iter(own.iter().map(|tally| tally.present)))
            else {
                return;
            };
            for (part, tally) in own.iter().enumerate() {
                tally
                    .bids
                    .iter()
                    .for_each(|&(bid, heads)| ledger.entries[bid].push((ledger.gauges.len(), part, heads)));
            }
            let count = present.iter().map(|&count| if is_open { count.min(1) } else { count }).sum();
            ledger.gauges.push(Gauge { most, count, parts: is_open.then_some(present) });
        };
        add(&tallies, limit.open_at_most, true);
        tallies
            .chunks(if limit.each { 1 } else { tallies.len().max(1) })
            .for_each(|own| add(own, limit.at_most, false));
    }
    let mut choices: Vec<usize> = problem.bids_of.iter().map(|bids| bids.end - 1).collect();
    choices.iter().for_each(|&bid| _ = ledger.book(bid, 1));
    model.choices.iter().for_each(|&bid| _ = ledger.try_move(&mut choices, bid));
    for (applicant, bids) in problem.bids_of.iter().enumerate() {
        _ = (bids.start..choices[applicant]).any(|bid| ledger.try_move(&mut choices, bid));
    }
    // A holder who could not move may be left without the seat that the model gave away.
    let is_seated = ledger.gauges[..problem.sites.len()].iter().all(|gauge| gauge.count <= gauge.most);
    if is_seated { Solution { choices, copies: model.copies.clone() } } else { model.clone() }
}
