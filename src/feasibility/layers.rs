//! The order in which the layers are asked to mend a witness.

use super::part::Part;
use super::problem::{Demand, Offer, Plan, Problem, Verdict};
use super::solver::{Clock, Layer, Solver};
use super::{chain, covers, formulation, negotiation, pricing};
use crate::error::Result;

/// Projects in the first region, and the factor by which it grows.
const REGION: usize = 12;
const GROWTH: usize = 6;
/// Budgets, each for one offer of the problem.
const SEARCH: i64 = 60;
const QUICK_NEGOTIATION: u64 = 3_000;
const LONG_NEGOTIATION: u64 = 60_000;

/// Some projects, with the resources that they can use, cut out as a problem.
struct Region {
    /// Its supply is only what the projects outside leave, so that a yes holds for all.
    problem: Problem,
    /// The whole supply, with which a no holds for all.
    whole_supply: Vec<u32>,
    projects: Vec<usize>,
    edges: Vec<usize>,
}

impl Region {
    fn new(part: &mut Part, projects: Vec<usize>) -> Self {
        let (mut problem, mut edges, mut classes) = (Problem::default(), vec![], vec![]);
        for &project in projects.iter().filter(|&&project| part.need[project] > 0) {
            let start = edges.len();
            for edge in part.component.edges_of(project).rev() {
                let class = part.component.edges[edge].class;
                if part.supply[class] == 0 {
                    continue;
                }
                if part.class_marks[class] == 0 {
                    classes.push(class);
                    problem.supply.push(part.idle[class] as u32);
                    part.class_marks[class] = classes.len();
                }
                let offer = Offer { class: part.class_marks[class] - 1, seats: part.seats(edge) as u64 };
                problem.supply[offer.class] += part.placed[edge];
                problem.offers.push(offer);
                edges.push(edge);
            }
            problem.demands.push(Demand {
                need: part.need[project] as u64,
                slots: part.slots[project],
                offers: start..edges.len(),
            });
        }
        classes.iter().for_each(|&class| part.class_marks[class] = 0);
        Self { problem, whole_supply: classes.iter().map(|&class| part.supply[class]).collect(), projects, edges }
    }

    /// The short projects and up to `size` in all of those that hold what the region could use.
    fn around(part: &mut Part, short: &[usize], size: usize) -> Self {
        let (component, mut projects, mut at) = (part.component, short.to_vec(), 0);
        projects.iter().for_each(|&project| part.project_marks[project] = 1);
        let mut classes = vec![];
        while let Some(&project) = projects.get(at) {
            part.trim(project);
            at += 1;
            for edge in component.edges_of(project).rev().filter(|_| part.need[project] > 0) {
                let class = component.edges[edge].class;
                if std::mem::replace(&mut part.class_marks[class], 1) == 1 {
                    continue;
                }
                classes.push(class);
                for &held in component.edges_of_class[class].iter().filter(|&&held| part.placed[held] > 0) {
                    let holder = component.edges[held].project;
                    if projects.len() < size && std::mem::replace(&mut part.project_marks[holder], 1) == 0 {
                        projects.push(holder);
                    }
                }
            }
        }
        projects.iter().for_each(|&project| part.project_marks[project] = 0);
        classes.iter().for_each(|&class| part.class_marks[class] = 0);
        Self::new(part, projects)
    }

    fn current(&self, part: &Part) -> Plan {
        self.edges.iter().map(|&edge| part.placed[edge]).collect()
    }

    fn adopt(&self, part: &mut Part, plan: &[u32]) {
        for (&edge, &copies) in self.edges.iter().zip(plan) {
            part.place(edge, i64::from(copies) - i64::from(part.placed[edge]));
        }
        self.projects.iter().for_each(|&project| part.trim(project));
    }

    /// Tries the layers that do not exhaust the question, with `Unknown` if none settles it.
    fn probe(&self, part: &Part, clock: Clock) -> Result<(Layer, Verdict)> {
        let (problem, size) = (&self.problem, self.edges.len() as u64 + 20);
        let whole = problem.supply == self.whole_supply;
        let relaxed = (!whole).then(|| Problem { supply: self.whole_supply.clone(), ..problem.clone() });
        let mut hopeless = false;
        if problem.demands.len() <= REGION * GROWTH {
            let budget = SEARCH * size as i64;
            match (covers::solve(problem, budget), &relaxed) {
                (Verdict::Unknown, _) => {}
                (Verdict::No, Some(relaxed)) if !matches!(covers::solve(relaxed, budget), Verdict::No) => {
                    hopeless = true
                }
                (verdict, _) => return Ok((Layer::Search, verdict)),
            }
        }
        if hopeless || (!whole && problem.demands.len() <= REGION) {
            return Ok((Layer::Search, Verdict::Unknown));
        }
        if let yes @ Verdict::Yes(_) = negotiation::solve(problem, self.current(part), QUICK_NEGOTIATION * size, clock)?
        {
            return Ok((Layer::Negotiation, yes));
        }
        Ok(match pricing::solve(relaxed.as_ref().unwrap_or(problem), false, clock)? {
            Verdict::Yes(_) if !whole => (Layer::Pricing, Verdict::Unknown),
            verdict => (Layer::Pricing, verdict),
        })
    }

    /// Settles a region that has the whole supply.
    fn exhaust(&self, part: &Part, solver: &Solver, clock: Clock) -> Result<(Layer, Verdict)> {
        let budget = LONG_NEGOTIATION * self.edges.len() as u64;
        if self.problem.demands.len() > REGION
            && let yes @ Verdict::Yes(_) = negotiation::solve(&self.problem, self.current(part), budget, clock)?
        {
            return Ok((Layer::Negotiation, yes));
        }
        Ok(match pricing::solve(&self.problem, true, clock)? {
            Verdict::Unknown => (Layer::Ilp, formulation::solve(&self.problem, solver.backend, clock)?),
            verdict => (Layer::Pricing, verdict),
        })
    }

    fn finish(&self, part: &mut Part, layer: Layer, verdict: Verdict) -> (Layer, bool) {
        let Verdict::Yes(plan) = verdict else { return (layer, false) };
        self.adopt(part, &plan);
        (layer, true)
    }
}

/// Mends a witness in which only the projects `short` may lack seats. Says who answered, and what.
/// After a no or an error the caller undoes the placements.
pub fn mend(part: &mut Part, short: &[usize], solver: &Solver) -> Result<(Layer, bool)> {
    if solver.plain {
        let all: Vec<usize> = (0..part.need.len()).collect();
        all.iter().for_each(|&project| part.trim(project));
        let region = Region::new(part, all);
        let verdict = formulation::solve(&region.problem, solver.backend, solver.clock())?;
        return Ok(region.finish(part, Layer::Ilp, verdict));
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
            match chain::extend(part, project) {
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
    let answer = search(part, &still_short, solver)?;
    if answer.1 {
        part.remember();
    }
    Ok(answer)
}

fn search(part: &mut Part, short: &[usize], solver: &Solver) -> Result<(Layer, bool)> {
    let (clock, mut size) = (solver.clock(), REGION.max(short.len()));
    loop {
        clock.poll()?;
        let region = Region::around(part, short, size);
        let (layer, verdict) = match region.probe(part, clock)? {
            (_, Verdict::Unknown) if region.problem.supply == region.whole_supply => {
                region.exhaust(part, solver, clock)?
            }
            answer => answer,
        };
        if !matches!(verdict, Verdict::Unknown) {
            return Ok(region.finish(part, layer, verdict));
        }
        size *= GROWTH;
    }
}
