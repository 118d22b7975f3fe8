//! One resource or seat more, or less.

use crate::model::{Id, Instance, KindId, Outcome, ProjectId};
use std::cmp::Reverse;

#[derive(Clone, Copy, PartialEq)]
pub enum Supply {
    Copy(KindId),
    Seat(ProjectId),
}

/// What a change did to the run with the user's lottery.
pub struct Margin {
    pub supply: Supply,
    pub matched_gain: i64,
    /// In Borda points of all students together.
    pub points_gain: i64,
    /// Whether `optimal` ran out of time, so that the gain may be larger.
    pub is_cut_short: bool,
}

impl Supply {
    /// Those that some student would like more of, the most wanted first. The unplaced count before all others.
    pub fn wanted(outcome: &Outcome) -> Vec<Self> {
        let (instance, lists) = (&outcome.instance, outcome.instance.all_lists());
        let mut wishes = vec![(0u64, 0u64); instance.projects.len()];
        for applicant in lists.applicants(instance.students.ids()) {
            let is_unplaced = applicant.members().any(|member| outcome.has_place_left(member));
            for project in outcome.better(applicant).flat_map(|option| option.projects()) {
                wishes[project] = (wishes[project].0 + u64::from(is_unplaced), wishes[project].1 + 1);
            }
        }
        let copies = instance.kinds.iter().enumerate().filter_map(|(index, kind)| {
            let worth = |&(project, seats): &(ProjectId, u32)| (wishes[project].0.min(seats.into()), wishes[project]);
            Some((kind.seats().iter().map(worth).max()?, Self::Copy(KindId::new(index))))
        });
        let seats =
            instance.projects.ids().map(|project| ((wishes[project].0.min(1), wishes[project]), Self::Seat(project)));
        let mut all: Vec<_> = copies.chain(seats).filter(|own| own.0.1.1 > 0).collect();
        all.sort_by_key(|own| Reverse(own.0));
        all.into_iter().map(|own| own.1).collect()
    }

    /// Those of which some are unused, the most unused first. Seats count only where there are no resources.
    pub fn unused(outcome: &Outcome) -> Vec<Self> {
        let (instance, mut idle) = (&outcome.instance, vec![0; outcome.instance.kinds.len()]);
        super::misfit::surplus(outcome).into_iter().for_each(|resource| idle[instance.kind_of[resource].index()] += 1);
        let copies = idle.into_iter().enumerate().map(|(kind, idle)| (idle, Self::Copy(KindId::new(kind))));
        let seats = instance.projects.ids().filter(|_| instance.kinds.is_empty());
        let mut all: Vec<_> =
            copies.chain(seats.map(|project| (outcome.empty_seats(project), Self::Seat(project)))).collect();
        all.sort_by_key(|own| Reverse(own.0));
        all.into_iter().filter(|own| own.0 > 0).map(|own| own.1).collect()
    }

    /// The market with one more, or one less. A project that resources seat up to its limit gets a higher limit, and
    /// any other a seat of its own. Nothing if a new copy's name is taken.
    pub fn changed(self, market: &Instance, change: i32) -> Option<Instance> {
        let (mut terms, mut kinds) = (market.terms.clone(), market.kinds.clone());
        match self {
            Self::Copy(kind) => {
                let kind = &mut kinds[kind];
                let known: Vec<_> = kind.copy_names().collect();
                kind.count = Some(kind.copies().checked_add_signed(change)?);
                let known = hashbrown::HashSet::<_>::from_iter(known);
                kind.copy_names()
                    .all(|name| known.contains(&name) || market.resources.get(&name).is_none())
                    .then_some(())?;
            }
            Self::Seat(project) => {
                let (own, is_served) =
                    (&mut terms[project], market.kinds.iter().any(|kind| kind.seats_at(project).is_some()));
                if !is_served || own.max_students.is_none() {
                    own.seats = own.seats.checked_add_signed(change)?;
                }
                own.max_students = own.max_students.map(|most| most.saturating_add_signed(change));
            }
        }
        let mut facts = market.with_kinds(kinds);
        facts.terms = terms;
        Some(market.with_facts(facts))
    }
}
