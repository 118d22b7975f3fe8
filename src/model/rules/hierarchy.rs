//! Whether the ceilings are nested or disjoint, as deferred acceptance needs them to be.
//!
//! Think of each project and each `at_most` as the set of (student, project) pairs that it counts. A limit on several
//! projects together then nests with those projects only if it counts every student. So a hierarchy has two levels:
//! groups of students within a project, and regions of projects.

use super::{Each, Limit, Scope};
use crate::model::{Facts, Id, LimitId, StudentId};
use hashbrown::{HashMap, HashSet};

#[derive(Clone)]
pub struct Hierarchy {
    /// By project, the limits on it together with other projects, the widest first.
    pub regions: Vec<Vec<LimitId>>,
}

/// The first two of these sets that overlap without one holding the other.
fn overlap<I: Id>(mut sets: Vec<(LimitId, &[I])>, universe: usize) -> Option<(LimitId, LimitId)> {
    sets.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
    // Going from large to small, all members of a set must so far lie in the same innermost set.
    let mut innermost: Vec<Option<usize>> = vec![None; universe];
    for (index, &(id, members)) in sets.iter().enumerate() {
        let outer = members.iter().map(|member| innermost[member.index()]);
        if let (Some(lowest), Some(Some(highest))) = (outer.clone().min(), outer.max())
            && lowest != Some(highest)
        {
            return Some((sets[highest].0, id));
        }
        members.iter().for_each(|member| innermost[member.index()] = Some(index));
    }
    None
}

fn overlapping(facts: &Facts, (first, second): (LimitId, LimitId)) -> String {
    format!("the limits `{}` and `{}` overlap", facts.rules.limits[first].name, facts.rules.limits[second].name)
}

/// The distinct sets of students that limits count, each under the first limit that counts it.
#[derive(Default)]
struct Groups {
    by_statement: HashMap<String, LimitId>,
    members: HashMap<LimitId, Vec<StudentId>>,
}

impl Groups {
    fn add(&mut self, id: LimitId, limit: &Limit, facts: &Facts) -> LimitId {
        let statement = limit.students.to_json(&facts.students).unwrap_or_default().to_string();
        let first = *self.by_statement.entry(statement).or_insert(id);
        self.members.entry(first).or_insert_with(|| limit.students.members(facts.students.len()));
        first
    }
}

impl Hierarchy {
    fn new(facts: &Facts) -> Result<Self, String> {
        let (mut groups, mut regions) = (Groups::default(), vec![]);
        let mut groups_at = vec![vec![]; facts.projects.len()];
        for (id, limit) in facts.rules.limit_ids().zip(&facts.rules.limits).filter(|(_, limit)| limit.is_ceiling()) {
            let (name, is_regional) = (&limit.name, limit.each == Each::No && limit.projects().len() > 1);
            if limit.open_at_most.is_some() {
                return Err(format!("the limit `{name}` has an `open_at_most`"));
            }
            if !limit.counts_heads() {
                return Err(format!("the limit `{name}` has a weight or shares"));
            }
            let group = (!matches!(limit.students, Scope::All)).then(|| groups.add(id, limit, facts));
            match group.map(|group| (group, groups.members[&group].len())) {
                Some((_, 0)) => {}
                Some((_, size)) if is_regional && size < facts.students.len() => {
                    return Err(format!("the limit `{name}` counts only some students at several projects together"));
                }
                _ if is_regional => regions.push((id, limit.projects())),
                Some((group, _)) => limit.projects().iter().for_each(|&project| groups_at[project].push(group)),
                None => {}
            }
        }
        let mut tested = HashSet::new();
        for here in groups_at.iter().filter(|here| here.len() > 1 && tested.insert(*here)) {
            let sets = here.iter().map(|group| (*group, &groups.members[group][..])).collect();
            if let Some(pair) = overlap(sets, facts.students.len()) {
                return Err(overlapping(facts, pair));
            }
        }
        if let Some(pair) = overlap(regions.clone(), facts.projects.len()) {
            return Err(overlapping(facts, pair));
        }
        regions.sort_by_key(|(_, projects)| std::cmp::Reverse(projects.len()));
        let mut hierarchy = Self { regions: vec![vec![]; facts.projects.len()] };
        for (id, projects) in regions {
            projects.iter().for_each(|&project| hierarchy.regions[project].push(id));
        }
        Ok(hierarchy)
    }
}

impl Facts {
    /// The error says why the ceilings form none, as the end of a sentence.
    pub fn hierarchy(&self) -> Result<&Hierarchy, &str> {
        self.rules.hierarchy.get_or_init(|| Hierarchy::new(self)).as_ref().map_err(String::as_str)
    }
}
