//! Markets small enough to search exhaustively, for hunting counterexamples.

use super::{Random, numbered};
use crate::model::{Choice, Facts, Id, Instance, Kind, Lists, Project, ProjectId, Ranking, RankingId, StudentId};

/// Every second one goes beyond the paper's model, with refusals, own seats, caps and seats that differ.
pub fn tiny(random: &mut Random) -> Instance {
    let (students, projects, rich) = (2 + random.below(5), 2 + random.below(3), random.chance(0.5));
    let some = |random: &mut Random, all: usize, cut: bool| {
        let length = if cut && random.chance(0.4) { 1 + random.below(all) } else { all };
        random.shuffled(0..all).into_iter().take(length)
    };
    let mut lists = Lists::default();
    (0..students).for_each(|_| lists.push(Choice::strict(some(random, projects, true).map(ProjectId::new))));
    let rankings = (0..projects).map(|_| Ranking::strict(some(random, students, rich).map(StudentId::new))).collect();
    let rarely = |random: &mut Random| (rich && random.chance(0.2)).then(|| 1 + random.below(2) as u32);
    let project = |own| {
        let ranking = Some(RankingId::new(own));
        Project {
            ranking,
            seats: rarely(random).unwrap_or(0),
            max_students: rarely(random),
            max_resources: rarely(random),
            min_students: 0,
        }
    };
    let terms = (0..projects).map(project).collect();
    let resources = 1 + random.below(4);
    let kind = |number| {
        let seats = 1 + random.below(3) as u32;
        let suits =
            some(random, projects, true).map(|project| (ProjectId::new(project), rarely(random).unwrap_or(seats)));
        Kind::new(format!("r{number}"), None, suits.collect())
    };
    let kinds = (1..=resources).map(kind).collect();
    Instance::new(Facts::new(numbered("s", students), numbered("p", projects), terms, rankings, None, kinds), lists)
}
