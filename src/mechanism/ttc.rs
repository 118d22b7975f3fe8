//! Top trading cycles (Abdulkadiroğlu and Sönmez, 2003) on the fixed seats.
//!
//! A student points at her best project with a vacancy, a project at its best remaining student,
//! and those in a cycle get what they point at. A project points at a student whether or not she
//! lists it; otherwise she could gain by listing projects that she does not want.

use super::chosen;
use super::vacancies;
use crate::context::Context;
use crate::error::Result;
use crate::mechanism::abilities;
use crate::model::{Id, Mechanism, Outcome, Ranking, StudentId};
use hashbrown::{HashMap, HashSet};

/// Walks down one ranking, in turns of the queue.
struct Pointer {
    /// Those named above `*`, and those named below it, the best last.
    above: Vec<usize>,
    below: Vec<usize>,
    is_below: HashSet<usize>,
    /// The next turn to look at in the tier of `*`.
    among_others: usize,
}

fn last_remaining(turns: &mut Vec<usize>, done: &[bool]) -> Option<usize> {
    while turns.pop_if(|turn| done[*turn]).is_some() {}
    turns.last().copied()
}

impl Pointer {
    fn new(ranking: &Ranking, turns: &[Option<usize>]) -> Self {
        let mut named: Vec<_> =
            ranking.named.iter().filter_map(|&(student, tier)| Some((tier, turns[student.index()]?))).collect();
        named.sort_unstable_by(|a, b| b.cmp(a));
        let star = ranking.others.unwrap_or(u32::MAX);
        let side = |side| named.iter().filter(move |(tier, _)| tier.cmp(&star) == side).map(|&(_, turn)| turn);
        let below: Vec<usize> = side(std::cmp::Ordering::Greater).collect();
        let among_others = if ranking.others.is_some() { 0 } else { usize::MAX };
        Self {
            above: side(std::cmp::Ordering::Less).collect(),
            is_below: below.iter().copied().collect(),
            below,
            among_others,
        }
    }

    fn best(&mut self, done: &[bool], first_remaining: usize) -> Option<usize> {
        last_remaining(&mut self.above, done).or_else(|| {
            let other = (self.among_others.max(first_remaining)..done.len())
                .find(|turn| !done[*turn] && !self.is_below.contains(turn));
            self.among_others = other.unwrap_or(usize::MAX);
            other.or_else(|| last_remaining(&mut self.below, done))
        })
    }
}

pub fn ttc(outcome: &Outcome, students: &[StudentId], context: &Context) -> Result<Outcome> {
    let (queue, instance) = (abilities::TTC.queue(outcome, students)?, &outcome.instance);
    let (lists, mut vacancies) = (outcome.open_lists(&queue), vacancies(outcome, &queue));
    let mut turns = vec![None; instance.students.len()];
    queue.iter().enumerate().for_each(|(turn, &student)| turns[student] = Some(turn));
    let (everybody, mut pointers) = (Ranking { named: vec![], others: Some(0) }, HashMap::new());
    let (mut choices, mut done, mut on_path) =
        (vec![0; queue.len()], vec![false; queue.len()], vec![false; queue.len()]);
    // A project points at its own holders first. The first in the queue is the last here.
    let mut holders = HashMap::<_, Vec<usize>>::new();
    for (turn, &student) in queue.iter().enumerate().rev() {
        instance.commitments.place(student).into_iter().for_each(|held| holders.entry(held).or_default().push(turn));
    }
    let task = context.task("top trading cycles", queue.len());
    for first in 0..queue.len() {
        task.step()?;
        let mut path = if done[first] { vec![] } else { vec![first] };
        while let Some(&turn) = path.last() {
            on_path[turn] = true;
            let contracts = lists.contracts(queue[turn]);
            choices[turn] +=
                contracts[choices[turn]..].iter().take_while(|contract| vacancies[contract.project] == 0).count();
            let Some(contract) = contracts.get(choices[turn]) else {
                done[turn] = true;
                path.pop();
                continue;
            };
            let new = || Pointer::new(instance.ranking(contract.project).unwrap_or(&everybody), &turns);
            let pointer = pointers.entry(instance.ranking_id(contract.project)).or_insert_with(new);
            let holder = holders.get_mut(&contract.project).and_then(|own| last_remaining(own, &done));
            let pointed = holder
                .or_else(|| pointer.best(&done, first))
                .expect("the project accepts the student who points at it");
            if !on_path[pointed] {
                path.push(pointed);
                continue;
            }
            while !done[pointed]
                && let Some(member) = path.pop()
            {
                done[member] = true;
                vacancies[lists.contracts(queue[member])[choices[member]].project] -= 1;
            }
        }
    }
    let places = chosen(lists, &queue, &choices);
    Ok(outcome.after_turn(Mechanism::Ttc, queue, &places))
}
