//! The sample: the first students in the order.

use crate::error::{Result, bail};
use crate::model::{Outcome, StudentId};

pub fn sample(outcome: &Outcome, rho: f64) -> Result<Vec<StudentId>> {
    if !(0.0..=1.0).contains(&rho) {
        bail!("the sample must be a share from 0 to 1, not {rho}");
    }
    let size = rounded_share(rho, outcome.instance.students.len()).max(usize::from(rho > 0.0));
    let (commitments, mut waiting) = (&outcome.instance.commitments, outcome.waiting());
    let mut sample: Vec<_> = waiting.by_ref().take(size).collect();
    // A team is never split.
    let team = sample.last().and_then(|&last| commitments.team_of(last));
    sample.extend(waiting.take_while(|&next| team.is_some() && commitments.team_of(next) == team));
    Ok(sample)
}

/// Ten times the share of `total`, rounded down. It multiplies in decimal, as the share was written: in binary
/// 0.35 × 90 falls short of 31.5.
pub fn tenths_of(share: f64, total: u64) -> u128 {
    let (text, total) = (share.abs().to_string(), u128::from(total));
    let Some((_, decimals)) = text.split_once('.') else { return share as u128 * total * 10 };
    decimals.bytes().rev().fold(0, |carry, digit| u128::from(digit - b'0') * total + carry / 10)
}

fn rounded_share(share: f64, total: usize) -> usize {
    ((tenths_of(share, total as u64) + 5) / 10) as usize
}

#[test]
fn halves_round_up_in_decimal() {
    for thousandths in 0..=1000 {
        for total in [0, 1, 7, 90, 200, 1_000_003] {
            assert_eq!(rounded_share(thousandths as f64 / 1000.0, total), (thousandths * total + 500) / 1000);
        }
    }
}
