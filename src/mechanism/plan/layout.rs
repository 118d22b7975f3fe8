//! Where the free resources are while a plan is sought.

use crate::model::{Action, Amount, Id, Outcome, Project, ProjectId, ResourceId};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

#[derive(Clone)]
pub struct Piece {
    pub resource: ResourceId,
    /// Its kind's index in `Layout::offers`.
    kind: usize,
    pub project: Option<usize>,
}

#[derive(Clone)]
pub struct Layout {
    pub pieces: Vec<Piece>,
    /// For each kind of resource, the projects that can still grow by it, in order, with its seats there.
    offers: Vec<Vec<(usize, u64)>>,
    /// Each project's pieces.
    pub at: Vec<Vec<usize>>,
    terms: Vec<Project>,
    seats: Vec<u64>,
    /// How many more resources each project may have.
    slots: Vec<u32>,
    /// By kind.
    costs: Vec<Amount>,
    /// What is left of a budget that can bind. It is negative only in the middle of a move.
    money: Option<Amount>,
    /// By kind, for those with a `max_projects`.
    confinements: Vec<Option<Confinement>>,
}

#[derive(Clone)]
struct Confinement {
    max_projects: usize,
    /// The projects that have copies, each with its number of pieces. Fixed copies count as one more.
    projects: BTreeMap<usize, u32>,
}

/// How much a piece would help at a project. The greater is the better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Merit {
    seated: f64,
    unmet: f64,
}

impl Layout {
    /// With nothing placed.
    pub fn new(outcome: &Outcome) -> Self {
        let (instance, fixed) = (&outcome.instance, &outcome.allocation);
        let (mut pieces, mut offers) = (vec![], vec![vec![]; instance.kinds.len()]);
        let mut confinements = vec![None; instance.kinds.len()];
        for resource in outcome.free_resources() {
            let kind = instance.kind_of[resource].index();
            if offers[kind].is_empty() {
                let seats = |project| u64::from(instance.kind(resource).seats_at(project).unwrap_or(0));
                offers[kind] = outcome.candidates(resource).map(|project| (project.index(), seats(project))).collect();
                confinements[kind] = instance.kind(resource).max_projects.map(|most| Confinement {
                    max_projects: most as usize,
                    projects: fixed
                        .projects_of_copies(instance, resource)
                        .into_iter()
                        .map(|project| (project.index(), 1))
                        .collect(),
                });
            }
            pieces.extend((!offers[kind].is_empty()).then_some(Piece { resource, kind, project: None }));
        }
        let slots = |p: ProjectId| instance.terms[p].max_resources.map_or(u32::MAX, |most| most - fixed.resources(p));
        Self {
            at: vec![vec![]; instance.projects.len()],
            terms: instance.terms.clone(),
            seats: instance.projects.ids().map(|project| fixed.seats(project)).collect(),
            slots: instance.projects.ids().map(slots).collect(),
            costs: instance.kinds.iter().map(|kind| kind.cost).collect(),
            money: instance.binding_budget().map(|budget| (budget - fixed.spent()).max(Amount::ZERO)),
            confinements,
            pieces,
            offers,
        }
    }

    pub fn offers(&self, piece: usize) -> &[(usize, u64)] {
        &self.offers[self.pieces[piece].kind]
    }

    pub fn seats_at(&self, piece: usize, project: usize) -> Option<u64> {
        let offers = self.offers(piece);
        offers.binary_search_by_key(&project, |offer| offer.0).ok().map(|index| offers[index].1)
    }

    pub fn has_slot(&self, project: usize) -> bool {
        self.slots[project] > 0
    }

    pub fn cost(&self, piece: usize) -> Amount {
        self.costs[self.pieces[piece].kind]
    }

    /// What is left of the budget, if that can bind.
    pub fn money(&self) -> Option<Amount> {
        self.money
    }

    /// Whether the budget and the piece's `max_projects` are kept.
    pub fn keeps_rules(&self, piece: usize) -> bool {
        let confinement = self.confinements[self.pieces[piece].kind].as_ref();
        self.money.is_none_or(|money| money >= Amount::ZERO)
            && confinement.is_none_or(|own| own.projects.len() <= own.max_projects)
    }

    /// Whether the rules let an idle piece go to the project.
    fn is_allowed(&self, piece: usize, project: usize) -> bool {
        let has_place =
            |own: &Confinement| own.projects.len() < own.max_projects || own.projects.contains_key(&project);
        self.money.is_none_or(|money| self.cost(piece) <= money)
            && self.confinements[self.pieces[piece].kind].as_ref().is_none_or(has_place)
    }

    fn count(&mut self, piece: usize, project: usize, sign: i32) {
        self.money = self.money.map(|money| money - self.cost(piece) * sign.into());
        if let Some(Confinement { projects, .. }) = &mut self.confinements[self.pieces[piece].kind] {
            let pieces = projects.entry(project).or_default();
            *pieces = pieces.wrapping_add_signed(sign);
            projects.retain(|_, pieces| *pieces > 0);
        }
    }

    pub fn can_grow(&self, project: usize) -> bool {
        self.has_slot(project) && self.capacity(project) < self.terms[project].capacity_with(self.seats[project] + 1)
    }

    pub fn capacity(&self, project: usize) -> u64 {
        self.terms[project].capacity_with(self.seats[project])
    }

    pub fn capacities(&self) -> Vec<u64> {
        (0..self.seats.len()).map(|project| self.capacity(project)).collect()
    }

    /// Gives the project where it was.
    pub fn put(&mut self, piece: usize, project: Option<usize>) -> Option<usize> {
        let old = std::mem::replace(&mut self.pieces[piece].project, project);
        if let Some(old) = old {
            self.seats[old] -= self.seats_at(piece, old).unwrap_or(0);
            self.slots[old] += 1;
            self.count(piece, old, -1);
            let index = self.at[old].iter().rposition(|&other| other == piece);
            index.into_iter().for_each(|index| _ = self.at[old].swap_remove(index));
        }
        if let Some(new) = project {
            self.seats[new] += self.seats_at(piece, new).unwrap_or(0);
            self.slots[new] -= 1;
            self.count(piece, new, 1);
            self.at[new].push(piece);
        }
        old
    }

    /// Puts pieces back where they were before they were last released, since that plan is a good start for the next.
    pub fn recall(&mut self, outcome: &Outcome) {
        let released = |step: &'_ crate::model::Step| {
            if let Action::Release(freed) = &step.action { Some(freed.clone()) } else { None }
        };
        let earlier = outcome.steps().rev().find_map(released).unwrap_or_default();
        self.adopt(earlier.into_iter().map(|(resource, project, _)| (resource, project)));
    }

    /// Places these, as far as they are idle pieces and fit.
    pub fn adopt(&mut self, places: impl Iterator<Item = (ResourceId, ProjectId)>) {
        for (resource, project) in places.map(|(resource, project)| (resource, project.index())) {
            if let Ok(piece) = self.pieces.binary_search_by_key(&resource, |piece| piece.resource)
                && self.seats_at(piece, project).is_some()
                && self.has_slot(project)
                && self.is_allowed(piece, project)
            {
                self.put(piece, Some(project));
            }
        }
    }

    /// Each idle piece, those with the fewest projects and then the largest first, goes where it seats most of the
    /// `demand` that is unmet, or else where most is unmet.
    pub fn spread(&mut self, demand: &[f64]) {
        let mut idle: Vec<_> = (0..self.pieces.len()).filter(|&piece| self.pieces[piece].project.is_none()).collect();
        idle.sort_by_key(|&piece| (self.offers(piece).len(), Reverse(self.offers(piece)[0].1)));
        if self.money.is_some() {
            return self.hire(idle, demand);
        }
        for piece in idle {
            self.put(piece, self.best_place(piece, demand).map(|(_, project)| project));
        }
    }

    fn best_place(&self, piece: usize, demand: &[f64]) -> Option<(Merit, usize)> {
        let merit = |&(project, seats): &(usize, u64)| {
            let unmet = demand[project] - self.capacity(project) as f64;
            (Merit { seated: unmet.min(seats as f64), unmet }, project)
        };
        let open = self
            .offers(piece)
            .iter()
            .filter(|&&(project, _)| self.can_grow(project) && self.is_allowed(piece, project));
        open.map(merit).reduce(|best, other| if other.0 > best.0 { other } else { best })
    }

    /// Spends the budget, always on the piece that seats the most for its cost. What a piece is worth only falls as
    /// others are placed, so it is worked out again only when the piece comes to the top.
    fn hire(&mut self, idle: Vec<usize>, demand: &[f64]) {
        let costs: Vec<f64> = self.costs.iter().map(|cost| cost.to_f64()).collect();
        let mut queue: BinaryHeap<_> =
            idle.into_iter().enumerate().map(|(turn, piece)| (u64::MAX, Reverse(turn), piece)).collect();
        while let Some((believed, turn, piece)) = queue.pop() {
            let Some((merit, project)) = self.best_place(piece, demand) else { continue };
            // The bits of numbers that are not negative have the order of the numbers.
            let worth = (merit.seated.max(f64::EPSILON) / costs[self.pieces[piece].kind]).to_bits();
            if worth < believed { queue.push((worth, turn, piece)) } else { _ = self.put(piece, Some(project)) }
        }
    }
}
