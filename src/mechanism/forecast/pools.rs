//! Which projects accept which students, in space linear in the rankings.

use crate::model::{Facts, ProjectId, StudentId};

/// Projects that share a ranking form a pool, and so do all those that accept everybody.
pub struct Pools {
    pub projects: Vec<Vec<ProjectId>>,
    /// Each project's pool and its index there.
    pub home: Vec<(usize, usize)>,
    /// For each student, the pools that name her.
    naming: Vec<Vec<u32>>,
}

/// The pool that accepts everybody. It may be empty.
const OPEN: usize = 0;

impl Pools {
    pub fn new(facts: &Facts) -> Self {
        let mut pools = Self { projects: vec![vec![]], home: vec![], naming: vec![vec![]; facts.students.len()] };
        let mut pool_of_ranking = vec![None; facts.rankings.len()];
        for project in facts.projects.ids() {
            let choosy = facts.ranking_id(project).filter(|&id| !facts.rankings[id].accepts_all(facts.students.len()));
            let pool = choosy.map_or(OPEN, |id| {
                *pool_of_ranking[id].get_or_insert_with(|| {
                    let pool = pools.projects.len();
                    facts.rankings[id].named.iter().for_each(|&(student, _)| pools.naming[student].push(pool as u32));
                    pools.projects.push(vec![]);
                    pool
                })
            });
            pools.home.push((pool, pools.projects[pool].len()));
            pools.projects[pool].push(project);
        }
        pools
    }

    pub fn accepting(&self, student: StudentId) -> impl Iterator<Item = usize> + Clone {
        [OPEN].into_iter().chain(self.naming[student].iter().map(|&pool| pool as usize))
    }

    /// The same for two students exactly if the same projects accept them.
    pub fn signature(&self, student: StudentId) -> &[u32] {
        &self.naming[student]
    }

    pub fn projects_accepting(&self, student: StudentId) -> usize {
        self.accepting(student).map(|pool| self.projects[pool].len()).sum()
    }
}
