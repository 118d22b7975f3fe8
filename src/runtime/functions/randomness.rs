//! Seeded random numbers. A seed gives the same draws on every platform and in every release.

use crate::error::{Error, Result, bail};
use crate::generate::{Mallows, Random, running_totals};
use crate::model::{Outcome, Seed};
use crate::runtime::host::arguments::expect;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{Generator, cloned, number};
use crate::runtime::policy::frame;
use rhai::{Array, Dynamic};

fn generator(purpose: &str, seed: &Seed) -> Generator {
    Generator::new(Random::new(&format!("{purpose}:{seed}")).into())
}

/// Both numbers, or else the defaults.
fn both(names: &str, given: (Option<f64>, Option<f64>), defaults: (f64, f64)) -> Result<(f64, f64)> {
    match given {
        (None, None) => Ok(defaults),
        (Some(first), Some(second)) if first.is_finite() && second.is_finite() => Ok((first, second)),
        _ => bail!("give {names} as two finite numbers, or neither"),
    }
}

natives! {
    /// A generator of random numbers, whose draws are the same on every platform and in every release.
    /// Each draw moves it on, and its copies with it. Within a policy, `random()` is the run's one stream,
    /// which comes from the run's seed; given an outcome, it is such a stream from its start.
    ///
    /// spr> let dice = random(7);
    /// spr> [dice.integer(1, 6), dice.integer(1, 6), random(7).integer(1, 6)]
    fn random(call, seed: Option<Dynamic>) -> Generator {
        let Some(seed) = seed else {
            let own = frame::innermost(|frame| frame.random.get_or_insert_with(|| generator("run", &frame.start.order.seed)).clone());
            let hint = "write random(1), or random(y) to take an outcome's seed";
            return own.ok_or_else(|| Error::new("outside a policy, `random` needs a seed").hint(hint));
        };
        match cloned::<Outcome>(&seed) {
            Some(outcome) => Ok(generator("run", &outcome.order.seed)),
            None => Ok(generator("script", &expect(call, &seed, "`seed`")?)),
        }
    }

    /// A number from `low` up to, but not including, `high`; by default from 0 to 1.
    ///
    /// spr> random(1).uniform()
    fn uniform(_, generator: Generator, low: Option<f64>, high: Option<f64>) -> f64 {
        match both("`low` and `high`", (low, high), (0.0, 1.0))? {
            (low, high) if low > high => bail!("`low` is {low}, which is above `high`"),
            (low, high) => Ok(low + (high - low) * generator.borrow_mut().unit()),
        }
    }

    /// A whole number from `low` to `high`, both included.
    ///
    /// spr> random(1).integer(-5, 5)
    fn integer(_, generator: Generator, low: Dynamic, high: Dynamic) -> i64 {
        let range = low.as_int().ok().zip(high.as_int().ok()).filter(|(low, high)| low <= high && high.abs_diff(*low) < 1 << 53);
        let Some((low, high)) = range else { bail!("`low` and `high` must be whole numbers in order, less than 2^53 apart") };
        Ok(low + generator.borrow_mut().below((high - low + 1) as usize) as i64)
    }

    /// A number from the normal distribution, by default the standard one.
    ///
    /// spr> random(1).normal(100, 15)
    fn normal(_, generator: Generator, mean: Option<f64>, deviation: Option<f64>) -> f64 {
        match both("`mean` and `deviation`", (mean, deviation), (0.0, 1.0))? {
            (_, deviation) if deviation < 0.0 => bail!("`deviation` cannot be negative, and is {deviation}"),
            (mean, deviation) => Ok(mean + deviation * generator.borrow_mut().normal()),
        }
    }

    /// One of the items: each as likely, or in proportion to `weights`.
    ///
    /// spr> random(1).choice(["oak", "elm", "ash"], [5, 1, 1])
    fn choice(_, generator: Generator, items: Array, weights: Option<Array>) -> Dynamic {
        if items.is_empty() {
            bail!("there is nothing to choose from");
        }
        let Some(weights) = weights else { return Ok(items[generator.borrow_mut().below(items.len())].clone()) };
        let weights: Option<Vec<f64>> = weights.iter().map(|weight| number(weight).filter(|&weight| weight >= 0.0)).collect();
        match weights.map(running_totals).filter(|totals| totals.len() == items.len() && totals[items.len() - 1].is_normal()) {
            Some(totals) => Ok(items[generator.borrow_mut().weighted(&totals)].clone()),
            None => bail!("`weights` must hold a number from 0 for each item, and not only zeros"),
        }
    }

    /// The items in a random order.
    ///
    /// spr> random(1).shuffle(students(campus))
    fn shuffle(_, generator: Generator, items: Array) -> Array {
        Ok(generator.borrow_mut().shuffled(items))
    }

    /// A ranking near `centre`, by the Mallows model as in `generate`: `phi` 0 gives any order, and a large
    /// one the centre. With `length`, only its start is drawn.
    ///
    /// spr> random(1).mallows(projects(campus), 0.7, 3)
    fn mallows(_, generator: Generator, centre: Array, phi: f64, length: Option<usize>) -> Array {
        if !(0.0..=100.0).contains(&phi) {
            bail!("`phi` must be a number from 0 to 100, not {phi}");
        }
        let length = length.unwrap_or(usize::MAX).min(centre.len());
        let places = Mallows::new(centre.len(), phi).draw(length, &mut generator.borrow_mut());
        Ok(places.into_iter().map(|place| centre[place].clone()).collect())
    }
}
