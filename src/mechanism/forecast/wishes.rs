//! Draws stand-ins' lists from a taste.

use super::pools::Pools;
use super::taste::Taste;
use super::urn::Urn;
use crate::generate::Random;
use crate::model::{ProjectId, StudentId};

pub struct StandIn {
    pub list: Vec<ProjectId>,
    /// The mean of −log probability over the draws that made the list.
    pub surprise: f64,
}

pub struct Wishes<'a> {
    pools: &'a Pools,
    weights: Vec<f64>,
    /// One for each pool. They are full between draws.
    urns: Vec<Urn>,
}

impl<'a> Wishes<'a> {
    /// Weights are raised to the power `sharpness`.
    pub fn new(taste: &Taste, pools: &'a Pools, sharpness: f64) -> Self {
        let weights: Vec<f64> = taste.weights.iter().map(|&weight| libm::pow(weight, sharpness)).collect();
        let urns = pools.projects.iter().map(|pool| Urn::new(pool.iter().map(|&project| weights[project]))).collect();
        Self { pools, weights, urns }
    }

    /// Up to `length` projects that accept the student. `first`, from 0 to 1, picks her first choice.
    pub fn draw(&mut self, student: StudentId, length: usize, first: f64, random: &mut Random) -> StandIn {
        let (pools, length) = (self.pools, length.min(self.pools.projects_accepting(student)));
        let own: Vec<usize> = pools.accepting(student).collect();
        let mut among_pools = Urn::new(own.iter().map(|&pool| self.urns[pool].total()));
        let (mut list, mut surprise) = (Vec::with_capacity(length), 0.0);
        while list.len() < length {
            let point = if list.is_empty() { first } else { random.unit() };
            let (at, rest) = among_pools.find(point * among_pools.total());
            let urn = &mut self.urns[own[at]];
            let item = urn.find(rest).0;
            let project = pools.projects[own[at]][item];
            surprise += libm::log(among_pools.total() / self.weights[project]);
            list.push(project);
            urn.set(item, 0.0);
            among_pools.set(at, urn.total());
        }
        for &project in &list {
            let (pool, item) = pools.home[project];
            self.urns[pool].set(item, self.weights[project]);
        }
        StandIn { list, surprise: surprise / length.max(1) as f64 }
    }
}
