//! A supervisor's `max_projects` and `min_load`, which count her own copies.
//!
//! Where she is the only source of seats for her projects, her copies in use are their students, and both rules become
//! limits on those projects. That form gives the search a better bound.

use super::side::EdgeLimit;
use super::{Interval, Problem, Solution};
use crate::model::Each;
use std::collections::{BTreeMap, VecDeque};

/// A resource with a rule of its own, which therefore has a pool to itself.
pub struct Supervisor {
    pub pool: usize,
    /// Her copies that are fixed already, by project.
    pub fixed: BTreeMap<usize, i64>,
}

/// So many students must be dealt to her copies, one to a copy.
pub struct LoadFloor {
    pub posts: Vec<Post>,
    pub at_least: i64,
    /// Whether the flow cannot keep it.
    pub is_side: bool,
}

/// A project at which a supervisor has copies or may get some.
#[derive(Clone, Copy)]
pub struct Post {
    pub project: usize,
    pub edge: Option<usize>,
    pub fixed: i64,
}

impl Post {
    fn copies(&self, solution: &Solution) -> i64 {
        self.fixed + self.edge.map_or(0, |edge| solution.copies[edge])
    }
}

/// One post of one floor.
#[derive(Clone, Copy)]
struct PostIndex {
    floor: usize,
    post: usize,
}

/// A bipartite matching of students to the copies that count towards floors, by shortest augmenting paths.
struct Dealing<'d> {
    floors: &'d [LoadFloor],
    solution: &'d Solution,
    /// The students at each project who are not yet dealt.
    undealt: Vec<i64>,
    posts_at: Vec<Vec<PostIndex>>,
    /// By floor, then by post.
    dealt: Vec<Vec<i64>>,
}

/// One supervisor takes a student from another at the same project.
#[derive(Clone, Copy)]
struct Handover {
    taker: PostIndex,
    giver: PostIndex,
}

impl Dealing<'_> {
    /// Gives the floor one more student, perhaps one of another supervisor who finds a new one in turn.
    fn augment(&mut self, start: usize) -> bool {
        let mut reached = BTreeMap::<usize, Option<Handover>>::from([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(floor) = queue.pop_front() {
            for (index, post) in self.floors[floor].posts.iter().enumerate() {
                if self.dealt[floor][index] >= post.copies(self.solution) {
                    continue;
                }
                if self.undealt[post.project] > 0 {
                    self.undealt[post.project] -= 1;
                    self.dealt[floor][index] += 1;
                    let mut relieved = floor;
                    while let Some(Handover { taker, giver }) = reached[&relieved] {
                        self.dealt[giver.floor][giver.post] -= 1;
                        self.dealt[taker.floor][taker.post] += 1;
                        relieved = taker.floor;
                    }
                    return true;
                }
                for &giver in &self.posts_at[post.project] {
                    if self.dealt[giver.floor][giver.post] > 0 && !reached.contains_key(&giver.floor) {
                        reached.insert(giver.floor, Some(Handover { taker: PostIndex { floor, post: index }, giver }));
                        queue.push_back(giver.floor);
                    }
                }
            }
        }
        false
    }
}

impl Problem<'_> {
    /// The projects of these edges, if no other seats can be there.
    fn sole_projects(&self, edges: &[usize]) -> Option<Vec<usize>> {
        let projects = Vec::from_iter(edges.iter().map(|&edge| self.edges[edge].project));
        let has_one_source =
            |&project: &usize| self.projects[project].seats == 0 && self.projects[project].edges.len() == 1;
        projects.iter().all(has_one_source).then_some(projects)
    }

    /// Gives false if her fixed copies break it already.
    pub(super) fn add_max_projects(&mut self, supervisor: &Supervisor, at_most: usize) -> bool {
        let Some(at_most) = at_most.checked_sub(supervisor.fixed.len()) else { return false };
        let mut edges = self.pools[supervisor.pool].edges.clone();
        edges.retain(|&edge| !supervisor.fixed.contains_key(&self.edges[edge].project));
        if edges.len() > at_most {
            match self.sole_projects(&edges) {
                Some(projects) => self.add_open_limit(projects, at_most),
                None => self.side.edge_limits.push(EdgeLimit { edges, at_most }),
            }
        }
        true
    }

    /// Gives false if she plainly cannot have so many students.
    pub(super) fn add_min_load(&mut self, supervisor: &Supervisor, at_least: i64) -> bool {
        let pool = &self.pools[supervisor.pool];
        let mut posts = BTreeMap::new();
        for (&project, &fixed) in &supervisor.fixed {
            posts.insert(project, Post { project, edge: None, fixed });
        }
        for &edge in &pool.edges {
            let project = self.edges[edge].project;
            posts.entry(project).or_insert(Post { project, edge: None, fixed: 0 }).edge = Some(edge);
        }
        let students: i64 = posts.keys().map(|&project| self.projects[project].possible).sum();
        if at_least > students.min(pool.supply() + supervisor.fixed.values().sum::<i64>()) {
            return false;
        }
        let is_plain = supervisor.fixed.is_empty() && pool.edges.iter().all(|&edge| self.edges[edge].seats == 1);
        if let Some(projects) = self.sole_projects(&pool.edges).filter(|_| is_plain) {
            return self.bound_head_counts(projects, Each::No, Interval { lower: at_least, upper: i64::MAX });
        }
        let is_side = !is_plain || pool.is_indivisible;
        if !is_side {
            self.pools[supervisor.pool].min_load = at_least;
        }
        self.load_floors.push(LoadFloor { posts: posts.into_values().collect(), at_least, is_side });
        true
    }

    /// The copies along each edge that the floors need, unless the solution misses a floor.
    pub(super) fn copies_for_loads(&self, solution: &Solution) -> Option<Vec<i64>> {
        let floors = &self.load_floors;
        let mut needed = vec![0; self.edges.len()];
        if floors.is_empty() {
            return Some(needed);
        }
        let mut posts_at = vec![vec![]; self.projects.len()];
        for (floor, terms) in floors.iter().enumerate() {
            for (index, post) in terms.posts.iter().enumerate() {
                posts_at[post.project].push(PostIndex { floor, post: index });
            }
        }
        let dealt = floors.iter().map(|floor| vec![0; floor.posts.len()]).collect();
        let mut dealing = Dealing { floors, solution, undealt: self.head_counts(&solution.chosen), posts_at, dealt };
        for (index, floor) in floors.iter().enumerate() {
            if !(0..floor.at_least).all(|_| dealing.augment(index)) {
                return None;
            }
        }
        for (post, dealt) in floors.iter().flat_map(|floor| &floor.posts).zip(dealing.dealt.concat()) {
            if let Some(edge) = post.edge {
                needed[edge] = (dealt - post.fixed).max(0);
            }
        }
        Some(needed)
    }
}
