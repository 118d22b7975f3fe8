//! Satisfies an integer program without floating point: bounds are propagated, and a range is then halved.
//!
//! It has no relaxation and so is slow on large programs. It is the judge where numbers are too large to trust a solver.

use super::rows::Row;
use crate::context::Clock;
use crate::error::Result;

/// Each variable's least and greatest value.
type Ranges = Vec<(i64, i64)>;

/// Narrows the ranges by `sign * sum >= sign * value`. `None` if that cannot hold, and else whether one changed.
fn narrow(row: &Row, sign: i128, ranges: &mut Ranges) -> Option<bool> {
    let terms = || row.sum.iter().map(|&(variable, factor)| (variable.0, sign * i128::from(factor)));
    let highest =
        |(at, factor): (usize, i128)| factor * i128::from(if factor > 0 { ranges[at].1 } else { ranges[at].0 });
    let slack = Some(terms().map(highest).sum::<i128>() - sign * i128::from(row.value)).filter(|&slack| slack >= 0)?;
    let mut changed = false;
    for (at, factor) in terms().filter(|term| term.1 != 0) {
        let ((low, high), room) = (ranges[at], slack / factor.abs());
        if room < i128::from(high - low) {
            ranges[at] = if factor > 0 { (high - room as i64, high) } else { (low, low + room as i64) };
            changed = true;
        }
    }
    Some(changed)
}

fn propagate(rows: &[Row], ranges: &mut Ranges) -> Option<()> {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for row in rows {
            changed |= narrow(row, 1, ranges)? | (row.is_equation && narrow(row, -1, ranges)?);
        }
    }
    Some(())
}

pub fn satisfy(rows: &[Row], bounds: &[u64], clock: Clock) -> Result<Option<Vec<i64>>> {
    let mut open: Vec<Ranges> = vec![bounds.iter().map(|&most| (0, most as i64)).collect()];
    while let Some(mut ranges) = open.pop() {
        clock.poll()?;
        if propagate(rows, &mut ranges).is_none() {
            continue;
        }
        let Some(at) = ranges.iter().position(|(low, high)| low < high) else {
            return Ok(Some(ranges.into_iter().map(|(value, _)| value).collect()));
        };
        let (low, high) = ranges[at];
        for half in [(low, low.midpoint(high)), (low.midpoint(high) + 1, high)] {
            ranges[at] = half;
            open.push(ranges.clone());
        }
    }
    Ok(None)
}
