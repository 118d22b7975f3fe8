//! A warning for `y.matching.s1 = …`, which changes only a copy.
//!
//! Which fields stand to the left of an `=` is known when code is compiled, and whether they are an outcome's
//! only when it runs.

use super::native_call::Call;

/// To be called when a field of an outcome is fetched.
pub fn note_if_assigned_to(call: &Call, field: &str) {
    let position = call.context.call_position();
    let is_target = call.host.targets.borrow_mut().remove(&position);
    if let Some(span) = call.host.locate(position).filter(|_| is_target) {
        let remedy = match field {
            "matching" => "`assign(y, #{ student: project })` gives the next outcome",
            "allocation" => "`allocate(y, resource, project)` gives the next outcome, and `assign` places students",
            _ => "a step, such as `assign`, gives the next outcome",
        };
        call.host.note(&format!("{span}: this changes a copy of `{field}`, and not the outcome; {remedy}"));
    }
}
