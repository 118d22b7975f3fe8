//! From a fractional solution to the nearest design.

use crate::mechanism::optimal::flow::Decision;
use crate::mechanism::optimal::lagrangian::Fractional;
use crate::mechanism::optimal::problem::{Domain, Problem, Score, copies_along};

/// A project with `max_resources` gets a copy only if it has at least this fraction of it.
const MIN_COPY_FRACTION: f64 = 0.2;
/// The same where the score counts what a copy costs.
const MIN_PAID_FRACTION: f64 = 0.5;
/// A project opens from this fraction on. Where one student is enough to run it, only its open limits speak against
/// it, and the lower threshold holds.
const OPENING_THRESHOLD: f64 = 0.5;
const LOW_OPENING_THRESHOLD: f64 = 0.05;

pub struct TeamFraction {
    pub option: usize,
    pub fraction: f64,
}

/// The fraction of each option that the team may take. What the others leave is that of staying unmatched.
pub fn team_fractions(problem: &Problem, domain: &Domain, fractional: &Fractional, team: usize) -> Vec<TeamFraction> {
    let options = domain.options(problem, team);
    let rest = 1.0 - options.clone().map(|option| fractional.options[option]).sum::<f64>();
    let fraction =
        |option: usize| if problem.options[option].demands.is_empty() { rest } else { fractional.options[option] };
    options.map(|option| TeamFraction { option, fraction: fraction(option) }).collect()
}

/// If the domain leaves only one design, the result is at least as good as that.
pub fn round(problem: &Problem, score: &Score, domain: &Domain, fractional: &Fractional) -> Vec<Decision> {
    let copies = round_copies(problem, score, domain, fractional);
    let most_copies =
        |edge: usize| if problem.is_indivisible(edge) { copies[edge] } else { problem.edges[edge].max_copies };
    let capacities = Vec::from_iter((0..problem.projects.len()).map(|project| problem.capacity(project, most_copies)));
    let mut rounding = Rounding { problem, domain, fractional, capacities, head_counts: problem.present() };
    let mut decisions = rounding.place_teams();
    decisions.extend(rounding.open_projects());
    decisions.extend(problem.indivisible_edges().map(|edge| Decision::Copies { edge, copies: copies[edge] }));
    decisions
}

/// Each copy goes where most of one is missing. Seats that cost nothing never do harm, so all of those are placed.
fn round_copies(problem: &Problem, score: &Score, domain: &Domain, fractional: &Fractional) -> Vec<i64> {
    let mut copies = Vec::from_iter(domain.copies.iter().map(|range| range.lower));
    let mut shortfalls = vec![];
    for edge in problem.indivisible_edges() {
        for count in copies[edge]..problem.edges[edge].max_copies {
            shortfalls.push((fractional.copies[edge] - count as f64, edge));
        }
    }
    shortfalls.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let mut spare = Vec::from_iter(problem.pools.iter().map(|pool| pool.supply() - copies_along(&pool.edges, &copies)));
    let mut money = problem.budget.unwrap_or(i64::MAX) - problem.cost(&copies);
    for (shortfall, index) in shortfalls {
        let edge = &problem.edges[index];
        let project = &problem.projects[edge.project];
        let cost = problem.copy_cost(index);
        let has_slot = |most| shortfall > MIN_COPY_FRACTION && copies_along(&project.edges, &copies) < most;
        let is_worth_it = score.cost_weight == 0 || cost == 0 || shortfall > MIN_PAID_FRACTION;
        if spare[edge.pool] > 0 && cost <= money && is_worth_it && project.max_resources.is_none_or(has_slot) {
            copies[index] += 1;
            spare[edge.pool] -= 1;
            money -= cost;
        }
    }
    copies
}

struct Rounding<'r> {
    problem: &'r Problem<'r>,
    domain: &'r Domain,
    fractional: &'r Fractional,
    capacities: Vec<i64>,
    /// The students whom the flow does not place.
    head_counts: Vec<i64>,
}

impl Rounding<'_> {
    /// Each team takes its largest fraction that still fits. Those without a choice go first, and then the surest.
    fn place_teams(&mut self) -> Vec<Decision> {
        let problem = self.problem;
        let mut teams = vec![];
        for &team in &problem.teams {
            let mut fractions = team_fractions(problem, self.domain, self.fractional, team);
            fractions.sort_by(|a, b| b.fraction.total_cmp(&a.fraction));
            teams.push(fractions);
        }
        teams.sort_by(|a, b| (a.len() > 1).cmp(&(b.len() > 1)).then(b[0].fraction.total_cmp(&a[0].fraction)));
        let mut decisions = vec![];
        for fractions in teams {
            let option = fractions.iter().find(|entry| self.fits(entry.option)).unwrap_or(&fractions[0]).option;
            problem.options[option].add_to(&mut self.head_counts);
            decisions.push(Decision::Team { option });
        }
        decisions
    }

    fn fits(&self, option: usize) -> bool {
        let mut demands = self.problem.options[option].demands.iter();
        demands.all(|demand| self.head_counts[demand.project] + demand.students <= self.capacities[demand.project])
    }

    /// Opens projects in the order of their fractions. Decided projects go first, and then those that have a team.
    fn open_projects(&self) -> Vec<Decision> {
        let problem = self.problem;
        let priority = |project: usize| {
            let has_students = f64::from(self.head_counts[project] > 0);
            self.fractional.open[project] + has_students + 2.0 * f64::from(self.domain.open[project].is_some())
        };
        let mut optional =
            Vec::from_iter((0..problem.projects.len()).filter(|&project| problem.projects[project].min_students > 0));
        optional.sort_by(|&a, &b| priority(b).total_cmp(&priority(a)));
        let mut open = vec![false; problem.projects.len()];
        let mut decisions = vec![];
        for index in optional {
            let project = &problem.projects[index];
            let threshold = if project.min_students == 1 { LOW_OPENING_THRESHOLD } else { OPENING_THRESHOLD };
            let is_likely = priority(index) >= threshold && self.capacities[index] >= project.min_students;
            let mut limits = project.open_limits.iter().map(|&limit| &problem.open_limits[limit]);
            let keeps_limits = limits.all(|limit| limit.excess(|other| open[other] || other == index) == 0);
            open[index] = self.domain.open[index].unwrap_or(is_likely && keeps_limits);
            decisions.push(Decision::Open { project: index, is_open: open[index] });
        }
        decisions
    }
}
