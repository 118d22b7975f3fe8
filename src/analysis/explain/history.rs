//! Who came to each project and when, indexed once, so that a reason costs no pass over the students.

use super::obstacles::Obstacles;
use crate::analysis::loads::Loads;
use crate::analysis::priorities::Priorities;
use crate::model::{Closure, Outcome, ProjectId, StudentId, Ties};
use hashbrown::HashMap;
use std::cell::OnceCell;

/// A step, and a position in the order.
pub type Moment = (usize, u32);

/// A student's priority at a project, and what breaks a tie. The lower stands before.
pub type Standing = (u32, u128);

/// Those whom one project took in one step.
#[derive(Default)]
struct Intake<'a> {
    /// Ascending.
    priorities: Vec<u32>,
    unreserved: Vec<StudentId>,
    reserved: HashMap<&'a str, usize>,
    last: OnceCell<Option<Standing>>,
}

pub struct History<'a> {
    pub outcome: &'a Outcome,
    pub priorities: Priorities<'a>,
    pub loads: Loads<'a>,
    pub obstacles: Obstacles,
    closures: HashMap<ProjectId, &'a Closure>,
    /// By project, those who have a place there from the start.
    tenants: Vec<u32>,
    /// By project, ascending. A holder gives up the place at the turn, if only to take it again.
    arrivals: Vec<Vec<Moment>>,
    departures: Vec<Vec<Moment>>,
    intakes: HashMap<(usize, ProjectId), Intake<'a>>,
    /// By project, the first step in which it turned somebody away.
    refusals: OnceCell<Vec<usize>>,
}

impl<'a> History<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let (instance, priorities) = (&outcome.instance, Priorities::new(outcome));
        let (mut tenants, mut intakes) = (vec![0; instance.projects.len()], HashMap::<_, Intake>::new());
        let (mut arrivals, mut departures) = (vec![vec![]; tenants.len()], vec![vec![]; tenants.len()]);
        instance.commitments.tenures().for_each(|(_, tenure)| tenants[tenure.project()] += 1);
        for student in instance.students.ids() {
            let Some(step) = outcome.turn_of(student) else { continue };
            let moment = (step, outcome.order.position[student]);
            instance.commitments.held_by(student).for_each(|held| departures[held].push(moment));
            for project in outcome.won_places(student).filter(|&own| !instance.commitments.is_assigned_to(student, own))
            {
                arrivals[project].push(moment);
                let intake = intakes.entry((step, project)).or_default();
                intake.priorities.push(priorities.at(student, project));
                match outcome.reserved.get(&student) {
                    Some(kind) => *intake.reserved.entry(&**kind).or_default() += 1,
                    None => intake.unreserved.push(student),
                }
            }
        }
        arrivals.iter_mut().chain(&mut departures).for_each(|moments| moments.sort_unstable());
        intakes.values_mut().for_each(|intake| intake.priorities.sort_unstable());
        let closures = outcome.closed.iter().map(|closure| (closure.project, closure)).collect();
        Self {
            outcome,
            priorities,
            loads: Loads::new(outcome),
            obstacles: Obstacles::new(outcome),
            closures,
            tenants,
            arrivals,
            departures,
            intakes,
            refusals: OnceCell::new(),
        }
    }

    pub fn closure(&self, project: ProjectId) -> Option<&'a Closure> {
        self.closures.get(&project).copied()
    }

    pub fn has_refused_before(&self, project: ProjectId, step: usize) -> bool {
        let (outcome, lists) = (self.outcome, self.outcome.instance.all_lists());
        let refusals = self.refusals.get_or_init(|| {
            let mut first = vec![usize::MAX; self.tenants.len()];
            for (student, turn) in outcome.instance.students.ids().filter_map(|s| Some((s, outcome.turn_of(s)?))) {
                for contract in outcome.better_contracts(lists, student).iter() {
                    first[contract.project] = turn.min(first[contract.project]);
                }
            }
            first
        });
        refusals[project] < step
    }

    /// The project's students just before the moment.
    pub fn heads(&self, project: ProjectId, moment: Moment) -> u32 {
        let before = |moments: &[Moment]| moments.partition_point(|&other| other < moment) as u32;
        self.tenants[project] + before(&self.arrivals[project]) - before(&self.departures[project])
    }

    /// Those whom the project took in the step with this priority or a better one.
    pub fn admitted(&self, step: usize, project: ProjectId, lowest: u32) -> u32 {
        let intake = self.intakes.get(&(step, project));
        intake.map_or(0, |intake| intake.priorities.partition_point(|&priority| priority <= lowest) as u32)
    }

    /// Its students after the step who had no turn in it.
    pub fn settled(&self, step: usize, project: ProjectId) -> u32 {
        self.heads(project, (step + 1, 0)) - self.admitted(step, project, u32::MAX)
    }

    pub fn reserved(&self, step: usize, project: ProjectId, kind: &str) -> usize {
        self.intakes.get(&(step, project)).and_then(|intake| intake.reserved.get(kind)).copied().unwrap_or(0)
    }

    pub fn standing(&self, student: StudentId, project: ProjectId, ties: Ties) -> Standing {
        let Outcome { instance, order, .. } = self.outcome;
        (self.priorities.at(student, project), ties.ticket(instance, order, project, student))
    }

    /// The lowest of those whom the project took in the step, reserves aside. `ties` are the step's.
    pub fn last_admitted(&self, step: usize, project: ProjectId, ties: Ties) -> Option<Standing> {
        let intake = self.intakes.get(&(step, project))?;
        *intake.last.get_or_init(|| intake.unreserved.iter().map(|&other| self.standing(other, project, ties)).max())
    }
}
