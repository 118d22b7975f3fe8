//! How the work for one score is shared among the root bound, the heuristics and the tree.
//!
//! After the root, rounds take turns. One dives and anneals from there. The next anneals from the incumbent and then
//! branches. Each pair of rounds gets a larger slice of work than the last.

use super::moves::Moves;
use super::tree::Search;
use crate::error::Result;
use crate::mechanism::optimal::flow::Decision;

/// The first slice is this much work for each option, and at most one part in `MIN_SLICES` of all the work.
const SLICE_PER_OPTION: u64 = 300;
const MIN_SLICES: u64 = 20;
const SLICE_GROWTH: u64 = 3;
/// The first descent gets one part in this of a slice, and the root as much of all the work.
const OPENING_PARTS: u64 = 4;
/// The temperature, as a share of the loss of a student while one more might be placed, and otherwise as a share of the
/// loss of one choice.
const PLACING_TEMPERATURE: f64 = 0.15;
const RANKING_TEMPERATURE: f64 = 0.4;
/// A proof is within reach if the gap is at most the loss of this many choices.
const SMALL_GAP: f64 = 6.0;
/// The slices that the tree gets with a small gap, and with a large one.
const SMALL_GAP_SLICES: f64 = 4.0;
const LARGE_GAP_SLICES: f64 = 0.5;

/// What an applicant typically loses against its first option.
struct Losses {
    next_choice: f64,
    last_option: f64,
}

fn lower_quartile(mut losses: Vec<i64>) -> f64 {
    losses.sort_unstable();
    losses.get(losses.len() / 4).map_or(1.0, |&loss| loss.max(1) as f64)
}

impl Search<'_> {
    fn typical_losses(&self) -> Losses {
        let mut next_choice = vec![];
        let mut last_option = vec![];
        for options in &self.problem.options_of {
            let points = &self.score.points[options.clone()];
            let mut losses = points.iter().map(|other| (points[0] - other).abs());
            last_option.extend(losses.clone().next_back());
            next_choice.extend(losses.find(|&loss| loss > 0));
        }
        Losses { next_choice: lower_quartile(next_choice), last_option: lower_quartile(last_option) }
    }

    fn gap(&self) -> f64 {
        (self.bound - self.cutoff) as f64
    }

    fn temperature(&self, losses: &Losses) -> f64 {
        if self.gap() > losses.last_option / 2.0 {
            losses.next_choice.max(losses.last_option * PLACING_TEMPERATURE)
        } else {
            losses.next_choice * RANKING_TEMPERATURE
        }
    }

    /// Improves the incumbent and the bound until they meet or the work is done. `show` is told both.
    pub fn run(&mut self, work: u64, show: impl Fn(i64, i64)) -> Result<()> {
        let until = self.work() + work;
        let losses = self.typical_losses();
        let domain = self.domain.clone();
        let mut moves = Moves::new(self.problem, self.score, &domain);
        let mut slice = (SLICE_PER_OPTION * self.problem.options.len() as u64).min(work / MIN_SLICES).max(1);
        self.update_incumbent();
        self.anneal(&mut moves, 0.0, slice / OPENING_PARTS)?;
        if !self.is_finished() {
            self.bound_root(self.work() + work / OPENING_PARTS)?;
        }
        for is_branching_round in [false, true].into_iter().cycle() {
            show(self.cutoff - 1, self.bound);
            if self.is_finished() || self.work() >= until {
                break;
            }
            match &self.incumbent {
                Some(incumbent) if is_branching_round => self.move_to(&Decision::all_of(self.problem, incumbent))?,
                _ => self.dive(&mut moves, until)?,
            }
            self.anneal(&mut moves, self.temperature(&losses), slice.min(until.saturating_sub(self.work())))?;
            if is_branching_round {
                let is_close = self.gap() <= SMALL_GAP * losses.next_choice;
                let effort = slice as f64 * if is_close { SMALL_GAP_SLICES } else { LARGE_GAP_SLICES };
                self.branch_and_bound(until.min(self.work() + effort as u64))?;
                slice *= SLICE_GROWTH;
            }
        }
        Ok(())
    }
}
