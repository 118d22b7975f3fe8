//! The two ways to good incumbents: diving and simulated annealing.

use super::branching::candidates;
use super::moves::Moves;
use super::rounding::round;
use super::tree::Search;
use crate::error::Result;
use crate::mechanism::optimal::flow::Decision;
use crate::mechanism::optimal::lagrangian::Relaxation;

/// The most subgradient steps at each level of a dive. They end once the bound is within `DIVE_TOLERANCE` of its target.
const DIVE_STEPS: usize = 80;
const DIVE_TOLERANCE: f64 = 0.01;
/// A dive leaves a variable alone if it is this close to a whole number.
const NEARLY_WHOLE: f64 = 0.03;
/// Each level of a dive fixes one in so many of the fractional variables.
const FIXED_ONE_IN: usize = 12;
/// Random noise up to this is added to each fraction, so that dives differ.
const DIVE_NOISE: f64 = 0.25;
/// A dive rounds a fraction up if it is above this.
const DIVE_ROUNDS_UP: f64 = 0.3;
/// The work of drawing one move.
const MOVE_WORK: u64 = 30;
/// Annealing looks at the clock once in so many moves.
const MOVES_PER_CHECK: u64 = 256;
/// A threshold that every design reaches, and that cannot overflow.
const ANY_VALUE: i64 = i64::MIN / 2;

impl Search<'_> {
    /// Gives the flow this design, however bad it is.
    pub(super) fn move_to(&mut self, decisions: &[Decision]) -> Result<()> {
        self.transport.try_decisions(decisions, ANY_VALUE, self.deadline)?;
        Ok(())
    }

    /// Follows the relaxation down one path, fixing a few of its largest fractions at a time, and leaves the flow at
    /// the design where it ends.
    pub(super) fn dive(&mut self, moves: &mut Moves, until: u64) -> Result<()> {
        let problem = self.problem;
        let mut domain = self.domain.clone();
        let mut multipliers = self.multipliers.clone();
        let mut design = vec![];
        while self.work() < until {
            let Some(sure) = domain.propagate(problem) else { break };
            self.deadline.check()?;
            let mut relaxation = Relaxation::new(problem, self.score, &domain, &sure, &multipliers);
            let gap = self.bound - self.cutoff + 1;
            let target = (self.cutoff as f64 - 1.0).min(relaxation.bound - gap as f64);
            for _ in 0..DIVE_STEPS {
                if relaxation.bound <= target + DIVE_TOLERANCE || !relaxation.step(target) {
                    break;
                }
            }
            self.work += relaxation.work();
            let mut branches = candidates(problem, &domain, &relaxation.fractional);
            design = round(problem, self.score, &domain, &relaxation.fractional);
            multipliers = relaxation.multipliers;
            self.try_design(&design)?;

            branches.retain(|branch| branch.fractionality() > NEARLY_WHOLE);
            let noisy = branches.iter().map(|branch| (branch.fraction + DIVE_NOISE * moves.random.unit(), branch));
            let mut ranked = Vec::from_iter(noisy);
            ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));
            let Some(&(_, first)) = ranked.first() else { break };
            let mut next = domain.clone();
            for (_, branch) in &ranked[..ranked.len().div_ceil(FIXED_ONE_IN)] {
                branch.apply(problem, &mut next, branch.fraction > DIVE_ROUNDS_UP);
            }
            match next.propagate(problem) {
                Some(_) => domain = next,
                None => first.apply(problem, &mut domain, first.fraction <= DIVE_ROUNDS_UP),
            }
        }
        self.move_to(&design)
    }

    /// Changes the flow's design at random, while the temperature falls evenly to 0.
    pub(super) fn anneal(&mut self, moves: &mut Moves, initial_temperature: f64, work: u64) -> Result<()> {
        let start = self.work();
        let mut drawn = 0u64;
        while self.work() < start + work && !self.is_finished() && moves.variables() > 0 {
            drawn += 1;
            self.work += MOVE_WORK;
            if drawn.is_multiple_of(MOVES_PER_CHECK) {
                self.deadline.check()?;
            }
            let Some(decisions) = moves.draw(&self.transport) else { continue };
            let temperature = initial_temperature * (1.0 - (self.work() - start) as f64 / work as f64);
            // The Metropolis rule, with the lot drawn first so that the flow can give up on a bad move early.
            let allowed_loss = -temperature * libm::log(1.0 - moves.random.unit());
            if self.transport.try_decisions(&decisions, self.transport.value() - allowed_loss as i64, self.deadline)? {
                self.update_incumbent();
            }
        }
        Ok(())
    }
}
