//! Deferred acceptance with teams, on the fixed seats.
//!
//! A matching without a blocking team need not exist, and finding one is NP-hard (Ronn, 1990). In real markets one
//! nearly always does, and `insertion` finds it. Where that fails, `search` finds the fewest blocking teams or runs out
//! of work and says so. Neither looks at a clock, so the result repeats.

mod contest;
mod insertion;
mod search;

use super::da::da;
use super::vacancies;
use crate::context::Context;
use crate::error::Result;
use crate::generate::Random;
use crate::mechanism::abilities;
use crate::model::{Mechanism, Outcome, StudentId};
use crate::text::counted;
use contest::{Choices, Contest};

/// Options over all attempts at insertion, of which there are still at least and at most so many.
const INSERTION_WORK: usize = 3_000_000;
const ATTEMPTS: (usize, usize) = (3, 30);

/// The best of several orders of insertion, with its number of blocking teams.
fn by_insertion(contest: &Contest, context: &Context) -> Result<(Choices, usize)> {
    let (singles, mut teams): (Vec<usize>, Vec<usize>) =
        (0..contest.bids.len()).partition(|&applicant| !contest.is_team[applicant]);
    let (mut random, mut best) = (Random::new("team_da"), (vec![], usize::MAX));
    for attempt in 0..(INSERTION_WORK / contest.size().max(1)).clamp(ATTEMPTS.0, ATTEMPTS.1) {
        context.require_time()?;
        let order = if attempt % 2 == 0 { [&singles[..], &teams[..]] } else { [&teams[..], &singles[..]] };
        let choices = insertion::run(contest, &order.concat(), context)?;
        let blocking = contest.blocking(&choices);
        if blocking.len() < best.1 {
            best = (choices, blocking.len());
        }
        if blocking.is_empty() {
            break;
        }
        // Teams that were caught in a cycle go first next time.
        teams = random.shuffled(teams);
        teams.sort_by_key(|team| blocking.binary_search(team).is_err());
    }
    Ok(best)
}

pub fn team_da(outcome: &Outcome, students: &[StudentId], context: &Context) -> Result<Outcome> {
    let queue = abilities::TEAM_DA.queue(outcome, students)?;
    let applicants: Vec<_> = outcome.open_lists(&queue).applicants(queue.iter().copied()).collect();
    if applicants.iter().all(|applicant| !applicant.is_team()) {
        return da(outcome, students, context);
    }
    let contest = Contest::new(&applicants, &outcome.instance.commitments, vacancies(outcome, &queue));
    let (choices, blocking) = by_insertion(&contest, context)?;
    let search::Found { choices, blocking, least } = search::fewest(&contest, choices, blocking, context)?;
    let places = applicants.iter().zip(choices).flat_map(|(applicant, choice)| {
        let taken = applicant.options().nth(choice);
        applicant.places_in(taken).map(|(_, place)| place)
    });
    let mut next = outcome.after_turn(Mechanism::TeamDa, queue, &places.collect::<Vec<_>>());
    let teams = counted(blocking, "blocking team");
    next.notes.extend(match least {
        _ if blocking == 0 => None,
        0 => Some(format!("undecided whether a stable matching exists: the best found has {teams}")),
        _ if least == blocking => Some(format!("no stable matching exists on these seats: this one has {teams}, the fewest possible")),
        _ => Some(format!("no stable matching exists on these seats: the best found has {teams}, and it is undecided whether fewer are possible")),
    });
    Ok(next)
}
