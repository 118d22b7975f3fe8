//! Questions about a market or an outcome.

use super::entries::Market;
use crate::model::reads::{self, Part};
use crate::model::{Instance, Outcome, Owner, ProjectId, StudentId};
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{named, optional};
use rhai::{Array, Dynamic, ImmutableString};

/// Whom the project accepts with their tiers, ties broken by the run's order.
fn accepted(y: &Outcome, project: ProjectId) -> Vec<(StudentId, u32)> {
    reads::note_rankings(&y.instance, Part::Order);
    let mut accepted = y.instance.accepted(project);
    accepted.sort_unstable_by_key(|&(student, tier)| (tier, y.order.position[student]));
    accepted
}

/// A value for each of a student's places: an array where students may have several.
fn one_or_several(market: &Instance, mut values: Array) -> Dynamic {
    if market.has_several_places() { values.into() } else { values.pop().unwrap_or_default() }
}

natives! {
    /// All students, in declared order.
    ///
    /// spr> students(campus)
    fn students(_, y: Instance) -> Array {
        Ok(named(&y.students, y.students.ids()))
    }

    /// All projects, in declared order.
    ///
    /// spr> projects(campus)
    fn projects(_, y: Instance) -> Array {
        Ok(named(&y.projects, y.projects.ids()))
    }

    /// All resources, each copy by itself, in declared order.
    ///
    /// spr> resources(town)
    fn resources(_, y: Instance) -> Array {
        Ok(named(&y.resources, y.resources.ids()))
    }

    /// A map of a student's `name` and attributes. One that only others have is `()`. A policy that reads
    /// it reads no list.
    ///
    /// spr> student(example("nursery"), "c1")
    fn student(call, y: Market, name: ImmutableString) -> Dynamic {
        y.profile(call, Owner::Student, &name)
    }

    /// A map of a project's `name`, its terms and its attributes.
    ///
    /// spr> project(example("nursery"), "n1_3")
    fn project(call, y: Market, name: ImmutableString) -> Dynamic {
        y.profile(call, Owner::Project, &name)
    }

    /// A map of a resource's `name`, its `seats` by project, its `count` and its attributes, which
    /// its copies share.
    ///
    /// spr> resource(town, "oak_teacher")
    fn resource(call, y: Market, name: ImmutableString) -> Dynamic {
        y.profile(call, Owner::Resource, &name)
    }

    /// The resources that are not fixed yet, in declared order.
    ///
    /// spr> allocate(campus, "r1", "p1").free_resources()
    fn free_resources(_, y: Outcome) -> Array {
        Ok(named(&y.instance.resources, y.free_resources()))
    }

    /// A student's list, best first, with ties broken by declared project order.
    ///
    /// spr> ranking(campus, "s4")
    fn ranking(_, y: Market, student: ImmutableString) -> Array {
        Ok(y.tiers(&student)?.concat())
    }

    /// A student's list as groups of tied projects.
    ///
    /// spr> ranking_tiers(town, "c11")
    fn ranking_tiers(_, y: Market, student: ImmutableString) -> Array {
        Ok(y.tiers(&student)?.into_iter().map(Dynamic::from_array).collect())
    }

    /// The students whom a project accepts, best first, with ties broken by the run's order.
    ///
    /// spr> priority(campus, "p1")
    fn priority(_, y: Outcome, project: ImmutableString) -> Array {
        Ok(named(&y.instance.students, accepted(&y, y.instance.projects.find(&project)?).iter().map(|entry| entry.0)))
    }

    /// A project's ranking as groups of tied students.
    ///
    /// spr> priority_tiers(town, "oak_0").extract(0, 3)
    fn priority_tiers(_, y: Outcome, project: ImmutableString) -> Array {
        let accepted = accepted(&y, y.instance.projects.find(&project)?);
        Ok(accepted.chunk_by(|a, b| a.1 == b.1).map(|tier| named(&y.instance.students, tier.iter().map(|entry| entry.0)).into()).collect())
    }

    /// The projects that suit a resource and are below their `max_students` and `max_resources`.
    ///
    /// spr> candidates(campus, "r1")
    fn candidates(_, y: Outcome, resource: ImmutableString) -> Array {
        Ok(named(&y.instance.projects, y.candidates(y.instance.resources.find(&resource)?)))
    }

    /// The seats that a resource would give a project: 0 if they are not compatible.
    ///
    /// spr> seats(town, "elm_teacher", "elm_3")
    fn seats(_, y: Instance, resource: ImmutableString, project: ImmutableString) -> i64 {
        Ok(y.kind(y.resources.find(&resource)?).seats_at(y.projects.find(&project)?).map_or(0, i64::from))
    }

    /// A project's own seats plus those of its fixed resources, at most its `max_students`.
    ///
    /// spr> even(campus).capacity("p1")
    fn capacity(_, y: Outcome, project: ImmutableString) -> i64 {
        Ok(y.capacity(y.instance.projects.find(&project)?) as i64)
    }

    /// A student's project, or `()` for none. In a market with several places it is an error.
    ///
    /// spr> run(sd, campus).project_of("s1")
    fn project_of(_, y: Outcome, student: ImmutableString) -> Dynamic {
        y.instance.require_one_place("`project_of`").map_err(|error| error.hint("`projects_of` gives all of a student's projects"))?;
        Ok(optional(y.project_of(y.instance.students.find(&student)?).map(|project| y.instance.projects[project].to_owned())))
    }

    /// A student's projects, in declared order.
    ///
    /// spr> run(draft, example("week")).projects_of("s1")
    fn projects_of(_, y: Outcome, student: ImmutableString) -> Array {
        Ok(named(&y.instance.projects, y.projects_of(y.instance.students.find(&student)?).iter().copied()))
    }

    /// A student's choice number: 1 plus the entries above the place on their own list or their team's, or `()`
    /// without a place. A place that is not on the list comes after all that are. With several places, it is an array
    /// in the order of `projects_of`.
    ///
    /// spr> let y = run(sd, campus);
    /// spr> students(y).map(|s| choice_of(y, s))
    fn choice_of(_, y: Outcome, student: ImmutableString) -> Dynamic {
        let student = y.instance.students.find(&student)?;
        // That she has no place says nothing of her list.
        let choice = |&project: &ProjectId| i64::from(y.rank_at(y.instance.lists_of(&[student]), student, project).above) + 1;
        Ok(one_or_several(&y.instance, y.projects_of(student).iter().map(choice).map(Dynamic::from).collect()))
    }

    /// The members of a student's team, that student among them, or alone if there is no team.
    ///
    /// spr> with_team(campus, ["s1", "s2"]).team_of("s2")
    fn team_of(_, y: Instance, student: ImmutableString) -> Array {
        let student = [y.students.find(&student)?];
        let members = y.commitments.team_of(student[0]).map_or(&student[..], |team| y.commitments.members(team));
        Ok(named(&y.students, members.iter().copied()))
    }

    /// The place that a student holds or is assigned before the run, or `()`. With several places, it is an array.
    ///
    /// spr> with_holder(campus, "s1", "p2").place_before("s1")
    fn place_before(_, y: Instance, student: ImmutableString) -> Dynamic {
        let tenures = y.commitments.tenures_of(y.students.find(&student)?);
        Ok(one_or_several(&y, named(&y.projects, tenures.map(|tenure| tenure.project()))))
    }

    /// A project's students, in declared order.
    ///
    /// spr> run(sd, campus).students_of("p1")
    fn students_of(_, y: Outcome, project: ImmutableString) -> Array {
        let project = y.instance.projects.find(&project)?;
        Ok(named(&y.instance.students, y.instance.students.ids().filter(|&student| y.is_at(student, project))))
    }
}
