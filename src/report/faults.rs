//! What makes a stored outcome infeasible, with the rows of its table that are to blame.

use crate::analysis::Fault;
use crate::context::Context;
use crate::context::UserOption;
use crate::formats::Whereabouts;
use crate::model::{Instance, StudentId};
use crate::text::{listed, printable};
use serde_json::{Value, json};

/// Faults that are spelled out.
const SHOWN: usize = 20;
/// Rows named for one fault.
const ROWS: usize = 8;

/// The rows that were edited, or all of the fault's if none is known to be.
fn blamed(fault: &Fault, rows: &Whereabouts) -> Vec<(u32, StudentId)> {
    let mut all: Vec<_> = fault.students.iter().filter_map(|&student| Some((rows.of(student)?, student))).collect();
    if all.iter().any(|(position, _)| position.is_edited) {
        all.retain(|(position, _)| position.is_edited);
    }
    all.sort_by_key(|(position, _)| position.row);
    all.into_iter().map(|(position, student)| (position.row, student)).collect()
}

pub fn lines(instance: &Instance, faults: &[Fault], more: u64, rows: &Whereabouts, context: &Context) -> Vec<String> {
    let line = |fault: &Fault| {
        let blamed = blamed(fault, rows);
        let named = blamed.iter().map(|&(row, student)| format!("{row} ({})", &instance.students[student]));
        let place = match blamed.len() {
            0 => String::new(),
            count => format!("{}, row{} {}: ", rows.origin, if count == 1 { "" } else { "s" }, listed(named, ROWS)),
        };
        printable(&format!("not feasible: {place}{}", fault.text)).into_owned()
    };
    let mut lines: Vec<String> = faults.iter().take(SHOWN).map(line).collect();
    let more = more + faults.len().saturating_sub(SHOWN) as u64;
    lines.extend((more > 0).then(|| format!("not feasible: and {more} more")));
    if faults.iter().any(|fault| fault.is_of_allocation) {
        lines.push(format!(
            "hint: resources or supervisors' places can be moved to seat them; {} does so",
            context.spell(UserOption::Reallocate)
        ));
    }
    if !rows.origin.is_empty() && faults.iter().any(|fault| fault.is_unlisted) {
        lines.push("hint: if a student has agreed to an unlisted project, write yes in a column `filled`".to_owned());
    }
    lines
}

pub fn json(instance: &Instance, faults: &[Fault], rows: &Whereabouts) -> Value {
    let fields = |fault: &Fault| {
        let students = Vec::from_iter(instance.students.of(fault.students.iter().copied()));
        let rows = Vec::from_iter(blamed(fault, rows).into_iter().map(|(row, _)| row));
        json!({ "text": fault.text, "students": students, "rows": rows })
    };
    faults.iter().map(fields).collect()
}
