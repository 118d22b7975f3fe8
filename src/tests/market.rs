//! Small random markets as plain data, so that the oracle needs nothing from the model.

use crate::generate::Random;
use crate::model::{Basis, Edit, Id, Instance, Outcome, Project, RankingId, Seed, Tiers};

/// Groups of tied students, best first. `None` is `*`.
pub type Ranking = Vec<Vec<Option<usize>>>;

#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub ranking: Option<Ranking>,
    pub seats: u32,
    pub max_students: Option<u32>,
    pub max_resources: Option<u32>,
}

#[derive(Clone, Debug, Default)]
pub struct Market {
    /// Groups of tied projects, best first.
    pub lists: Vec<Vec<Vec<usize>>>,
    pub projects: Vec<Terms>,
    pub priority: Option<Ranking>,
    /// Each resource's seats by project, 0 where it does not fit. Equal neighbours are declared as copies.
    pub resources: Vec<Vec<u32>>,
    pub order: Vec<usize>,
}

/// The most that a random market holds.
#[derive(Clone, Copy)]
pub struct Shape {
    pub students: usize,
    pub projects: usize,
    pub resources: usize,
    pub seats: usize,
    /// Whether students' lists may have ties.
    pub ties: bool,
}

pub const SMALL: Shape = Shape { students: 6, projects: 4, resources: 4, seats: 3, ties: true };
pub const STRICT: Shape = Shape { ties: false, ..SMALL };

/// Every second market goes beyond the paper's model.
pub fn markets(key: &str, count: usize, shape: Shape) -> impl Iterator<Item = (Market, Random)> {
    (0..count).map(move |index| {
        let mut random = Random::new(&format!("{key}:{index}"));
        (Market::random(&mut random, shape, index % 2 == 1), random)
    })
}

/// Mostly near the top of the range, where markets are interesting.
fn size(random: &mut Random, most: usize) -> usize {
    random.below(most + 1).max(1 + random.below(most))
}

fn tiers<T>(random: &mut Random, items: impl Iterator<Item = T>, cut: bool, ties: bool) -> Vec<Vec<T>> {
    let mut items = random.shuffled(items);
    if cut && random.chance(0.4) {
        items.truncate(random.below(items.len() + 1));
    }
    let mut tiers: Vec<Vec<T>> = vec![];
    for item in items {
        match tiers.last_mut() {
            Some(tier) if ties && random.chance(0.25) => tier.push(item),
            _ => tiers.push(vec![item]),
        }
    }
    tiers
}

impl Market {
    fn random(random: &mut Random, shape: Shape, rich: bool) -> Self {
        let (students, projects) = (size(random, shape.students), size(random, shape.projects));
        let ranking = |random: &mut Random| {
            let star = (rich && random.chance(0.3)).then_some(None);
            tiers(random, (0..students).map(Some).chain(star), rich, rich)
        };
        let rarely =
            |random: &mut Random, most: usize| (rich && random.chance(0.25)).then(|| random.below(most + 1) as u32);
        let mut market = Self { order: random.shuffled(0..students), ..Self::default() };
        market.priority = (rich && random.chance(0.3)).then(|| ranking(random));
        // Like-minded students make unanimous preferences and contested projects common.
        let like_minded = random.chance(0.3);
        for _ in 0..students {
            let own = tiers(random, 0..projects, true, rich && shape.ties);
            let copied = market.lists.last().filter(|_| like_minded && random.chance(0.8));
            market.lists.push(copied.cloned().unwrap_or(own));
        }
        for _ in 0..projects {
            market.projects.push(Terms {
                ranking: (!rich || random.chance(0.7)).then(|| ranking(random)),
                seats: rarely(random, 2).unwrap_or(0),
                max_students: rarely(random, 2 * shape.seats),
                max_resources: rarely(random, 3),
            });
        }
        for _ in 0..size(random, shape.resources) {
            let (usual, differs) = (1 + random.below(shape.seats) as u32, rich && random.chance(0.4));
            let seats = |random: &mut Random| if differs { 1 + random.below(shape.seats) as u32 } else { usual };
            let own = (0..projects).map(|_| if random.chance(0.65) { seats(random) } else { 0 }).collect();
            let copied = market.resources.last().filter(|_| random.chance(0.25));
            market.resources.push(copied.cloned().unwrap_or(own));
        }
        market
    }

    pub fn instance(&self) -> Instance {
        fn named<T>(tiers: &[Vec<T>], name: impl Fn(&T) -> String) -> Tiers {
            tiers.iter().map(|tier| tier.iter().map(&name).collect()).collect()
        }
        let ranking = |ranking: &Ranking| named(ranking, |entry| entry.map_or("*".into(), |s| format!("s{s}")));
        let student = |(s, list): (usize, &Vec<_>)| (format!("s{s}"), named(list, |p| format!("p{p}")));
        let project = |(p, terms): (usize, &Terms)| {
            let &Terms { seats, max_students, max_resources, .. } = terms;
            let ranking = terms.ranking.as_ref().map(|_| RankingId::new(p));
            (format!("p{p}"), Project { ranking, seats, max_students, max_resources, min_students: 0 })
        };
        let kind = |(r, copies): (usize, &[Vec<u32>])| {
            let suits = copies[0].iter().enumerate().rev().filter(|&(_, &seats)| seats > 0);
            let count = (copies.len() > 1).then_some(copies.len() as u32);
            (format!("r{r}"), count, suits.map(|(p, &seats)| (format!("p{p}"), seats)).collect())
        };
        let edit = Edit {
            students: self.lists.iter().enumerate().map(student).collect(),
            projects: self.projects.iter().enumerate().map(project).collect(),
            rankings: self.projects.iter().map(|terms| terms.ranking.as_ref().map_or(vec![], ranking)).collect(),
            priority: self.priority.as_ref().map(ranking),
            resources: self.resources.chunk_by(|a, b| a == b).enumerate().map(kind).collect(),
        };
        edit.finish().unwrap()
    }

    pub fn start(&self) -> Outcome {
        let order = self.order.iter().map(|student| format!("s{student}")).collect();
        Outcome::start(&self.instance(), Seed::default(), Basis::List(order)).unwrap()
    }
}

/// A project, or none, for each student or for each resource.
pub type Places = Vec<Option<usize>>;

pub fn matching_of(outcome: &Outcome) -> Places {
    outcome.instance.students.ids().map(|student| outcome.project_of(student).map(Id::index)).collect()
}

pub fn allocation_of(outcome: &Outcome) -> Places {
    outcome.instance.resources.ids().map(|resource| outcome.allocation.project_of(resource).map(Id::index)).collect()
}

pub fn ids<I: Id>(indices: &[usize]) -> Vec<I> {
    indices.iter().map(|&index| I::new(index)).collect()
}
