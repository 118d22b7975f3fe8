//! All stages by the ILP, and then the choice among optima. The value of each stage becomes a row for those after it.

use super::external;
use super::formulation::{Linear, Model};
use super::neighbourhoods::{Kind, Neighbourhoods};
use crate::context::Task;
use crate::error::Result;
use crate::mechanism::optimal::branch_and_cut::{BranchAndCut, Change, Target, activity};
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow;
use crate::mechanism::optimal::problem::{Interval, State};

/// A stage gets an equal part of the work that is left, as if at most this many stages remained.
const MAX_PARTS: usize = 2;
/// The root relaxation gets at most one part in this of a stage's work, and the dive as much again.
const ROOT_PARTS: u64 = 3;
/// The choice among optima gets one part in this of the work, on top of that of the stages.
const TIES_PARTS: u64 = 2;
/// The tree and the neighbourhoods take turns. The first slice of each is as much work as the root, within these limits.
const MIN_SLICE: u64 = 2_000_000;
const MIN_SLICES: u64 = 16;
const SLICE_GROWTH: u64 = 2;
/// After a turn without a gain, each gets only one part in so many of its slice. The tree gets all of it if the gap is small.
const IDLE_PARTS: u64 = 6;
const SMALL_GAP: i64 = 5;
/// The work for a neighbourhood of related applicants, and for any other, on top of setting it up.
const SMALL_NEIGHBOURHOOD_WORK: u64 = 1_000_000;
const LARGE_NEIGHBOURHOOD_WORK: u64 = 15_000_000;
/// The program is presolved anew once reduced costs leave less than this share of its free variables.
const RESTART_SHARE: f64 = 0.7;
/// More than any run can do, and small enough to add to.
const UNLIMITED_WORK: u64 = u64::MAX / 4;

struct Stages<'s, 'p> {
    model: Model<'p>,
    state: &'s mut State<'p>,
    /// The objective of the latest stage that has a score, and the index of that stage.
    objective: Linear,
    scored: usize,
    deadline: &'s Deadline<'s>,
}

/// Takes the state as far as the work allows. Until it has an incumbent, only the clock stops it.
pub fn solve(state: &mut State, work: u64, deadline: &Deadline) -> Result<()> {
    deadline.check()?;
    let stages = state.stages;
    let task = deadline.context.task("optimising", stages.len());
    let mut run = Stages { model: Model::new(state.problem), state, objective: Linear::default(), scored: 0, deadline };
    let mut work_left = work;
    for (index, stage) in stages.iter().enumerate() {
        let stage_work = work_left / (stages.len() - index).min(MAX_PARTS) as u64;
        let spent = match stage.score() {
            Some(score) => {
                if index > 0 {
                    let reached = run.reached();
                    run.model.program.at_least(std::mem::take(&mut run.objective.sum), reached);
                }
                run.objective = run.model.objective(score);
                run.scored = index;
                run.maximise(stage_work, &task)?
            }
            None => run.lower_worst_choice(index, stage_work)?,
        };
        work_left = work_left.saturating_sub(spent);
        task.step()?;
        if run.state.incumbent().is_none() {
            run.state.is_infeasible = true;
            return Ok(());
        }
    }
    drop(task);
    if run.state.is_proven() {
        run.state.are_ties_broken = run.break_ties(work / TIES_PARTS)?;
    }
    Ok(())
}

fn forbid(option: usize) -> Change {
    Change { variable: option, range: Interval::point(0) }
}

impl<'s> Stages<'s, '_> {
    /// What the incumbent has of the objective's sum.
    fn reached(&self) -> i64 {
        self.state.values()[self.scored] - self.objective.constant
    }

    fn tree(&self, bounds: Vec<Interval>) -> Result<BranchAndCut<'s>> {
        self.deadline.check()?;
        Ok(BranchAndCut::new(&self.model.program, &self.objective.sum, bounds, self.deadline))
    }

    /// Whether an outside solver takes up what our own leaves open.
    fn uses_external(&self) -> bool {
        self.deadline.context.solver.wants_ilp() && external::is_reliable(&self.model.program, &self.objective.sum)
    }

    /// The work that our own solver gets. It has no limit where it stands in for an outside one.
    fn own_work(&self, work: u64) -> u64 {
        let solver = &self.deadline.context.solver;
        if solver.wants_ilp() && !self.uses_external() {
            UNLIMITED_WORK
        } else if solver.plain {
            0
        } else {
            work
        }
    }

    fn finish_externally(&self, changes: &[Change], target: &mut Target) -> Result<()> {
        if target.is_finished() || !self.uses_external() {
            return Ok(());
        }
        external::search(&self.model.program, &self.objective.sum, changes, target, self.deadline.context)
    }

    /// Offers the state what was found, and says whether there was anything.
    fn take_found(&mut self, target: &mut Target) -> bool {
        let Some(values) = target.found.take() else { return false };
        self.state.offer(self.model.solution(&values));
        true
    }

    /// Solves the stage of the objective, and gives the work done.
    fn maximise(&mut self, work: u64, task: &Task) -> Result<u64> {
        let cutoff = match self.state.incumbent() {
            Some(_) => self.reached() + 1,
            None => activity(&self.objective.sum, &self.model.program.bounds).lower,
        };
        let mut target = Target::new(cutoff, self.state.bounds[self.scored] - self.objective.constant);
        if target.is_finished() {
            return Ok(0);
        }
        let ended = self.branch_and_improve(&mut target, self.own_work(work), task);
        let ended = ended.and_then(|spent| self.finish_externally(&[], &mut target).map(|()| spent));
        self.take_found(&mut target);
        self.state.lower_bound_to(self.scored, target.bound + self.objective.constant);
        ended
    }

    /// Solves the root and dives from it. Then the tree and the neighbourhoods take turns.
    fn branch_and_improve(&mut self, target: &mut Target, work: u64, task: &Task) -> Result<u64> {
        if work == 0 && self.uses_external() {
            return Ok(0);
        }
        let mut neighbourhoods = Neighbourhoods::new(self.model.problem);
        let mut root = self.tree(self.model.program.bounds.clone())?;
        let is_root_solved = root.bound_root(target, work / ROOT_PARTS)?;
        if is_root_solved && !target.is_finished() {
            neighbourhoods.fractional = Some(root.fractional_values());
            root.dive(target, root.work() + work / ROOT_PARTS)?;
        }
        self.take_found(target);
        let mut spent = root.work();
        let mut slice = spent.min(work / MIN_SLICES).max(MIN_SLICE);
        let mut is_tree_useful = true;
        let mut are_neighbourhoods_useful = true;
        let mut restarted: Option<BranchAndCut> = None;
        while !target.is_finished() && (spent < work || self.state.incumbent().is_none() && !self.uses_external()) {
            let constant = self.objective.constant;
            task.remark(self.state.stages[self.scored].remark(target.cutoff - 1 + constant, target.bound + constant));
            let bounds = root.bounds_for(target.cutoff);
            if is_root_solved || self.state.incumbent().is_none() {
                let free = bounds.iter().filter(|range| !range.is_point()).count();
                if (free as f64) < RESTART_SHARE * restarted.as_ref().unwrap_or(&root).free_variables() as f64 {
                    spent += restarted.insert(self.tree(bounds)?).work();
                }
                let tree = restarted.as_mut().unwrap_or(&mut root);
                let before = tree.work();
                let gap = target.bound - target.cutoff;
                tree.search(&[], target, before + if is_tree_useful { slice } else { slice / IDLE_PARTS })?;
                is_tree_useful = gap <= SMALL_GAP || target.bound - target.cutoff < gap;
                spent += tree.work() - before;
                self.take_found(target);
            }
            let until = work.min(spent + if are_neighbourhoods_useful { slice } else { slice / IDLE_PARTS });
            let cutoff = target.cutoff;
            while spent < until && !target.is_finished() && self.state.incumbent().is_some() {
                spent += self.improve(&mut neighbourhoods, root.bounds_for(target.cutoff), target)?;
            }
            are_neighbourhoods_useful = target.cutoff > cutoff;
            slice *= SLICE_GROWTH;
            if self.state.incumbent().is_some() {
                slice = slice.min(work.saturating_sub(spent) / 2).max(MIN_SLICE);
            }
        }
        self.take_found(target);
        if self.state.incumbent().is_some() {
            self.model.program.bounds = root.bounds_for(self.reached());
        }
        Ok(spent)
    }

    /// Searches one neighbourhood within the bounds, and gives the work done.
    fn improve(
        &mut self,
        neighbourhoods: &mut Neighbourhoods,
        mut bounds: Vec<Interval>,
        target: &mut Target,
    ) -> Result<u64> {
        let Some(incumbent) = self.state.incumbent() else { return Ok(0) };
        let is_small = neighbourhoods.restrict(incumbent, &mut bounds) == Kind::Related;
        let mut tree = self.tree(bounds)?;
        let mut local = Target::new(target.cutoff, target.bound);
        tree.search(
            &[],
            &mut local,
            tree.work() + if is_small { SMALL_NEIGHBOURHOOD_WORK } else { LARGE_NEIGHBOURHOOD_WORK },
        )?;
        if is_small {
            neighbourhoods.adapt(local.is_finished());
        }
        target.cutoff = local.cutoff;
        self.take_found(&mut local);
        Ok(tree.work())
    }

    /// A tree over the solutions that are as good as the incumbent in all stages so far.
    fn tree_of_optima(&mut self, work: u64) -> Result<BranchAndCut<'s>> {
        let mut root = self.tree(self.model.program.bounds.clone())?;
        root.bound_root(&mut Target::new(self.reached(), self.reached()), work / ROOT_PARTS)?;
        self.model.program.bounds = root.bounds_for(self.reached());
        self.tree(self.model.program.bounds.clone())
    }

    /// Says whether one of those solutions keeps the changes, and offers it to the state. Nothing means undecided.
    fn probe(&mut self, tree: &mut BranchAndCut, changes: &[Change], until: u64) -> Result<Option<bool>> {
        let mut target = Target::new(self.reached(), self.reached());
        tree.search(changes, &mut target, until)?;
        self.finish_externally(changes, &mut target)?;
        let exists = self.take_found(&mut target);
        Ok(target.is_finished().then_some(exists))
    }

    /// Forbids the worst choice in use for as long as the earlier stages lose nothing. Gives the work done.
    fn lower_worst_choice(&mut self, index: usize, work: u64) -> Result<u64> {
        let problem = self.model.problem;
        let work = self.own_work(work);
        let mut tree = self.tree_of_optima(work)?;
        while self.state.values()[index] < self.state.bounds[index] {
            let value = self.state.values()[index];
            let before = self.state.values().to_vec();
            let changes = Vec::from_iter(problem.options_beyond(-value - 1).map(forbid));
            match self.probe(&mut tree, &changes, work)? {
                Some(false) => self.state.lower_bound_to(index, value),
                // The state may refuse a solution if the incumbent has gained in a stage that is not proven.
                Some(true) if self.state.values() != before => {}
                _ => break,
            }
        }
        for option in problem.options_beyond(-self.state.values()[index]) {
            self.model.program.bounds[option].upper = 0;
        }
        Ok(tree.work())
    }

    /// Gives each applicant in turn its best option among the optima. Says whether it got through them all.
    fn break_ties(&mut self, work: u64) -> Result<bool> {
        let problem = self.model.problem;
        let work = self.own_work(work);
        let task = self.deadline.context.task("choosing among optima", problem.applicants.len());
        let mut tree = self.tree_of_optima(work)?;
        let mut settled = vec![];
        let mut has_changed = true;
        for (applicant, options) in problem.options_of.iter().enumerate() {
            loop {
                if has_changed && !problem.has_side_constraints() {
                    flow::improve_within_design(self.state, self.deadline)?;
                }
                has_changed = false;
                let chosen = self.state.chosen(applicant);
                if (options.start..chosen).all(|option| self.model.program.bounds[option].upper == 0) {
                    break;
                }
                let changes = Vec::from_iter(settled.iter().copied().chain((chosen..options.end).map(forbid)));
                match self.probe(&mut tree, &changes, work)? {
                    Some(true) => has_changed = true,
                    Some(false) => break,
                    None => return Ok(false),
                }
            }
            settled.push(Change { variable: self.state.chosen(applicant), range: Interval::point(1) });
            task.step()?;
        }
        Ok(true)
    }
}
