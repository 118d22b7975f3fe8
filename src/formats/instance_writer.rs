//! An instance as `.spr`, JSON or YAML.

use super::emit::{Emitter, quote};
use crate::model::{
    Datum, EVERYBODY, Exposure, Instance, JointChoice, Kind, Owner, ProjectId, RuleKind, SUPERVISORS_LIMITS, Statement,
    Tenure,
};
use crate::named::Named;
use crate::syntax::is_bare_name;
use hashbrown::HashMap;
use serde_json::{Map, Value, json};
use std::fmt::Write;

/// Names that writing out shared rankings may add, before `ranking_of` is used instead.
const REPEATED_NAMES: usize = 1_000_000;

/// For each project, the earlier one whose ranking it refers to.
pub fn lenders(instance: &Instance) -> Vec<Option<ProjectId>> {
    let (mut first, mut repeated) = (vec![None; instance.rankings.len()], 0);
    let lender = |project: ProjectId| {
        let ranking = instance.terms[project].ranking?;
        let lender = Some(*first[ranking].get_or_insert(project)).filter(|&lender| lender != project)?;
        repeated += instance.rankings[ranking].named.len();
        Some(lender)
    };
    let lenders: Vec<_> = instance.projects.ids().map(lender).collect();
    if repeated > REPEATED_NAMES { lenders } else { vec![None; lenders.len()] }
}

fn options(instance: &Instance, project: ProjectId) -> impl Iterator<Item = (&'static str, u32)> {
    let terms = instance.terms[project];
    let seats = Some(terms.seats).filter(|&seats| seats > 0);
    let all = [
        ("seats", seats),
        ("max_students", terms.max_students),
        ("max_resources", terms.max_resources),
        ("min_students", Some(terms.min_students).filter(|&least| least > 0)),
    ];
    all.into_iter().filter_map(|(option, value)| Some((option, value?)))
}

fn tiers_value(tiers: Vec<Vec<&str>>) -> Value {
    tiers.into_iter().map(|tier| if let [only] = tier[..] { json!(only) } else { json!(tier) }).collect()
}

fn resource_value(instance: &Instance, kind: &Kind) -> Value {
    let seats = kind.written.iter().map(|&(project, seats)| (&instance.projects[project], seats));
    let mut value = match kind.written.first() {
        Some(&(_, first)) if seats.clone().all(|(_, seats)| seats == first) => {
            json!({ "seats": first, "projects": seats.map(|(project, _)| project).collect::<Value>() })
        }
        _ => json!({ "seats": seats.collect::<Value>() }),
    };
    kind.count.into_iter().for_each(|count| value["count"] = count.into());
    value
}

/// A market's rules, by the project or resource that they stand beside.
#[derive(Default)]
struct Stated {
    of_projects: HashMap<String, Map<String, Value>>,
    of_resources: HashMap<String, Map<String, Value>>,
    budget: Option<Value>,
    limits: Vec<(String, Value)>,
    /// By student, with `*` for the others.
    places: Vec<(String, Value)>,
    ranked: Option<Value>,
}

impl Stated {
    fn new(instance: &Instance) -> Self {
        let mut stated = Self::default();
        for Statement { kind, name, value } in instance.statements() {
            let beside =
                if RuleKind::OF_PROJECTS.contains(&kind) { &mut stated.of_projects } else { &mut stated.of_resources };
            match kind {
                RuleKind::Budget => stated.budget = Some(value),
                RuleKind::Ranked => stated.ranked = Some(value),
                RuleKind::Places => stated.places.push((name, value)),
                RuleKind::Limit => stated.limits.push((name, value)),
                _ => _ = beside.entry(name).or_default().insert(kind.name().to_owned(), value),
            }
        }
        stated
    }
}

/// The market without the attributes that are written as rules of its resources.
pub fn without_bound_attributes(instance: &Instance) -> Instance {
    let mut attributes = instance.attributes().clone();
    SUPERVISORS_LIMITS.into_iter().for_each(|key| attributes.remove(Owner::Resource, key));
    instance.with_attributes(attributes)
}

pub fn structured(emitter: &mut Emitter, instance: &Instance) {
    let (instance, mut stated) = (&without_bound_attributes(instance), Stated::new(instance));
    emitter.key("students").block(|emitter| {
        for student in instance.students.ids() {
            emitter.key(&instance.students[student]).value(&tiers_value(instance.list_tiers(student)));
        }
    });
    emitter.key("projects").block(|emitter| {
        for (project, lender) in instance.projects.ids().zip(lenders(instance)) {
            let mut fields = Map::new();
            match (lender, instance.terms[project].ranking) {
                (Some(lender), _) => fields.insert("ranking_of".into(), instance.projects[lender].into()),
                (_, own) => own.and_then(|own| {
                    fields.insert("ranking".into(), tiers_value(instance.ranking_tiers(&instance.rankings[own])))
                }),
            };
            fields.extend(options(instance, project).map(|(option, value)| (option.to_owned(), value.into())));
            fields.extend(stated.of_projects.remove(&instance.projects[project]).unwrap_or_default());
            let short = if fields.len() == 1 { fields.remove("ranking") } else { None };
            emitter.key(&instance.projects[project]).value(&short.unwrap_or(fields.into()));
        }
    });
    if !instance.kinds.is_empty() {
        let resources = |emitter: &mut Emitter| {
            for kind in &instance.kinds {
                let mut value = resource_value(instance, kind);
                stated.of_resources.remove(&kind.name).into_iter().flatten().for_each(|(key, rule)| value[key] = rule);
                emitter.key(&kind.name).value(&value);
            }
        };
        emitter.key("resources").block(resources);
    }
    if let Some(priority) = instance.priority {
        emitter.key("priority").value(&tiers_value(instance.ranking_tiers(&instance.rankings[priority])));
    }
    if instance.commitments.has_teams() {
        emitter.key("teams").lines(instance.commitments.teams().map(|(team, members)| {
            let members = json!(Vec::from_iter(members.iter().map(|&member| &instance.students[member])));
            let joint = instance.all_lists().wishes().joint.get(&team);
            joint
                .map_or(members.clone(), |joint| json!({ "members": members, "ranking": joint_value(instance, joint) }))
        }));
    }
    for (section, places) in tenures(instance) {
        emitter.key(section).block(|emitter| {
            places.iter().for_each(|(student, projects)| write_places(emitter.key(student), instance, projects));
        });
    }
    match &stated.places[..] {
        [] => {}
        [(name, number)] if name == EVERYBODY => emitter.key("places").value(number),
        all => {
            emitter.key("places").block(|emitter| all.iter().for_each(|(name, number)| emitter.key(name).value(number)))
        }
    }
    stated.ranked.iter().for_each(|ranked| emitter.key("ranked").value(ranked));
    stated.budget.iter().for_each(|budget| emitter.key("budget").value(budget));
    if !stated.limits.is_empty() {
        emitter
            .key("limits")
            .block(|emitter| stated.limits.iter().for_each(|(name, limit)| emitter.key(name).value(limit)));
    }
    attribute_section(emitter, instance, Exposure::Declared);
}

/// A joint list as in JSON, where a list of options is a tie.
pub fn joint_value(instance: &Instance, list: &[JointChoice]) -> Value {
    let option = |choice: &JointChoice| {
        json!(Vec::from_iter(choice.places.iter().map(|place| place.map(|project| &instance.projects[project]))))
    };
    list.chunk_by(|a, b| a.rank == b.rank)
        .map(|tier| if let [only] = tier { option(only) } else { tier.iter().map(option).collect() })
        .collect()
}

/// A student's places: a list where students may have several, and otherwise a name or null.
pub fn write_places(emitter: &mut Emitter, instance: &Instance, projects: &[ProjectId]) {
    let mut names = projects.iter().map(|&project| &instance.projects[project]);
    match instance.has_several_places() {
        true => emitter.list(names, |emitter, name| emitter.text(name)),
        false => emitter.optional(names.next()),
    }
}

type Tenants<'a> = Vec<(&'a str, Vec<ProjectId>)>;

/// The sections `holds` and `assigned`, unless they are empty, with their students and projects.
fn tenures(instance: &Instance) -> impl Iterator<Item = (&'static str, Tenants<'_>)> {
    let section = |(name, tenure): (_, fn(ProjectId) -> Tenure)| {
        let places = |student| {
            let own = instance.commitments.tenures_of(student).filter(|own| *own == tenure(own.project()));
            (&instance.students[student], Vec::from_iter(own.map(Tenure::project)))
        };
        (name, Vec::from_iter(instance.commitments.tenants().map(places).filter(|own| !own.1.is_empty())))
    };
    Tenure::SECTIONS.into_iter().map(section).filter(|(_, places)| !places.is_empty())
}

/// A joint list as in `.spr`.
pub fn joint_text(instance: &Instance, list: &[JointChoice]) -> String {
    let mut out = String::from(if list.is_empty() { "none" } else { "" });
    for (index, choice) in list.iter().enumerate() {
        out.push_str(
            index.checked_sub(1).map_or("", |before| if list[before].rank == choice.rank { " = " } else { " > " }),
        );
        for (member, place) in choice.places.iter().enumerate() {
            let lead = if member == 0 { "(" } else { ", " };
            match place {
                Some(project) => name(&mut out, lead, &instance.projects[*project]),
                None => out.extend([lead, "none"]),
            }
        }
        out.push(')');
    }
    out
}

/// The attributes that are exposed at least so far, if there are any.
pub fn attribute_section(emitter: &mut Emitter, instance: &Instance, least: Exposure) {
    let has_any = |&owner: &Owner| instance.attributes().exposed(owner, least).next().is_some();
    let section = |emitter: &mut Emitter, owner: Owner| {
        let names = instance.owners(owner);
        for (name, own) in names.iter().zip(instance.attributes().by_owner(owner, names.len(), least)) {
            if !own.is_empty() {
                emitter.key(name).value(&own.into_iter().map(|(key, datum)| (key, datum.to_json())).collect());
            }
        }
    };
    if Owner::ALL.iter().any(has_any) {
        emitter.key("attributes").block(|emitter| {
            for owner in Owner::ALL.into_iter().filter(has_any) {
                emitter.key(owner.section()).block(|emitter| section(emitter, owner));
            }
        });
    }
}

fn attributes(out: &mut String, own: &[(&str, &Datum)]) {
    for (index, (key, datum)) in own.iter().enumerate() {
        out.push_str(if index == 0 { " [" } else { ", " });
        if is_bare_name(key) {
            out.push_str(key)
        } else {
            quote(out, key)
        }
        out.push(' ');
        match datum {
            Datum::Text(text) => quote(out, text),
            other => _ = write!(out, "{}", other.to_json()),
        }
    }
    out.push_str(if own.is_empty() { "" } else { "]" });
}

/// Plain data as in `.spr`: a map is `(key value, key value)`, and a list is `[a, b]`.
fn term(out: &mut String, value: &Value) {
    match value {
        Value::Object(map) => {
            out.push('(');
            fields(out, "", map);
            out.push(')');
        }
        Value::Array(items) => {
            out.push('[');
            for (index, item) in items.iter().enumerate() {
                out.push_str(if index > 0 { ", " } else { "" });
                term(out, item);
            }
            out.push(']');
        }
        Value::String(text)
            if is_bare_name(text) && text.starts_with(char::is_alphabetic) && text.parse::<bool>().is_err() =>
        {
            out.push_str(text);
        }
        Value::String(text) => quote(out, text),
        other => _ = write!(out, "{other}"),
    }
}

/// Writes `lead` before the first, and commas between them.
fn fields(out: &mut String, lead: &str, map: &Map<String, Value>) {
    for (index, (key, value)) in map.iter().enumerate() {
        out.push_str(if index > 0 { ", " } else { lead });
        field(out, key, value);
    }
}

fn field(out: &mut String, key: &str, value: &Value) {
    if is_bare_name(key) {
        out.push_str(key)
    } else {
        quote(out, key)
    }
    out.push(' ');
    term(out, value);
}

/// Writes `lead` and then the name, quoted if it must be.
fn name(out: &mut String, lead: &str, name: &str) {
    out.push_str(lead);
    if name == "*" || is_bare_name(name) { out.push_str(name) } else { quote(out, name) }
}

fn ranking(out: &mut String, lead: &str, tiers: Vec<Vec<&str>>) {
    out.push_str(lead);
    out.push_str(if tiers.is_empty() { "none" } else { "" });
    for (place, tier) in tiers.iter().enumerate() {
        let sign = |index| {
            if index > 0 {
                " = "
            } else if place > 0 {
                " > "
            } else {
                ""
            }
        };
        tier.iter().enumerate().for_each(|(index, member)| name(out, sign(index), member));
    }
}

pub fn spr(instance: &Instance, title: &str) -> String {
    const ENTRY: &str = "\n    ";
    let (instance, stated) = (&without_bound_attributes(instance), Stated::new(instance));
    let mut text = format!("instance {title} {{\n  students {{");
    let out = &mut text;
    let of = |owner, count| instance.attributes().by_owner(owner, count, Exposure::Declared);
    for (student, own) in instance.students.ids().zip(of(Owner::Student, instance.students.len())) {
        name(out, ENTRY, &instance.students[student]);
        attributes(out, &own);
        ranking(out, ": ", instance.list_tiers(student));
    }
    out.push_str("\n  }\n  projects {");
    let of_projects = of(Owner::Project, instance.projects.len());
    for (project, lender) in instance.projects.ids().zip(lenders(instance)) {
        name(out, ENTRY, &instance.projects[project]);
        let mut lead = " (";
        for (option, value) in options(instance, project) {
            _ = write!(out, "{}{option} {value}", std::mem::replace(&mut lead, ", "));
        }
        if let Some(lender) = lender {
            name(out, &format!("{}ranking_of ", std::mem::replace(&mut lead, ", ")), &instance.projects[lender]);
        }
        if let Some(rules) = stated.of_projects.get(&instance.projects[project]) {
            fields(out, std::mem::replace(&mut lead, ", "), rules);
        }
        out.push_str(if lead == ", " { ")" } else { "" });
        attributes(out, &of_projects[project]);
        if let Some(own) = instance.terms[project].ranking.filter(|_| lender.is_none()) {
            ranking(out, ": ", instance.ranking_tiers(&instance.rankings[own]));
        }
    }
    out.push_str(if instance.kinds.is_empty() { "" } else { "\n  }\n  resources {" });
    for (kind, own) in instance.kinds.iter().zip(of(Owner::Resource, instance.kinds.len())) {
        name(out, ENTRY, &kind.name);
        kind.count.into_iter().for_each(|count| _ = write!(out, " * {count}"));
        if let Some(rules) = stated.of_resources.get(&kind.name) {
            fields(out, " (", rules);
            out.push(')');
        }
        attributes(out, &own);
        out.push_str(if kind.written.is_empty() { ": 1 for none" } else { ":" });
        for (index, offer) in kind.written.chunk_by(|a, b| a.1 == b.1).enumerate() {
            _ = write!(out, "{} {} for", if index > 0 { " or" } else { "" }, offer[0].1);
            offer.iter().enumerate().for_each(|(at, &(project, _))| {
                name(out, if at > 0 { ", " } else { " " }, &instance.projects[project])
            });
        }
    }
    if let Some(priority) = instance.priority {
        ranking(out, "\n  }\n  priority {\n    ", instance.ranking_tiers(&instance.rankings[priority]));
    }
    out.push_str(if instance.commitments.has_teams() { "\n  }\n  teams {" } else { "" });
    for (team, members) in instance.commitments.teams() {
        members
            .iter()
            .enumerate()
            .for_each(|(at, &member)| name(out, if at > 0 { ", " } else { ENTRY }, &instance.students[member]));
        out.extend(
            instance.all_lists().wishes().joint.get(&team).map(|joint| format!(": {}", joint_text(instance, joint))),
        );
    }
    for (section, places) in tenures(instance) {
        _ = write!(out, "\n  }}\n  {section} {{");
        for (student, projects) in places {
            name(out, ENTRY, student);
            for (index, project) in instance.projects.of(projects).enumerate() {
                name(out, if index > 0 { ", " } else { ": " }, project);
            }
        }
    }
    let usual = stated.places.first().filter(|(name, _)| name == EVERYBODY);
    if usual.is_none() && !stated.places.is_empty() {
        out.push_str("\n  }\n  places {");
        for (student, number) in &stated.places {
            name(out, ENTRY, student);
            _ = write!(out, ": {number}");
        }
    }
    out.push_str(if stated.limits.is_empty() { "" } else { "\n  }\n  limits {" });
    for (title, limit) in &stated.limits {
        out.push_str(ENTRY);
        field(out, title, limit);
    }
    out.push_str("\n  }");
    usual.iter().for_each(|(_, number)| _ = write!(out, "\n  places {number}"));
    if let Some(ranked) = &stated.ranked {
        out.push_str("\n  ");
        field(out, "ranked", ranked);
    }
    stated.budget.iter().for_each(|budget| _ = write!(out, "\n  budget {budget}"));
    text + "\n}\n"
}
