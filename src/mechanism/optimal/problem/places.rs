//! A student with several places, as several applicants that each take one option.
//!
//! Her contracts are divided into *slots*. All projects of a slot share a period or a topic, so she can have only one
//! of them, and each slot is an applicant. A quota that the flow keeps bounds her number of places. Clashes between
//! projects of different slots are side constraints, and so is what a holder must get for a place that she gives up.
//!
//! For the goal `even_places` she also has a *token* for each place. A token is an applicant too: it is free if she has
//! a project for it, and otherwise it costs what one more missing place adds to the square.

use super::{Interval, Problem, Scope, Solution, Tally, Term};
use crate::model::{Applicant, Clash, Outcome, Preferences, ProjectId, Prospect, Schedule, Timetable};
use hashbrown::HashMap;
use indexmap::IndexMap;
use std::cmp::Reverse;
use std::ops::Range;

/// The applicants that stand for one student.
pub struct Bundle {
    slots: Range<usize>,
    pub tokens: Range<usize>,
    /// The places that she lacks even if each token has a project.
    pub surely_missing: i64,
}

/// A project that the student could get, or keep.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    prospect: Prospect<'a>,
    project: ProjectId,
    is_held: bool,
}

/// Those of her contracts that go with her assigned places, best first.
fn candidates<'a>(outcome: &Outcome, applicant: Applicant<'a>) -> Vec<Candidate<'a>> {
    let assigned = Timetable::of_assigned(&outcome.instance, applicant.leader);
    let candidate = |prospect: Prospect<'a>| {
        let project = prospect.projects().next().filter(|&project| assigned.has_room_for(project))?;
        Some(Candidate { prospect, project, is_held: outcome.is_at(applicant.leader, project) })
    };
    applicant.options().filter_map(candidate).collect()
}

/// Puts each project with those that share the clash that most of her projects have. The slots come in the order of
/// their best projects.
fn slots<'a>(candidates: Vec<Candidate<'a>>, places: usize, schedule: &Schedule) -> Vec<Vec<Candidate<'a>>> {
    if places == 1 && !candidates.is_empty() {
        return vec![candidates];
    }
    let mut sizes = HashMap::<Clash, usize>::new();
    for clash in candidates.iter().flat_map(|candidate| schedule.clashes_of(candidate.project)) {
        *sizes.entry(*clash).or_default() += 1;
    }
    let mut slots = IndexMap::<_, Vec<_>>::new();
    for candidate in candidates {
        let widest = schedule.clashes_of(candidate.project).iter().min_by_key(|&clash| (Reverse(sizes[clash]), clash));
        slots.entry(widest).or_default().push(candidate);
    }
    slots.into_values().collect()
}

/// Whether the student must have a project of this slot, and one that is no worse than a place that she holds in it.
/// That is so if she can never lack a place for the slot, and nothing outside it clashes with that place.
fn is_kept_within(held: &Candidate, slot: usize, slots: &[Vec<Candidate>], places: usize, schedule: &Schedule) -> bool {
    let mut outside = slots.iter().enumerate().filter(|other| other.0 != slot).flat_map(|other| other.1);
    slots.len() <= places && outside.all(|other| schedule.clash(held.project, other.project).is_none())
}

fn ones(options: impl Iterator<Item = usize>) -> Tally {
    Tally::new(0, options.map(|option| Term { option, amount: 1 }).collect())
}

impl<'a> Problem<'a> {
    pub(super) fn add_bundle(
        &mut self,
        applicant: Applicant<'a>,
        lists: &Preferences,
        outcome: &Outcome,
        has_tokens: bool,
    ) {
        let (market, student) = (&outcome.instance, applicant.leader);
        let schedule = market.schedule();
        let places = market.places(student) as usize - market.commitments.assigned_to(student).count();
        let slots = slots(candidates(outcome, applicant), places, schedule);
        let (first, mut options, mut exposed) = (self.applicants.len(), vec![], vec![]);
        for (index, slot) in slots.iter().enumerate() {
            let is_kept = |held: &&Candidate| is_kept_within(held, index, &slots, places, schedule);
            let kept = slot.iter().filter(|candidate| candidate.is_held).find(is_kept);
            exposed.extend(slot.iter().filter(|candidate| candidate.is_held && kept.is_none()));
            let is_allowed =
                |own: &&Candidate| kept.is_none_or(|kept| own.is_held || own.prospect.rank < kept.prospect.rank);
            let allowed = slot.iter().filter(is_allowed);
            options.extend(allowed.clone().copied().zip(self.options.len()..));
            self.add_applicant(applicant, allowed.map(|own| own.prospect), kept.is_none(), lists);
        }
        let slots = first..self.applicants.len();
        let taken = || options.iter().map(|&(_, option)| option);
        let most = Interval { lower: 0, upper: places as i64 };
        let mut innermost = self.add_student_quota(ones(taken()), most, slots.clone());
        self.forbid_clashes(&options, schedule);
        for held in exposed {
            self.protect(held, &options, places as i64, schedule);
        }
        let tokens = slots.end..slots.end + if has_tokens { places.min(slots.len()) } else { 0 };
        for token in tokens.clone() {
            self.add_applicant(applicant, std::iter::empty(), true, lists);
            self.options_of[token].end += 1;
            self.add_empty_option(token);
        }
        if has_tokens {
            let missing = tokens.clone().map(|token| self.options_of[token].end - 1);
            let least = Interval { lower: tokens.len() as i64, upper: i64::MAX };
            let outer = self.add_student_quota(ones(taken().chain(missing)), least, slots.start..tokens.end);
            for token in tokens.clone() {
                self.options[self.options_of[token].start].group = outer;
            }
            match innermost {
                Some(inner) => self.quotas[inner].parent = outer,
                None => innermost = outer,
            }
        }
        for slot in slots.clone() {
            let last = &mut self.options[self.options_of[slot].end - 1];
            last.group = innermost.filter(|_| last.prospect.is_none());
        }
        self.bundles.push(Bundle { slots, surely_missing: (places - tokens.len()) as i64, tokens });
    }

    /// Gives the quota, unless it always holds.
    fn add_student_quota(&mut self, tally: Tally, range: Interval, applicants: Range<usize>) -> Option<usize> {
        let index = self.quotas.len();
        self.add_quota(tally, range, Scope::Student { applicants: applicants.len() as i64 });
        (self.quotas.len() > index).then_some(index)
    }

    fn forbid_clashes(&mut self, options: &[(Candidate, usize)], schedule: &Schedule) {
        let mut sharing = IndexMap::<Clash, Vec<usize>>::new();
        for &(candidate, option) in options {
            schedule
                .clashes_of(candidate.project)
                .iter()
                .for_each(|&clash| sharing.entry(clash).or_default().push(option));
        }
        let applicant = |option: usize| self.options[option].applicant;
        let mut sets =
            Vec::from_iter(sharing.into_values().filter(|set| applicant(set[0]) != applicant(set[set.len() - 1])));
        sets.sort_by_key(|set| Reverse(set.len()));
        for (index, set) in sets.iter().enumerate() {
            let is_implied = sets[..index].iter().any(|larger| set.iter().all(|option| larger.contains(option)));
            if !is_implied {
                self.add_quota(ones(set.iter().copied()), Interval { lower: 0, upper: 1 }, Scope::Side);
            }
        }
    }

    /// A holder may lose a place only if she would not take it back: a better project clashes with it, or she has no
    /// place left and none that is worse.
    fn protect(&mut self, held: &Candidate, options: &[(Candidate, usize)], places: i64, schedule: &Schedule) {
        let term = |&(other, option): &(Candidate, usize)| {
            let (rank, own) = (other.prospect.rank, held.prospect.rank);
            let is_as_good = rank < own || rank == own && other.is_held;
            let amount = if schedule.clash(held.project, other.project).is_some() { places } else { 1 };
            is_as_good.then_some(Term { option, amount })
        };
        let tally = Tally::new(0, options.iter().filter_map(term).collect());
        self.add_quota(tally, Interval { lower: places, upper: i64::MAX }, Scope::Side);
    }

    /// All applicants that stand for the same student as this one.
    pub fn slots_beside(&self, applicant: usize) -> Range<usize> {
        let is_same = |other: &&Applicant| other.leader == self.applicants[applicant].leader;
        let (before, after) = self.applicants.split_at(applicant);
        applicant - before.iter().rev().take_while(is_same).count()
            ..applicant + after.iter().take_while(is_same).count()
    }

    /// Whether some student's slots are bound together.
    pub fn has_linked_slots(&self) -> bool {
        self.linking_quotas > 0
    }

    /// Gives each token its true state.
    pub fn settle_tokens(&self, solution: &mut Solution) {
        for bundle in &self.bundles {
            let is_taken = |&slot: &usize| self.options[solution.chosen[slot]].prospect.is_some();
            let missing = bundle.tokens.len().saturating_sub(bundle.slots.clone().filter(is_taken).count());
            for (index, token) in bundle.tokens.clone().enumerate() {
                solution.chosen[token] = self.options_of[token].start + usize::from(index < missing);
            }
        }
    }
}
