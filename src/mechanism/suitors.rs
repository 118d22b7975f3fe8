//! The students' side of deferred acceptance in rounds: where each proposes, given who has rejected her.

use crate::model::{Contract, Outcome, Preferences, ProjectId, StudentId, Timetable};

/// A student is known by her turn in the queue.
pub(super) trait Suitors {
    /// Adds the proposals that she has not made yet.
    fn propose(&mut self, turn: usize, proposals: &mut Vec<Contract>);
    fn reject(&mut self, turn: usize, project: ProjectId);
}

/// Each student proposes to her best project that has not rejected her.
struct OnePlace<'a> {
    remaining: Vec<&'a [Contract]>,
}

impl Suitors for OnePlace<'_> {
    fn propose(&mut self, turn: usize, proposals: &mut Vec<Contract>) {
        proposals.extend(self.remaining[turn].first());
    }

    fn reject(&mut self, turn: usize, _: ProjectId) {
        self.remaining[turn] = &self.remaining[turn][1..];
    }
}

struct Wish {
    contract: Contract,
    is_proposed: bool,
}

/// Each student proposes to the best projects that she can hold together. Her clashes must be nested. What she can hold
/// is then a matroid, so a rejection never makes her withdraw another proposal.
struct SeveralPlaces<'a> {
    outcome: &'a Outcome,
    queue: &'a [StudentId],
    /// By turn, best first, without those that rejected her.
    wishes: Vec<Vec<Wish>>,
}

impl Suitors for SeveralPlaces<'_> {
    fn propose(&mut self, turn: usize, proposals: &mut Vec<Contract>) {
        let mut timetable = Timetable::of_assigned(&self.outcome.instance, self.queue[turn]);
        for wish in &mut self.wishes[turn] {
            if timetable.has_room_for(wish.contract.project) {
                timetable.take(wish.contract.project, &[]);
                proposals.extend((!std::mem::replace(&mut wish.is_proposed, true)).then_some(wish.contract));
            }
        }
    }

    fn reject(&mut self, turn: usize, project: ProjectId) {
        self.wishes[turn].retain(|wish| wish.contract.project != project);
    }
}

pub(super) fn of<'a>(outcome: &'a Outcome, lists: &'a Preferences, queue: &'a [StudentId]) -> Box<dyn Suitors + 'a> {
    if !outcome.instance.has_several_places() {
        return Box::new(OnePlace { remaining: queue.iter().map(|&student| lists.contracts(student)).collect() });
    }
    let wishes = |&student: &StudentId| {
        let mut wishes =
            Vec::from_iter(lists.each_contract(student).map(|contract| Wish { contract, is_proposed: false }));
        // She leaves a held place only for a strictly better one.
        wishes.sort_by_key(|wish| (wish.contract.rank, !outcome.is_at(student, wish.contract.project)));
        wishes
    };
    Box::new(SeveralPlaces { outcome, queue, wishes: queue.iter().map(wishes).collect() })
}
