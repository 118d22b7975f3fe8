//! The order in which the layers are asked to mend a witness.

use super::branch_and_price::Start;
use super::part::Part;
use super::problem::{Problem, Verdict};
use super::region::{Region, SMALL};
use super::{branch_and_price, covers, ejection_chain, formulation, multipliers, negotiation, size_bound};
use crate::context::{Clock, Context, Layer};
use crate::error::Result;

/// The factor by which a region grows.
const GROWTH: usize = 6;
/// Projects past which the method of multipliers finds prices sooner than the simplex does.
const LARGE: usize = SMALL * GROWTH;
/// Budgets, each for one offer of the problem.
const SEARCH: i64 = 40;
const BRIEF_NEGOTIATION: u64 = 150;
const FULLER_NEGOTIATION: u64 = 1_000;
const LONG_NEGOTIATION: u64 = 60_000;

/// Mends a witness in which only the projects `short` may lack seats. Says who answered, and what.
/// After a no or an error the caller undoes the placements.
pub fn mend(part: &mut Part, short: &[usize], context: &Context) -> Result<(Layer, bool)> {
    if context.solver.plain {
        let region = Region::whole(part);
        let verdict = formulation::solve(&region.problem, context.solver.backend, context.clock())?;
        return Ok(finish(&region, part, Layer::Ilp, verdict));
    }
    let (mut layer, mut still_short) = (Layer::Spare, vec![]);
    for &project in short {
        if part.spare(project) >= 0 {
            continue;
        }
        if part.fill(project) {
            layer = if matches!(layer, Layer::Spare) { Layer::Idle } else { layer };
            continue;
        }
        layer = Layer::Chain;
        while part.spare(project) < 0 {
            match ejection_chain::extend(part, project) {
                Ok(()) => part.trim(project),
                Err(reached) if part.unit => {
                    // Those reached share the same full resources, so none has room for a new student.
                    if short.len() == 1 && part.closed[project] {
                        reached.into_iter().for_each(|project| part.closed[project] = true);
                    }
                    return Ok((layer, false));
                }
                Err(_) => {
                    still_short.push(project);
                    break;
                }
            }
        }
    }
    if still_short.is_empty() {
        return Ok((layer, true));
    }
    if part.recall() {
        return Ok((Layer::Recall, true));
    }
    let answer = search(part, &still_short, context)?;
    if answer.1 {
        part.remember();
    }
    Ok(answer)
}

fn search(part: &mut Part, short: &[usize], context: &Context) -> Result<(Layer, bool)> {
    let (clock, mut size) = (context.clock(), SMALL.max(short.len()));
    loop {
        clock.poll()?;
        let region = Region::around(part, short, size);
        let (layer, verdict) = match probe(&region, part, clock)? {
            (_, Verdict::Unknown) if region.has_whole_supply() => exhaust(&region, part, context, clock)?,
            answer => answer,
        };
        if !matches!(verdict, Verdict::Unknown) {
            return Ok(finish(&region, part, layer, verdict));
        }
        size *= GROWTH;
    }
}

/// Tries the layers that do not exhaust the question, with `Unknown` if none settles it. Those that
/// find a yes take turns with those that find a no, the cheapest first.
fn probe(region: &Region, part: &mut Part, clock: Clock) -> Result<(Layer, Verdict)> {
    let (problem, whole) = (&region.problem, region.has_whole_supply());
    let size = problem.offers.len() as u64 + 20;
    let relaxed = (!whole).then(|| Problem { supply: region.whole_supply.clone(), ..problem.clone() });
    let relaxed = relaxed.as_ref().unwrap_or(problem);
    if problem.demands.len() <= LARGE {
        let budget = SEARCH * size as i64;
        match covers::solve(problem, budget) {
            Verdict::Unknown if whole || problem.demands.len() > SMALL => {}
            Verdict::No if !whole && !matches!(covers::solve(relaxed, budget), Verdict::No) => {
                return Ok((Layer::Search, Verdict::Unknown));
            }
            verdict => return Ok((Layer::Search, verdict)),
        }
    }
    if part.proofs.refute(relaxed, &region.classes, clock.context)? {
        return Ok((Layer::Prices, Verdict::No));
    }
    let current = region.current(part);
    if let yes @ Verdict::Yes(_) = negotiation::solve(problem, current.clone(), BRIEF_NEGOTIATION * size, clock)? {
        return Ok((Layer::Negotiation, yes));
    }
    if let Some(prices) = size_bound::prices(relaxed, clock)? {
        part.proofs.keep(&region.classes, prices);
        return Ok((Layer::Sizes, Verdict::No));
    }
    if let yes @ Verdict::Yes(_) = negotiation::solve(problem, current.clone(), FULLER_NEGOTIATION * size, clock)? {
        return Ok((Layer::Negotiation, yes));
    }
    if problem.demands.len() > LARGE {
        let Some(prices) = multipliers::prices(relaxed, &current, clock)? else {
            return Ok((Layer::Multipliers, Verdict::Unknown));
        };
        part.proofs.keep(&region.classes, prices);
        return Ok((Layer::Multipliers, Verdict::No));
    }
    let start = if whole { &mut part.start } else { &mut Start::default() };
    let verdict = match branch_and_price::solve(relaxed, false, start, clock)? {
        (Verdict::Yes(_), _) if !whole => Verdict::Unknown,
        (Verdict::No, prices) => {
            part.proofs.keep(&region.classes, prices);
            Verdict::No
        }
        (verdict, _) => verdict,
    };
    Ok((Layer::Pricing, verdict))
}

/// Settles a region that has the whole supply.
fn exhaust(region: &Region, part: &mut Part, context: &Context, clock: Clock) -> Result<(Layer, Verdict)> {
    let problem = &region.problem;
    let budget = LONG_NEGOTIATION * problem.offers.len() as u64;
    if problem.demands.len() > SMALL
        && let yes @ Verdict::Yes(_) = negotiation::solve(problem, region.current(part), budget, clock)?
    {
        return Ok((Layer::Negotiation, yes));
    }
    Ok(match branch_and_price::solve(problem, true, &mut part.start, clock)?.0 {
        Verdict::Unknown => (Layer::Ilp, formulation::solve(problem, context.solver.backend, clock)?),
        verdict => (Layer::Pricing, verdict),
    })
}

fn finish(region: &Region, part: &mut Part, layer: Layer, verdict: Verdict) -> (Layer, bool) {
    let Verdict::Yes(plan) = verdict else { return (layer, false) };
    region.adopt(part, &plan);
    (layer, true)
}
