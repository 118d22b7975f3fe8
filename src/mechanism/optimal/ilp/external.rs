//! The same program for an outside solver, microlp or HiGHS.

use crate::context::Context;
use crate::error::Result;
use crate::feasibility::{self, Answer, Variable};
use crate::mechanism::optimal::branch_and_cut::{Change, Program, Sum, Target, evaluate};

/// The tolerances of these solvers are relative, so with larger coefficients they cannot tell one point from the next.
const MAX_COEFFICIENT: i64 = 100_000;

pub fn is_reliable(program: &Program, objective: &Sum) -> bool {
    let mut terms = program.rows.iter().flat_map(|row| &row.sum).chain(objective);
    terms.all(|(_, coefficient)| coefficient.abs() <= MAX_COEFFICIENT)
}

/// Finishes the target within the changed bounds, or fails when time runs out.
pub fn search(
    program: &Program,
    objective: &Sum,
    changes: &[Change],
    target: &mut Target,
    context: &Context,
) -> Result<()> {
    let mut bounds = program.bounds.clone();
    for change in changes {
        bounds[change.variable] = bounds[change.variable].intersection(change.range);
    }
    let converted = |sum: &Sum| Vec::from_iter(sum.iter().map(|&(index, coefficient)| (Variable(index), coefficient)));
    let mut outside = feasibility::Program::default();
    for range in bounds {
        let variable = outside.variable(range.upper.max(0) as u64);
        outside.at_least(vec![(variable, 1)], range.lower);
    }
    for row in &program.rows {
        outside.at_least(converted(&row.sum), row.range.lower);
        outside.at_most(converted(&row.sum), row.range.upper);
    }
    outside.at_least(converted(objective), target.cutoff);
    outside.objective = converted(objective);
    let answer = outside.solve(context)?;
    if let Answer::Optimal(values) | Answer::Unproven(values) = &answer {
        target.cutoff = evaluate(objective, values) + 1;
        target.found = Some(values.clone());
    }
    if matches!(answer, Answer::Unproven(_)) && !target.is_finished() {
        return Err(context.out_of_time());
    }
    target.lower_bound_to(i64::MIN);
    Ok(())
}
