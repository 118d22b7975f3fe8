//! A student's turn, and why it did not give her each project that she prefers.

use super::NAMED;
use super::project::closing;
use crate::analysis::priorities::Priorities;
use crate::error::Result;
use crate::feasibility::{Seating, Solver};
use crate::model::{
    Action, Allocation, Applicant, Contract, Mechanism, Outcome, ProjectId, Reserve, Selection, StudentId, Ties,
};
use crate::text::{counted, listed, ordinal};
use std::sync::Arc;

/// Her turn, as she met it.
pub struct Turn<'a> {
    pub outcome: &'a Outcome,
    pub student: StudentId,
    pub step: usize,
    /// `None` for a matching that was read or enumerated.
    pub mechanism: Option<Mechanism>,
    selection: Arc<Selection>,
    pub priorities: Priorities<'a>,
    /// The seats taken before hers could be, and the resources fixed at the time.
    pub before: Outcome,
}

impl<'a> Turn<'a> {
    pub fn new(outcome: &'a Outcome, applicant: Applicant, student: StudentId, step: usize) -> Self {
        let (instance, position) = (&outcome.instance, &outcome.order.position);
        let (mechanism, allocation, selection) = match &outcome.step(step).action {
            Action::Turn { mechanism, allocation, selection, .. } => {
                (Some(*mechanism), allocation.clone(), selection.clone())
            }
            _ => (None, Allocation::empty(instance), Arc::default()),
        };
        let mut before = Outcome::with_order(instance, outcome.order.clone());
        before.allocation = allocation;
        for other in instance.students.ids() {
            let is_later = mechanism == Some(Mechanism::Sd) && position[other] > position[student];
            if let Some(turn) = outcome.turn_of(other).filter(|&turn| turn < step || turn == step && !is_later) {
                before.seat(other, outcome.won_place(other), turn);
            }
        }
        applicant.members().for_each(|member| before.place(member, None));
        Self { outcome, student, step, mechanism, selection, priorities: Priorities::new(outcome), before }
    }

    /// A sentence on what she, or her team, got.
    pub fn got(&self, who: &str, what: &str) -> String {
        let sentence = match self.mechanism {
            Some(by) => format!("by {} {who} got {what}.", by.name()),
            None => format!("{who} has {what}."),
        };
        sentence[..1].to_uppercase() + &sentence[1..]
    }

    pub fn of_single(&self, solver: &Solver) -> Result<Vec<String>> {
        let (outcome, student, instance) = (self.outcome, self.student, &self.outcome.instance);
        let (lists, place) = (instance.all_lists(), outcome.won_place(student));
        let rank = lists.rank(student, place);
        let got = match (place.map(|project| &instance.projects[project]), rank) {
            (Some(project), Some(rank)) => format!("{project}, her {} choice", ordinal(rank as usize + 1)),
            (Some(project), None) if place == instance.commitments.place(student) => format!("{project} again"),
            (Some(project), None) => format!("{project}, which she did not list"),
            (None, _) if lists.list(student).is_empty() => "no project, as she listed none".to_owned(),
            (None, _) => "no project".to_owned(),
        };
        let mut lines = vec![self.got("she", &got)];
        lines.extend(outcome.reserved.get(&student).map(|kind| format!("  Hers is a seat reserved for {kind}.")));
        for choice in lists.strict_list(student).iter().filter(|choice| rank.is_none_or(|rank| choice.rank < rank)) {
            let reason = match lists.contract(student, choice.project) {
                Some(contract) => self.why_not(contract, solver)?,
                None => "it does not accept her".to_owned(),
            };
            let (project, rank) = (&instance.projects[choice.project], ordinal(choice.rank as usize + 1));
            lines.push(format!("  Not {project}, her {rank} choice: {reason}."));
        }
        Ok(lines)
    }

    /// Why these students could not open the project, if they are too few.
    pub fn shortfall(&self, project: ProjectId, students: u32) -> Option<String> {
        let terms = self.before.instance.terms[project];
        terms
            .is_short(self.before.head_count(project) + students)
            .then(|| format!("does not run, as it needs at least {} students", terms.min_students))
    }

    pub fn why_unused(&self) -> &'static str {
        match self.mechanism {
            Some(Mechanism::Cutoff) => "it could not seat an applicant who stands before her",
            Some(Mechanism::Optimal) => "the optimum found does not give it to her",
            _ => "this matching does not give it to her",
        }
    }

    fn why_not(&self, contract: Contract, solver: &Solver) -> Result<String> {
        use Mechanism::{Da, Immediate, ProjectDa, TeamDa, Ttc};
        let is_unopened = matches!(self.mechanism, None | Some(Mechanism::Optimal));
        if let Some(why) = closing(self.outcome, contract.project)
            .or_else(|| self.shortfall(contract.project, 1).filter(|_| is_unopened))
        {
            return Ok(format!("it {why}"));
        }
        if self.mechanism == Some(TeamDa)
            && u64::from(self.before.head_count(contract.project)) < self.before.capacity(contract.project)
        {
            return Ok(
                "it has a seat for her, and so she blocks; no matching was found in which nobody does".to_owned()
            );
        }
        if matches!(self.mechanism, Some(Da | Immediate | ProjectDa | TeamDa | Ttc)) {
            return Ok(self.on_fixed_seats(contract));
        }
        let (before, project) = (&self.before, contract.project);
        let when = if self.mechanism == Some(Mechanism::Sd) { " at her turn" } else { "" };
        let mut seating = Seating::new(before, solver);
        let has_resources =
            before.instance.kinds.iter().any(|kind| kind.copies() > 0 && kind.seats_at(project).is_some());
        let reason = if !seating.fits(project)? {
            "no allocation seats even the students that it and its neighbours have".to_owned()
        } else if let Some(most) =
            before.instance.terms[project].max_students.filter(|&most| before.head_count(project) >= most)
        {
            format!("it was full{when}, at its max_students of {most}")
        } else if !seating.has_room(project)? {
            match has_resources {
                true => format!(
                    "no allocation could give it another seat{when}. {}",
                    self.bottleneck(&mut seating, project)?
                ),
                false => format!("it was full{when}, with {}", counted(before.capacity(project), "seat")),
            }
        } else {
            return Ok(format!("some allocation has a seat for her there, but {}", self.why_unused()));
        };
        let why_she = match self.mechanism {
            _ if !has_resources && before.capacity(project) == 0 => None,
            Some(Mechanism::Gda | Mechanism::Cutoff) => self.cutoff(contract),
            Some(Mechanism::Ada) => {
                Some("The seats went to students who are earlier in the order, or whom it ranks higher".to_owned())
            }
            Some(Mechanism::Optimal) => Some("The optimum found gives those seats to others".to_owned()),
            _ => None,
        };
        Ok(why_she.map_or(reason.clone(), |why| format!("{reason}. {why}")))
    }

    fn bottleneck(&self, seating: &mut Seating, project: ProjectId) -> Result<String> {
        let (before, instance) = (&self.before, &self.before.instance);
        let projects = seating.bottleneck(project)?;
        let could_serve = |&resource: &_| match before.allocation.project_of(resource) {
            Some(holder) => projects.contains(&holder),
            None => instance.kind(resource).seats().iter().any(|(other, _)| projects.contains(other)),
        };
        let resources: Vec<&str> =
            instance.resources.ids().filter(could_serve).map(|r| &instance.resources[r]).collect();
        let held = projects
            .iter()
            .map(|&p| format!("{} ({})", &instance.projects[p], counted(before.head_count(p), "student")));
        Ok(match (listed(held, NAMED), resources.is_empty()) {
            (held, true) => format!("The bottleneck is {held}, with no resource to use"),
            (held, false) => format!("The bottleneck is {held}, with only {} to use", listed(resources, NAMED)),
        })
    }

    fn on_fixed_seats(&self, contract: Contract) -> String {
        let (seats, project) = (self.before.capacity(contract.project), contract.project);
        let earlier = |&other: &StudentId| {
            self.before.project_of(other) == Some(project) && self.before.turn_of(other) < Some(self.step)
        };
        let taken = self.outcome.instance.students.ids().filter(earlier).count();
        let full = format!("it was full, with {}", counted(seats, "seat"));
        let shared = if taken > 0 { format!("{full}, {taken} of them taken in an earlier step") } else { full.clone() };
        let reserves = self.reserves(contract);
        match (self.mechanism, self.cutoff(contract)) {
            _ if seats == 0 => "it had been given no seat".to_owned(),
            (_, None) if !reserves.is_empty() => format!("{shared}. {reserves}No other seat was left"),
            (_, Some(cutoff)) if !reserves.is_empty() => {
                format!("{shared}. {reserves}The rest went by ranking. {cutoff}")
            }
            (_, None) if self.outcome.instance.commitments.has_tenures() => {
                format!("{full}, all assigned or taken in an earlier step")
            }
            (_, None) => format!("{full}, all taken in an earlier step"),
            (Some(Mechanism::Immediate), _) if self.last_admitted(project) > self.standing(self.student, project) => {
                format!("{shared}. It accepted for good students who listed it higher than she did")
            }
            (Some(Mechanism::Ttc), _) => format!("{shared}. Its seats were traded away before she could join a cycle"),
            (_, Some(cutoff)) => format!("{shared}. {cutoff}"),
        }
    }

    /// A student's tier at the project, and what breaks a tie.
    fn standing(&self, student: StudentId, project: ProjectId) -> Option<(u32, u128)> {
        let Outcome { instance, order, .. } = self.outcome;
        let tier = self.priorities.at(student, project);
        Some((tier, self.selection.ties.ticket(instance, order, project, student)))
    }

    /// Those whom the project took in her step, into the seats of this reserve or else of none.
    fn admitted(&self, project: ProjectId, reserve: Option<&Arc<str>>) -> impl Iterator<Item = StudentId> {
        let outcome = self.outcome;
        outcome.instance.students.ids().filter(move |&other| {
            outcome.won_place(other) == Some(project)
                && outcome.turn_of(other) == Some(self.step)
                && outcome.reserved.get(&other) == reserve
        })
    }

    fn last_admitted(&self, project: ProjectId) -> Option<(u32, u128)> {
        self.admitted(project, None).filter_map(|other| self.standing(other, project)).max()
    }

    /// A sentence for each reserve that gave seats at the project.
    fn reserves(&self, contract: Contract) -> String {
        let sentence = |reserve: &Reserve| {
            let seats =
                Some(self.admitted(contract.project, Some(&reserve.kind)).count()).filter(|&seats| seats > 0)?;
            let whom = if reserve.is_eligible[self.student] {
                "to students who stand before her"
            } else {
                "which is not for her"
            };
            Some(format!("{} went by the reserve for {}, {whom}. ", counted(seats, "seat"), reserve.kind))
        };
        self.selection.reserves.iter().filter_map(sentence).collect()
    }

    /// Other students go unnamed, so that she can be shown the sentence.
    fn cutoff(&self, contract: Contract) -> Option<String> {
        let (last, own) = (self.last_admitted(contract.project)?, self.standing(self.student, contract.project)?);
        let accepted = self.outcome.instance.accepted(contract.project);
        let first = self.outcome.instance.commitments.first_tier();
        if last.0 < first {
            return Some("Its seats stayed with those who held them".to_owned());
        }
        let place = |priority: u32| {
            let tier = priority - first;
            let better = accepted.partition_point(|&(_, other)| other < tier);
            let is_shared = accepted.get(better + 1).is_some_and(|&(_, next)| next == tier);
            format!("{}{}", if is_shared { "joint " } else { "" }, ordinal(better + 1))
        };
        let in_order = |position: u128| ordinal(position as usize + 1);
        Some(match (last.0 == own.0, self.selection.ties) {
            (true, Ties::Single) => format!(
                "She ties with the last admitted in its ranking; the cutoff was {} in the order, and she is {}",
                in_order(last.1),
                in_order(own.1)
            ),
            (true, Ties::Multiple) => format!(
                "She ties with the last admitted in its ranking; in its own lottery the cutoff was ticket {:08x}…, and hers is {:08x}…",
                last.1 >> 96,
                own.1 >> 96
            ),
            (false, _) => format!("The cutoff was {} in its ranking, and she is {}", place(last.0), place(own.0)),
        })
    }
}
