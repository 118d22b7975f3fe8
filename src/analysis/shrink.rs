//! Makes a counterexample smaller, one change at a time, while it stays one.

use crate::error::Result;
use crate::model::{Id, Instance, KindId, Project, ProjectId, Revision, Tiers};

/// Every way to make the market a little simpler, the largest first.
fn simpler(market: &Instance) -> Result<Vec<Revision>> {
    let mut all = vec![];
    let mut add = |change: &dyn Fn(&mut Revision) -> Result<()>| {
        let mut revision = market.revise();
        change(&mut revision).map(|()| all.push(revision))
    };
    let mut remove = |remove: &dyn Fn(&mut Revision)| {
        add(&|revision| {
            remove(revision);
            Ok(())
        })
    };
    market.students.ids().try_for_each(|student| remove(&|revision| revision.remove_student(student)))?;
    market.projects.ids().try_for_each(|project| remove(&|revision| revision.remove_project(project)))?;
    (0..market.kinds.len()).try_for_each(|kind| remove(&|revision| revision.remove_resource(KindId::new(kind))))?;
    for (name, &terms) in market.projects.iter().zip(&market.terms) {
        let plainer = [
            Project { seats: 0, ..terms },
            Project { max_students: None, ..terms },
            Project { max_resources: None, ..terms },
            Project { ranking: None, ..terms },
        ];
        for plainer in plainer.into_iter().filter(|&plainer| plainer != terms) {
            add(&|revision| revision.set_project(name, plainer).map(drop))?;
        }
    }
    for kind in &market.kinds {
        let named = |&(project, seats): &(ProjectId, u32)| (&market.projects[project], seats);
        let seats: Vec<_> = kind.written.iter().map(named).collect();
        let fewer_projects = (0..seats.len()).map(|at| [&seats[..at], &seats[at + 1..]].concat());
        let fewer_seats = seats.iter().map(|&(project, seats)| (project, (seats - 1).max(1))).collect();
        for other in fewer_projects.chain([fewer_seats]).filter(|other| *other != seats) {
            add(&|revision| revision.set_resource(&kind.name, kind.count, &other).map(drop))?;
        }
    }
    for student in market.students.ids() {
        let owned = |tier: Vec<&str>| tier.into_iter().map(str::to_owned).collect();
        let list: Tiers = market.list_tiers(student).into_iter().map(owned).collect();
        for at in (0..list.len()).rev() {
            add(&|revision| revision.set_list(student, &[&list[..at], &list[at + 1..]].concat()))?;
        }
    }
    Ok(all)
}

/// `find` gives the evidence against a market, if there is any.
pub fn shrink<T>(
    mut market: Instance,
    mut evidence: T,
    mut find: impl FnMut(&Instance) -> Result<Option<T>>,
) -> Result<(Instance, T)> {
    'smaller: loop {
        for smaller in simpler(&market)?.iter().map(Revision::finish) {
            if let Some(found) = find(&smaller)? {
                (market, evidence) = (smaller, found);
                continue 'smaller;
            }
        }
        return Ok((market, evidence));
    }
}
