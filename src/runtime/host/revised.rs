//! A changed market as a script's value. It is made when first used, so that a loop of changes stays cheap.

use crate::memory;
use crate::model::{Instance, Order, Outcome, Revision};
use rhai::Dynamic;
use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

/// A market being changed, with the order of its run if it came as an outcome.
#[derive(Clone)]
pub struct Changes {
    pub revision: Revision,
    pub order: Option<Arc<Order>>,
}

/// To a script it is a `T`: an instance, or the start of a run.
pub type Revised<T> = Rc<Deferred<T>>;

pub struct Deferred<T> {
    changes: Changes,
    make: fn(&Changes) -> T,
    made: OnceCell<T>,
}

impl<T: Clone> Deferred<T> {
    pub fn get(&self) -> T {
        self.made.get_or_init(|| memory::for_market(|| (self.make)(&self.changes))).clone()
    }
}

impl Changes {
    /// The changes that a value holds, if it is a changed market.
    pub fn held_by(value: &Dynamic) -> Option<Self> {
        let of_instance = value.read_lock::<Revised<Instance>>().map(|revised| revised.changes.clone());
        of_instance.or_else(|| value.read_lock::<Revised<Outcome>>().map(|revised| revised.changes.clone()))
    }

    fn start(&self) -> Outcome {
        let order = self.order.as_ref().expect("only an outcome's changes are started");
        Outcome::start(&self.revision.finish(), order.seed.clone(), self.revision.basis(&order.basis))
            .expect("the order has followed each change")
    }

    /// An outcome gives the new market's start, so that a comparison is not between two lotteries.
    pub fn into_value(self) -> Dynamic {
        fn deferred<T: 'static>(changes: Changes, make: fn(&Changes) -> T) -> Dynamic {
            Dynamic::from(Rc::new(Deferred { changes, make, made: OnceCell::new() }))
        }
        match self.order {
            Some(_) => deferred(self, Self::start),
            None => deferred(self, |changes| changes.revision.finish()),
        }
    }
}
