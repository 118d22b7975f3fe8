//! Checks, metrics and explanations.

use crate::analysis::{self, Property};
use crate::error::{ErrorKind, Result};
use crate::memory;
use crate::model::Outcome;
use crate::report;
use crate::runtime::host::arguments::{Choices, NameList};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{Verdict, from_json};
use crate::runtime::objects::results::Checks;
use crate::runtime::study::verifying;
use rhai::{Array, Dynamic, ImmutableString, Map};

fn named_properties(names: &NameList) -> Result<Vec<Property>> {
    names.0.iter().map(|name| Property::named(name)).collect()
}

/// An outcome from a file with the steps that made it, as far as they can be had.
fn with_history(call: &Call, y: Outcome) -> Result<Outcome> {
    match verifying::with_history(call.host, &y) {
        Err(error) if error.kind() == ErrorKind::Input => {
            call.host.note(&format!("only the final state is explained, because {}", error.message()));
            Ok(y)
        }
        repeated => Ok(repeated?.unwrap_or(y)),
    }
}

natives! {
    /// A report on the properties `feasible`, `fair`, `nonwasteful`, `weakly_nonwasteful`, `stable`,
    /// `pareto_efficient` and `resource_efficient`, or on those named, optionally `among` a group.
    /// Each is a field with `holds` (`()` if undecided), `count` and `witnesses`, worked out when it
    /// is first looked at. The report's own `holds` is for all of them.
    ///
    /// spr> let y = run(svda, start(campus, #{ order: "declared" }), #{ rho: 0.25 });
    /// spr> check(y).fair.witnesses[0].text
    /// spr> check(y, "fair", y.groups.regular).holds
    fn check(_, y: Outcome, properties: Option<NameList>, among: Option<NameList>) -> Checks {
        let among = among.map(|names| names.find(&y.instance.students)).transpose()?;
        let suitable = Property::ALL.into_iter().filter(|property| among.is_none() || property.concerns_students());
        let properties = properties.as_ref().map_or_else(|| Ok(suitable.collect()), named_properties)?;
        properties.iter().filter(|_| among.is_some()).try_for_each(|property| property.require_among())?;
        Ok(Checks::new(y, properties, among))
    }

    /// A map of `matched`, `unmatched`, `borda`, `envy_free_pairs`, `envious_students`,
    /// `most_envied`, `empty_seats`, `rank_profile` and `rank_sum`; where they apply, also `unlisted` and
    /// `blocking_teams`.
    ///
    /// spr> metrics(run(sd, campus)).rank_profile
    fn metrics(_, y: Outcome) -> Dynamic {
        Ok(from_json(&serde_json::json!(analysis::metrics(&y))))
    }

    /// Why a student got a place, why a project has its seats, or why a resource is where it is.
    /// For an outcome from a file, the run that it records is repeated.
    ///
    /// spr> explain(run(svda, campus), "r2")
    fn explain(call, y: Outcome, name: ImmutableString) -> String {
        analysis::explain(&with_history(call, y)?, &name, &call.host.context())
    }

    /// The steps that led to an outcome, each with what it decided.
    ///
    /// spr> trace(sd(campus, ["s1"]).minimal())
    fn trace(call, y: Outcome) -> String {
        Ok(analysis::describe_steps(&with_history(call, y)?, 0).join("\n"))
    }

    /// Who gains and who loses from one outcome to another, by the lists of the first one's market.
    /// The fields `gains`, `loses`, `moves` (to a tied project), `joins` and `leaves` hold students,
    /// and `resources` those resources that moved.
    ///
    /// spr> diff(run(acda, campus), run(sd, campus))
    fn diff(call, before: Outcome, after: Outcome) -> Verdict {
        let (diff, layout) = (analysis::diff::diff(&before, &after), call.host.options.borrow().layout);
        let students = |effect| diff.students.iter().filter(|change| change.1 == effect).map(|change| (&change.0.name).into()).collect();
        let fields = report::diff::EFFECTS.map(|(effect, name)| (name, Dynamic::from_array(students(effect))));
        let resources = Dynamic::from_array(diff.resources.iter().map(|change| (&change.name).into()).collect());
        Ok(Verdict::new(report::diff::view(&diff, ["before", "after"], layout), fields.into_iter().chain([("resources", resources)])))
    }

    /// The feasible outcomes of a small market that have all the properties: each matching once,
    /// or with `#{ every_allocation: true }` once for each allocation that wastes no resource.
    ///
    /// spr> outcomes(campus, ["stable"]).map(|y| y.matching)
    fn outcomes(call, market: Outcome, properties: Option<NameList>, options: Option<Map>) -> Array {
        let every = Choices::new(call, options, &["every_allocation"])?.get("every_allocation")? == Some(true);
        let (properties, mut all) = (properties.as_ref().map_or(Ok(vec![]), named_properties)?, vec![]);
        let start = Outcome::with_order(&market.instance, market.order.clone());
        analysis::outcomes(&start, &properties, every, &call.host.context(), |outcome| {
            all.push(Dynamic::from(outcome));
            memory::require(0)
        })?;
        Ok(all)
    }

    /// Repeats the run that an outcome records, with no access to files. The field `confirmed` says
    /// whether it comes out the same.
    ///
    /// spr> verify(run(acda, campus))
    fn verify(call, y: Outcome) -> Verdict {
        let verification = verifying::verify(call.host, &y)?;
        Ok(Verdict::new(verification.blocks, [("confirmed", verification.confirmed.into())]))
    }
}
