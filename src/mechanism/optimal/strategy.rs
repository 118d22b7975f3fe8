//! A whole run: the starting solutions, each independent part, and the comparison with the rivals.

use super::deadline::Deadline;
use super::problem::{Part, Solution, Stage, State};
use super::rivals::{Rival, Rivals};
use super::{flow, methods};
use crate::context::Context;
use crate::error::Result;

/// A part gets work in proportion to its options, and at least one part in this of all the work.
const MAX_SHARES: u64 = 200;

pub struct Strategy<'s> {
    pub rivals: &'s Rivals<'s>,
    pub work: u64,
    pub context: &'s Context,
}

impl Strategy<'_> {
    /// Fails if time runs out, and leaves the state true all the same.
    pub fn solve(&self, state: &mut State) -> Result<()> {
        let starts = self.starts(state);
        self.rivals.run(&starts, self.context)?;
        let starts = Vec::from_iter(self.rivals.solutions(&starts).cloned());
        for start in &starts {
            state.offer_if_feasible(start.clone());
        }
        let run_all_rivals = |context: &Context| self.rivals.run(&Rival::ALL, context);
        let deadline = Deadline::new(self.context, &run_all_rivals);
        // The worst choice is no sum, so parts cannot be solved apart for it.
        let is_separable = state.stages.iter().all(|stage| stage.score().is_some());
        let ended = deadline.check().and_then(|()| match is_separable.then(|| state.problem.parts()).flatten() {
            Some(parts) => self.solve_parts(state, &parts, &starts, &deadline),
            None => methods::solve(state, self.work, &deadline),
        });
        if state.is_proven() || state.is_infeasible {
            return ended;
        }
        let ended = ended.and_then(|()| run_all_rivals(self.context));
        let mut has_gained = false;
        for rival in self.rivals.solutions(&Rival::ALL) {
            has_gained |= state.offer_if_feasible(rival.clone());
        }
        ended?;
        if has_gained && !state.problem.has_side_constraints() {
            flow::improve_within_design(state, &deadline)?;
        }
        if Rival::ALL.iter().all(|&rival| self.rivals.has_run(rival)) {
            Ok(())
        } else {
            Err(self.context.out_of_time())
        }
    }

    /// The rivals whose results start the search.
    fn starts(&self, state: &State) -> Vec<Rival> {
        let mut starts = vec![Rival::Stay];
        // A flow needs no start unless the clock is likely to stop it.
        if !state.problem.is_flow() || state.problem.has_side_constraints() || self.context.time_limit().is_some() {
            starts.push(Rival::Sd);
        }
        if state.problem.side.forbids_envy {
            starts.extend([Rival::Cutoff, Rival::Tuned]);
        }
        starts
    }

    fn solve_parts(&self, state: &mut State, parts: &[Part], starts: &[Solution], deadline: &Deadline) -> Result<()> {
        let problem = state.problem;
        let task = self.context.task("optimising", parts.len());
        let stages_of = |part: &Part| Vec::from_iter(state.stages.iter().filter_map(|stage| part.stage(stage)));
        let stages: Vec<Vec<Stage>> = parts.iter().map(stages_of).collect();
        let mut states = vec![];
        for (part, stages) in parts.iter().zip(&stages) {
            let mut state = State::new(&part.problem, stages);
            for start in starts {
                state.offer_if_feasible(part.restrict(problem, start));
            }
            states.push(state);
        }
        let mut ended = Ok(());
        for part in &mut states {
            let in_proportion = self.work / problem.options.len() as u64 * part.problem.options.len() as u64;
            ended =
                methods::solve(part, in_proportion.max(self.work / MAX_SHARES), deadline).and_then(|()| task.step());
            if ended.is_err() || part.is_infeasible {
                break;
            }
        }
        join(state, parts, &states);
        ended
    }
}

/// Puts what is known of the parts together.
fn join(whole: &mut State, parts: &[Part], states: &[State]) {
    whole.is_infeasible = states.iter().any(|state| state.is_infeasible);
    let mut solution = whole.problem.solution_of_staying();
    for (part, state) in parts.iter().zip(states) {
        let Some(best) = state.incumbent() else { return };
        part.write(best, &mut solution);
    }
    whole.offer(solution);
    // After a stage that is not proven, one part could lose in it what another gains, so the later bounds do not add up.
    let proven = states.iter().map(State::proven_stages).min().unwrap_or(0);
    for stage in (0..whole.stages.len()).take(proven + 1) {
        whole.lower_bound_to(stage, states.iter().map(|state| state.bounds[stage]).sum());
    }
    whole.are_ties_broken = states.iter().all(|state| state.are_ties_broken);
}
