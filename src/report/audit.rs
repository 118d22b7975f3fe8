//! What an audit found, and how far it looked.

use crate::analysis::audit::{Audit, FalseList, Manipulation, Rankings, joint_list};
use crate::formats::{joint_text, joint_value};
use crate::model::{Instance, Outcome, ProjectId};
use crate::text::{counted, ordinal, printable};
use serde_json::{Value, json};

pub fn manipulation(truthful: &Outcome, found: &Manipulation) -> Vec<String> {
    let (instance, lists, student) = (&truthful.instance, truthful.instance.all_lists(), found.student);
    let applicant = lists.applicant(student);
    let written = |list: &FalseList| match list {
        FalseList::Own(list) if list.is_empty() => "none".to_owned(),
        FalseList::Own(list) => {
            instance.tiers_of(list).iter().map(|tier| tier.join(" = ")).collect::<Vec<_>>().join(" > ")
        }
        FalseList::Joint(_, list) => joint_text(instance, list),
    };
    let (who, subject, whose) = match applicant.is_team() {
        true => (format!("The team of {}", instance.team_text(applicant.members())), "it", "its"),
        false => (instance.students[student].to_owned(), &instance.students[student], "their"),
    };
    let place = |places: &[Option<ProjectId>], rank: Option<u32>| {
        let choice = rank
            .filter(|&rank| rank < applicant.length())
            .map(|rank| format!(", {whose} {} choice", ordinal(lists.choices_above(student, rank) as usize + 1)));
        match places {
            [None] => "no project".to_owned(),
            &[Some(project)] => instance.projects[project].to_owned() + choice.unwrap_or_default().as_str(),
            _ => instance.joint_text(places.iter().copied()) + choice.unwrap_or_default().as_str(),
        }
    };
    let truth = joint_list(instance, student).map_or_else(
        || FalseList::Own(lists.wished(student).to_vec()),
        |(team, list)| FalseList::Joint(team, list.to_vec()),
    );
    let (places, own) = (
        Vec::from_iter(applicant.members().map(|member| truthful.project_of(member))),
        applicant.option_at(|member| truthful.won_place(member)),
    );
    let lines = [
        format!("{who} gains by a false list."),
        format!(
            "  With {whose} true list, {}, {subject} gets {}.",
            written(&truth),
            place(&places, own.map(|option| option.rank))
        ),
        format!("  With {} {subject} gets {}.", written(&found.list), place(&found.gets, Some(found.rank))),
    ];
    let following = (found.rankings == Rankings::Following)
        .then(|| "  The projects then rank the student only where the list applies.".to_owned());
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
    let gets = |found: &Manipulation| {
        let mut places: Vec<Value> =
            found.gets.iter().map(|place| place.map(|project| &instance.projects[project]).into()).collect();
        if places.len() == 1 { places.remove(0) } else { places.into() }
    };
    [
        ("found", json!(found.is_some())),
        ("proof", json!(audit.is_proof())),
        ("exhaustive", json!(audit.search.exhaustive)),
        ("tried", json!(audit.tried)),
        ("failed", json!(audit.failures.len())),
        ("student", json!(found.map(|found| &instance.students[found.student]))),
        ("list", json!(found.map(|found| list_value(instance, &found.list)))),
        ("rankings_follow", json!(found.map(|found| found.rankings == Rankings::Following))),
        ("gets", found.map(gets).into()),
    ]
}

/// A list as in a YAML market, where an inner list is a tie.
pub fn list_value(instance: &Instance, list: &FalseList) -> Value {
    let list = match list {
        FalseList::Own(list) => list,
        FalseList::Joint(_, list) => return joint_value(instance, list),
    };
    instance.tiers_of(list).iter().map(|tier| if let [one] = tier[..] { json!(one) } else { json!(tier) }).collect()
}
