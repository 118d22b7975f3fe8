//! A minimum-cost flow that is solved again cheaply after its bounds change.
//!
//! Every arc is always at the bound that its reduced cost asks for. A change leaves nodes out of balance, and shortest
//! paths mend that (Ahuja, Magnanti and Orlin, chapter 9).

use crate::context::Context;
use crate::error::Result;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
    pub lower: i64,
    pub upper: i64,
    pub flow: i64,
    cost: i64,
}

/// An arc in one direction: twice its index, and 1 more against it.
pub type Way = u32;

#[derive(Clone, Copy)]
enum Undo {
    Arc(usize, Arc),
    Potential(usize, i64),
}

/// With more nodes in excess than this, flow is sent along many paths at once.
const FEW: usize = 24;
const FAR: i64 = i64::MAX;

#[derive(Clone, Default)]
pub struct Flow {
    pub arcs: Vec<Arc>,
    pub ways: Vec<Vec<Way>>,
    pub cost: i64,
    /// The arcs looked at so far.
    pub work: u64,
    potential: Vec<i64>,
    excess: Vec<i64>,
    unbalanced: Vec<u32>,
    journal: Option<Vec<Undo>>,
    distance: Vec<i64>,
    parent: Vec<Way>,
}

impl Flow {
    pub fn node(&mut self) -> usize {
        self.ways.push(vec![]);
        self.potential.push(0);
        self.excess.push(0);
        self.distance.push(FAR);
        self.parent.push(0);
        self.ways.len() - 1
    }

    pub fn arc(&mut self, from: usize, to: usize, upper: i64) -> usize {
        let index = self.arcs.len();
        self.arcs.push(Arc { from: from as u32, to: to as u32, lower: 0, upper, flow: 0, cost: 0 });
        self.ways[from].push(2 * index as Way);
        self.ways[to].push(2 * index as Way + 1);
        index
    }

    /// One unit is to go from one node to the other.
    pub fn demand(&mut self, from: usize, to: usize) {
        self.shift(to as u32, from as u32, 1);
    }

    fn shift(&mut self, from: u32, to: u32, amount: i64) {
        for (node, change) in [(from, -amount), (to, amount)] {
            if self.excess[node as usize] == 0 {
                self.unbalanced.push(node);
            }
            self.excess[node as usize] += change;
        }
    }

    fn replace(&mut self, index: usize, arc: Arc) {
        let old = std::mem::replace(&mut self.arcs[index], arc);
        self.journal.iter_mut().for_each(|journal| journal.push(Undo::Arc(index, old)));
        self.cost += arc.cost * arc.flow - old.cost * old.flow;
        if arc.flow != old.flow {
            self.shift(arc.from, arc.to, arc.flow - old.flow);
        }
    }

    fn reduced(&self, arc: &Arc) -> i64 {
        arc.cost + self.potential[arc.from as usize] - self.potential[arc.to as usize]
    }

    fn settle(&mut self, index: usize, arc: Arc) {
        let flow = match self.reduced(&arc).signum() {
            1 => arc.lower,
            -1 => arc.upper,
            _ => arc.flow.clamp(arc.lower, arc.upper),
        };
        self.replace(index, Arc { flow, ..arc });
    }

    pub fn set_bounds(&mut self, index: usize, lower: i64, upper: i64) {
        if (self.arcs[index].lower, self.arcs[index].upper) != (lower, upper) {
            self.settle(index, Arc { lower, upper, ..self.arcs[index] });
        }
    }

    /// One for each arc, and none below 0.
    pub fn set_costs(&mut self, costs: &[i64]) {
        self.potential.fill(0);
        costs.iter().enumerate().for_each(|(index, &cost)| self.settle(index, Arc { cost, ..self.arcs[index] }));
    }

    /// Holds every arc that all optimal flows agree on, so that only those flows remain.
    pub fn keep_optima(&mut self) {
        for index in 0..self.arcs.len() {
            if self.reduced(&self.arcs[index]) != 0 {
                self.hold(index);
            }
        }
    }

    pub fn hold(&mut self, index: usize) {
        let arc = &mut self.arcs[index];
        (arc.lower, arc.upper) = (arc.flow, arc.flow);
    }

    /// Where the way leads, and how much more it can carry.
    pub fn residual(&self, way: Way) -> (usize, i64) {
        let arc = &self.arcs[way as usize / 2];
        if way & 1 == 0 { (arc.to as usize, arc.upper - arc.flow) } else { (arc.from as usize, arc.flow - arc.lower) }
    }

    fn length(&self, way: Way) -> i64 {
        self.reduced(&self.arcs[way as usize / 2]) * if way & 1 == 0 { 1 } else { -1 }
    }

    /// Sends flow along a path or round a cycle.
    pub fn send(&mut self, path: &[Way], amount: i64) {
        let known = self.unbalanced.len();
        for &way in path {
            let arc = self.arcs[way as usize / 2];
            self.replace(way as usize / 2, Arc { flow: arc.flow + if way & 1 == 0 { amount } else { -amount }, ..arc });
        }
        // Only the ends have changed, and they were out of balance before.
        self.unbalanced.truncate(known);
    }

    fn send_most(&mut self, path: &[Way], source: usize, target: usize) {
        let ends = self.excess[source].min(-self.excess[target]);
        self.send(path, path.iter().map(|&way| self.residual(way).1).fold(ends, i64::min));
    }

    /// From here on changes can be taken back.
    pub fn begin(&mut self) {
        self.journal = Some(vec![]);
    }

    pub fn end(&mut self, keep: bool) {
        for undo in self.journal.take().into_iter().flatten().rev().filter(|_| !keep) {
            match undo {
                Undo::Arc(index, arc) => self.replace(index, arc),
                Undo::Potential(node, potential) => self.potential[node] = potential,
            }
        }
    }

    pub fn is_balanced(&self) -> bool {
        self.unbalanced.iter().all(|&node| self.excess[node as usize] == 0)
    }

    /// No balanced flow costs less.
    fn floor(&self) -> i128 {
        let worth = |&node: &u32| i128::from(self.potential[node as usize]) * i128::from(self.excess[node as usize]);
        i128::from(self.cost) - self.unbalanced.iter().map(worth).sum::<i128>()
    }

    /// Finds the nearest node that lacks flow, and makes the way there free. Gives up beyond `reach`.
    fn approach(&mut self, sources: &[usize], reach: i64) -> Option<usize> {
        let mut heap: BinaryHeap<_> = sources.iter().map(|&node| Reverse((0, true, node))).collect();
        let (mut touched, mut found) = (sources.to_vec(), None);
        sources.iter().for_each(|&node| self.distance[node] = 0);
        while let Some(Reverse((distance, _, node))) = heap.pop() {
            if distance > self.distance[node] {
                continue;
            }
            if self.excess[node] < 0 {
                found = Some((node, distance));
                break;
            }
            self.work += 8 + self.ways[node].len() as u64;
            for &way in &self.ways[node] {
                let (next, room) = self.residual(way);
                let further = if room > 0 { distance + self.length(way) } else { FAR };
                if further < self.distance[next] && further <= reach {
                    touched.extend((self.distance[next] == FAR).then_some(next));
                    (self.distance[next], self.parent[next]) = (further, way);
                    heap.push(Reverse((further, self.excess[next] >= 0, next)));
                    self.work += 3;
                }
            }
        }
        for node in touched {
            let distance = std::mem::replace(&mut self.distance[node], FAR);
            if let Some((_, most)) = found.filter(|found| distance < found.1) {
                self.journal.iter_mut().for_each(|journal| journal.push(Undo::Potential(node, self.potential[node])));
                self.potential[node] += distance - most;
            }
        }
        found.map(|found| found.0)
    }

    /// Sends a blocking flow along the ways that cost nothing, as Dinic does.
    fn flood(&mut self, sources: &[usize]) {
        let free = |flow: &Self, way| Some(flow.residual(way)).filter(|own| own.1 > 0 && flow.length(way) == 0);
        let (mut level, mut queue, mut at) = (vec![u32::MAX; self.ways.len()], sources.to_vec(), 0);
        sources.iter().for_each(|&node| level[node] = 0);
        while let Some(&node) = queue.get(at) {
            at += 1;
            self.work += 2 * self.ways[node].len() as u64;
            for (next, _) in self.ways[node].iter().filter_map(|&way| free(self, way)) {
                if level[next] == u32::MAX && self.excess[next] >= 0 {
                    level[next] = level[node] + 1;
                    queue.push(next);
                }
            }
        }
        let (mut tried, mut path) = (vec![0; self.ways.len()], vec![]);
        for &source in sources {
            let mut node = source;
            while self.excess[source] > 0 {
                if self.excess[node] < 0 {
                    self.send_most(&std::mem::take(&mut path), source, node);
                    node = source;
                } else if let Some(&way) = self.ways[node].get(tried[node]) {
                    match free(self, way).filter(|&(next, _)| level[next] == level[node] + 1 || self.excess[next] < 0) {
                        Some((next, _)) => (node, _) = (next, path.push(way)),
                        None => tried[node] += 1,
                    }
                } else {
                    let Some(way) = path.pop() else { break };
                    node = self.residual(way ^ 1).0;
                    tried[node] += 1;
                }
            }
        }
    }

    /// Balances the flow at the least cost, unless that is impossible or above `most`.
    pub fn solve(&mut self, most: i64, context: &Context) -> Result<bool> {
        loop {
            self.unbalanced.retain(|&node| self.excess[node as usize] != 0);
            self.unbalanced.sort_unstable();
            self.unbalanced.dedup();
            let slack = i128::from(most) - self.floor();
            if slack < 0 || self.unbalanced.is_empty() {
                return Ok(slack >= 0);
            }
            let sources: Vec<_> =
                self.unbalanced.iter().map(|&node| node as usize).filter(|&n| self.excess[n] > 0).collect();
            // Each unit in excess has at least as far to go as the nearest.
            let units = sources.iter().map(|&node| i128::from(self.excess[node])).sum::<i128>();
            let reach = (slack / units).min(i128::from(FAR - 1)) as i64;
            let Some(target) = self.approach(&sources, reach) else { return Ok(false) };
            if sources.len() > FEW {
                context.require_time()?;
                self.flood(&sources);
                continue;
            }
            let (mut path, mut node) = (vec![], target);
            while self.excess[node] <= 0 {
                path.push(self.parent[node]);
                node = self.residual(self.parent[node] ^ 1).0;
            }
            self.send_most(&path, node, target);
        }
    }
}
