//! Steps that give students their turn.

use super::{objective, selection};
use crate::error::Result;
use crate::mechanism;
use crate::model::Outcome;
use crate::runtime::host::arguments::{NameList, expect};
use crate::runtime::host::signature::natives;
use crate::runtime::policy::steps;
use rhai::{Dynamic, Map};

natives! {
    /// Serial dictatorship: each in turn takes the best project for which some allocation seats
    /// everybody so far. It may count on free resources, and fixes none. Strategyproof. With several
    /// places, each goes down their list and takes every project that still fits.
    ///
    /// spr> sd(campus, rest(campus)).matching
    fn sd(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::sd(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// The draft: in each round every student takes their best project that still fits, and then the order reverses.
    /// With one place for each student it is `sd`.
    ///
    /// spr> let y = with_places(campus, "*", 2);
    /// spr> draft(y, rest(y)).matching
    fn draft(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::draft(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Student-proposing deferred acceptance on the fixed seats that are still empty. Strategyproof.
    /// The option `reserves` maps each kind of student (a boolean attribute, or "key=value") to the
    /// seats for which it comes first at each project: a whole number, a share of the capacity, or a
    /// map from project to either. With `ties: "multiple"` each project breaks ties by its own lottery.
    ///
    /// spr> da(even(campus), rest(campus)).matching
    /// spr> let y = even(with_student(campus, "s1", #{ grant: true }));
    /// spr> da(y, rest(y), #{ reserves: #{ grant: 0.5 }, ties: "multiple" }).matching
    fn da(call, y: Outcome, students: NameList, options: Option<Map>) -> Outcome {
        steps::arguments_are_read(call);
        let students = students.find(&y.instance.students)?;
        match options {
            Some(options) => mechanism::da_with(&y, &students, selection::read(call, &y, options)?, &call.host.context()),
            None => mechanism::da(&y, &students, &call.host.context()),
        }
    }

    /// Deferred acceptance with teams, on the fixed seats that are still empty. No team blocks if that
    /// is possible, and else as few as can be; a note says which. Without teams it is `da`.
    ///
    /// spr> let y = even(with_team(campus, ["s1", "s2"]));
    /// spr> team_da(y, rest(y)).matching
    fn team_da(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::team_da(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Adaptive deferred acceptance: DA on ever more students, whose places become final whenever a
    /// project can take no more. It may count on free resources, and fixes none. Strategyproof.
    ///
    /// spr> ada(campus, rest(campus)).matching
    fn ada(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::ada(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Top trading cycles on the fixed seats that are still empty. Strategyproof.
    ///
    /// spr> ttc(even(campus), rest(campus)).matching
    fn ttc(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::ttc(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Generalised deferred acceptance, where every free resource seats one. If a supervisor's
    /// projects share one ranking, it gives the student-optimal stable matching. Strategyproof.
    ///
    /// spr> let market = with_resource(campus, "r1", #{ p1: 1, p2: 1 }, 2);
    /// spr> gda(market, rest(market)).matching
    fn gda(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::gda(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Deferred acceptance in which the projects propose, on the fixed seats that are still empty.
    ///
    /// spr> project_da(even(campus), rest(campus)).matching
    fn project_da(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::project_da(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// The Boston mechanism on the fixed seats: in round k, each project accepts for good the best
    /// of those who list it k-th.
    ///
    /// spr> immediate_acceptance(even(campus), rest(campus)).matching
    fn immediate_acceptance(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::immediate_acceptance(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// Growing cutoffs: projects admit ever longer prefixes of their rankings while some allocation
    /// seats everybody at their best admitting project. Fair.
    ///
    /// spr> cutoff(campus, rest(campus)).matching
    fn cutoff(call, y: Outcome, students: NameList) -> Outcome {
        mechanism::cutoff(&y, &students.find(&y.instance.students)?, &call.host.context())
    }

    /// The best places and allocation together. The objective is a goal or an array of them, each met among
    /// the optima of those before: "matched", "borda" (the default), "greedy", "generous", "rank_sum",
    /// "squared_ranks", "worst_rank", "even_places", "even_projects", "even_loads", "fewest_moves", "cost", or `|student, project| points`. The
    /// option `fair` forbids justified envy among these students, and `true` alone stands for it. Each of `limits`
    /// is a map with the keys of a market's limit, and holds beside the market's own. The field `optimum` of the
    /// result says whether it is proven best.
    ///
    /// spr> optimal(campus, rest(campus), "generous").matching
    /// spr> let limits = [#{ projects: ["p1"], at_most: 1 }];
    /// spr> optimal(campus, rest(campus), ["worst_rank", "rank_sum"], #{ limits: limits }).optimum
    fn optimal(call, y: Outcome, students: NameList, objective: Option<Dynamic>, options: Option<Dynamic>) -> Outcome {
        let students = students.find(&y.instance.students)?;
        let objective = objective::read(call, &y, &students, objective.unwrap_or_default(), options.unwrap_or_default())?;
        mechanism::optimal(&y, &students, &objective, &call.host.context())
    }

    /// Gives each student in the map that project, those in an array, or none for `()`: the means to write a `match`
    /// step of one's own. Both sides must accept, and some allocation must seat everybody.
    ///
    /// spr> assign(campus, #{ s1: "p2", s2: () }).rest()
    fn assign(call, y: Outcome, places: Map) -> Outcome {
        let place = |(student, project): (&_, _)| {
            let projects: Option<NameList> = expect(call, project, "a student's project")?;
            Ok((y.instance.students.find(student)?, projects.map_or(Ok(vec![]), |names| names.find(&y.instance.projects))?))
        };
        let places = places.iter().map(|(student, project)| (student.as_str(), project)).map(place).collect::<Result<Vec<_>>>()?;
        mechanism::assign(&y, &places, &call.host.context())
    }
}
