//! Steps that place resources.

use crate::error::{Error, Result, bail};
use crate::feasibility::Seating;
use crate::mechanism::abilities;
use crate::mechanism::{self, Rule};
use crate::model::{Outcome, ProjectId, StudentId, Tally};
use crate::runtime::host::arguments::{FromValue, NameList, expect, from_value};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{cloned, describe, named, number};
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};

enum VotingRule {
    Named(Rule),
    Own(FnPtr),
}

from_value!(VotingRule, "rule", "\"borda\", \"plurality\", \"copeland\" or a function", |value, _| {
    match cloned::<ImmutableString>(value) {
        Some(name) => Rule::named(&name).map(|rule| Some(VotingRule::Named(rule))),
        None => Ok(cloned(value).map(VotingRule::Own)),
    }
});

/// The students, each once.
fn distinct(y: &Outcome, names: &NameList) -> Result<Vec<StudentId>> {
    let (students, mut seen) = (names.find(&y.instance.students)?, hashbrown::HashSet::new());
    match students.iter().find(|&&student| !seen.insert(student)) {
        Some(&repeated) => bail!("student `{}` is repeated in this group", &y.instance.students[repeated]),
        None => Ok(students),
    }
}

/// What a rule of one's own answers: the winner, or a score for each candidate.
fn tally(y: &Outcome, candidates: &[ProjectId], answer: &Dynamic) -> Result<Tally> {
    if let Some(name) = cloned::<ImmutableString>(answer) {
        let winner = y.instance.projects.find(&name)?;
        if !candidates.contains(&winner) {
            bail!("the rule chose `{name}`, which is not a candidate");
        }
        return Ok(candidates.iter().map(|&project| (project, f64::from(project == winner))).collect());
    }
    let score = |score: &Dynamic| number(score).filter(|score| !score.is_nan());
    let scores: Option<Vec<f64>> = answer.read_lock::<Array>().and_then(|scores| scores.iter().map(score).collect());
    match scores.filter(|scores| scores.len() == candidates.len()) {
        Some(scores) => Ok(candidates.iter().copied().zip(scores).collect()),
        None => Err(Error::new(format!(
            "a rule must give the winner's name or a number for each candidate, not {}",
            describe(answer)
        ))),
    }
}

fn vote_by(call: &Call, y: &Outcome, voters: &[StudentId], rule: &FnPtr) -> Result<Outcome> {
    let names = Dynamic::from_array(named(&y.instance.students, voters.iter().copied()));
    mechanism::vote_with(y, voters, "custom", &call.host.context(), |so_far, _, candidates| {
        let projects = named(&y.instance.projects, candidates.iter().copied());
        let answer = call.invoke(rule, vec![Dynamic::from(so_far.clone()), names.clone(), projects.into()]);
        let is_misfit =
            |error: &Error| error.0.span.is_none() || error.message().starts_with("this closure does not take");
        let answer = answer
            .map_err(|error| if is_misfit(&error) { error.hint("a rule is |y, voters, candidates|") } else { error });
        tally(y, candidates, &answer?)
    })
}

/// A student stands for the projects on her list that accept her.
pub fn expected_list(call: &Call, y: &Outcome, item: &Dynamic) -> Result<Vec<ProjectId>> {
    let Some(name) = ImmutableString::from_value(item, call)? else {
        return expect::<NameList>(call, item, "each of `lists`")?.find(&y.instance.projects);
    };
    let student = y.instance.students.find(&name)?;
    abilities::PROVIDE.require(&y.instance, &[student])?;
    Ok(y.instance.lists_of(&[student]).contracts(student).iter().map(|contract| contract.project).collect())
}

natives! {
    /// Fixes an inclusion-minimal set of free resources that seats the matched students. Declared
    /// order makes the result unique.
    ///
    /// spr> sd(campus, ["s1"]).minimal().allocation
    fn minimal(call, y: Outcome) -> Outcome {
        mechanism::minimal(&y, &call.host.context())
    }

    /// Each free resource, in declared order, goes to the candidate that wins the voters' vote; the
    /// first declared wins a tie. The rule is "borda" (the default), "plurality", "copeland", or a
    /// function `|y, voters, candidates|` that gives the winner or an array of the candidates' scores.
    ///
    /// spr> vote(campus, ["s4"], "copeland").allocation
    /// spr> vote(campus, ["s1"], |y, voters, candidates| candidates[-1]).allocation
    fn vote(call, y: Outcome, voters: NameList, rule: Option<VotingRule>) -> Outcome {
        match rule.unwrap_or(VotingRule::Named(Rule::Borda)) {
            VotingRule::Named(rule) => mechanism::vote(&y, &distinct(&y, &voters)?, rule, &call.host.context()),
            VotingRule::Own(rule) => vote_by(call, &y, &distinct(&y, &voters)?, &rule),
        }
    }

    /// Each free resource, in declared order, goes to its candidate of least capacity so far.
    ///
    /// spr> even(town).allocation
    fn even(call, y: Outcome) -> Outcome {
        mechanism::even(&y, &call.host.context())
    }

    /// Fixes one free resource on a compatible project.
    ///
    /// spr> allocate(campus, "r1", "p2").capacity("p2")
    fn allocate(call, y: Outcome, resource: ImmutableString, project: ImmutableString) -> Outcome {
        let (resource, project) = (y.instance.resources.find(&resource)?, y.instance.projects.find(&project)?);
        mechanism::allocate(&y, resource, project, &call.host.context())
    }

    /// Places the free resources for an expected demand. Round after round, each list takes a seat
    /// at its first project that can have one more; then the projects take what is left. Each of
    /// `lists` is an array of projects, or a student, who stands for their list.
    ///
    /// spr> provide(campus, ["s4", ["p2", "p1"]]).allocation
    fn provide(call, y: Outcome, lists: Array) -> Outcome {
        let lists = lists.iter().map(|item| expected_list(call, &y, item)).collect::<Result<Vec<_>>>()?;
        mechanism::provide(&y, &lists, &call.host.context())
    }

    /// Predicted lists for the students who are still waiting, for `provide`. It reads only the
    /// sample's lists and public facts.
    ///
    /// spr> let y = sd(campus, ["s1"]);
    /// spr> provide(y, stand_ins(y, ["s1"])).capacity("p1")
    fn stand_ins(call, y: Outcome, sample: NameList) -> Array {
        let (lists, names) = (mechanism::stand_ins(&y, &distinct(&y, &sample)?, &call.host.context())?, named(&y.instance.projects, y.instance.projects.ids()));
        Ok(lists.iter().map(|list| Dynamic::from_array(list.iter().map(|&project| names[project].clone()).collect())).collect())
    }

    /// Gives each student whose turn left them unmatched, in the run's order, the project with the fewest students
    /// that accepts them and has room, although they did not list it. In a policy it is `allocate by fill`.
    ///
    /// spr> fill(da(even(town), rest(town))).filled
    fn fill(call, y: Outcome) -> Outcome {
        mechanism::fill(&y, &call.host.context())
    }

    /// Whether that many more students fit at each project, using the free resources.
    ///
    /// spr> [feasible(campus, #{ p1: 2, p3: 1 }), feasible(campus, #{ p1: 1, p2: 1 })]
    fn feasible(call, y: Outcome, more: Option<Map>) -> bool {
        let (context, mut wanted) = (call.host.context(), vec![]);
        for (name, students) in more.iter().flatten() {
            let students: usize = expect(call, students, "a number of students")?;
            let Ok(students) = u32::try_from(students) else { bail!("{students} students are more than the limit of {}", u32::MAX) };
            wanted.push((y.instance.projects.find(name)?, students));
        }
        let mut seating = Seating::new(&y, &context);
        // Only an outcome from a file can lack seats for its own students.
        if y.step_count() > 0 && matches!(y.step(0).action, crate::model::Action::Load { .. }) {
            for project in y.instance.projects.ids() {
                if !seating.fits(project)? {
                    return Ok(false);
                }
            }
        }
        seating.admit_all(&wanted)
    }
}
