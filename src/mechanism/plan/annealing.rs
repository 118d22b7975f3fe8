//! The search for a layout: resources move or change places at random, and losses that shrink to nothing are accepted.

use super::layout::Layout;
use super::simulation::Simulation;
use crate::context::{Context, Task};
use crate::error::Result;
use crate::generate::Random;
use crate::model::Amount;

/// A piece, and the project to which it goes.
type Move = (usize, Option<usize>);

/// How often the simulations are run afresh, and the layout is kept if it is the best so far.
const CHECKS: u64 = 10;
const DRAWS_IN_A_ROW: u64 = 3;
/// The most pieces that one attempt moves: two that change places, and two that are given up to pay for them.
const MOVES: usize = 4;
/// Pieces that are drawn in search of some to give up.
const DRAWS_TO_PAY: usize = 12;

/// How hard to search.
struct Effort {
    /// The most draws for each possible move.
    sweeps: u64,
    /// The most work: in any market, and besides for each application.
    work: (u64, u64),
    /// The losses that are accepted at first, as a share of what a place is worth.
    heat: f64,
}

/// One scenario is a rugged landscape, and the best of it is wanted.
const FOR_ONE: Effort = Effort { sweeps: 600, work: (60_000_000, 2000), heat: 0.5 };
/// Several are a smooth one, and a deeper search would only fit their accidents.
const FOR_SEVERAL: Effort = Effort { sweeps: 30, work: (10_000_000, 30), heat: 0.0 };

/// Closing short projects takes dozens of runs, and the next closing undoes the finer gains of each.
const SAVING_WHEN_REPEATED: u64 = 10;

pub struct Annealing<'a> {
    layout: Layout,
    simulations: &'a mut [Simulation],
    context: &'a Context,
    random: Random,
    best: (i64, Layout),
    /// The work outside the simulations.
    work: u64,
}

impl<'a> Annealing<'a> {
    pub fn new(layout: Layout, simulations: &'a mut [Simulation], context: &'a Context) -> Self {
        let mut search = Self {
            best: (i64::MIN, layout.clone()),
            layout,
            simulations,
            context,
            random: Random::new("plan"),
            work: 0,
        };
        search.check();
        search
    }

    /// Goes on from this layout if it is better than the best.
    pub fn consider(&mut self, layout: Layout) {
        self.layout = layout;
        self.check();
        self.return_to_best();
    }

    fn return_to_best(&mut self) {
        self.layout = self.best.1.clone();
        self.check();
    }

    fn work(&self) -> u64 {
        self.work + self.simulations.iter().map(|simulation| simulation.work).sum::<u64>()
    }

    fn check(&mut self) {
        let capacities = self.layout.capacities();
        self.simulations.iter_mut().for_each(|simulation| simulation.run(&capacities));
        let points = self.simulations.iter().map(|simulation| simulation.points).sum();
        if points > self.best.0 {
            self.best = (points, self.layout.clone());
        }
    }

    /// A piece with its new project, and perhaps one that makes way for it.
    fn draw(&mut self, piece: usize) -> Option<[Option<Move>; 2]> {
        let (layout, random) = (&self.layout, &mut self.random);

        let (from, to) =
            (layout.pieces[piece].project, layout.offers(piece)[random.below(layout.offers(piece).len())].0);
        (from != Some(to)).then_some(())?;
        let there = layout.at[to].get(random.below(layout.at[to].len())).copied();
        let other = there.filter(|&other| layout.offers(other) != layout.offers(piece));
        match other.filter(|_| !layout.can_grow(to) || random.chance(0.4)) {
            Some(other) => {
                let back = from.filter(|&from| layout.seats_at(other, from).is_some() && random.chance(0.7));
                let elsewhere = Some(layout.offers(other)[random.below(layout.offers(other).len())].0);
                let elsewhere = elsewhere.filter(|&third| third != to && layout.can_grow(third));
                // A piece stays idle only for want of a slot or of money, since seats never do harm.
                let place = back.or(elsewhere);
                (place.is_some() || !layout.has_slot(to) || layout.money().is_some())
                    .then_some([Some((piece, Some(to))), Some((other, place))])
            }
            None => {
                // Seats that nobody wants now may let another project do with fewer later.
                let is_wanted = self.simulations.iter().any(|simulation| simulation.is_full(to));
                (layout.can_grow(to) && (is_wanted || random.chance(0.3))).then_some([Some((piece, Some(to))), None])
            }
        }
    }

    /// Adds pieces that become idle, so that the budget may pay for the moves.
    fn pay_for(&mut self, [first, second]: [Option<Move>; 2]) -> [Option<Move>; MOVES] {
        let (layout, mut moves) = (&self.layout, [first, second, None, None]);
        let Some(mut money) = layout.money() else { return moves };
        for &(piece, to) in moves.iter().flatten() {
            money += layout.cost(piece) * (i64::from(layout.pieces[piece].project.is_some()) - i64::from(to.is_some()));
        }
        for _ in 0..DRAWS_TO_PAY {
            let Some(free) = moves.iter().position(Option::is_none).filter(|_| money < Amount::ZERO) else { break };
            let piece = self.random.below(layout.pieces.len());
            if layout.pieces[piece].project.is_some() && moves.iter().flatten().all(|&(other, _)| other != piece) {
                money += layout.cost(piece);
                moves[free] = Some((piece, None));
            }
        }
        moves
    }

    /// Makes a move unless it loses more than `loss`. With `doubt` or more lost in some scenarios, the others are not asked.
    fn attempt(&mut self, piece: usize, loss: i64, doubt: f64) {
        self.work += 10;
        let Some(moves) = self.draw(piece).map(|moves| self.pay_for(moves)) else { return };
        let places = moves.iter().flatten().flat_map(|&(piece, to)| [self.layout.pieces[piece].project, to]).flatten();
        let mut changes: Vec<_> = places.map(|project| (project, self.layout.capacity(project), 0)).collect();
        let old = moves.map(|own| own.map(|(piece, _)| (piece, self.layout.put(piece, None))));
        moves.iter().flatten().for_each(|&(piece, to)| _ = self.layout.put(piece, to));
        if !moves.iter().flatten().all(|&(piece, _)| self.layout.keeps_rules(piece)) {
            return self.undo(old);
        }
        changes.iter_mut().for_each(|change| change.2 = self.layout.capacity(change.0));
        // Seats that are added first spare the students a needless round of rejections.
        changes.sort_unstable_by_key(|&(project, old, new)| (new < old, project));
        changes.dedup();
        let (mut gain, mut asked) = (0, 0);
        let first = self.random.below(self.simulations.len());
        let turn = |asked: usize, count: usize| (first + asked) % count;
        while asked < self.simulations.len() && (gain + loss) as f64 >= -doubt * (asked as f64).sqrt() {
            let simulation = &mut self.simulations[turn(asked, self.simulations.len())];
            gain -= simulation.points;
            changes.iter().for_each(|&(project, old, new)| simulation.resize(project, old, new));
            (gain, asked) = (gain + simulation.points, asked + 1);
        }
        let keep = gain + loss >= 0;
        (0..asked).for_each(|index| self.simulations[turn(index, self.simulations.len())].end(keep));
        if !keep {
            self.undo(old);
        }
        self.work += 20;
    }

    fn undo(&mut self, old: [Option<Move>; MOVES]) {
        old.iter().flatten().for_each(|&(piece, _)| _ = self.layout.put(piece, None));
        old.iter().flatten().for_each(|&(piece, from)| _ = self.layout.put(piece, from));
    }

    /// What a place is typically worth, and a first choice over a second.
    fn scales(&self) -> [f64; 2] {
        let all = || self.simulations.iter().flat_map(Simulation::first_wishes);
        [all().map(|own| own.1.abs()).collect::<Vec<_>>(), all().map(|own| own.2.abs()).collect()].map(|mut points| {
            points.retain(|&points| points > 0);
            let low = points.len() / 10;
            if points.is_empty() { 1.0 } else { *points.select_nth_unstable(low).1 as f64 }
        })
    }

    /// Ends after so many draws or so much work.
    fn cool(&mut self, heat: f64, doubt: f64, draws: u64, work: u64, task: &Task) -> Result<()> {
        let (start, mut drawn) = (self.work(), 0);
        for check in 1..=CHECKS {
            loop {
                if drawn % 64 == 0 {
                    self.context.require_time()?;
                }
                let done = (drawn as f64 / draws as f64).max((self.work() - start) as f64 / work as f64);
                if done >= check as f64 / CHECKS as f64 {
                    break;
                }
                // The last tenth only climbs.
                let loss = -heat * (0.9 - done).max(0.0) * libm::log(1.0 - self.random.unit());
                // Pieces come in turn, since neighbours share their students and so the processor's cache.
                self.attempt((drawn / DRAWS_IN_A_ROW) as usize % self.layout.pieces.len(), loss as i64, doubt);
                drawn += 1;
            }
            self.check();
            task.step()?;
        }
        self.return_to_best();
        Ok(())
    }

    /// The best layout that is found. A search that `is_repeated` for each closing of short projects is briefer.
    pub fn run(mut self, is_repeated: bool) -> Result<Layout> {
        let moves: u64 = (0..self.layout.pieces.len()).map(|piece| self.layout.offers(piece).len() as u64 - 1).sum();
        let is_crowded = self.layout.pieces.iter().any(|piece| piece.project.is_none());
        if moves == 0 && !is_crowded || self.simulations.is_empty() {
            return Ok(self.layout);
        }
        let ([place, choice], task) = (self.scales(), self.context.task("planning", 2 * CHECKS as usize));
        let Effort { sweeps, work, heat } = if self.simulations.len() == 1 { FOR_ONE } else { FOR_SEVERAL };
        let saving = if is_repeated && self.simulations.len() == 1 { SAVING_WHEN_REPEATED } else { 1 };
        let draws = sweeps * (moves + self.layout.pieces.len() as u64) / saving;
        let work = (work.0 + work.1 * self.simulations.iter().map(Simulation::size).sum::<u64>()) / saving;
        let doubt = 0.7 * place.max(5.0 * choice);
        if self.simulations.iter().any(|simulation| simulation.unplaced() > 0) {
            self.cool(heat * place, doubt, draws * 3 / 4, work * 3 / 4, &task)?;
        }
        self.cool(heat * 4.0 * choice, doubt, draws / 4, work / 4, &task)?;
        Ok(self.layout)
    }
}
