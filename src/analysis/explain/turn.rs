//! A student's turn, and the choices that it did not give.

use super::history::{History, Standing};
use super::project::closing;
use super::voice::Voice;
use crate::context::Context;
use crate::error::Result;
use crate::model::{
    Action, Applicant, Choice, Contract, Hindrance, Mechanism, Outcome, ProjectId, Selection, StudentId, Ties,
    Timetable,
};
use crate::text::counted;

pub struct Turn<'a> {
    pub history: &'a History<'a>,
    pub outcome: &'a Outcome,
    pub student: StudentId,
    pub applicant: Applicant<'a>,
    pub step: usize,
    /// `None` for a matching that was read or enumerated.
    pub mechanism: Option<Mechanism>,
    pub selection: Option<&'a Selection>,
    pub voice: Voice<'a>,
    /// Without one, a reason says only what the run itself shows, and takes no search.
    pub context: Option<&'a Context>,
}

/// A choice above the one that was given.
pub struct Missed {
    pub what: String,
    /// Its choice number less 1.
    pub rank: u32,
    pub why: String,
}

impl<'a> Turn<'a> {
    /// `None` if the student has had none.
    pub fn new(
        history: &'a History<'a>,
        student: StudentId,
        voice: Voice<'a>,
        context: Option<&'a Context>,
    ) -> Option<Self> {
        let outcome = history.outcome;
        let (step, applicant) = (outcome.turn_of(student)?, outcome.instance.all_lists().applicant(student));
        let (mechanism, selection) = match &outcome.step(step).action {
            Action::Turn { mechanism, selection, .. } => (Some(*mechanism), Some(&**selection)),
            _ => (None, None),
        };
        Some(Self { history, outcome, student, applicant, step, mechanism, selection, voice, context })
    }

    pub fn is_serial(&self) -> bool {
        self.mechanism == Some(Mechanism::Sd)
    }

    /// The words that date a reason, if it holds only for the moment of the turn.
    pub fn when(&self) -> String {
        let whose = if self.applicant.is_team() { "the team's" } else { self.voice.whose() };
        if self.is_serial() { format!(" at {whose} turn") } else { String::new() }
    }

    /// The others whose seats at the project were taken before the applicant's could be.
    pub fn heads(&self, project: ProjectId) -> u32 {
        let (outcome, members) = (self.outcome, self.applicant.members());
        let first = members.clone().map(|member| outcome.order.position[member]).min().unwrap_or(0);
        let (moment, own) = match self.is_serial() {
            true => (
                (self.step, first),
                members.filter(|&m| outcome.instance.commitments.tenure_at(m, project).is_some()).count(),
            ),
            false => (
                (self.step + 1, 0),
                members.filter(|&member| outcome.won_places(member).any(|own| own == project)).count(),
            ),
        };
        self.history.heads(project, moment).saturating_sub(own as u32)
    }

    /// The seats that were fixed at the time.
    pub fn capacity(&self, project: ProjectId) -> u64 {
        let instance = &self.outcome.instance;
        match &self.outcome.step(self.step).action {
            Action::Turn { allocation, .. } => allocation.capacity(instance, project),
            _ => instance.terms[project].capacity_with(0),
        }
    }

    pub fn ties(&self) -> Ties {
        self.selection.map_or(Ties::Single, |selection| selection.ties)
    }

    pub fn standing(&self, project: ProjectId) -> Standing {
        self.history.standing(self.student, project, self.ties())
    }

    pub fn last_admitted(&self, project: ProjectId) -> Option<Standing> {
        self.history.last_admitted(self.step, project, self.ties())
    }

    /// The first `most` choices above the one given, and the number of the rest.
    pub fn missed(&self, most: usize) -> Result<(Vec<Missed>, usize)> {
        if self.applicant.is_team() {
            return self.missed_together(most);
        }
        let (instance, lists) = (&self.outcome.instance, self.outcome.instance.all_lists());
        let timetable = Timetable::of(self.outcome, self.student);
        let hindrance = |choice: &Choice| timetable.exchange(choice.project, choice.rank).err();
        // What clashes with a better place is told only if it stands above another place, and not in its period.
        let worst = self
            .outcome
            .won_places(self.student)
            .map(|own| lists.rank(self.student, Some(own)).unwrap_or(u32::MAX))
            .max();
        let mut above = lists.strict_list(self.student);
        above.retain(|choice| match hindrance(choice) {
            None => true,
            Some(Hindrance::Clash(own)) => {
                (timetable.has_place_left() || Some(choice.rank) < worst)
                    && !self.competes_only_with(choice.project, own)
            }
            Some(Hindrance::Has) => {
                self.outcome.is_filled_at(self.student, choice.project) && !instance.has_several_places()
            }
            Some(Hindrance::NoPlaceLeft) => false,
        });
        let missed = above.iter().take(most).map(|choice| {
            let why = match lists.contract(self.student, choice.project) {
                _ if let Some(Hindrance::Clash(own)) = hindrance(choice) => {
                    let clash =
                        instance.schedule().clash(own, choice.project).map(|clash| instance.describe_clash(clash));
                    format!("it shares {} with {}", clash.unwrap_or_default(), instance.label(own))
                }
                Some(contract) => self.why_not(contract)?,
                None => match instance.unmet_requirement(self.student, choice.project) {
                    Some(unmet) => format!("it requires {unmet}, and so does not accept {}", self.voice.who()),
                    None => format!("it does not accept {}", self.voice.who()),
                },
            };
            Ok(Missed {
                what: instance.label(choice.project),
                rank: lists.choices_before(self.student, choice.project, choice.rank),
                why,
            })
        });
        Ok((missed.collect::<Result<_>>()?, above.len().saturating_sub(most)))
    }

    /// Whether the project is plainly a lower choice for the time of a place that she has, or for her one place.
    fn competes_only_with(&self, project: ProjectId, own: ProjectId) -> bool {
        let (instance, schedule) = (&self.outcome.instance, self.outcome.instance.schedule());
        !instance.has_several_places() || schedule.periods_of(project).eq(schedule.periods_of(own))
    }

    /// Why the project was closed, if it was, to follow its name.
    pub fn closing(&self, project: ProjectId) -> Option<String> {
        if let Some(step) =
            self.outcome.shut_by(project).filter(|&step| step < self.step && self.history.closure(project).is_none())
        {
            let why = if self.history.has_refused_before(project, step) {
                ", having turned away a student whose turn came earlier"
            } else {
                ""
            };
            return Some(format!("was closed before {} turn{why}", self.voice.whose()));
        }
        let (closure, least) = (self.history.closure(project)?, self.outcome.instance.terms[project].min_students);
        Some(match self.voice {
            Voice::You if closure.run > 0 => {
                format!("was closed, as it had {} and needed at least {least}", counted(closure.students, "student"))
            }
            _ => closing(self.outcome, closure),
        })
    }

    /// Why these students could not open the project, if they are too few.
    pub fn shortfall(&self, project: ProjectId, students: u32) -> Option<String> {
        let terms = self.outcome.instance.terms[project];
        terms
            .is_short(self.heads(project) + students)
            .then(|| format!("does not run, as it needs at least {} students", terms.min_students))
    }

    /// The student's project, if it reaches its minimum only with the applicant.
    fn depending_project(&self) -> Option<ProjectId> {
        let &[project] = self.outcome.projects_of(self.student) else { return None };
        let own = self.applicant.members().filter(|&member| self.outcome.is_at(member, project)).count();
        let (terms, heads) = (self.outcome.instance.terms[project], self.outcome.head_count(project));
        (!terms.is_short(heads) && terms.is_short(heads - own as u32)).then_some(project)
    }

    /// Why a seat that could be had was not given.
    pub fn why_unused(&self) -> String {
        let who = if self.applicant.is_team() { "the team" } else { self.voice.who() };
        if let (None | Some(Mechanism::Optimal), Some(project)) = (self.mechanism, self.depending_project()) {
            let Outcome { instance, .. } = self.outcome;
            let (name, least) = (&instance.projects[project], instance.terms[project].min_students);
            return format!("without {who} {name} would fall below its minimum of {least}");
        }
        match self.mechanism {
            Some(Mechanism::Cutoff) => format!("it could not seat an applicant who stands before {who}"),
            Some(Mechanism::Optimal) if self.voice == Voice::You => {
                format!("the allocation that was chosen for all does not give it to {who}")
            }
            Some(Mechanism::Optimal) if !self.outcome.instance.rule_sentences().is_empty() => {
                format!("the optimum found within the market's rules does not give it to {who}")
            }
            Some(Mechanism::Optimal) => format!("the optimum found does not give it to {who}"),
            _ => format!("this matching does not give it to {who}"),
        }
    }

    /// The limit that the option of this rank and first project would have broken, if any.
    pub fn limit_in_the_way(&self, rank: u32, project: ProjectId) -> Option<String> {
        let (instance, limit) =
            (&self.outcome.instance, self.history.obstacles.get(self.applicant.leader, rank, project)?);
        let who = if self.applicant.is_team() { "the team" } else { self.voice.who() };
        Some(format!(
            "placing {who} there{} would have broken {}",
            self.when(),
            instance.rules.limits[limit].cite(instance)
        ))
    }

    fn why_not(&self, contract: Contract) -> Result<String> {
        use Mechanism::{Da, Immediate, ProjectDa, TeamDa, Ttc};
        let (project, is_unopened) = (contract.project, matches!(self.mechanism, None | Some(Mechanism::Optimal)));
        if let Some(why) = self.closing(project).or_else(|| self.shortfall(project, 1).filter(|_| is_unopened)) {
            return Ok(format!("it {why}"));
        }
        if let Some(load) = self.history.loads.barred_by(project).filter(|_| is_unopened) {
            return Ok(format!("it does not run, as {} has as many other projects as allowed", load.kind.name));
        }
        let is_on_fixed_seats = matches!(self.mechanism, Some(Da | Immediate | ProjectDa | TeamDa | Ttc));
        let seats = if is_on_fixed_seats { Some(self.capacity(project)) } else { self.limit(project) };
        let is_full = seats.is_some_and(|seats| u64::from(self.heads(project)) >= seats);
        // A full project may also have passed her over for somebody whom a limit does not count.
        let is_passed_over = self.mechanism == Some(Da) && self.last_admitted(project) > Some(self.standing(project));
        if let Some(why) = self.limit_in_the_way(contract.rank, project).filter(|_| !is_full || is_passed_over) {
            return Ok(why);
        }
        match (self.mechanism, self.context) {
            _ if is_on_fixed_seats => Ok(self.on_fixed_seats(project)),
            (_, Some(context)) => self.on_any_allocation(contract, context),
            (_, None) => Ok(self.as_the_run_shows(project)),
        }
    }
}
