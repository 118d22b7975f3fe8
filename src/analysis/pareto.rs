//! Pareto efficiency. A claim or a trading cycle refutes it. Otherwise students who can move in no
//! improvement are peeled off, which settles a serial dictatorship's result, and an ILP gets the rest.

use super::limit_rows::{self, Shift};
use super::rules;
use super::witness::{Finding, Witness};
use crate::context::Context;
use crate::error::Result;
use crate::feasibility::{Placements, Program, Seating, Sum};
use crate::model::{Allocation, Applicant, Id, Outcome, ProjectId, Prospect, StudentId, Usage};
use hashbrown::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use std::collections::BTreeMap;

/// An applicant that might move, and the other options that it likes at least as much as its own.
struct Mover<'a> {
    applicant: Applicant<'a>,
    /// One for each member who has a place.
    places: Vec<ProjectId>,
    /// With whether it would gain.
    options: Vec<(Prospect<'a>, bool)>,
}

type Moves = Vec<(StudentId, ProjectId)>;

pub fn pareto_efficient(outcome: &Outcome, claims: &Finding, context: &Context) -> Result<Finding> {
    match claims.witnesses.first() {
        Some(&Witness::Claim { student, project }) => {
            return Ok(Finding::from_iter([Witness::Improvement(vec![(student, project)])]));
        }
        Some(Witness::TeamClaim(moves)) => return Ok(Finding::from_iter([Witness::Improvement(moves.clone())])),
        _ => {}
    }
    let mover = |applicant| {
        let (applicant, place): (Applicant, _) = (applicant, |member| outcome.won_place(member));
        let own = applicant.option_at(place).map_or(u32::MAX, |option| option.rank);
        let is_other =
            |option: &Prospect| applicant.places_in(Some(*option)).any(|(member, meant)| meant != place(member));
        let as_good = applicant.options().take_while(|option| option.rank <= own).filter(is_other);
        let options: Vec<_> = as_good.map(|option| (option, option.rank < own)).collect();
        let places = || applicant.members().filter_map(|member| outcome.project_of(member)).collect();
        (!options.is_empty()).then(|| Mover { applicant, places: places(), options })
    };
    let movers: Vec<Mover> =
        outcome.instance.all_lists().applicants(outcome.instance.students.ids()).filter_map(mover).collect();
    let mut rules = rules::Moves::new(outcome, context)?;
    let keeps_limits = |cycle: &Moves| {
        let leaving = outcome.places_of(cycle.iter().map(|&(student, _)| student));
        rules.usage.broken_by_move(leaving, cycle.iter().copied()).is_none()
    };
    let moves = match trading_cycle(outcome, &movers).filter(keeps_limits) {
        None => improvement(outcome, peel(outcome, movers, context)?, &rules, context)?,
        cycle => cycle,
    };
    Ok(moves.map(Witness::Improvement).into_iter().collect())
}

/// Students who each take the next one's seat, with at least one gain.
fn trading_cycle(outcome: &Outcome, movers: &[Mover]) -> Option<Moves> {
    let node = |project: ProjectId| NodeIndex::new(project.index());
    let mut graph = DiGraph::<ProjectId, StudentId>::new();
    outcome.instance.projects.ids().for_each(|project| _ = graph.add_node(project));
    let singles = movers
        .iter()
        .filter(|mover| !mover.applicant.is_team())
        .filter_map(|mover| Some((mover, *mover.places.first()?)));
    let wishes = || {
        singles.clone().flat_map(|(mover, from)| {
            let options =
                mover.options.iter().flat_map(|&(option, gains)| option.places().map(move |step| (step, gains)));
            options.map(move |((student, to), gains)| (student, from, (to, gains)))
        })
    };
    wishes().for_each(|(student, from, (to, _))| _ = graph.add_edge(node(from), node(to), student));
    let mut ring = vec![0; graph.node_count()];
    for (index, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| ring[member.index()] = index);
    }
    let (student, from, (to, _)) = wishes().find(|&(_, from, (to, gains))| gains && ring[from] == ring[to])?;
    let (_, path) = petgraph::algo::astar(&graph, node(to), |end| end == node(from), |_| 1, |_| 0)?;
    let step = |pair: &[NodeIndex]| Some((graph[graph.find_edge(pair[0], pair[1])?], graph[pair[1]]));
    [Some((student, to))].into_iter().chain(path.windows(2).map(step)).collect()
}

/// Those who cannot move stay in every improvement. A project that has no room beside them alone
/// is then nobody's option, so that more cannot move.
fn peel<'a>(outcome: &Outcome, mut movers: Vec<Mover<'a>>, context: &Context) -> Result<Vec<Mover<'a>>> {
    let (mut seating, projects) = (Seating::over_all_allocations(outcome, context), outcome.instance.projects.len());
    let (network, task) = (seating.network(), context.task("looking for improvements", movers.len()));
    let (mut wanted_by, mut by_teams) = (vec![vec![]; projects], vec![vec![]; network.components.len()]);
    let mut is_left: Vec<Vec<bool>> = movers.iter().map(|mover| vec![true; mover.options.len()]).collect();
    let mut options_left: Vec<usize> = is_left.iter().map(Vec::len).collect();
    for (index, mover) in movers.iter().enumerate() {
        for (at, project) in
            mover.options.iter().enumerate().flat_map(|(at, option)| option.0.projects().map(move |p| (at, p)))
        {
            wanted_by[project].push((index, at));
            by_teams[network.home[project].0].extend(mover.applicant.is_team().then_some((index, at)));
        }
        seating.release_each(mover.places.iter().copied())?;
    }
    let mut usage = Usage::of(outcome);
    movers.iter().for_each(|mover| usage.remove_all(outcome.places_of(mover.applicant.members())));
    let mut changed: Vec<usize> = (0..network.components.len()).collect();
    while !changed.is_empty() {
        let mut blocked = vec![];
        let limited = if usage.is_unlimited() { &[][..] } else { &movers };
        for (index, mover) in limited.iter().enumerate() {
            let left = mover.options.iter().enumerate().filter(|&(at, _)| is_left[index][at]);
            blocked.extend(
                left.filter(|(_, (option, _))| usage.blocker_of_all(option.places()).is_some())
                    .map(|(at, _)| (index, at)),
            );
        }
        changed.sort_unstable();
        changed.dedup();
        for component in std::mem::take(&mut changed) {
            context.poll()?;
            let full = seating.without_room(network.components[component].projects[0], |p| !wanted_by[p].is_empty())?;
            let mut out: Vec<_> =
                full.into_iter().flat_map(|project| std::mem::take(&mut wanted_by[project])).collect();
            out.append(&mut blocked);
            // A team can lack room where one student would have it.
            for &(index, at) in by_teams[component].iter().filter(|&&(index, at)| is_left[index][at]) {
                let needed = movers[index].options[at].0.projects();
                if seating.admit_each(needed.clone())? { seating.release_each(needed)? } else { out.push((index, at)) }
            }
            for (index, _) in out.into_iter().filter(|&(index, at)| std::mem::take(&mut is_left[index][at])) {
                options_left[index] -= 1;
                if options_left[index] == 0 {
                    task.step()?;
                    seating.admit_each(movers[index].places.iter().copied())?;
                    usage.add_all(outcome.places_of(movers[index].applicant.members()));
                    changed.extend(movers[index].places.iter().map(|&place| network.home[place].0));
                }
            }
        }
    }
    for (mover, is_left) in movers.iter_mut().zip(is_left) {
        mover.options =
            mover.options.iter().zip(is_left).filter(|(_, is_left)| *is_left).map(|(option, _)| *option).collect();
    }
    movers.retain(|mover| !mover.options.is_empty());
    Ok(movers)
}

/// One ILP for each set of components that movers link, the smallest first.
fn improvement(
    outcome: &Outcome,
    movers: Vec<Mover>,
    rules: &rules::Moves,
    context: &Context,
) -> Result<Option<Moves>> {
    let network = outcome.instance.network();
    let components = |mover: &Mover| {
        let projects =
            mover.options.iter().flat_map(|(option, _)| option.projects()).chain(mover.places.iter().copied());
        Vec::from_iter(projects.map(|project| network.home[project].0))
    };
    let mut linked = UnionFind::new(network.components.len());
    movers.iter().for_each(|mover| components(mover).windows(2).for_each(|pair| _ = linked.union(pair[0], pair[1])));
    if !rules.usage.is_unlimited() {
        // A limit may count students anywhere.
        (1..network.components.len()).for_each(|component| _ = linked.union(0, component));
    }
    let mut movers: Vec<_> = movers.iter().map(|mover| (linked.find_mut(components(mover)[0]), mover)).collect();
    movers.sort_by_key(|&(set, _)| set);
    let mut sets: Vec<Vec<&Mover>> =
        movers.chunk_by(|a, b| a.0 == b.0).map(|set| set.iter().map(|m| m.1).collect()).collect();
    sets.sort_by_key(Vec::len);
    let nothing_fixed = Allocation::empty(&outcome.instance);
    sets.iter().find_map(|movers| solve(outcome, movers, &nothing_fixed, rules, context).transpose()).transpose()
}

fn solve(
    outcome: &Outcome,
    movers: &[&Mover],
    nothing_fixed: &Allocation,
    rules: &rules::Moves,
    context: &Context,
) -> Result<Option<Moves>> {
    let (instance, mut program) = (&outcome.instance, Program::default());
    let (mut arrivals, mut gains, mut moves) = (HashMap::<ProjectId, Sum>::new(), Sum::new(), vec![]);
    let mut shifts = vec![];
    for mover in movers {
        let mut once = Sum::new();
        for &(option, gain) in &mover.options {
            let goes = program.variable(1);
            once.push((goes, 1));
            gains.extend(gain.then_some((goes, 1)));
            moves.extend(option.places().map(|step| (goes, step)));
            let shift = |sign| move |(student, project)| Shift { variable: goes, student, project, sign };
            shifts.extend(
                option.places().map(shift(1)).chain(outcome.places_of(mover.applicant.members()).map(shift(-1))),
            );
            let mut change = BTreeMap::<ProjectId, i64>::new();
            option.projects().for_each(|project| *change.entry(project).or_default() += 1);
            mover.places.iter().for_each(|&place| *change.entry(place).or_default() -= 1);
            change
                .into_iter()
                .for_each(|(project, students)| arrivals.entry(project).or_default().push((goes, students)));
        }
        program.at_most(once, 1);
    }
    program.at_least(gains, 1);
    limit_rows::add(&mut program, outcome, &rules.usage, &shifts);
    let mut components: Vec<usize> = arrivals.keys().map(|&project| instance.network().home[project].0).collect();
    components.sort_unstable();
    components.dedup();
    for component in components.into_iter().map(|index| &instance.network().components[index]) {
        let placements = Placements::new(&mut program, instance, component, nothing_fixed);
        if rules.heeds_loads {
            placements.require_min_loads(&mut program, |index| {
                let project = component.projects[index];
                (arrivals.get(&project).cloned().unwrap_or_default(), outcome.head_count(project).into())
            });
        }
        for (index, project) in component.projects.iter().enumerate() {
            let (terms, heads) = (instance.terms[*project], i64::from(outcome.head_count(*project)));
            let arrivals = arrivals.remove(project).unwrap_or_default();
            let most = heads + arrivals.iter().map(|arrival| arrival.1.max(0)).sum::<i64>();
            if terms.min_students > 1 && !instance.is_between_closings {
                let is_open = program.variable(1);
                let beside = |students: i64| arrivals.iter().copied().chain([(is_open, -students)]).collect();
                program.at_least(beside(terms.min_students.into()), -heads);
                program.at_most(beside(most), -heads);
            }
            let mut spare = placements.seats(index, most as u64);
            spare.extend(arrivals.iter().map(|&(goes, sign)| (goes, -sign)));
            program.at_least(spare, heads - i64::from(terms.seats));
            if let Some(most) = terms.max_students {
                program.at_most(arrivals, i64::from(most) - heads);
            }
        }
    }
    let made = |values: Vec<i64>| moves.iter().filter(|(goes, _)| values[goes.0] == 1).map(|&(_, step)| step).collect();
    Ok(program.satisfy(context)?.map(made))
}
