//! Moving between equally good flows, along cycles of the arcs that are not held.

use super::flow::{Flow, Way};

pub struct Cycles {
    /// No cycle has nodes of two regions. A search that fails splits off what it saw, so it is not made twice.
    region: Vec<u32>,
    searches: u32,
    /// For the search forwards and that backwards: when a node was seen, and by which way.
    seen: [Vec<(u32, Way)>; 2],
}

impl Cycles {
    pub fn new(flow: &Flow) -> Self {
        let nodes = flow.ways.len();
        Self { region: vec![0; nodes], searches: 0, seen: [vec![(0, 0); nodes], vec![(0, 0); nodes]] }
    }

    /// Sends one more unit through the arc, if some cycle can bring it back.
    pub fn raise(&mut self, flow: &mut Flow, arc: usize) -> bool {
        let (way, ends) = (2 * arc as Way, [flow.arcs[arc].to as usize, flow.arcs[arc].from as usize]);
        let region = self.region[ends[0]];
        if flow.residual(way).1 == 0 || region != self.region[ends[1]] {
            return false;
        }
        self.searches += 1;
        let (mut queues, mut at, mut work) = (ends.map(|end| vec![end]), [0, 0], [0, 0]);
        (0..2).for_each(|side| self.seen[side][ends[side]].0 = self.searches);
        let meeting = 'search: loop {
            if let Some(side) = (0..2).find(|&side| at[side] == queues[side].len()) {
                queues[side].iter().for_each(|&node| self.region[node] = self.searches);
                return false;
            }
            // The two searches mostly meet at the sink, and neither has to look at its many arcs.
            let after = [0, 1].map(|side| work[side] + flow.ways[queues[side][at[side]]].len());
            let side = usize::from(after[1] < after[0]);
            let node = queues[side][at[side]];
            (at[side], work[side]) = (at[side] + 1, after[side]);
            for &way in &flow.ways[node] {
                let (next, room) = (flow.residual(way).0, flow.residual(way ^ side as Way).1);
                if room > 0 && self.region[next] == region && self.seen[side][next].0 != self.searches {
                    self.seen[side][next] = (self.searches, way);
                    if self.seen[1 - side][next].0 == self.searches {
                        break 'search next;
                    }
                    queues[side].push(next);
                }
            }
        };
        let mut cycle = vec![way];
        for (side, end) in ends.into_iter().enumerate() {
            let mut node = meeting;
            while node != end {
                let way = self.seen[side][node].1;
                cycle.push(way ^ side as Way);
                node = flow.residual(way ^ 1).0;
            }
        }
        flow.work += (work[0] + work[1]) as u64;
        flow.send(&cycle, 1);
        true
    }
}
