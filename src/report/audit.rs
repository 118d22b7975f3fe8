//! What an audit found, and how far it looked.

use crate::analysis::audit::{Audit, Manipulation, Rankings};
use crate::model::{Choice, Instance, Outcome, ProjectId};
use crate::text::{counted, ordinal, printable};
use serde_json::{Value, json};

pub fn manipulation(truthful: &Outcome, found: &Manipulation) -> Vec<String> {
    let (instance, lists, student) = (&truthful.instance, truthful.instance.all_lists(), found.student);
    let written = |list: &[Choice]| match list {
        [] => "none".to_owned(),
        _ => instance.tiers_of(list).iter().map(|tier| tier.join(" = ")).collect::<Vec<_>>().join(" > "),
    };
    let place = |place: Option<ProjectId>| match place.zip(lists.rank(student, place)) {
        Some((project, rank)) => format!("{}, her {} choice", &instance.projects[project], ordinal(rank as usize + 1)),
        None => "no project".to_owned(),
    };
    let lines = [
        format!("{} gains by a false list.", &instance.students[student]),
        format!(
            "  With her true list, {}, she gets {}.",
            written(lists.list(student)),
            place(truthful.project_of(student))
        ),
        format!("  With {} she gets {}.", written(&found.list), place(Some(found.gets))),
    ];
    let following = (found.rankings == Rankings::Following)
        .then(|| "  The projects then rank her only where she applies.".to_owned());
    lines.into_iter().chain(following).map(|line| printable(&line).into_owned()).collect()
}

pub fn text(audit: &Audit, policy: &str) -> String {
    let (search, tried) = (&audit.search, counted(audit.tried, "false list"));
    let method = match (search.exhaustive, search.cut) {
        (true, _) => "exhaustive",
        (false, false) => "partial (promotions, truncations and swaps)",
        (false, true) => "partial (promotions, truncations and swaps, until the budget ran out)",
    };
    let mut lines = match &audit.manipulation {
        Some(found) => {
            [vec![format!("{policy} can be gamed on this market.")], manipulation(&search.truthful, found)].concat()
        }
        None if audit.is_proof() => {
            vec![format!("No student gains by any false list under {policy}, on this market and with this order.")]
        }
        None => vec![format!("No gain from a false list was found under {policy}. This is not a proof.")],
    };
    lines.push(format!("The search was {method}, and tried {tried}."));
    if search.rankings == Rankings::Following {
        lines.push(
            "The rankings name only applicants, so lists were also tried with the rankings that they would give."
                .to_owned(),
        );
    }
    lines.extend(audit.failures.first().map(|first| {
        format!("{} gave no result, the first because {}", counted(audit.failures.len(), "run"), first.message())
    }));
    lines.join("\n")
}

/// The audit as data, for scripts and for JSON.
pub fn fields(audit: &Audit) -> [(&'static str, Value); 9] {
    let (instance, found) = (&audit.search.truthful.instance, audit.manipulation.as_ref());
    [
        ("found", json!(found.is_some())),
        ("proof", json!(audit.is_proof())),
        ("exhaustive", json!(audit.search.exhaustive)),
        ("tried", json!(audit.tried)),
        ("failed", json!(audit.failures.len())),
        ("student", json!(found.map(|found| &instance.students[found.student]))),
        ("list", json!(found.map(|found| list_value(instance, &found.list)))),
        ("rankings_follow", json!(found.map(|found| found.rankings == Rankings::Following))),
        ("gets", json!(found.map(|found| &instance.projects[found.gets]))),
    ]
}

/// A list as in a YAML market, where an inner list is a tie.
pub fn list_value(instance: &Instance, list: &[Choice]) -> Value {
    instance.tiers_of(list).iter().map(|tier| if let [one] = tier[..] { json!(one) } else { json!(tier) }).collect()
}
