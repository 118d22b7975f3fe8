//! The constraints of an integer program, with their numbers cut down as far as whole solutions allow.
//!
//! Floating-point solvers go wrong where one row mixes 1 with 10^8, and a room of that many seats is allowed.

#[derive(Clone, Copy, Debug)]
pub struct Variable(pub usize);

pub type Sum = Vec<(Variable, i64)>;

/// The sum is at least `value`, or equal to it.
#[derive(Clone)]
pub struct Row {
    pub sum: Sum,
    pub value: i64,
    pub is_equation: bool,
}

pub fn evaluate(sum: &Sum, values: &[i64]) -> i64 {
    sum.iter()
        .fold(0, |total: i64, &(variable, factor)| total.saturating_add(factor.saturating_mul(values[variable.0])))
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Row {
    /// `sum >= least` for variables from 0 to their `bounds`, unless that is always so.
    pub fn at_least(mut sum: Sum, least: i64, bounds: &[u64]) -> Option<Self> {
        sum.retain(|&(variable, factor)| factor != 0 && bounds[variable.0] > 0);
        let lowest = |sum: &Sum| -> i128 {
            sum.iter().map(|&(variable, factor)| i128::from(factor.min(0)) * i128::from(bounds[variable.0])).sum()
        };
        // One step of a variable that makes up the whole shortfall does no more than that.
        let shortfall = Some(i128::from(least) - lowest(&sum)).filter(|&shortfall| shortfall > 0)?;
        let most = i64::try_from(shortfall).unwrap_or(i64::MAX);
        sum.iter_mut().for_each(|(_, factor)| *factor = (*factor).clamp(-most, most));
        let (value, divisor) = (shortfall + lowest(&sum), sum.iter().fold(0, |all, term| gcd(all, term.1)).max(1));
        sum.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        Some(Self { sum, value: -(-value).div_euclid(divisor.into()) as i64, is_equation: false })
    }

    pub fn holds(&self, values: &[i64]) -> bool {
        let value = evaluate(&self.sum, values);
        if self.is_equation { value == self.value } else { value >= self.value }
    }
}

#[test]
fn cutting_down_keeps_the_whole_solutions() {
    let mut random = crate::generate::Random::new("rows");
    for _ in 0..3000 {
        let bounds = [0; 3].map(|_| random.below(4) as u64);
        let sum: Sum = (0..3).map(|variable| (Variable(variable), random.below(25) as i64 - 12)).collect();
        let least = random.below(40) as i64 - 25;
        let row = Row::at_least(sum.clone(), least, &bounds);
        let points = (0..64).map(|point| [point % 4, point / 4 % 4, point / 16]);
        for values in points.filter(|values| values.iter().zip(bounds).all(|(&value, most)| value <= most as i64)) {
            assert_eq!(row.as_ref().is_none_or(|row| row.holds(&values)), evaluate(&sum, &values) >= least);
        }
    }
}
