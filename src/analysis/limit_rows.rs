//! The market's limits as rows of an integer program over moves away from an outcome.

use crate::feasibility::{Program, Sum, Variable};
use crate::model::{Amount, Each, Id, Limit, LimitId, Outcome, ProjectId, StudentId, Usage};
use std::collections::BTreeMap;

/// A student who joins or leaves a project if the variable is 1.
pub struct Shift {
    pub variable: Variable,
    pub student: StudentId,
    pub project: ProjectId,
    /// 1 for joining, and -1 for leaving.
    pub sign: i64,
}

/// What each variable adds. One that leaves and joins has the difference.
type Change = BTreeMap<usize, Amount>;

fn change<'a>(shifts: impl Iterator<Item = &'a Shift>, worth: impl Fn(&Shift) -> Option<Amount>) -> Change {
    let mut change = Change::new();
    for shift in shifts {
        if let Some(worth) = worth(shift) {
            *change.entry(shift.variable.0).or_default() += worth * shift.sign;
        }
    }
    change
}

fn in_units(change: &Change, unit: Amount) -> Sum {
    change.iter().map(|(&variable, amount)| (Variable(variable), amount.floor_in(unit) as i64)).collect()
}

/// A variable that must be 1 if the students who are `present`, with the change, are any.
fn is_open(program: &mut Program, present: u32, change: &Change) -> Variable {
    let (is_open, mut students) = (program.variable(1), in_units(change, Amount::ONE));
    let most = i64::from(present) + students.iter().map(|&(_, arriving)| arriving.max(0)).sum::<i64>();
    students.push((is_open, -most));
    program.at_most(students, -i64::from(present));
    is_open
}

/// `is_open` says whether the floor applies, unless it always does. A floor that is missed must not be missed by more.
fn add_bounds(
    program: &mut Program,
    limit: &Limit,
    present: Amount,
    least: Option<Amount>,
    change: &Change,
    is_open: Option<Variable>,
) {
    let unit = Amount::common_unit(change.values().copied().chain([present]));
    let (mut load, present) = (in_units(change, unit), present.floor_in(unit) as i64);
    if let Some(most) = limit.at_most {
        program.at_most(load.clone(), most.floor_in(unit) as i64 - present);
    }
    let Some(least) = least.map(|least| least.ceil_in(unit) as i64) else { return };
    load.extend(is_open.map(|is_open| (is_open, -least)));
    program.at_least(load, if is_open.is_some() { -present } else { least - present });
}

fn add_limit(program: &mut Program, outcome: &Outcome, usage: &Usage, id: LimitId, by_project: &[Vec<&Shift>]) {
    let limit = &outcome.instance.rules.limits[id];
    let load = |shift: &Shift| limit.load(shift.student, shift.project);
    let at = |project: ProjectId| by_project[project.index()].iter().copied();
    let Some(&first) = limit.projects().first() else { return };
    if limit.each == Each::No {
        let (present, all) = (usage.load(id, first), limit.projects().iter().flat_map(|&project| at(project)));
        add_bounds(program, limit, present, limit.at_least.map(|least| least.min(present)), &change(all, load), None);
    }
    let mut open_projects = Sum::new();
    for &project in limit.projects() {
        if limit.each != Each::No {
            let (present, heads) = (usage.load(id, project), outcome.head_count(project));
            let is_closed = limit.each == Each::Open && heads == 0;
            let least = limit.at_least.map(|least| if is_closed { least } else { least.min(present) });
            let is_open = (limit.each == Each::Open && least.is_some())
                .then(|| is_open(program, heads, &change(at(project), |_| Some(Amount::ONE))));
            add_bounds(program, limit, present, least, &change(at(project), load), is_open);
        }
        if limit.open_at_most.is_some() {
            let counted = change(at(project), |shift| load(shift).map(|_| Amount::ONE));
            open_projects.push((is_open(program, usage.students_at(id, project), &counted), 1));
        }
    }
    if let Some(most) = limit.open_at_most {
        program.at_most(open_projects, most.into());
    }
}

pub fn add(program: &mut Program, outcome: &Outcome, usage: &Usage, shifts: &[Shift]) {
    let mut by_project = vec![vec![]; outcome.instance.projects.len()];
    shifts.iter().for_each(|shift| by_project[shift.project].push(shift));
    outcome.instance.rules.limit_ids().for_each(|id| add_limit(program, outcome, usage, id, &by_project));
}
