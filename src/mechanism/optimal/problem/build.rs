//! From an outcome and its rules to the problem.

use super::limits::Census;
use super::supervisors::Supervisor;
use super::{ApplicantOption, Demand, Edge, Goal, Objective, Pool, Problem, Project, Rule, whole_total};
use crate::error::Result;
use crate::model::{
    Amount, Applicant, Id, Instance, KindId, Outcome, Preferences, ProjectId, Prospect, ResourceId, StudentId,
};
use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

/// The largest amount of which 1 and every cost are whole multiples.
pub fn cost_unit(market: &Instance) -> Amount {
    Amount::common_unit(market.kinds.iter().map(|kind| kind.cost).chain([Amount::ONE]))
}

/// The places that are not in question in the turn of `queue`, in declared order.
pub fn settled_places(outcome: &Outcome, queue: &[StudentId]) -> Vec<(StudentId, ProjectId)> {
    let held = HashSet::<_>::from_iter(outcome.held_places(queue));
    outcome.all_places().filter(|place| !held.contains(place)).collect()
}

impl<'a> Problem<'a> {
    pub fn new(outcome: &'a Outcome, queue: &[StudentId], objective: &Objective, rules: &[Rule]) -> Result<Self> {
        let mut problem = Self::of_applicants(outcome, queue, objective);
        let supervisors = problem.add_pools(outcome, objective.goals.contains(&Goal::EvenLoads), rules)?;
        problem.side.forbids_envy = objective.fair;
        let census = Census::new(&problem, outcome, queue);
        for (index, rule) in rules.iter().enumerate() {
            let is_possible = match *rule {
                // The budget comes first, since it decides which pools the flow can place.
                Rule::Budget => problem.add_budget(outcome),
                Rule::MaxProjects { kind, at_most } => problem.add_max_projects(&supervisors[&kind], at_most as usize),
                Rule::MinLoad { kind, at_least } => problem.add_min_load(&supervisors[&kind], at_least.into()),
                Rule::MarketLimit { limit, has_floor } => problem.add_limit(limit, has_floor, outcome, &census)?,
                Rule::OwnLimit(limit) => problem.add_limit(limit, true, outcome, &census)?,
            };
            if !is_possible {
                problem.hopeless_rule.get_or_insert(index);
            }
        }
        problem.nest_quotas();
        Ok(problem)
    }

    fn of_applicants(outcome: &'a Outcome, queue: &[StudentId], objective: &Objective) -> Self {
        let instance = &outcome.instance;
        let lists = outcome.open_lists(queue);
        let mut problem = Self {
            projects: instance.projects.ids().map(|project| bare_project(outcome, project)).collect(),
            ..Self::default()
        };
        for (_, held) in outcome.held_places(queue) {
            problem.projects[held].present -= 1;
        }
        for applicant in lists.applicants(queue.iter().copied()) {
            if instance.has_several_places() {
                problem.add_bundle(applicant, lists, outcome, objective.goals.contains(&Goal::EvenPlaces));
            } else {
                let may_be_empty = !applicant.members().any(|member| outcome.is_placed(member));
                problem.add_applicant(applicant, applicant.options(), may_be_empty, lists);
            }
        }
        problem.linking_quotas = problem.quotas.len();
        for (project, terms) in problem.projects.iter_mut().zip(&instance.terms) {
            let possible = project.max_students + project.present;
            project.max_students = possible.min(terms.max_students.map_or(i64::MAX, i64::from));
        }
        problem
    }

    pub(super) fn add_applicant(
        &mut self,
        applicant: Applicant<'a>,
        prospects: impl Iterator<Item = Prospect<'a>>,
        may_be_empty: bool,
        lists: &Preferences,
    ) {
        let (index, first) = (self.applicants.len(), self.options.len());
        for prospect in prospects {
            let demands = demands(prospect);
            for demand in &demands {
                self.projects[demand.project].options.push(self.options.len());
                self.projects[demand.project].max_students += demand.students;
            }
            let above = lists.choices_before(applicant.leader, ProjectId::new(demands[0].project), prospect.rank);
            self.options.push(ApplicantOption {
                applicant: index,
                prospect: Some(prospect),
                choice: i64::from(above) + 1,
                demands,
                quotas: vec![],
                group: None,
            });
        }
        if may_be_empty {
            self.add_empty_option(index);
        }
        if self.options[first..].iter().any(|option| option.size() > 1) {
            self.teams.push(index);
        }
        self.applicants.push(applicant);
        self.options_of.push(first..self.options.len());
    }

    pub(super) fn add_empty_option(&mut self, applicant: usize) {
        self.options.push(ApplicantOption {
            applicant,
            prospect: None,
            choice: 0,
            demands: vec![],
            quotas: vec![],
            group: None,
        });
    }

    /// Resources with the same seats and cost form one pool, unless a goal or a rule counts them by name. Gives the
    /// resources that have a rule.
    fn add_pools(
        &mut self,
        outcome: &Outcome,
        counts_loads: bool,
        rules: &[Rule],
    ) -> Result<HashMap<KindId, Supervisor>> {
        let instance = &outcome.instance;
        let unit = cost_unit(instance);
        let costs = instance.kinds.iter().map(|kind| kind.cost.floor_in(unit) * i128::from(kind.copies()));
        whole_total(costs, "the costs of the resources")?;
        let mut ruled = HashSet::new();
        let mut floored = HashSet::new();
        for rule in rules {
            if let Rule::MaxProjects { kind, .. } | Rule::MinLoad { kind, .. } = *rule {
                ruled.insert(kind);
                floored.extend(matches!(rule, Rule::MinLoad { .. }).then_some(kind));
            }
        }

        let mut pools = IndexMap::<_, Pool>::new();
        let mut supervisors = HashMap::new();
        let mut first = 0;
        for (index, kind) in instance.kinds.iter().enumerate() {
            let id = KindId::new(index);
            let entry = pools.entry((kind.seats(), kind.cost, (counts_loads || ruled.contains(&id)).then_some(id)));
            let mut supervisor = Supervisor { pool: entry.index(), fixed: Default::default() };
            let pool = entry.or_default();
            for copy in (first..first + kind.copies() as usize).map(ResourceId::new) {
                match outcome.allocation.project_of(copy) {
                    Some(project) => *supervisor.fixed.entry(project.index()).or_default() += 1,
                    None => pool.copies.push(copy),
                }
            }
            pool.cost = kind.cost.floor_in(unit) as i64;
            pool.fixed_load = kind.count.filter(|_| counts_loads).map(|_| supervisor.fixed.values().sum());
            supervisors.extend(ruled.contains(&id).then_some((id, supervisor)));
            first += kind.copies() as usize;
        }

        let mut has_floored_edge = vec![false; self.projects.len()];
        for ((offers, _, kind), pool) in pools {
            let has_floor = kind.is_some_and(|kind| floored.contains(&kind));
            self.pools.push(pool);
            for &(project, seats) in offers {
                self.add_edge(project.index(), seats.into(), resource_slots(outcome, project), has_floor);
                has_floored_edge[project] |= has_floor;
            }
        }
        for project in instance.projects.ids() {
            self.limit_to_resources(project.index(), resource_slots(outcome, project), has_floored_edge[project]);
        }
        Ok(supervisors)
    }

    /// Links the last pool to a project, if a copy can be of use there. Under a floor it can, even beside empty seats.
    fn add_edge(&mut self, index: usize, seats: i64, slots: Option<i64>, has_floor: bool) {
        let pool_index = self.pools.len() - 1;
        let pool = &mut self.pools[pool_index];
        let project = &mut self.projects[index];
        let missing = (project.max_students - project.seats).max(0);
        let seats = seats.min(missing.max(1));
        let useful = if has_floor { project.max_students } else { (missing + seats - 1) / seats };
        let max_copies = useful.min(pool.supply()).min(slots.unwrap_or(i64::MAX));
        if max_copies > 0 {
            project.edges.push(self.edges.len());
            pool.edges.push(self.edges.len());
            pool.is_indivisible |= seats > 1;
            self.edges.push(Edge { project: index, pool: pool_index, seats, max_copies });
        }
    }

    /// Lowers a project's `max_students` to what its resources can seat, and keeps its `max_resources` if that binds.
    fn limit_to_resources(&mut self, index: usize, slots: Option<i64>, has_floored_edge: bool) {
        let capacity = self.capacity(index, |edge| self.edges[edge].max_copies);
        let project = &mut self.projects[index];
        let edges = || project.edges.iter().map(|&edge| &self.edges[edge]);
        let copies = edges().map(|edge| edge.max_copies).sum();
        let largest = edges().map(|edge| edge.seats).max().unwrap_or(0);
        let slots = slots.unwrap_or(copies);
        project.max_students = capacity.min(project.seats + slots * largest);
        project.possible = project.max_students;
        // Where every resource seats one, the limit on students says it all, unless a floor asks for more copies than
        // the students need.
        if slots < copies && (largest > 1 || has_floored_edge && project.seats > 0) {
            project.max_resources = Some(slots);
            for edge in edges() {
                self.pools[edge.pool].is_indivisible = true;
            }
        }
    }

    /// Gives false if the fixed resources cost too much already.
    fn add_budget(&mut self, outcome: &Outcome) -> bool {
        let Some(budget) = outcome.instance.rules.budget else { return true };
        let left = (budget - outcome.allocation.spent()).floor_in(cost_unit(&outcome.instance));
        let useful = |pool: &Pool| pool.supply().min(pool.edges.iter().map(|&edge| self.edges[edge].max_copies).sum());
        let most: i64 = self.pools.iter().map(|pool| pool.cost * useful(pool)).sum();
        if (0..most.into()).contains(&left) {
            self.budget = Some(left as i64);
            for pool in &mut self.pools {
                pool.is_indivisible |= pool.cost > 0 && !pool.edges.is_empty();
            }
        }
        left >= 0
    }
}

fn bare_project(outcome: &Outcome, project: ProjectId) -> Project {
    let terms = &outcome.instance.terms[project];
    Project {
        present: outcome.head_count(project).into(),
        seats: (u64::from(terms.seats) + outcome.allocation.seats(project)) as i64,
        min_students: if terms.min_students > 1 { terms.min_students.into() } else { 0 },
        ..Project::default()
    }
}

/// How many more resources the project may have.
fn resource_slots(outcome: &Outcome, project: ProjectId) -> Option<i64> {
    let most = outcome.instance.terms[project].max_resources?;
    Some(most.saturating_sub(outcome.allocation.resources(project)).into())
}

fn demands(prospect: Prospect) -> Vec<Demand> {
    let mut demands = Vec::<Demand>::new();
    for project in prospect.projects().map(ProjectId::index) {
        match demands.iter_mut().find(|demand| demand.project == project) {
            Some(demand) => demand.students += 1,
            None => demands.push(Demand { project, students: 1 }),
        }
    }
    demands
}
