//! A school's project week: workshops on several days, and rooms that are given out anew on each day.
//!
//! A pupil chooses for each day separately. A fifth of the workshops are held on two days, and nobody attends both.

use super::random::running_totals;
use super::settings::require_size;
use super::{Settings, numbered};
use crate::context::Context;
use crate::error::{Result, bail};
use crate::model::{
    Choice, EVERYBODY, Facts, Id, Instance, Kind, Lists, Place, Project, ProjectId, RuleKind, Statement, Term,
};
use serde_json::Value;

const DAYS: [&str; 5] = ["mon", "tue", "wed", "thu", "fri"];
const POPULARITY_SPREAD: f64 = 0.6;
/// Pupils to a workshop, if all were equally popular.
const USUAL_SIZE: usize = 15;
/// Each kind of room with its seats, in percent of a workshop's mean size. A third of the rooms are of each kind.
const ROOMS: [(&str, usize); 3] = [("lab", 70), ("classroom", 110), ("hall", 170)];
/// One workshop in so many is repeated on the next day.
const REPEATED: usize = 5;

pub fn market(settings: &Settings, context: &Context) -> Result<Instance> {
    let (pupils, days) = (settings.count("students", 0, 120)?, settings.count("periods", 1, 3)?);
    let workshops = settings.count("projects", 1, days * pupils.div_ceil(USUAL_SIZE).max(2))?;
    if days > DAYS.len() || workshops < days {
        bail!("a week has 1 to {} `periods`, and at least one of its `projects` in each", DAYS.len());
    }
    let length = settings.count("list_length", 0, 3)?;
    require_size(pupils * length * days + workshops * ROOMS.len())?;
    let on_day = |day: usize| (day..workshops).step_by(days).map(ProjectId::new);
    let offers = Vec::from_iter((0..days).map(|day| Vec::from_iter(on_day(day))));

    let mut random = settings.random("lists");
    let mut popularity =
        |day: &Vec<_>| running_totals(day.iter().map(|_| libm::exp(POPULARITY_SPREAD * random.normal())));
    let popularity = Vec::from_iter(offers.iter().map(&mut popularity));
    let (mut lists, task) = (Lists::default(), context.task("generating", pupils));
    for _ in 0..pupils {
        task.step()?;
        let mut list: Vec<Choice> = vec![];
        for choice in 0..length {
            let rank = list.len();
            for (offered, popularity) in offers.iter().zip(&popularity).filter(|day| choice < day.0.len()) {
                let mut draws = std::iter::repeat_with(|| offered[random.weighted(popularity)]);
                let project = draws.find(|&drawn| list.iter().all(|known| known.project != drawn));
                list.extend(project.map(|project| Choice { project, rank: rank as u32 }));
            }
        }
        lists.push(list);
    }

    let (rooms, all) = (offers[0].len(), (0..workshops).map(ProjectId::new));
    let kind = |(index, (name, percent)): (usize, (&str, usize))| {
        let seats = (pupils * percent).div_ceil(100 * rooms).max(1) as u32;
        let count = (rooms + index) / ROOMS.len();
        Kind::new(name.to_owned(), Some(count as u32), all.clone().map(|project| (project, seats)).collect())
    };
    let kinds: Vec<Kind> = ROOMS.into_iter().enumerate().map(kind).filter(|kind| kind.copies() > 0).collect();
    let terms = vec![Project { max_resources: Some(1), ..Project::default() }; workshops];
    let names = (0..workshops).map(|index| format!("w{}_{}", index + 1, DAYS[index % days])).collect();
    let market = Instance::new(Facts::new(numbered("s", pupils), names, terms, vec![], None, kinds), lists);
    market.amended(&rules(&market, days), |error, _| error)
}

fn rules(market: &Instance, days: usize) -> Vec<Statement> {
    let rule = |kind, name: &str, value: Value| Statement {
        kind,
        name: name.to_owned(),
        value: Term::from_json(&value, Place::default()),
    };
    let mut rules =
        vec![rule(RuleKind::Ranked, "", "by_period".into()), rule(RuleKind::Places, EVERYBODY, days.into())];
    for (index, name) in market.projects.iter().enumerate() {
        rules.push(rule(RuleKind::Periods, name, DAYS[index % days].into()));
        let first = index - index % (2 * REPEATED);
        if days > 1 && index - first < 2 && first + 1 < market.projects.len() {
            rules.push(rule(RuleKind::Topic, name, format!("topic{}", first / (2 * REPEATED) + 1).into()));
        }
    }
    rules.extend(market.kinds.iter().map(|kind| rule(RuleKind::PerPeriod, &kind.name, true.into())));
    rules
}
