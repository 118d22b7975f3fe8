//! The independent parts of a problem.
//!
//! Projects are in one component if an applicant, a pool or a constraint links them. A sum is best exactly when it is
//! best in each component, and searching components apart adds their trees where a joint search would multiply them.
//! All components that a flow solves stay together as one part.

use super::side::{EdgeLimit, OpenFloor, Side, Spread};
use super::supervisors::{LoadFloor, Post};
use super::{
    ApplicantOption, Demand, Edge, OpenLimit, Pool, Problem, Project, Quota, QuotaUse, Scope, Score, Solution, Stage,
    Tally, Term,
};
use petgraph::unionfind::UnionFind;

/// A problem of its own, with the indices that its applicants, options and edges have in the whole.
pub struct Part<'a> {
    pub problem: Problem<'a>,
    applicants: Vec<usize>,
    options: Vec<usize>,
    edges: Vec<usize>,
}

impl Part<'_> {
    /// Nothing for a stage that is no sum.
    pub fn stage(&self, whole: &Stage) -> Option<Stage> {
        let score = whole.score()?;
        let points = self.options.iter().map(|&option| score.points[option]).collect();
        Some(whole.with_score(Score { points, ..*score }))
    }

    pub fn restrict(&self, problem: &Problem, whole: &Solution) -> Solution {
        let applicants = self.applicants.iter().zip(&self.problem.options_of);
        let chosen =
            applicants.map(|(&index, options)| options.start + whole.chosen[index] - problem.options_of[index].start);
        Solution { chosen: chosen.collect(), copies: self.edges.iter().map(|&edge| whole.copies[edge]).collect() }
    }

    pub fn write(&self, solution: &Solution, whole: &mut Solution) {
        for (&applicant, &option) in self.applicants.iter().zip(&solution.chosen) {
            whole.chosen[applicant] = self.options[option];
        }
        for (&edge, &copies) in self.edges.iter().zip(&solution.copies) {
            whole.copies[edge] = copies;
        }
    }
}

/// The projects that each thing of the problem touches.
struct Links<'l> {
    problem: &'l Problem<'l>,
}

impl Links<'_> {
    fn applicant(&self, applicant: usize) -> impl Iterator<Item = usize> {
        let options = &self.problem.options[self.problem.options_of[applicant].clone()];
        options.iter().flat_map(|option| &option.demands).map(|demand| demand.project)
    }

    fn edges(&self, edges: &[usize]) -> impl Iterator<Item = usize> {
        edges.iter().map(|&edge| self.problem.edges[edge].project)
    }

    fn tallies(&self, tallies: &[Tally]) -> impl Iterator<Item = usize> {
        let terms = tallies.iter().flat_map(|tally| &tally.terms);
        terms.flat_map(|term| &self.problem.options[term.option].demands).map(|demand| demand.project)
    }

    fn quota(&self, quota: &Quota) -> impl Iterator<Item = usize> {
        let named = match &quota.scope {
            Scope::Group { project } => std::slice::from_ref(project),
            Scope::Region { projects } => projects,
            Scope::Student { .. } | Scope::Side => &[],
        };
        named.iter().copied().chain(self.tallies(std::slice::from_ref(&quota.tally)))
    }

    fn budget(&self) -> impl Iterator<Item = usize> {
        let pools = self.problem.pools.iter().filter(|pool| self.problem.budget.is_some() && pool.cost > 0);
        pools.flat_map(|pool| self.edges(&pool.edges))
    }

    /// The part of each project. Part 0 has the components that a flow solves.
    fn part_of_projects(&self) -> Vec<usize> {
        let problem = self.problem;
        let mut components = UnionFind::new(problem.projects.len());
        let mut hard = vec![];
        let mut link = |projects: &mut dyn Iterator<Item = usize>, is_hard: bool| {
            let Some(first) = projects.next() else { return };
            for other in projects {
                components.union(first, other);
            }
            if is_hard {
                hard.push(first);
            }
        };
        for applicant in 0..problem.applicants.len() {
            link(&mut self.applicant(applicant), problem.side.forbids_envy || problem.is_team(applicant));
        }
        for pool in &problem.pools {
            link(&mut self.edges(&pool.edges), pool.is_indivisible);
        }
        for quota in &problem.quotas {
            link(&mut self.quota(quota), quota.scope == Scope::Side);
        }
        for limit in &problem.open_limits {
            link(&mut limit.projects.iter().copied(), true);
        }
        for spread in &problem.side.spreads {
            link(&mut self.tallies(&spread.tallies), true);
        }
        for limit in &problem.side.edge_limits {
            link(&mut self.edges(&limit.edges), true);
        }
        for floor in &problem.load_floors {
            link(&mut floor.posts.iter().map(|post| post.project), floor.is_side);
        }
        link(&mut self.budget(), true);
        hard.extend(problem.side.open_floors.iter().map(|floor| floor.project));
        hard.extend((0..problem.projects.len()).filter(|&project| problem.projects[project].min_students > 0));

        let mut part_of_component = vec![0; problem.projects.len()];
        let mut parts = 0;
        for project in hard {
            let part = &mut part_of_component[components.find_mut(project)];
            if *part == 0 {
                parts += 1;
                *part = parts;
            }
        }
        (0..problem.projects.len()).map(|project| part_of_component[components.find_mut(project)]).collect()
    }
}

/// Where each thing of one kind goes.
struct Destinations {
    part: Vec<usize>,
    /// Its index in that part.
    index: Vec<usize>,
}

impl Destinations {
    fn new(parts: usize, part: impl Iterator<Item = usize>) -> Self {
        let part = Vec::from_iter(part);
        let mut counts = vec![0; parts];
        let next_index = |&part: &usize| {
            counts[part] += 1;
            counts[part] - 1
        };
        Self { index: part.iter().map(next_index).collect(), part }
    }

    fn indices(&self, all: &[usize]) -> Vec<usize> {
        all.iter().map(|&old| self.index[old]).collect()
    }

    /// The part of whatever touches these. What touches nothing goes to part 0.
    fn part_of(&self, mut touched: impl Iterator<Item = usize>) -> usize {
        touched.next().map_or(0, |first| self.part[first])
    }
}

struct Splitter<'s, 'a> {
    problem: &'s Problem<'a>,
    parts: Vec<Part<'a>>,
    projects: Destinations,
    applicants: Destinations,
    options: Destinations,
    pools: Destinations,
    edges: Destinations,
    quotas: Destinations,
    open_limits: Destinations,
}

impl<'a> Problem<'a> {
    /// Gives the parts, the smallest first. Gives nothing if splitting would not help.
    pub fn parts(&self) -> Option<Vec<Part<'a>>> {
        // A token names no project, by which to find its part.
        if self.bundles.iter().any(|bundle| !bundle.tokens.is_empty()) {
            return None;
        }
        let links = Links { problem: self };
        let part_of_projects = links.part_of_projects();
        let count = 1 + part_of_projects.iter().max()?;
        let projects = Destinations::new(count, part_of_projects.into_iter());
        let applicants = (0..self.applicants.len()).map(|applicant| projects.part_of(links.applicant(applicant)));
        let applicants = Destinations::new(count, applicants);
        let mut with_choices = (0..self.applicants.len()).filter(|&applicant| self.options_of[applicant].len() > 1);
        let first = applicants.part[with_choices.next()?];
        if count == 1 || with_choices.all(|applicant| applicants.part[applicant] == first) {
            return None;
        }
        let empty = |_| Part { problem: Problem::default(), applicants: vec![], options: vec![], edges: vec![] };
        let mut splitter = Splitter {
            problem: self,
            parts: (0..count).map(empty).collect(),
            options: Destinations::new(count, self.options.iter().map(|option| applicants.part[option.applicant])),
            pools: Destinations::new(count, self.pools.iter().map(|pool| projects.part_of(links.edges(&pool.edges)))),
            edges: Destinations::new(count, self.edges.iter().map(|edge| projects.part[edge.project])),
            quotas: Destinations::new(count, self.quotas.iter().map(|quota| projects.part_of(links.quota(quota)))),
            open_limits: Destinations::new(
                count,
                self.open_limits.iter().map(|limit| projects.part[limit.projects[0]]),
            ),
            projects,
            applicants,
        };
        splitter.copy_applicants();
        splitter.copy_projects_and_pools();
        splitter.copy_constraints();
        splitter.parts.sort_by_key(|part| part.options.len());
        Some(splitter.parts)
    }
}

impl Splitter<'_, '_> {
    fn copy_applicants(&mut self) {
        for (index, options) in self.problem.options_of.iter().enumerate() {
            let part = &mut self.parts[self.applicants.part[index]];
            let applicant = self.applicants.index[index];
            part.applicants.push(index);
            part.problem.applicants.push(self.problem.applicants[index]);
            part.problem.options_of.push(part.options.len()..part.options.len() + options.len());
            part.problem.teams.extend(self.problem.is_team(index).then_some(applicant));
            part.options.extend(options.clone());
            for option in &self.problem.options[options.clone()] {
                let demand = |old: &Demand| Demand { project: self.projects.index[old.project], ..*old };
                let quota = |old: &QuotaUse| QuotaUse { quota: self.quotas.index[old.quota], ..*old };
                part.problem.options.push(ApplicantOption {
                    applicant,
                    prospect: option.prospect,
                    choice: option.choice,
                    demands: option.demands.iter().map(demand).collect(),
                    quotas: option.quotas.iter().map(quota).collect(),
                    group: option.group.map(|quota| self.quotas.index[quota]),
                });
            }
        }
    }

    fn copy_projects_and_pools(&mut self) {
        for (project, &part) in self.problem.projects.iter().zip(&self.projects.part) {
            self.parts[part].problem.projects.push(Project {
                region: project.region.map(|quota| self.quotas.index[quota]),
                open_limits: self.open_limits.indices(&project.open_limits),
                edges: self.edges.indices(&project.edges),
                options: self.options.indices(&project.options),
                ..*project
            });
        }
        for (pool, &part) in self.problem.pools.iter().zip(&self.pools.part) {
            let copy = Pool { copies: pool.copies.clone(), edges: self.edges.indices(&pool.edges), ..*pool };
            self.parts[part].problem.pools.push(copy);
        }
        for (index, edge) in self.problem.edges.iter().enumerate() {
            let part = &mut self.parts[self.edges.part[index]];
            part.edges.push(index);
            let copy = Edge { project: self.projects.index[edge.project], pool: self.pools.index[edge.pool], ..*edge };
            part.problem.edges.push(copy);
        }
    }

    fn copy_constraints(&mut self) {
        let problem = self.problem;
        let links = Links { problem };
        let copy_tally = |tally: &Tally| {
            let term = |old: &Term| Term { option: self.options.index[old.option], ..*old };
            Tally { present: tally.present, terms: tally.terms.iter().map(term).collect() }
        };
        for (quota, &part) in problem.quotas.iter().zip(&self.quotas.part) {
            let scope = match &quota.scope {
                Scope::Group { project } => Scope::Group { project: self.projects.index[*project] },
                Scope::Region { projects } => Scope::Region { projects: self.projects.indices(projects) },
                other => other.clone(),
            };
            let parent = quota.parent.map(|parent| self.quotas.index[parent]);
            self.parts[part].problem.quotas.push(Quota {
                tally: copy_tally(&quota.tally),
                range: quota.range,
                scope,
                parent,
            });
        }
        for (limit, &part) in problem.open_limits.iter().zip(&self.open_limits.part) {
            let copy = OpenLimit { projects: self.projects.indices(&limit.projects), ..*limit };
            self.parts[part].problem.open_limits.push(copy);
        }
        for floor in &problem.load_floors {
            let post = |old: &Post| Post {
                project: self.projects.index[old.project],
                edge: old.edge.map(|edge| self.edges.index[edge]),
                ..*old
            };
            let part = self.projects.part_of(floor.posts.iter().map(|post| post.project));
            self.parts[part]
                .problem
                .load_floors
                .push(LoadFloor { posts: floor.posts.iter().map(post).collect(), ..*floor });
        }
        self.parts[self.projects.part_of(links.budget())].problem.budget = problem.budget;

        let Side { forbids_envy, open_floors, spreads, edge_limits } = &problem.side;
        for part in &mut self.parts[1..] {
            part.problem.side.forbids_envy = *forbids_envy;
        }
        for floor in open_floors {
            let copy =
                OpenFloor { project: self.projects.index[floor.project], tally: copy_tally(&floor.tally), ..*floor };
            self.parts[self.projects.part[floor.project]].problem.side.open_floors.push(copy);
        }
        for spread in spreads {
            let copy = Spread { tallies: spread.tallies.iter().map(copy_tally).collect(), ..*spread };
            self.parts[self.projects.part_of(links.tallies(&spread.tallies))].problem.side.spreads.push(copy);
        }
        for limit in edge_limits {
            let copy = EdgeLimit { edges: self.edges.indices(&limit.edges), ..*limit };
            self.parts[self.projects.part_of(links.edges(&limit.edges))].problem.side.edge_limits.push(copy);
        }
    }
}
