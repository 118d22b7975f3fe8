//! Moving between optimal flows, along cycles of the arcs that are not fixed.
//!
//! A cycle through an arc is a path from its head back to its tail, which a bidirectional breadth-first search finds.

use super::network::{Network, Residual};

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

#[derive(Clone, Copy, Default)]
struct Label {
    /// The number of the last search that reached the node.
    search: u32,
    parent: Residual,
}

/// One direction of a search.
struct Frontier {
    queue: Vec<usize>,
    visited: usize,
    work: usize,
}

pub struct Cycles {
    /// No cycle has nodes of two regions. A search that fails splits off what it saw, so it is not made twice.
    region: Vec<u32>,
    searches: u32,
    /// By direction, then by node.
    labels: [Vec<Label>; 2],
}

/// The arc that carries the flow when a search in this direction follows `residual`.
fn carrier(residual: Residual, direction: usize) -> Residual {
    if direction == FORWARD { residual } else { residual.reversed() }
}

impl Cycles {
    pub fn new(network: &Network) -> Self {
        let nodes = network.outgoing.len();
        let labels = vec![Label::default(); nodes];
        Self { region: vec![0; nodes], searches: 0, labels: [labels.clone(), labels] }
    }

    /// Sends one more unit through the arc, if some cycle can bring it back.
    pub fn send_through(&mut self, network: &mut Network, arc: usize) -> bool {
        let first = Residual::along(arc);
        let ends = [network.head(first), network.tail(first)];
        if network.capacity(first) == 0 || self.region[ends[FORWARD]] != self.region[ends[BACKWARD]] {
            return false;
        }
        let Some(meeting) = self.search(network, ends) else { return false };
        let mut cycle = vec![first];
        for direction in [FORWARD, BACKWARD] {
            let mut node = meeting;
            while node != ends[direction] {
                let parent = self.labels[direction][node].parent;
                cycle.push(carrier(parent, direction));
                node = network.tail(parent);
            }
        }
        network.send(&cycle, 1);
        true
    }

    /// Gives the node at which the searches from the two ends meet.
    fn search(&mut self, network: &Network, ends: [usize; 2]) -> Option<usize> {
        self.searches += 1;
        let region = self.region[ends[FORWARD]];
        let mut frontiers = ends.map(|end| Frontier { queue: vec![end], visited: 0, work: 0 });
        for direction in [FORWARD, BACKWARD] {
            self.labels[direction][ends[direction]].search = self.searches;
        }
        loop {
            if let Some(exhausted) = frontiers.iter().find(|frontier| frontier.visited == frontier.queue.len()) {
                for &node in &exhausted.queue {
                    self.region[node] = self.searches;
                }
                return None;
            }
            // The cheaper side goes on. The two mostly meet at the sink, so neither has to look at its many arcs.
            let work_after = |side: &Frontier| side.work + network.outgoing[side.queue[side.visited]].len();
            let is_backward = work_after(&frontiers[BACKWARD]) < work_after(&frontiers[FORWARD]);
            let direction = if is_backward { BACKWARD } else { FORWARD };
            let frontier = &mut frontiers[direction];
            let node = frontier.queue[frontier.visited];
            frontier.work = work_after(frontier);
            frontier.visited += 1;
            for &residual in &network.outgoing[node] {
                let next = network.head(residual);
                let is_usable = network.capacity(carrier(residual, direction)) > 0 && self.region[next] == region;
                if is_usable && self.labels[direction][next].search != self.searches {
                    self.labels[direction][next] = Label { search: self.searches, parent: residual };
                    if self.labels[1 - direction][next].search == self.searches {
                        return Some(next);
                    }
                    frontier.queue.push(next);
                }
            }
        }
    }
}
