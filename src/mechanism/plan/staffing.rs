//! A plan for next year from this year's lists, with what it can be expected to gain.

use super::{Aim, Scenario, plan};
use crate::context::Context;
use crate::error::Result;
use crate::generate::Random;
use crate::mechanism::even;
use crate::model::Outcome;

/// The years that are drawn to plan by, and as many to judge by. Large markets vary little, and get fewer.
const YEARS: std::ops::RangeInclusive<usize> = 4..=24;
const STUDENTS_IN_ALL: usize = 400_000;

/// What deferred acceptance gives on average.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Prospects {
    pub matched: f64,
    pub borda: f64,
}

pub struct Staffing {
    /// Nobody has had her turn in these.
    pub planned: Outcome,
    pub even: Outcome,
    /// For the even spread and for the plan, on the lists as they are.
    pub on_these_lists: [Prospects; 2],
    /// The same on lists that the plan has not seen.
    pub expected: [Prospects; 2],
}

fn prospects(allocated: &Outcome, scenarios: &[Scenario], context: &Context) -> Result<Prospects> {
    let capacities: Vec<_> = allocated.instance.projects.ids().map(|project| allocated.capacity(project)).collect();
    let mean = |aim: Aim| -> Result<f64> {
        let mut all = aim.simulations(allocated, scenarios, context)?;
        all.iter_mut().for_each(|simulation| simulation.run(&capacities));
        Ok(all.iter().map(|simulation| simulation.points as f64).sum::<f64>() / scenarios.len() as f64)
    };
    let students = scenarios[0].students.len().max(1) as f64;
    Ok(Prospects { matched: mean(Aim::Points(&|_, _| Ok(0.001)))?, borda: mean(Aim::Borda)? / students })
}

/// A plan flatters itself on the lists that it was made from. So the expected result is that of two more plans, each
/// made from half of the students and judged by the other half, which errs on the low side.
pub fn staffing(start: &Outcome, year: Scenario, aim: &Aim, context: &Context) -> Result<Staffing> {
    let count = (STUDENTS_IN_ALL / year.students.len().max(1)).clamp(*YEARS.start(), *YEARS.end());
    let (mut random, even) = (Random::new(&format!("staffing:{}", start.order.seed)), even(start, context)?);
    let planned = plan(start, &year.resampled(count, |_| true, &mut random)?, aim, context)?;
    let lots = random.shuffled(0..year.students.len());
    let halves = [0, 1].map(|half| year.resampled(count, |index| lots[index] % 2 == half, &mut random));
    let (halves, mut expected) = (halves.into_iter().collect::<Result<Vec<_>>>()?, [Prospects::default(); 2]);
    for (seen, unseen) in [(&halves[0], &halves[1]), (&halves[1], &halves[0])] {
        for (mean, allocated) in expected.iter_mut().zip([&even, &plan(start, seen, aim, context)?]) {
            let own = prospects(allocated, unseen, context)?;
            *mean = Prospects { matched: mean.matched + own.matched / 2.0, borda: mean.borda + own.borda / 2.0 };
        }
    }
    let year = [year];
    Ok(Staffing {
        on_these_lists: [prospects(&even, &year, context)?, prospects(&planned, &year, context)?],
        planned,
        even,
        expected,
    })
}
