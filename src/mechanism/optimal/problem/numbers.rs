//! Small helpers for whole numbers.

use crate::error::{Error, Result};

/// The whole numbers from `lower` to `upper`.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    pub lower: i64,
    pub upper: i64,
}

impl Interval {
    pub fn point(value: i64) -> Self {
        Self { lower: value, upper: value }
    }

    pub fn is_point(self) -> bool {
        self.lower == self.upper
    }

    pub fn is_empty(self) -> bool {
        self.lower > self.upper
    }

    pub fn contains(self, value: i64) -> bool {
        self.lower <= value && value <= self.upper
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { lower: self.lower.max(other.lower), upper: self.upper.min(other.upper) }
    }

    /// The numbers whose product with a positive `divisor` lies in it.
    pub fn divided_by(self, divisor: i64) -> Self {
        Self { lower: -(-self.lower).div_euclid(divisor), upper: self.upper.div_euclid(divisor) }
    }
}

/// The greatest common divisor, which is 1 if all numbers are 0.
pub fn common_divisor(numbers: impl IntoIterator<Item = i64>) -> i64 {
    let mut divisor = 0;
    for mut number in numbers {
        while number != 0 {
            (divisor, number) = (number, divisor % number);
        }
        if divisor.abs() == 1 {
            break;
        }
    }
    divisor.abs().max(1)
}

/// Fails unless the total of these numbers, which are not negative, leaves room to compute with in 64 bits.
pub fn whole_total(numbers: impl Iterator<Item = i128>, what: &str) -> Result<i64> {
    const MAX_TOTAL: i128 = 1 << 58;
    match numbers.fold(0, i128::saturating_add) {
        total if total <= MAX_TOTAL => Ok(total as i64),
        _ => Err(Error::new(format!("{what} have too many digits for `optimal` to add up exactly"))
            .hint("round them, so that their total has at most 17 digits, counting the decimals")),
    }
}
