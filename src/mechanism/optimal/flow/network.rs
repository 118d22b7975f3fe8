//! A minimum-cost flow that is solved again cheaply after its bounds change.
//!
//! Every arc is always at the bound that its reduced cost asks for. A change leaves some nodes with an excess and
//! others with a deficit, and flow sent along shortest paths restores the balance.

use crate::error::Result;
use crate::mechanism::optimal::deadline::Deadline;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// With more nodes in excess than this, a blocking flow is faster than one path at a time.
const FEW_SOURCES: usize = 24;
/// The work of taking a node from the heap and of putting one in, where looking at an arc is 1.
const POP_WORK: u64 = 8;
const PUSH_WORK: u64 = 3;
const UNREACHED: i64 = i64::MAX;

#[derive(Clone, Copy)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
    pub lower: i64,
    pub upper: i64,
    pub flow: i64,
    cost: i64,
}

/// An arc of the residual network: twice the index of an arc, plus 1 if it runs against that arc.
#[derive(Clone, Copy, Default)]
pub struct Residual(u32);

impl Residual {
    pub fn along(arc: usize) -> Self {
        Self(2 * arc as u32)
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    fn arc(self) -> usize {
        self.0 as usize / 2
    }

    fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }
}

#[derive(Clone, Copy)]
enum Undo {
    Arc { index: usize, old: Arc },
    Potential { node: usize, old: i64 },
}

#[derive(Clone, Default)]
pub struct Network {
    pub arcs: Vec<Arc>,
    /// The residual arcs that leave each node.
    pub outgoing: Vec<Vec<Residual>>,
    pub cost: i64,
    /// About the number of arcs looked at so far.
    pub work: u64,
    /// A solve gives up once the work is above this.
    pub max_work: Option<u64>,
    potential: Vec<i64>,
    excess: Vec<i64>,
    /// Holds every node whose excess is not 0, and may hold others.
    unbalanced: Vec<u32>,
    undo_log: Option<Vec<Undo>>,
    /// The labels of Dijkstra's algorithm, kept between searches so that a short search costs little.
    distance: Vec<i64>,
    parent: Vec<Residual>,
}

impl Network {
    pub fn add_node(&mut self) -> usize {
        self.outgoing.push(vec![]);
        self.potential.push(0);
        self.excess.push(0);
        self.distance.push(UNREACHED);
        self.parent.push(Residual::default());
        self.outgoing.len() - 1
    }

    pub fn add_arc(&mut self, from: usize, to: usize, upper: i64) -> usize {
        let index = self.arcs.len();
        self.arcs.push(Arc { from: from as u32, to: to as u32, lower: 0, upper, flow: 0, cost: 0 });
        self.outgoing[from].push(Residual::along(index));
        self.outgoing[to].push(Residual::along(index).reversed());
        index
    }

    /// One unit is to go from one node to the other.
    pub fn add_demand(&mut self, from: usize, to: usize) {
        self.move_excess(to as u32, from as u32, 1);
    }

    fn move_excess(&mut self, from: u32, to: u32, amount: i64) {
        for (node, change) in [(from, -amount), (to, amount)] {
            if self.excess[node as usize] == 0 {
                self.unbalanced.push(node);
            }
            self.excess[node as usize] += change;
        }
    }

    fn log(&mut self, undo: Undo) {
        if let Some(log) = &mut self.undo_log {
            log.push(undo);
        }
    }

    fn replace(&mut self, index: usize, arc: Arc) {
        let old = std::mem::replace(&mut self.arcs[index], arc);
        self.log(Undo::Arc { index, old });
        self.cost += arc.cost * arc.flow - old.cost * old.flow;
        if arc.flow != old.flow {
            self.move_excess(arc.from, arc.to, arc.flow - old.flow);
        }
    }

    pub fn reduced_cost(&self, arc: &Arc) -> i64 {
        arc.cost + self.potential[arc.from as usize] - self.potential[arc.to as usize]
    }

    /// Replaces an arc, and gives it the flow that complementary slackness asks for.
    fn update(&mut self, index: usize, arc: Arc) {
        let flow = match self.reduced_cost(&arc).signum() {
            1 => arc.lower,
            -1 => arc.upper,
            _ => arc.flow.clamp(arc.lower, arc.upper),
        };
        self.replace(index, Arc { flow, ..arc });
    }

    pub fn set_bounds(&mut self, index: usize, lower: i64, upper: i64) {
        let arc = self.arcs[index];
        if arc.lower != lower || arc.upper != upper {
            self.update(index, Arc { lower, upper, ..arc });
        }
    }

    /// Takes a cost for each arc, none of them below 0.
    pub fn set_costs(&mut self, costs: &[i64]) {
        self.potential.fill(0);
        for (index, &cost) in costs.iter().enumerate() {
            self.update(index, Arc { cost, ..self.arcs[index] });
        }
    }

    /// Fixes every arc whose reduced cost is not 0, so that only the optimal flows remain.
    pub fn restrict_to_optima(&mut self) {
        for index in 0..self.arcs.len() {
            if self.reduced_cost(&self.arcs[index]) != 0 {
                self.fix(index);
            }
        }
    }

    /// Fixes an arc at its flow.
    pub fn fix(&mut self, index: usize) {
        let arc = &mut self.arcs[index];
        arc.lower = arc.flow;
        arc.upper = arc.flow;
    }

    pub fn head(&self, residual: Residual) -> usize {
        let arc = &self.arcs[residual.arc()];
        (if residual.is_forward() { arc.to } else { arc.from }) as usize
    }

    pub fn tail(&self, residual: Residual) -> usize {
        self.head(residual.reversed())
    }

    pub fn capacity(&self, residual: Residual) -> i64 {
        let arc = &self.arcs[residual.arc()];
        if residual.is_forward() { arc.upper - arc.flow } else { arc.flow - arc.lower }
    }

    /// Its reduced cost, which is not negative if it has any capacity.
    fn length(&self, residual: Residual) -> i64 {
        let cost = self.reduced_cost(&self.arcs[residual.arc()]);
        if residual.is_forward() { cost } else { -cost }
    }

    fn is_admissible(&self, residual: Residual) -> bool {
        self.capacity(residual) > 0 && self.length(residual) == 0
    }

    /// Sends flow along a path or round a cycle.
    pub fn send(&mut self, path: &[Residual], amount: i64) {
        let known = self.unbalanced.len();
        for &residual in path {
            let arc = self.arcs[residual.arc()];
            let change = if residual.is_forward() { amount } else { -amount };
            self.replace(residual.arc(), Arc { flow: arc.flow + change, ..arc });
        }
        // Only the ends have changed, and they were out of balance before.
        self.unbalanced.truncate(known);
    }

    fn augment(&mut self, path: &[Residual], source: usize, target: usize) {
        let wanted = self.excess[source].min(-self.excess[target]);
        let amount = path.iter().map(|&residual| self.capacity(residual)).fold(wanted, i64::min);
        self.send(path, amount);
    }

    /// From here on changes can be rolled back.
    pub fn begin(&mut self) {
        self.undo_log = Some(vec![]);
    }

    pub fn commit(&mut self) {
        self.undo_log = None;
    }

    pub fn roll_back(&mut self) {
        for undo in self.undo_log.take().unwrap_or_default().into_iter().rev() {
            match undo {
                Undo::Arc { index, old } => self.replace(index, old),
                Undo::Potential { node, old } => self.potential[node] = old,
            }
        }
    }

    pub fn is_balanced(&self) -> bool {
        self.unbalanced.iter().all(|&node| self.excess[node as usize] == 0)
    }

    /// The dual objective. No balanced flow costs less.
    fn lower_bound(&self) -> i128 {
        let worth = |&node: &u32| i128::from(self.potential[node as usize]) * i128::from(self.excess[node as usize]);
        i128::from(self.cost) - self.unbalanced.iter().map(worth).sum::<i128>()
    }

    /// Dijkstra's algorithm. Finds the nearest node with a deficit, no further than `radius`, and updates the
    /// potentials so that the path there is admissible.
    fn shortest_path(&mut self, sources: &[usize], radius: i64) -> Option<usize> {
        // Among nodes at one distance, those with a deficit leave the heap first.
        let mut heap = BinaryHeap::from_iter(sources.iter().map(|&node| Reverse((0, true, node))));
        let mut labelled = sources.to_vec();
        let mut target = None;
        for &node in sources {
            self.distance[node] = 0;
        }
        while let Some(Reverse((distance, _, node))) = heap.pop() {
            if distance > self.distance[node] {
                continue;
            }
            if self.excess[node] < 0 {
                target = Some(node);
                break;
            }
            self.work += POP_WORK + self.outgoing[node].len() as u64;
            for &residual in &self.outgoing[node] {
                if self.capacity(residual) <= 0 {
                    continue;
                }
                let next = self.head(residual);
                let further = distance + self.length(residual);
                if further < self.distance[next] && further <= radius {
                    if self.distance[next] == UNREACHED {
                        labelled.push(next);
                    }
                    self.distance[next] = further;
                    self.parent[next] = residual;
                    heap.push(Reverse((further, self.excess[next] >= 0, next)));
                    self.work += PUSH_WORK;
                }
            }
        }
        let path_length = target.map_or(0, |target| self.distance[target]);
        for node in labelled {
            let distance = std::mem::replace(&mut self.distance[node], UNREACHED);
            if distance < path_length {
                self.log(Undo::Potential { node, old: self.potential[node] });
                self.potential[node] += distance - path_length;
            }
        }
        target
    }

    /// The number of admissible arcs on the way from the sources to each node without a deficit.
    fn levels(&mut self, sources: &[usize]) -> Vec<u32> {
        let mut level = vec![u32::MAX; self.outgoing.len()];
        for &node in sources {
            level[node] = 0;
        }
        let mut queue = sources.to_vec();
        let mut visited = 0;
        while let Some(&node) = queue.get(visited) {
            visited += 1;
            // The blocking flow looks at each arc once more.
            self.work += 2 * self.outgoing[node].len() as u64;
            for &residual in self.outgoing[node].iter().filter(|&&residual| self.is_admissible(residual)) {
                let next = self.head(residual);
                if level[next] == u32::MAX && self.excess[next] >= 0 {
                    level[next] = level[node] + 1;
                    queue.push(next);
                }
            }
        }
        level
    }

    /// Sends a blocking flow along the admissible arcs, as Dinic's algorithm does.
    fn send_blocking_flow(&mut self, sources: &[usize]) {
        let level = self.levels(sources);
        let mut current_arc = vec![0; self.outgoing.len()];
        let mut path = vec![];
        for &source in sources {
            let mut node = source;
            while self.excess[source] > 0 {
                if self.excess[node] < 0 {
                    self.augment(&path, source, node);
                    path.clear();
                    node = source;
                } else if let Some(&residual) = self.outgoing[node].get(current_arc[node]) {
                    let next = self.head(residual);
                    if self.is_admissible(residual) && (level[next] == level[node] + 1 || self.excess[next] < 0) {
                        path.push(residual);
                        node = next;
                    } else {
                        current_arc[node] += 1;
                    }
                } else {
                    let Some(dead_end) = path.pop() else { break };
                    node = self.tail(dead_end);
                    current_arc[node] += 1;
                }
            }
        }
    }

    /// Balances the flow at the least cost. Gives false if that is impossible, or costs more than `max_cost`.
    pub fn solve(&mut self, max_cost: i64, deadline: &Deadline) -> Result<bool> {
        loop {
            self.unbalanced.retain(|&node| self.excess[node as usize] != 0);
            self.unbalanced.sort_unstable();
            self.unbalanced.dedup();
            let slack = i128::from(max_cost) - self.lower_bound();
            if slack < 0 || self.unbalanced.is_empty() {
                return Ok(slack >= 0);
            }
            if self.max_work.is_some_and(|most| self.work > most) {
                return Ok(false);
            }
            let nodes = self.unbalanced.iter().map(|&node| node as usize);
            let sources = Vec::from_iter(nodes.filter(|&node| self.excess[node] > 0));
            // Each unit in excess has at least as far to go as the nearest.
            let units = sources.iter().map(|&node| i128::from(self.excess[node])).sum::<i128>();
            let radius = (slack / units).min(i128::from(UNREACHED - 1)) as i64;
            let Some(target) = self.shortest_path(&sources, radius) else { return Ok(false) };
            if sources.len() > FEW_SOURCES {
                deadline.check()?;
                self.send_blocking_flow(&sources);
                continue;
            }
            let mut path = vec![];
            let mut node = target;
            while self.excess[node] <= 0 {
                path.push(self.parent[node]);
                node = self.tail(self.parent[node]);
            }
            self.augment(&path, node, target);
        }
    }
}
