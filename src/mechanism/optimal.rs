//! The best matching and allocation together, by ILP.
//!
//! Goals are met one after another, each keeping the value reached by those before it. The last
//! goals give each student in turn her best place, so that the result does not depend on which
//! optimum a solver happens to find.

use super::{applicants, chosen, cutoff, sd};
use crate::activity::Task;
use crate::error::{Error, Result, if_decided};
use crate::feasibility::{Answer, Placements, Program, Solver, Sum, Variable, evaluate};
use crate::model::{Allocation, Contract, Mechanism, Outcome, Preferences, StudentId};

#[derive(Clone, Copy, PartialEq)]
pub enum Objective {
    Matched,
    Borda,
    /// Most matched, then most first choices, then most second choices, and so on.
    Greedy,
    /// Most matched, then fewest last choices, then fewest second last, and so on.
    Generous,
}

impl Objective {
    pub fn named(name: &str) -> Result<Self> {
        const NAMES: [&str; 4] = ["matched", "borda", "greedy", "generous"];
        let known = NAMES.iter().position(|&known| known == name);
        let objective = known.map(|index| [Self::Matched, Self::Borda, Self::Greedy, Self::Generous][index]);
        objective.ok_or_else(|| Error::unknown("objective", name, &NAMES))
    }
}

/// Weights in one tie-breaking goal stay below this, well within a solver's precision.
const WEIGHT: i64 = 2000;

struct Model<'a> {
    program: Program,
    /// For each student of the queue, her contracts with their variables.
    options: Vec<(&'a [Contract], Vec<Variable>)>,
    placements: Vec<Placements<'a>>,
    /// The best matching so far, as indices among each student's contracts, and hints that seat it.
    choices: Vec<usize>,
    allocation: Allocation,
}

/// A goal by its points for a student's turn, a contract and its index.
type Points<'a> = &'a dyn Fn(usize, &Contract, usize) -> i64;

pub fn optimal(
    outcome: &Outcome,
    students: &[StudentId],
    objective: Objective,
    fair: bool,
    solver: &Solver,
) -> Result<Outcome> {
    let (commitments, has_minimums) = (&outcome.instance.commitments, outcome.instance.has_minimums());
    if commitments.has_teams() || commitments.has_tenures() || has_minimums {
        return Err(Error::new("`optimal` does not take minimums, teams, holders or assigned students")
            .hint("sd and team_da take them all"));
    }
    let (queue, solver) = (outcome.queue(students)?, solver.bounded());
    let lists = outcome.instance.lists_of(&queue);
    // A good feasible start, so that there is something to report however soon time runs out.
    let fair_start = if_decided(cutoff(outcome, &queue, &solver))?;
    let greedy_start = if fair { None } else { if_decided(sd(outcome, &queue, &solver))? };
    let points =
        |rank: u32| if objective == Objective::Borda { outcome.instance.projects.len() - rank as usize } else { 1 };
    let worth =
        |start: &Outcome| queue.iter().filter_map(|&s| lists.rank(s, start.project_of(s))).map(points).sum::<usize>();
    let start = fair_start.into_iter().chain(greedy_start).max_by_key(worth);
    let mut model = Model::new(outcome, lists, &queue, fair, start.as_ref().unwrap_or(outcome));
    let note = match model.optimise(objective, outcome.instance.projects.len() as i64, &solver)? {
        None => model.break_ties(&solver)?,
        gap => gap,
    };
    let places = chosen(lists, &queue, &model.choices);
    let mut next = outcome.after_turn(Mechanism::Optimal, queue, &places);
    next.allocation = model.allocation;
    let mut next = super::cover(&next, &solver.restarted())?;
    next.notes.extend(note);
    Ok(next)
}

impl<'a> Model<'a> {
    fn new(outcome: &'a Outcome, lists: &'a Preferences, queue: &[StudentId], fair: bool, start: &Outcome) -> Self {
        let (instance, mut program) = (&outcome.instance, Program::default());
        let (mut options, mut all_placements) = (vec![], vec![]);
        for &student in queue {
            let variables: Vec<_> = lists.contracts(student).iter().map(|_| program.variable(1)).collect();
            program.at_most(variables.iter().map(|&variable| (variable, 1)).collect(), 1);
            options.push((lists.contracts(student), variables));
        }
        let applicants = applicants(lists, queue, instance.projects.len());
        for component in &instance.network().components {
            let placements = Placements::new(&mut program, instance, component, &outcome.allocation);
            for (index, &project) in component.projects.iter().enumerate() {
                let (terms, taken) = (instance.terms[project], i64::from(outcome.head_count(project)));
                let heads: Sum =
                    applicants[project].iter().map(|&(who, choice)| (options[who.turn()].1[choice], 1)).collect();
                if let Some(most) = terms.max_students {
                    program.at_most(heads.clone(), i64::from(most) - taken);
                }
                let mut spare = placements.seats(index, heads.len() as u64 + taken as u64);
                spare.extend(heads.iter().map(|&(variable, _)| (variable, -1)));
                program.at_least(spare, taken - i64::from(terms.seats) - outcome.allocation.seats(project) as i64);
            }
            all_placements.push(placements);
        }
        let index = |&s: &StudentId| lists.contracts(s).iter().position(|c| Some(c.project) == start.project_of(s));
        let choices = queue.iter().map(|student| index(student).unwrap_or(usize::MAX)).collect();
        let allocation = start.allocation.clone();
        let mut model = Self { program, options, placements: all_placements, choices, allocation };
        for applicants in applicants.iter().filter(|_| fair) {
            model.forbid_envy(&applicants.iter().map(|&(who, choice)| (who.turn(), choice)).collect::<Vec<_>>());
        }
        model
    }

    /// If a project takes anybody from below a tier, everybody in that tier does as well as there.
    fn forbid_envy(&mut self, applicants: &[(usize, usize)]) {
        let (options, program) = (&self.options, &mut self.program);
        let tier = |&(turn, choice): &(usize, usize)| options[turn].0[choice].priority;
        let mut reached_before = None;
        let tiers: Vec<_> = applicants.chunk_by(|a, b| tier(a) == tier(b)).collect();
        for pair in tiers.windows(2) {
            let reached = program.variable(1);
            for &(turn, choice) in pair[0] {
                let (contracts, variables) = &options[turn];
                let as_good = contracts.iter().zip(variables).filter(|(other, _)| other.rank <= contracts[choice].rank);
                program.at_least(as_good.map(|(_, &variable)| (variable, 1)).chain([(reached, -1)]).collect(), 0);
            }
            for &(turn, choice) in pair[1] {
                program.at_least(vec![(reached, 1), (options[turn].1[choice], -1)], 0);
            }
            if let Some(before) = reached_before.replace(reached) {
                program.at_least(vec![(before, 1), (reached, -1)], 0);
            }
        }
    }

    fn value(&self, points: Points) -> i64 {
        let earned = |(turn, &choice): (usize, &usize)| Some(points(turn, self.options[turn].0.get(choice)?, choice));
        self.choices.iter().enumerate().filter_map(earned).sum()
    }

    /// Reaches the most points and keeps them. If time runs out, gives a bound on them.
    fn reach(&mut self, points: Points, bounded: bool, solver: &Solver) -> Result<Option<i64>> {
        let (mut goal, mut ceiling) = (Sum::new(), 0);
        for (turn, (contracts, variables)) in self.options.iter().enumerate() {
            let each = contracts.iter().enumerate().map(|(choice, contract)| points(turn, contract, choice));
            ceiling += each.clone().fold(0, i64::max);
            goal.extend(variables.iter().copied().zip(each).filter(|&(_, points)| points != 0));
        }
        self.program.objective = goal.clone();
        if bounded && self.value(points) < ceiling {
            ceiling = if_decided(self.program.ceiling(solver))?.flatten().unwrap_or(ceiling);
        }
        if self.value(points) < ceiling {
            let (values, proven) = match if_decided(self.program.solve(solver))? {
                Some(Answer::Optimal(values)) => (values, true),
                Some(Answer::Unproven(values)) => (values, false),
                Some(Answer::Infeasible) | None => return Ok(Some(ceiling)),
            };
            if evaluate(&goal, &values) > self.value(points) {
                let choice =
                    |(_, variables): &(_, Vec<Variable>)| variables.iter().position(|variable| values[variable.0] == 1);
                self.choices = self.options.iter().map(|options| choice(options).unwrap_or(usize::MAX)).collect();
                self.placements.iter().for_each(|placements| placements.leave_hints(&values, &mut self.allocation));
            }
            if !proven && self.value(points) < ceiling {
                return Ok(Some(ceiling));
            }
        }
        self.program.at_least(goal, self.value(points));
        Ok(None)
    }

    /// Gives a note on the gap if time runs out.
    fn optimise(&mut self, objective: Objective, projects: i64, solver: &Solver) -> Result<Option<String>> {
        let mut ranks: Vec<u32> =
            self.options.iter().flat_map(|options| options.0).map(|contract| contract.rank).collect();
        ranks.sort_unstable();
        ranks.dedup();
        let goals: Vec<Option<u32>> = match objective {
            Objective::Matched | Objective::Borda => vec![None],
            Objective::Greedy => [None].into_iter().chain(ranks.into_iter().map(Some)).collect(),
            Objective::Generous => [None].into_iter().chain(ranks.into_iter().rev().map(Some)).collect(),
        };
        let task = Task::new("optimising", goals.len());
        for rank in goals {
            let sign = if rank.is_some() && objective == Objective::Generous { -1 } else { 1 };
            let points = |_, contract: &Contract, _| match rank {
                Some(rank) => sign * i64::from(contract.rank == rank),
                None if objective == Objective::Borda => projects - i64::from(contract.rank),
                None => 1,
            };
            if let Some(ceiling) = self.reach(&points, true, solver)? {
                let what = match rank {
                    Some(rank) => format!("students at their {} choice", crate::text::ordinal(rank as usize + 1)),
                    None if objective == Objective::Borda => "Borda points".to_owned(),
                    None => "students matched".to_owned(),
                };
                let (best, gap) = (sign * self.value(&points), ceiling - self.value(&points));
                return Ok(Some(format!(
                    "not proven optimal in time: the best found has {best} {what}, within a gap of {gap}"
                )));
            }
            task.step()?;
        }
        Ok(None)
    }

    fn break_ties(&mut self, solver: &Solver) -> Result<Option<String>> {
        let (students, mut first) = (self.options.len(), 0);
        let task = Task::new("choosing among optima", students);
        while first < students {
            // Several students at once, each worth more than all after her.
            let lengths: Vec<i64> =
                self.options[first..].iter().take(16).map(|options| options.0.len() as i64).collect();
            let mut weights = vec![1];
            while let Some(&length) =
                lengths.get(weights.len()).filter(|&&length| weights[0] * (length + 1) * (lengths[0] + 1) <= WEIGHT)
            {
                weights.iter_mut().for_each(|weight| *weight *= length + 1);
                weights.push(1);
            }
            let points = |turn: usize, _: &Contract, choice: usize| {
                let at = turn.wrapping_sub(first);
                weights.get(at).map_or(0, |weight| weight * (lengths[at] - choice as i64))
            };
            if self.reach(&points, false, solver)?.is_some() {
                return Ok(Some(
                    "optimal, but time ran out while choosing among equally good matchings by the order".to_owned(),
                ));
            }
            for turn in first..first + weights.len() {
                let variables = &self.options[turn].1;
                (0..variables.len())
                    .for_each(|at| self.program.exactly(vec![(variables[at], 1)], i64::from(at == self.choices[turn])));
                task.step()?;
            }
            first += weights.len();
        }
        Ok(None)
    }
}
