//! Students' timetables, and how evenly places were spread over them.

use crate::model::{Id, Outcome, Placement, ProjectId, StudentId};
use crate::text::listed;
use serde::Serialize;

/// With more periods than this, a timetable has a column for each place and not for each period.
const PERIOD_COLUMNS: usize = 10;

/// How evenly a market of several places has served its students.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Spread {
    /// The places that students may have and did not get.
    pub missing_places: u64,
    /// Students who lack no place, one place, and so on.
    pub missing_profile: Vec<usize>,
    /// Students with no first choice, with one, and so on.
    pub first_choice_profile: Vec<usize>,
}

fn count(profile: &mut Vec<usize>, value: usize) {
    profile.resize(profile.len().max(value + 1), 0);
    profile[value] += 1;
}

impl Spread {
    pub(super) fn new(outcome: &Outcome, placements: &[Placement]) -> Self {
        let mut spread = Self { missing_places: 0, missing_profile: vec![], first_choice_profile: vec![] };
        for own in placements.chunk_by(|a, b| a.student == b.student) {
            let student = own[0].student;
            let missing =
                (outcome.instance.places(student) as usize).saturating_sub(outcome.projects_of(student).len());
            spread.missing_places += missing as u64;
            count(&mut spread.missing_profile, missing);
            count(&mut spread.first_choice_profile, own.iter().filter(|place| place.choice() == Some(1)).count());
        }
        spread
    }
}

/// The columns in which each student's places are shown.
pub struct Timetables<'a> {
    outcome: &'a Outcome,
    pub headings: Vec<String>,
    is_by_period: bool,
}

impl<'a> Timetables<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let (market, schedule) = (&outcome.instance, outcome.instance.schedule());
        let is_by_period = (1..=PERIOD_COLUMNS).contains(&schedule.periods.len())
            && market.projects.ids().all(|project| schedule.periods_of(project).next().is_some());
        let most = market.students.ids().map(|student| outcome.projects_of(student).len()).max().unwrap_or(0);
        let headings = match is_by_period {
            true => schedule.periods.iter().map(str::to_owned).collect(),
            false => (1..=most.max(1)).map(|number| format!("place {number}")).collect(),
        };
        Self { outcome, headings, is_by_period }
    }

    /// A cell for each heading, which is empty where she has nothing.
    pub fn row(&self, student: StudentId, label: impl Fn(ProjectId) -> String) -> Vec<String> {
        let (market, mut cells) = (&self.outcome.instance, vec![String::new(); self.headings.len()]);
        for (index, &project) in self.outcome.projects_of(student).iter().enumerate() {
            if !self.is_by_period {
                let periods = Vec::from_iter(market.period_names(project));
                let when =
                    if periods.is_empty() { String::new() } else { format!(", {}", listed(&periods, periods.len())) };
                cells[index] = label(project) + when.as_str();
                continue;
            }
            for period in market.schedule().periods_of(project) {
                // Only an edit by hand can put two projects in one period.
                let separator = if cells[period.index()].is_empty() { "" } else { "; " };
                cells[period.index()] += &format!("{separator}{}", label(project));
            }
        }
        cells
    }
}
