//! How much of each limit a result uses, and whom it keeps out.

use crate::model::{Each, Limit, Outcome, Usage};

pub struct Use<'a> {
    pub limit: &'a Limit,
    /// As in `28`, `0 to 2 at a project` or `1 project`.
    pub used: String,
    /// The students who would rather be at a project that this limit has no room for them at.
    pub kept_out: usize,
    /// "yes" if it keeps somebody out or a load is right at a bound, and otherwise "no" or "broken".
    pub binds: &'static str,
}

pub fn limit_uses(outcome: &Outcome) -> Vec<Use<'_>> {
    let (instance, mut usage) = (&outcome.instance, Usage::of(outcome));
    if usage.is_unlimited() {
        return vec![];
    }
    let mut kept_out = vec![0; instance.rules.limits.len()];
    for applicant in instance.all_lists().applicants(instance.students.ids()) {
        let mut blockers = vec![];
        for option in outcome.better(applicant) {
            let present = outcome.given_up(applicant, option);
            usage.remove_all(present.clone());
            blockers.extend(option.places().flat_map(|(student, project)| usage.blockers(student, project)));
            blockers.extend(usage.blocker_of_all(option.places()));
            usage.add_all(present);
        }
        blockers.sort_unstable();
        blockers.dedup();
        blockers.into_iter().for_each(|limit| kept_out[limit] += applicant.members().count());
    }
    let broken: hashbrown::HashSet<_> = usage.breaches().into_iter().map(|breach| breach.limit).collect();
    let describe = |id| {
        let (limit, summary): (&Limit, _) = (&instance.rules.limits[id], usage.summary(id));
        let load = limit.at_most.or(limit.at_least).map(|_| match limit.each {
            Each::No => summary.most.to_string(),
            _ if summary.least == summary.most => format!("{} at each", summary.most),
            _ => format!("{} to {} at each", summary.least, summary.most),
        });
        let open = limit.open_at_most.map(|_| crate::text::counted(summary.open, "project"));
        let is_at_bound = limit.at_most == Some(summary.most)
            || limit.at_least == Some(summary.least)
            || limit.open_at_most == Some(summary.open);
        Use {
            limit,
            used: Vec::from_iter(load.into_iter().chain(open)).join(", "),
            kept_out: kept_out[id],
            binds: if broken.contains(&id) {
                "broken"
            } else if is_at_bound || kept_out[id] > 0 {
                "yes"
            } else {
                "no"
            },
        }
    };
    instance.rules.limit_ids().map(describe).collect()
}
