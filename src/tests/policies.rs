//! The built-in policies as calls of the core.

use crate::context::Context;
use crate::error::Result;
use crate::generate::{Settings, generate};
use crate::mechanism::{self, Rule};
use crate::model::{Basis, Outcome, Seed, StudentId};

/// The start of a run on a generated market.
pub fn generated(settings: serde_json::Value) -> Outcome {
    let mut all = Settings::default();
    settings.as_object().unwrap().iter().for_each(|(name, value)| all.set(name, value).unwrap());
    Outcome::start(&generate(&all, &Context::default()).unwrap(), Seed::default(), Basis::Lottery).unwrap()
}

pub fn rest(outcome: &Outcome) -> Vec<StudentId> {
    outcome.waiting().collect()
}

/// `svda` votes by Borda, and a rule's name stands for `svda` with that rule.
pub fn run(policy: &str, start: &Outcome, rho: f64, context: &Context) -> Result<Outcome> {
    let (everybody, sampled) = (rest(start), mechanism::sample(start, rho)?);
    let regular = |outcome: Outcome| mechanism::da(&outcome, &rest(&outcome), &Context::default());
    let outcome = match policy {
        "sd" => mechanism::sd(start, &everybody, context),
        "ada" => mechanism::ada(start, &everybody, context),
        "gda" => mechanism::gda(start, &everybody, context),
        "cutoff" => mechanism::cutoff(start, &everybody, context),
        "acda" => regular(mechanism::even(start, context)?),
        "ttc" => mechanism::ttc(&mechanism::even(start, context)?, &everybody, &Context::default()),
        "project_da" => mechanism::project_da(&mechanism::even(start, context)?, &everybody, &Context::default()),
        "sda" => {
            let lists = start.instance.lists_of(&sampled);
            let list =
                |&student: &StudentId| lists.contracts(student).iter().map(|contract| contract.project).collect();
            let lists: Vec<_> = sampled.iter().map(list).collect();
            regular(mechanism::provide(&mechanism::sd(start, &sampled, context)?, &lists, context)?)
        }
        "forecast" => {
            let outcome = mechanism::sd(start, &sampled, context)?;
            regular(mechanism::provide(
                &outcome,
                &mechanism::stand_ins(&outcome, &sampled, &Context::default())?,
                context,
            )?)
        }
        rule => {
            let rule = if rule == "svda" { Rule::Borda } else { Rule::named(rule)? };
            let outcome = mechanism::minimal(&mechanism::sd(start, &sampled, context)?, context)?;
            regular(mechanism::vote(&outcome, &sampled, rule, context)?)
        }
    };
    mechanism::cover(&outcome?, context)
}

/// With the default solver, and about a third of the students as the sample.
pub fn outcome_of(policy: &str, start: &Outcome) -> Outcome {
    run(policy, start, 0.34, &Context::default()).unwrap()
}

/// The students of a run by [`outcome_of`] who are not in its sample.
pub fn regular(order: &[usize]) -> &[usize] {
    &order[((34 * order.len() + 50) / 100).max(1)..]
}

/// The layered core first, and then every solver in this build that asks the ILP each question.
pub fn solvers() -> Vec<Context> {
    let with = |name| {
        let mut context = Context::default();
        context.solver = crate::context::Solver::named(name).ok()?;
        Some(context)
    };
    ["microlp", "plain-microlp", "plain-highs"].into_iter().filter_map(with).collect()
}
