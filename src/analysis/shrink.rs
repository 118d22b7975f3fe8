//! Makes a counterexample smaller, one change at a time, while it stays one.

use crate::error::Result;
use crate::model::{Edit, Instance, Project};

type Change = Box<dyn Fn(&mut Edit)>;

/// Every way to make the market a little simpler, the largest first.
fn changes(market: &Edit) -> Vec<Change> {
    let mut changes: Vec<Change> = vec![];
    for (name, _) in market.students.clone() {
        changes.push(Box::new(move |edit| edit.remove_student(&name)));
    }
    for (name, _) in market.projects.clone() {
        changes.push(Box::new(move |edit| edit.remove_project(&name)));
    }
    for index in 0..market.resources.len() {
        changes.push(Box::new(move |edit| drop(edit.resources.remove(index))));
    }
    for (index, &(_, terms)) in market.projects.iter().enumerate() {
        let plainer = [
            Project { seats: 0, ..terms },
            Project { max_students: None, ..terms },
            Project { max_resources: None, ..terms },
            Project { ranking: None, ..terms },
        ];
        for plainer in plainer.into_iter().filter(|&plainer| plainer != terms) {
            changes.push(Box::new(move |edit| edit.projects[index].1 = plainer));
        }
    }
    for (index, (_, _, seats)) in market.resources.iter().enumerate() {
        for at in 0..seats.len() {
            changes.push(Box::new(move |edit| drop(edit.resources[index].2.remove(at))));
        }
        if seats.iter().any(|&(_, seats)| seats > 1) {
            let fewer = |(_, seats): &mut (String, u32)| *seats = (*seats - 1).max(1);
            changes.push(Box::new(move |edit| edit.resources[index].2.iter_mut().for_each(fewer)));
        }
    }
    for (index, (_, list)) in market.students.iter().enumerate() {
        for at in (0..list.len()).rev() {
            changes.push(Box::new(move |edit| drop(edit.students[index].1.remove(at))));
        }
    }
    changes
}

/// `find` gives the evidence against a market, if there is any.
pub fn shrink<T>(
    mut market: Instance,
    mut evidence: T,
    mut find: impl FnMut(&Instance) -> Result<Option<T>>,
) -> Result<(Instance, T)> {
    'smaller: loop {
        for change in changes(&market.edit()) {
            let mut edit = market.edit();
            change(&mut edit);
            let smaller = edit.finish()?;
            if let Some(found) = find(&smaller)? {
                (market, evidence) = (smaller, found);
                continue 'smaller;
            }
        }
        return Ok((market, evidence));
    }
}
