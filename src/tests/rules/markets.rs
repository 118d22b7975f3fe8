//! Tiny random markets with every kind of rule, as JSON.

use crate::generate::Random;
use serde_json::{Value, json};

pub const STUDENTS: [&str; 5] = ["ann", "ben", "cho", "dev", "eva"];
const PROJECTS: [&str; 3] = ["oak", "elm", "ash"];

/// What a market may have beside ceilings, requirements and costs.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub floors: bool,
    /// Minimums, teams and holders.
    pub commitments: bool,
}

fn some<'a>(random: &mut Random, names: &[&'a str], least: usize) -> Vec<&'a str> {
    let count = least + random.below(names.len() + 1 - least);
    random.shuffled(names.iter().copied())[..count].to_vec()
}

fn limit(random: &mut Random, extras: Extras) -> Value {
    let most = 1 + random.below(3);
    match random.below(if extras.floors { 11 } else { 9 }) {
        0 | 1 => json!({ "projects": { "site": "north" }, "at_most": most }),
        2 | 3 => json!({ "students": { "local": true }, "each": true, "at_most": 1 }),
        4 => json!({ "projects": some(random, &PROJECTS, 2), "open_at_most": 1 }),
        5 => json!({ "students": some(random, &STUDENTS, 2), "each": true, "at_most": 1 }),
        6 => json!({ "projects": some(random, &PROJECTS, 1), "weight": "area", "at_most": most }),
        7 => json!({ "projects": ["oak", "elm"], "shares": { "elm": 0.5 }, "at_most": most }),
        8 => json!({ "students": { "year": { "at_least": 2 } }, "at_most": most }),
        9 => json!({ "students": { "local": true }, "each": "open", "at_least": 1 }),
        _ => json!({ "projects": some(random, &PROJECTS, 1), "at_least": most }),
    }
}

pub fn market(random: &mut Random, extras: Extras) -> Value {
    let (mut market, has_resources) = (json!({}), random.chance(0.6));
    for student in STUDENTS {
        market["students"][student] = json!(some(random, &PROJECTS, 1));
        let area = [0.1, 0.5, 1.5][random.below(3)];
        market["attributes"]["students"][student] =
            json!({ "local": random.chance(0.6), "year": 1 + random.below(3), "area": area });
    }
    for project in PROJECTS {
        let seats = if has_resources { random.below(2) } else { 1 + random.below(3) };
        let mut terms = json!({ "seats": seats, "ranking": random.shuffled(STUDENTS.into_iter()) });
        if random.chance(0.2) {
            terms["requires"] = json!({ "year": { "at_least": 2 } });
        }
        if extras.commitments && (has_resources || seats > 1) && random.chance(0.2) {
            terms["min_students"] = json!(2);
        }
        market["projects"][project] = terms;
        market["attributes"]["projects"][project] = json!({ "site": if project == "ash" { "south" } else { "north" } });
    }
    if has_resources {
        market["resources"]["room"] =
            json!({ "seats": 2, "projects": some(random, &PROJECTS, 1), "cost": 10 * random.below(4) });
        let mut ito =
            json!({ "seats": 1, "count": 3, "projects": some(random, &PROJECTS, 2), "supervisor": true, "cost": 10 });
        if random.chance(0.5) {
            ito["max_projects"] = json!(1);
        }
        if extras.floors && random.chance(0.3) {
            ito["min_load"] = json!(2);
        }
        market["resources"]["ito"] = ito;
        if random.chance(0.5) {
            market["budget"] = json!(10 * random.below(5));
        }
    }
    for index in 0..random.below(3) {
        market["limits"][format!("limit {index}")] = limit(random, extras);
    }
    if extras.commitments && random.chance(0.25) {
        market["students"]["ben"] = market["students"]["ann"].clone();
        market["teams"] = json!([["ann", "ben"]]);
    }
    if extras.commitments && random.chance(0.4) {
        market[if random.chance(0.5) { "holds" } else { "assigned" }] = json!({ "eva": PROJECTS[random.below(3)] });
    }
    market
}
