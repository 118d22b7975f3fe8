//! Notices when a running policy reads the list of a student who has not had her turn.
//!
//! Lists are reachable only through [`Instance::lists_of`] and [`Instance::all_lists`], which
//! report here, so no primitive can forget to.

use super::applicant_rankings::Disclosure;
use super::{Instance, Key, Owner, StudentId};
use std::cell::RefCell;
use std::sync::Arc;

/// What ended a policy's claim to be strategyproof.
#[derive(Clone, Debug)]
pub enum Breach {
    Read(StudentId),
    /// Information from outside the market, such as "loads a file".
    Outside(&'static str),
}

/// What is read of the projects' rankings.
#[derive(Clone, Copy)]
pub enum Part {
    /// Only whom they accept.
    Acceptance,
    Order,
}

/// What a policy has read that bears on its guarantee or its record.
#[derive(Default)]
pub struct Reads {
    pub breach: Option<(Breach, Site)>,
    /// Rankings that give away the list of somebody who was waiting.
    pub rankings: Option<Site>,
    pub attributes: Vec<Key>,
}

/// A call in a script, in the runtime's own numbering.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site(pub usize, pub usize);

/// Identifies one run of a policy, by its address.
pub struct RunMark {
    outer: Option<Arc<RunMark>>,
}

struct Ledger {
    run: Arc<RunMark>,
    instance: Instance,
    settled: Vec<bool>,
    paused: bool,
    /// The call that this policy made last.
    site: Site,
    reads: Reads,
}

thread_local! {
    /// One ledger for each policy that is running on this thread, outermost first.
    static LEDGERS: RefCell<Vec<Ledger>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn current_run() -> Option<Arc<RunMark>> {
    LEDGERS.with_borrow(|ledgers| ledgers.last().map(|ledger| ledger.run.clone()))
}

/// Whether `run` is that of the innermost policy, or one that this policy started.
pub fn is_within_current_run(run: Option<&Arc<RunMark>>) -> bool {
    let mut runs = std::iter::successors(run, |run| run.outer.as_ref());
    current_run().is_some_and(|current| runs.any(|run| Arc::ptr_eq(run, &current)))
}

pub fn set_site(site: Site) {
    innermost(|ledger| ledger.site = site);
}

fn record(find: impl Fn(&Ledger) -> Option<Breach>) {
    LEDGERS.with_borrow_mut(|ledgers| {
        for ledger in ledgers.iter_mut().filter(|ledger| !ledger.paused && ledger.reads.breach.is_none()) {
            ledger.reads.breach = find(ledger).map(|breach| (breach, ledger.site));
        }
    });
}

/// A copy or variant of the market holds the same secrets, so students are matched by name.
pub(super) fn note(instance: &Instance, students: impl Iterator<Item = StudentId> + Clone) {
    record(|ledger| {
        let same = instance.shares_facts_with(&ledger.instance);
        let own = |s| if same { Some(s) } else { ledger.instance.students.get(&instance.students[s]) };
        students.clone().filter_map(own).find(|&student| !ledger.settled[student]).map(Breach::Read)
    });
}

/// To be called by all that tells a script about rankings, other than by giving students their turn.
pub fn note_rankings(instance: &Instance, part: Part) {
    let least = match part {
        Part::Acceptance => Disclosure::ByAcceptance,
        Part::Order => Disclosure::ByOrder,
    };
    LEDGERS.with_borrow_mut(|ledgers| {
        for ledger in ledgers.iter_mut().filter(|ledger| !ledger.paused && ledger.reads.rankings.is_none()) {
            if instance.disclosure() >= least && ledger.settled.contains(&false) {
                ledger.reads.rankings = Some(ledger.site);
            }
        }
    });
}

pub(super) fn note_attribute(owner: Owner, key: &str) {
    LEDGERS.with_borrow_mut(|ledgers| {
        for read in ledgers.iter_mut().map(|ledger| &mut ledger.reads.attributes) {
            if !read.iter().any(|known| known.0 == owner && known.1 == key) {
                read.push((owner, key.to_owned()));
            }
        }
    });
}

pub fn note_outside(what: &'static str) {
    record(|_| Some(Breach::Outside(what)));
}

fn innermost(change: impl FnOnce(&mut Ledger)) {
    LEDGERS.with_borrow_mut(|ledgers| ledgers.last_mut().map(change));
}

/// Says that these students' turn begins, so that their lists may be read from now on.
pub fn settle(students: &[StudentId]) {
    innermost(|ledger| students.iter().for_each(|&student| ledger.settled[student] = true));
}

/// Runs work whose result the innermost policy cannot see.
pub fn unseen<T>(work: impl FnOnce() -> T) -> T {
    innermost(|ledger| ledger.paused = true);
    let result = work();
    innermost(|ledger| ledger.paused = false);
    result
}

/// Runs a policy and gives what it read.
pub fn watch<T>(instance: &Instance, policy: impl FnOnce() -> T) -> (T, Reads) {
    let run = Arc::new(RunMark { outer: current_run() });
    let settled = vec![false; instance.students.len()];
    LEDGERS.with_borrow_mut(|all| {
        all.push(Ledger {
            run,
            instance: instance.clone(),
            settled,
            paused: false,
            site: Site::default(),
            reads: Reads::default(),
        })
    });
    let result = policy();
    (result, LEDGERS.with_borrow_mut(Vec::pop).map(|ledger| ledger.reads).unwrap_or_default())
}
