//! Branch and bound for one score.

use super::branching::{Branch, candidates};
use super::rounding::round;
use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use crate::mechanism::optimal::flow::{Decision, Transport};
use crate::mechanism::optimal::lagrangian::{Multipliers, Relaxation, initial_multipliers};
use crate::mechanism::optimal::problem::{Domain, Problem, Score, Solution};

/// The most subgradient steps at the root, at the root of a probe, and at any other node.
const ROOT_STEPS: usize = 3000;
const PROBE_STEPS: usize = 1000;
const NODE_STEPS: usize = 60;
/// The fractional solution is rounded and tried once in this many steps.
const STEPS_PER_ROUNDING: usize = 50;
/// Steps aim at a bound this far below the cutoff, since any bound below it prunes the node.
const TARGET_MARGIN: f64 = 0.3;

pub struct Search<'s> {
    pub(super) problem: &'s Problem<'s>,
    pub(super) score: &'s Score,
    pub(super) deadline: &'s Deadline<'s>,
    /// What is searched. Only its options differ from the whole.
    pub(super) domain: Domain,
    pub(super) transport: Transport<'s>,
    /// The best multipliers of the root.
    pub(super) multipliers: Multipliers,
    pub incumbent: Option<Solution>,
    /// What a solution must score to be of interest.
    pub cutoff: i64,
    /// No solution in the domain scores more, unless it scores less than the cutoff.
    pub bound: i64,
    /// All work but that of the flow.
    pub(super) work: u64,
}

struct Node {
    domain: Domain,
    multipliers: Multipliers,
    bound: i64,
}

impl<'s> Search<'s> {
    /// It looks for solutions that are better than `start`.
    pub fn new(
        problem: &'s Problem,
        score: &'s Score,
        domain: &Domain,
        start: Option<&Solution>,
        deadline: &'s Deadline,
    ) -> Result<Self> {
        let mut transport = Transport::new(problem, &[score]);
        transport.set_score(score);
        if let Some(start) = start {
            transport.take_design_of(start);
        }
        let mut search = Self {
            problem,
            score,
            deadline,
            domain: Domain::whole(problem),
            transport,
            multipliers: initial_multipliers(problem, score),
            incumbent: start.cloned(),
            cutoff: start.map_or(-score.range(problem) as i64, |start| score.of(problem, start) + 1),
            bound: 0,
            work: 0,
        };
        search.allow_only(0..problem.options.len(), |option| domain.allowed[option])?;
        Ok(search)
    }

    pub fn work(&self) -> u64 {
        self.work + self.transport.work()
    }

    pub fn is_finished(&self) -> bool {
        self.bound < self.cutoff
    }

    /// Allows some of these options and forbids the others. Each applicant must keep one.
    pub fn allow_only(&mut self, options: std::ops::Range<usize>, is_allowed: impl Fn(usize) -> bool) -> Result<()> {
        for option in options {
            self.domain.allowed[option] = is_allowed(option);
            self.transport.allow(option, is_allowed(option));
        }
        for &team in &self.problem.teams {
            if !self.domain.allowed[self.transport.design.chosen[team]]
                && let Some(option) = self.domain.options(self.problem, team).next_back()
            {
                self.transport.decide(Decision::Team { option });
            }
        }
        self.transport.solve(self.deadline)?;
        Ok(())
    }

    /// Makes the present flow the incumbent if it is feasible and reaches the cutoff.
    pub(super) fn update_incumbent(&mut self) {
        if self.transport.value() >= self.cutoff
            && let Some(solution) = self.transport.solution().filter(|found| self.problem.keeps_core(found))
        {
            self.work += self.problem.options.len() as u64;
            self.cutoff = self.transport.value() + 1;
            self.incumbent = Some(solution);
        }
    }

    /// Takes the design if it reaches the cutoff.
    pub(super) fn try_design(&mut self, decisions: &[Decision]) -> Result<()> {
        if self.transport.try_decisions(decisions, self.cutoff, self.deadline)? {
            self.update_incumbent();
        }
        Ok(())
    }

    fn root(&self) -> Node {
        Node { domain: self.domain.clone(), multipliers: self.multipliers.clone(), bound: self.bound }
    }

    /// Updates the node's bound and multipliers, and tries designs near its fractional solution. Gives the ways to
    /// branch, of which a pruned node has none.
    fn relax(&mut self, node: &mut Node, max_steps: usize, until: u64) -> Result<Vec<Branch>> {
        self.deadline.check()?;
        let problem = self.problem;
        self.work += problem.options.len() as u64;
        let Some(sure) = node.domain.propagate(problem) else { return Ok(vec![]) };
        let mut relaxation = Relaxation::new(problem, self.score, &node.domain, &sure, &node.multipliers);
        for step in 1..=max_steps {
            if relaxation.whole_bound < self.cutoff || self.is_finished() {
                break;
            }
            let has_moved = relaxation.step(self.cutoff as f64 - TARGET_MARGIN);
            let goes_on = has_moved && self.work() + relaxation.work() < until;
            if step % STEPS_PER_ROUNDING == 0 && step + STEPS_PER_ROUNDING <= max_steps {
                self.deadline.check()?;
                self.try_design(&round(problem, self.score, &node.domain, &relaxation.fractional))?;
            }
            if !goes_on {
                break;
            }
        }
        self.work += relaxation.work();
        node.bound = relaxation.whole_bound;
        if node.bound >= self.cutoff {
            self.try_design(&round(problem, self.score, &node.domain, &relaxation.fractional))?;
        }
        let is_pruned = node.bound < self.cutoff;
        let branches = if is_pruned { vec![] } else { candidates(problem, &node.domain, &relaxation.fractional) };
        node.multipliers = relaxation.multipliers;
        Ok(branches)
    }

    /// Notes that no solution reaches the cutoff.
    fn finish(&mut self) {
        self.bound = self.bound.min(self.cutoff - 1);
    }

    pub(super) fn bound_root(&mut self, until: u64) -> Result<()> {
        let mut root = self.root();
        if self.relax(&mut root, ROOT_STEPS, until)?.is_empty() {
            self.finish();
        } else {
            self.bound = self.bound.min(root.bound);
        }
        self.multipliers = root.multipliers;
        Ok(())
    }

    /// Searches the tree from its root, until the work reaches `until`.
    pub(super) fn branch_and_bound(&mut self, until: u64) -> Result<()> {
        if self.explore(self.root(), until)? {
            self.finish();
        }
        Ok(())
    }

    /// Searches depth first, and says whether the whole subtree is done.
    fn explore(&mut self, top: Node, until: u64) -> Result<bool> {
        let mut stack = vec![top];
        while let Some(mut node) = stack.pop() {
            if node.bound.min(self.bound) < self.cutoff {
                continue;
            }
            if self.work() >= until {
                return Ok(false);
            }
            let branches = self.relax(&mut node, NODE_STEPS, until)?;
            let Some(branch) = branches.iter().max_by(|a, b| a.priority().total_cmp(&b.priority())) else { continue };
            let mut sibling = Node { domain: node.domain.clone(), multipliers: node.multipliers.clone(), ..node };
            let goes_up = branch.fraction >= 0.5;
            branch.apply(self.problem, &mut node.domain, goes_up);
            branch.apply(self.problem, &mut sibling.domain, !goes_up);
            stack.extend([sibling, node]);
        }
        Ok(true)
    }

    /// Forgets the incumbent, and looks from here on only for a solution that scores `value`, which none can pass.
    pub fn aim_at(&mut self, value: i64) {
        self.incumbent = None;
        self.cutoff = value;
        self.bound = value;
    }

    /// Looks for a solution that scores `value` within the domain as it now is. Says whether that is decided.
    pub fn probe(&mut self, value: i64, work: u64) -> Result<bool> {
        self.aim_at(value);
        self.update_incumbent();
        let until = self.work() + work;
        let mut root = self.root();
        if self.relax(&mut root, PROBE_STEPS, until)?.is_empty() {
            return Ok(true);
        }
        self.explore(Node { bound: self.bound, ..root }, until)
    }
}
