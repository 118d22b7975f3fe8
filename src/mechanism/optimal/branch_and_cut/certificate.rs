//! Bounds that hold whatever the rounding errors of the simplex method.
//!
//! For any multipliers `y`, the objective `c x` equals `(c - y A) x + y (A x)`. Each variable and each row lies in a
//! known interval, so each term has a known maximum. With `y` rounded to fixed point, their sum is exact in integers.

use super::program::{Row, Sum};
use crate::mechanism::optimal::problem::Interval;

/// The sizes of all terms together stay below 2 to this power, so that nothing overflows.
const MAX_BITS: i32 = 120;
/// More fractional bits than this would add nothing to the 53 of a multiplier.
const MAX_FRACTION_BITS: i32 = 80;

pub struct Multiplied<'r> {
    pub row: &'r Row,
    /// No term of the row, and no sum of its terms, is larger than this.
    pub magnitude: f64,
    pub multiplier: f64,
}

#[derive(Clone)]
pub struct Certificate {
    /// The bound and the reduced costs, in fixed point.
    total: i128,
    reduced_costs: Vec<i128>,
    fraction_bits: i32,
}

impl Certificate {
    pub fn new(objective: &Sum, rows: &[Multiplied], bounds: &[Interval]) -> Self {
        let of_rows: f64 = rows.iter().map(|row| row.multiplier.abs() * row.magnitude).sum();
        let size = 1.0 + magnitude(objective, bounds) + 2.0 * of_rows;
        let spare_bits = MAX_BITS - libm::ilogb(size).min(MAX_BITS + 1);
        if !size.is_finite() || spare_bits < 0 {
            return Self::new(objective, &[], bounds);
        }
        let fraction_bits = spare_bits.min(MAX_FRACTION_BITS);
        let mut reduced_costs = vec![0; bounds.len()];
        for &(variable, coefficient) in objective {
            reduced_costs[variable] = i128::from(coefficient) << fraction_bits;
        }
        let mut total = 0;
        for Multiplied { row, multiplier, .. } in rows {
            let multiplier = libm::scalbn(*multiplier, fraction_bits) as i128;
            total += maximum(multiplier, row.range);
            for &(variable, coefficient) in &row.sum {
                reduced_costs[variable] -= multiplier * i128::from(coefficient);
            }
        }
        total += reduced_costs.iter().zip(bounds).map(|(&cost, &range)| maximum(cost, range)).sum::<i128>();
        Self { total, reduced_costs, fraction_bits }
    }

    /// No solution has a greater objective.
    pub fn bound(&self) -> i64 {
        (self.total >> self.fraction_bits).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// Reduced-cost fixing: removes the values with which no solution reaches `cutoff`, and calls `changed` with each
    /// variable that loses some. `bounds` must be those of the certificate, and its bound at least `cutoff`.
    pub fn tighten(&self, cutoff: i64, bounds: &mut [Interval], mut changed: impl FnMut(usize)) {
        let Some(gap) = i128::from(cutoff).checked_mul(-1 << self.fraction_bits) else { return };
        let gap = gap.saturating_add(self.total);
        for (variable, (&cost, range)) in self.reduced_costs.iter().zip(bounds).enumerate() {
            if cost.abs() * i128::from(range.upper - range.lower) > gap {
                let steps = (gap / cost.abs()) as i64;
                if cost > 0 {
                    range.lower = range.upper - steps
                } else {
                    range.upper = range.lower + steps
                }
                changed(variable);
            }
        }
    }
}

fn maximum(factor: i128, range: Interval) -> i128 {
    factor * i128::from(if factor > 0 { range.upper } else { range.lower })
}

/// An upper limit on the size of a sum's coefficients and values, for variables that are not negative.
pub fn magnitude(sum: &Sum, bounds: &[Interval]) -> f64 {
    sum.iter().map(|&(variable, coefficient)| coefficient.abs() as f64 * bounds[variable].upper.max(1) as f64).sum()
}
