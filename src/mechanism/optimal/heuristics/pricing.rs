//! Lagrangian prices for the quotas that the flow cannot keep.
//!
//! With good multipliers in its costs, the flow nearly keeps those quotas by itself, and leaves little to repair.

use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::lagrangian::{Relaxation, initial_multipliers, quota_price};
use crate::mechanism::optimal::problem::{Domain, Scope, Score, State};

const MAX_STEPS: usize = 1500;
/// The priced score counts in this many parts of a point. More would make the flow slower.
const PARTS: i64 = 4;
/// The priced score must keep its range below this, for the penalties of the flow.
const MAX_RANGE: i128 = 1 << 38;
/// Steps aim at the incumbent, but at most this share below the bound.
const TARGET_GAP: f64 = 0.1;

/// Gives a score less the prices of the side quotas. The score is that of the first stage times `first_weight`, plus
/// perhaps that of the second. The bound of the first stage falls on the way.
pub fn priced_score(
    state: &mut State,
    score: &Score,
    first_weight: i64,
    work: u64,
    deadline: &Deadline,
) -> Result<Option<Score>> {
    let problem = state.problem;
    let is_side = |quota: usize| problem.quotas[quota].scope == Scope::Side;
    if score.range(problem) > MAX_RANGE / i128::from(PARTS) || !(0..problem.quotas.len()).any(is_side) {
        return Ok(None);
    }
    let mut domain = Domain::whole(problem);
    let Some(sure) = domain.propagate(problem) else { return Ok(None) };
    let mut relaxation = Relaxation::new(problem, score, &domain, &sure, &initial_multipliers(problem, score));
    let reached = state.incumbent().map(|incumbent| score.of(problem, incumbent) as f64);
    let known = (state.bounds[0] * first_weight) as f64;
    for _ in 0..MAX_STEPS {
        deadline.check()?;
        let target = (relaxation.bound.min(known) * (1.0 + TARGET_GAP) - 1.0).max(reached.unwrap_or(f64::MIN));
        if relaxation.work() >= work || relaxation.bound <= target || !relaxation.step(target) {
            break;
        }
    }
    // The weight of the first stage is above the range of the rest, and the rest is never above 0.
    state.lower_bound_to(0, -(-relaxation.whole_bound).div_euclid(first_weight));

    let prices =
        Vec::from_iter((0..problem.quotas.len()).map(|quota| quota_price(problem, &relaxation.multipliers, quota)));
    let max_charge = (MAX_RANGE / problem.applicants.len().max(1) as i128) as f64;
    let mut priced = score.then(PARTS, &Score::zero(problem));
    for (points, option) in priced.points.iter_mut().zip(&problem.options) {
        let uses = option.quotas.iter().filter(|used| is_side(used.quota));
        let charge: f64 = uses.map(|used| prices[used.quota] * (PARTS * used.amount) as f64).sum();
        *points -= charge.clamp(-max_charge, max_charge).round() as i64;
    }
    priced.normalise(problem);
    Ok(Some(priced))
}
