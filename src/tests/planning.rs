//! Plans against every allocation there is, and what `release` leaves.

use super::market::{Places, SMALL, Shape, allocation_of, ids, markets, matching_of};
use super::oracle::Run;
use super::policies::rest;
use crate::context::Context;
use crate::mechanism::{Aim, Scenario, da, even, plan, release};
use crate::model::Outcome;

const BUSY: Shape = Shape { students: 10, resources: 4, ..SMALL };

fn tuned(start: &Outcome, aim: &Aim) -> Outcome {
    let scenario = Scenario::of_students(start, &rest(start)).unwrap();
    da(&plan(start, &[scenario], aim, &Context::default()).unwrap(), &rest(start), &Context::default()).unwrap()
}

#[test]
fn on_small_markets_a_plan_is_the_best_allocation_for_deferred_acceptance() {
    let mut gains = 0;
    for (market, _) in markets("plan", 200, BUSY) {
        let matched = |matching: &Places| (matching.iter().flatten().count(), market.borda_points(matching));
        let by = |allocation: &Places| Run::new(&market).da_on(&market.order, &market.capacities(allocation)).matching;
        let all: Vec<_> =
            market.allocations(&market.nothing_fixed(), &[]).iter().map(|own| matched(&by(own))).collect();
        let (start, context) = (market.start(), Context::default());
        let [most, best] = [Aim::Matched, Aim::Borda].map(|aim| tuned(&start, &aim));
        assert!(market.is_seated_by(&matching_of(&most), &allocation_of(&most)), "{market:?}");
        assert_eq!(Some(matched(&matching_of(&most))), all.iter().copied().max(), "{market:?}");
        assert_eq!(Some(matched(&matching_of(&best)).1), all.iter().map(|own| own.1).max(), "{market:?}");
        gains +=
            usize::from(matched(&matching_of(&most)) > matched(&by(&allocation_of(&even(&start, &context).unwrap()))));
    }
    assert!(gains > 30, "{gains}");
}

#[test]
fn release_frees_all_that_nobody_needs_and_nothing_else() {
    let mut freed = 0;
    for (market, mut random) in markets("release", 400, BUSY) {
        let wave = ids(&market.order[..random.below(market.order.len() + 1)]);
        let before = da(&even(&market.start(), &Context::default()).unwrap(), &wave, &Context::default()).unwrap();
        let (matching, old, new) = (matching_of(&before), allocation_of(&before), allocation_of(&release(&before)));
        assert!(market.is_seated_by(&matching, &new), "{market:?}");
        for resource in (0..new.len()).filter(|&resource| new[resource].is_some()) {
            let mut fewer = new.clone();
            fewer[resource] = None;
            assert!(new[resource] == old[resource] && !market.is_seated_by(&matching, &fewer), "{market:?}");
        }
        freed += usize::from(old != new);
    }
    assert!(freed > 100, "{freed}");
}
