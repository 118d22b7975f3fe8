//! Pareto efficiency. A claim or a trading cycle refutes it. Otherwise students who can move in no
//! improvement are peeled off, which settles a serial dictatorship's result, and an ILP gets the rest.

use super::witness::{Finding, Witness};
use crate::activity::{self, Task};
use crate::error::Result;
use crate::feasibility::{Placements, Program, Seating, Solver, Sum};
use crate::model::{Allocation, Contract, Id, Outcome, ProjectId, StudentId};
use hashbrown::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

/// A student who might move, and the other projects that she likes at least as much as her own.
struct Mover {
    student: StudentId,
    place: Option<ProjectId>,
    /// With whether she would gain.
    options: Vec<(ProjectId, bool)>,
}

type Moves = Vec<(StudentId, ProjectId)>;

pub fn pareto_efficient(outcome: &Outcome, claims: &Finding, solver: &Solver) -> Result<Finding> {
    if let Some(&Witness::Claim { student, project }) = claims.witnesses.first() {
        return Ok(Finding::from_iter([Witness::Improvement(vec![(student, project)])]));
    }
    let lists = outcome.instance.all_lists();
    let mover = |student| {
        let place = outcome.project_of(student);
        let own = lists.rank(student, place).unwrap_or(u32::MAX);
        let as_good = lists.contracts(student).iter().take_while(|contract| contract.rank <= own);
        let option =
            |contract: &Contract| (Some(contract.project) != place).then_some((contract.project, contract.rank < own));
        Mover { student, place, options: as_good.filter_map(option).collect() }
    };
    let movers: Vec<Mover> =
        outcome.instance.students.ids().map(mover).filter(|mover| !mover.options.is_empty()).collect();
    let moves = match trading_cycle(outcome, &movers) {
        None => improvement(outcome, peel(outcome, movers, solver)?, solver)?,
        cycle => cycle,
    };
    Ok(moves.map(Witness::Improvement).into_iter().collect())
}

/// Students who each take the next one's seat, with at least one gain.
fn trading_cycle(outcome: &Outcome, movers: &[Mover]) -> Option<Moves> {
    let node = |project: ProjectId| NodeIndex::new(project.index());
    let mut graph = DiGraph::<ProjectId, StudentId>::new();
    outcome.instance.projects.ids().for_each(|project| _ = graph.add_node(project));
    let wishes = || {
        movers
            .iter()
            .filter_map(|m| Some((m, m.place?)))
            .flat_map(|(m, from)| m.options.iter().map(move |to| (m.student, from, *to)))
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
fn peel(outcome: &Outcome, mut movers: Vec<Mover>, solver: &Solver) -> Result<Vec<Mover>> {
    let (mut seating, projects) = (Seating::over_all_allocations(outcome, solver), outcome.instance.projects.len());
    let (network, task) = (seating.network(), Task::new("looking for improvements", movers.len()));
    let (mut wanted_by, mut closed) = (vec![vec![]; projects], vec![false; projects]);
    let mut options_left: Vec<usize> = movers.iter().map(|mover| mover.options.len()).collect();
    for (index, mover) in movers.iter().enumerate() {
        mover.options.iter().for_each(|&(project, _)| wanted_by[project].push(index));
        mover.place.into_iter().try_for_each(|place| seating.release(place, 1))?;
    }
    let mut changed: Vec<usize> = (0..network.components.len()).collect();
    while !changed.is_empty() {
        changed.sort_unstable();
        changed.dedup();
        for component in std::mem::take(&mut changed) {
            activity::poll()?;
            for project in
                seating.without_room(network.components[component].projects[0], |p| !wanted_by[p].is_empty())?
            {
                closed[project] = true;
                for index in std::mem::take(&mut wanted_by[project]) {
                    options_left[index] -= 1;
                    if let Some(place) = movers[index].place.filter(|_| options_left[index] == 0) {
                        task.step()?;
                        seating.admit(place)?;
                        changed.push(network.home[place].0);
                    }
                }
            }
        }
    }
    movers.iter_mut().for_each(|mover| mover.options.retain(|&(project, _)| !closed[project]));
    movers.retain(|mover| !mover.options.is_empty());
    Ok(movers)
}

/// One ILP for each set of components that movers link, the smallest first.
fn improvement(outcome: &Outcome, movers: Vec<Mover>, solver: &Solver) -> Result<Option<Moves>> {
    let network = outcome.instance.network();
    let component = |project: ProjectId| network.home[project].0;
    let mut linked = UnionFind::new(network.components.len());
    for mover in &movers {
        let others = mover.options.iter().map(|&(project, _)| project).chain(mover.place);
        others.for_each(|other| _ = linked.union(component(mover.options[0].0), component(other)));
    }
    let mut movers: Vec<_> =
        movers.iter().map(|mover| (linked.find_mut(component(mover.options[0].0)), mover)).collect();
    movers.sort_by_key(|&(set, _)| set);
    let mut sets: Vec<Vec<&Mover>> =
        movers.chunk_by(|a, b| a.0 == b.0).map(|set| set.iter().map(|m| m.1).collect()).collect();
    sets.sort_by_key(Vec::len);
    let nothing_fixed = Allocation::empty(&outcome.instance);
    sets.iter().find_map(|movers| solve(outcome, movers, &nothing_fixed, solver).transpose()).transpose()
}

fn solve(outcome: &Outcome, movers: &[&Mover], nothing_fixed: &Allocation, solver: &Solver) -> Result<Option<Moves>> {
    let (instance, mut program) = (&outcome.instance, Program::default());
    let (mut arrivals, mut gains, mut moves) = (HashMap::<ProjectId, Sum>::new(), Sum::new(), vec![]);
    for mover in movers {
        let mut once = Sum::new();
        for &(project, gain) in &mover.options {
            let goes = program.variable(1);
            once.push((goes, 1));
            gains.extend(gain.then_some((goes, 1)));
            moves.push((goes, (mover.student, project)));
            arrivals.entry(project).or_default().push((goes, 1));
            mover.place.into_iter().for_each(|place| arrivals.entry(place).or_default().push((goes, -1)));
        }
        program.at_most(once, 1);
    }
    program.at_least(gains, 1);
    let mut components: Vec<usize> = arrivals.keys().map(|&project| instance.network().home[project].0).collect();
    components.sort_unstable();
    components.dedup();
    for component in components.into_iter().map(|index| &instance.network().components[index]) {
        let placements = Placements::new(&mut program, instance, component, nothing_fixed);
        for (index, project) in component.projects.iter().enumerate() {
            let (terms, heads) = (instance.terms[*project], i64::from(outcome.head_count(*project)));
            let arrivals = arrivals.remove(project).unwrap_or_default();
            let mut spare = placements.seats(index, heads as u64 + arrivals.len() as u64);
            spare.extend(arrivals.iter().map(|&(goes, sign)| (goes, -sign)));
            program.at_least(spare, heads - i64::from(terms.seats));
            if let Some(most) = terms.max_students {
                program.at_most(arrivals, i64::from(most) - heads);
            }
        }
    }
    let made = |values: Vec<i64>| moves.iter().filter(|(goes, _)| values[goes.0] == 1).map(|&(_, step)| step).collect();
    Ok(program.satisfy(solver)?.map(made))
}
