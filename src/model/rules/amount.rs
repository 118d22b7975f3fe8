//! Exact decimal numbers, for weights, shares, bounds and costs.

use crate::error::{Error, Result};
use crate::limits;
use crate::text::abridge;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// The decimals that a user may write.
const DECIMALS: usize = 6;
const MILLION: i128 = 1_000_000;

/// It counts in units of 10⁻¹², so that the product of two numbers that a user has written is exact too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Amount(i128);

impl Amount {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(MILLION * MILLION);

    pub fn whole(number: u32) -> Self {
        Self::ONE * i64::from(number)
    }

    /// `what` names the number in the error.
    pub fn of(what: &str, number: f64) -> Result<Self> {
        // This is the shortest text that reads back as the number, and so is what the user wrote.
        let text = number.abs().to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let shown = abridge(&number.to_string(), 40).into_owned();
        let millionths = format!("{whole}{fraction:0<DECIMALS$}").parse::<i128>();
        let cause = match millionths {
            _ if number < 0.0 => format!("{what} cannot be negative, and is {shown}"),
            _ if fraction.len() > DECIMALS => format!("{what} is {shown}, which has more than {DECIMALS} decimals"),
            Ok(millionths) if number <= limits::SEATS.into() => return Ok(Self(millionths * MILLION)),
            _ => format!("{what} is {shown}, more than the limit of {}", limits::SEATS),
        };
        Err(Error::new(cause))
    }

    /// The product of two numbers that a user has written.
    pub fn times(self, other: Self) -> Self {
        Self((self.0 / MILLION) * (other.0 / MILLION))
    }

    /// The largest amount of which all of these are whole multiples. It is 1 if all are zero.
    pub fn common_unit(amounts: impl IntoIterator<Item = Self>) -> Self {
        let mut unit = 0;
        for Self(mut other) in amounts {
            while other != 0 {
                (unit, other) = (other, unit % other);
            }
        }
        if unit == 0 { Self::ONE } else { Self(unit.abs()) }
    }

    pub fn floor_in(self, unit: Self) -> i128 {
        self.0.div_euclid(unit.0)
    }

    pub fn ceil_in(self, unit: Self) -> i128 {
        -(-self.0).div_euclid(unit.0)
    }

    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    pub fn to_json(self) -> serde_json::Value {
        match i64::try_from(self.0 / Self::ONE.0) {
            Ok(whole) if self.0 % Self::ONE.0 == 0 => whole.into(),
            _ => self.to_f64().into(),
        }
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:012}", self.0.abs() / Self::ONE.0, self.0.abs() % Self::ONE.0);
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Add for Amount {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Amount {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<i64> for Amount {
    type Output = Self;

    fn mul(self, times: i64) -> Self {
        Self(self.0 * i128::from(times))
    }
}

impl AddAssign for Amount {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Amount {
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl std::iter::Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}
