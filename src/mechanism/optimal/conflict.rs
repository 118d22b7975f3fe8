//! Why no result exists.

use super::problem::Problem;
use super::program::Model;
use super::transport::Transport;
use super::{Limit, Objective};
use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, if_decided};
use crate::mechanism::minimums::stays_short;
use crate::model::{Outcome, StudentId};
use crate::text::listed;

pub fn error(outcome: &Outcome, limits: &[&Limit], fair: bool) -> Error {
    let fairly = if fair { " without justified envy" } else { "" };
    let message = match limits {
        [] => {
            let error = stays_short(outcome, &Vec::from_iter(outcome.short_projects()));
            return error.hint(format!("it is proven that no matching meets all these minimums{fairly}"));
        }
        [only] => format!("this limit cannot be met{fairly}: {}", only.name),
        _ => format!(
            "these limits cannot be met together{fairly}: {}",
            listed(limits.iter().map(|limit| &limit.name), 20)
        ),
    };
    Error::of_kind(ErrorKind::Property, message)
}

/// Names limits that conflict: all of them, less those without which the others still do.
pub fn find(outcome: &Outcome, queue: &[StudentId], objective: &Objective, context: &Context) -> Result<Error> {
    let is_possible = |limits: &[&Limit]| -> Result<bool> {
        let mut problem = Problem::new(outcome, queue, false);
        match limits.iter().all(|limit| limit.absorb(&mut problem, outcome)) && problem.is_flow() && !objective.fair {
            true => Transport::new(&problem, std::iter::empty()).solve(context),
            false => Ok(Model::keeping(&problem, outcome, limits.iter().copied(), objective.fair)
                .satisfy(context)?
                .is_some()),
        }
    };
    let mut limits = Vec::from_iter(&objective.limits);
    for index in (0..limits.len()).rev() {
        let others = [&limits[..index], &limits[index + 1..]].concat();
        if if_decided(context.require_time().and_then(|()| is_possible(&others)))? == Some(false) {
            limits = others;
        }
    }
    Ok(error(outcome, &limits, objective.fair))
}
