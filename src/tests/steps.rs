//! Each step against its exact rule, from the start of a run and from the middle of one.

use super::market::{Market, SMALL, Shape, allocation_of, ids, markets, matching_of};
use super::oracle::Run;
use super::policies::solvers;
use crate::context::Context;
use crate::error::Result;
use crate::generate::Random;
use crate::mechanism::{self, Rule};
use crate::model::{Id, Outcome, ProjectId, ResourceId, StudentId};

const BUSY: Shape = Shape { students: 12, resources: 5, ..SMALL };

/// The core and the oracle after the same steps: some resources fixed, and some students placed.
struct Midway<'a> {
    market: &'a Market,
    outcome: Outcome,
    run: Run<'a>,
    placed: &'a [usize],
    waiting: &'a [usize],
    context: &'a Context,
}

fn from_midway(key: &str, test: impl Fn(Midway, &mut Random)) {
    let solvers = solvers();
    for (index, (market, mut random)) in markets(key, 800, BUSY).enumerate() {
        let context = &solvers[if index < 60 { index / 2 % solvers.len() } else { 0 }];
        let (mut outcome, mut run, share) = (market.start(), Run::new(&market), [0.0, 0.3, 1.0][random.below(3)]);
        for resource in 0..market.resources.len() {
            let candidates = market.candidates(&run.fixed, resource);
            if random.chance(share) && !candidates.is_empty() {
                let project = candidates[random.below(candidates.len())];
                run.fixed[resource] = Some(project);
                outcome =
                    mechanism::allocate(&outcome, ResourceId::new(resource), ProjectId::new(project), context).unwrap();
            }
        }
        let placed = if random.chance(0.4) { 0 } else { random.below(market.order.len() + 1) };
        let (placed, waiting) = market.order.split_at(placed);
        let (outcome, run) = (mechanism::sd(&outcome, &ids(placed), context).unwrap(), run.sd(placed));
        test(Midway { market: &market, outcome, run, placed, waiting, context }, &mut random);
    }
}

impl Midway<'_> {
    /// A step must fail exactly if it would leave matched students without seats.
    fn agree(&self, found: Result<Outcome>, expected: Run) {
        let state = found.ok().map(|outcome| (matching_of(&outcome), allocation_of(&outcome)));
        let seated = expected.reach().seat(&expected.heads());
        let context = (self.placed, &self.run.fixed, self.market);
        assert_eq!(state, seated.then_some((expected.matching, expected.fixed)), "{context:?}");
    }
}

fn turn_follows(
    key: &str,
    step: impl Fn(&Outcome, &[StudentId], &Context) -> Result<Outcome>,
    rule: impl for<'a> Fn(Run<'a>, &[usize]) -> Run<'a>,
) {
    from_midway(key, |at, random| {
        let students = ids(&random.shuffled(at.waiting.iter().copied()));
        at.agree(step(&at.outcome, &students, at.context), rule(at.run.clone(), at.waiting));
    });
}

#[test]
fn sd() {
    turn_follows("sd", mechanism::sd, |run, students| run.sd(students));
}

#[test]
fn da() {
    turn_follows(
        "da",
        |outcome, students, _| mechanism::da(outcome, students, &Context::default()),
        |run, students| run.da(students),
    );
}

#[test]
fn ada() {
    turn_follows("ada", mechanism::ada, |run, students| run.ada(students));
}

#[test]
fn cutoff() {
    turn_follows("cutoff", mechanism::cutoff, |run, students| run.cutoff(students));
}

#[test]
fn ttc() {
    turn_follows(
        "ttc",
        |outcome, students, _| mechanism::ttc(outcome, students, &Context::default()),
        |run, students| run.ttc(students),
    );
}

#[test]
fn immediate_acceptance() {
    let step = |outcome: &Outcome, students: &[StudentId], _: &Context| {
        mechanism::immediate_acceptance(outcome, students, &Context::default())
    };
    turn_follows("immediate", step, |run, students| run.immediate_acceptance(students));
}

#[test]
fn minimal() {
    from_midway("minimal", |at, _| at.agree(mechanism::minimal(&at.outcome, at.context), at.run.clone().minimal()));
}

#[test]
fn even() {
    from_midway("even", |at, _| at.agree(mechanism::even(&at.outcome, at.context), at.run.clone().even()));
}

#[test]
fn votes() {
    from_midway("votes", |at, _| {
        for name in Rule::NAMES {
            let found = mechanism::vote(&at.outcome, &ids(at.waiting), Rule::named(name).unwrap(), at.context);
            at.agree(found, at.run.clone().vote(at.waiting, name));
        }
    });
}

#[test]
fn allocate() {
    from_midway("allocate", |at, random| {
        let (resource, project) = (random.below(at.run.fixed.len()), random.below(at.market.projects.len()));
        let found = mechanism::allocate(&at.outcome, ResourceId::new(resource), ProjectId::new(project), at.context);
        let mut expected = at.run.clone();
        match expected.fixed[resource].replace(project).is_none() && at.market.resources[resource][project] > 0 {
            true => at.agree(found, expected),
            false => assert!(found.is_err()),
        }
    });
}

#[test]
fn cover_seats_everybody_and_keeps_what_is_fixed() {
    from_midway("cover", |at, _| {
        let allocation = allocation_of(&mechanism::cover(&at.outcome, at.context).unwrap());
        assert!(at.market.is_seated_by(&at.run.matching, &allocation), "{:?}", at.market);
        assert!(at.market.allocations(&at.run.fixed, &[]).contains(&allocation), "{:?}", at.market);
    });
}

#[test]
fn provide() {
    from_midway("provide", |at, random| {
        let lists: Vec<_> = at.placed.iter().map(|&student| at.market.options(student)).collect();
        let stand_ins: Vec<_> = lists.iter().map(|list| ids(list)).collect();
        let allocation = allocation_of(&mechanism::provide(&at.outcome, &stand_ins, at.context).unwrap());
        assert!(at.market.allocations(&at.run.fixed, &[]).contains(&allocation), "{:?}", at.market);
        assert_eq!(at.market.capacities(&allocation), at.run.provided(&lists), "{:?}", at.market);

        // Rooms this large are filled many rounds at a time.
        if random.chance(0.1) && !at.context.solver.plain {
            let mut vast = at.market.clone();
            vast.resources.iter_mut().flatten().for_each(|seats| *seats *= 301);
            let allocation = allocation_of(&mechanism::provide(&vast.start(), &stand_ins, at.context).unwrap());
            assert_eq!(vast.capacities(&allocation), Run::new(&vast).provided(&lists), "{vast:?}");
        }
    });
}
