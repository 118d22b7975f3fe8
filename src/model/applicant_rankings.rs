//! Rankings that name only those who applied, and so give the students' lists away.
//!
//! A supervisor ranks the applicants of all her projects in one list. So projects count as one *circle* here if they
//! have equal rankings and share resources that seat one.

use super::{Choice, Facts, Id, Instance, ProjectId, Ranking, RankingId, StudentId};
use hashbrown::{HashMap, HashSet};

/// What a market's rankings tell about who applied where.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Disclosure {
    Nothing,
    /// Everybody is accepted, but a project puts just its applicants before its `*`.
    ByOrder,
    ByAcceptance,
}

/// For each project, the first of its circle.
fn circles(facts: &Facts) -> Vec<ProjectId> {
    let mut circles: Vec<ProjectId> = facts.projects.ids().collect();
    let components = facts.network().components.iter();
    for component in components.filter(|component| component.edges.iter().all(|edge| edge.seats == 1)) {
        let (mut by_id, mut by_content) = (HashMap::new(), HashMap::new());
        for &project in &component.projects {
            let Some(id) = facts.terms[project].ranking else { continue };
            let first = || *by_content.entry(facts.rankings[id].digest()).or_insert(project);
            circles[project] = *by_id.entry(id).or_insert_with(first);
        }
    }
    circles
}

pub(super) fn disclosure(instance: &Instance) -> Disclosure {
    let (circles, lists) = (circles(instance), instance.unnoted_lists());
    let mut applicants = vec![HashSet::new(); circles.len()];
    // Whoever has a `*` applies everywhere.
    let everywhere = instance.students.ids().filter(|&student| lists.has_further_contracts(student)).count();
    for student in instance.students.ids().filter(|&student| !lists.has_further_contracts(student)) {
        lists.wished(student).iter().for_each(|choice| _ = applicants[circles[choice.project]].insert(student));
    }
    let mut found = Disclosure::Nothing;
    for project in instance.projects.ids().filter(|&project| circles[project] == project) {
        let Some(Ranking { named, others }) = instance.ranking(project) else { continue };
        if named
            .iter()
            .any(|(student, _)| !applicants[project].contains(student) && !lists.has_further_contracts(*student))
        {
            return Disclosure::Nothing;
        }
        found = found.max(match others {
            _ if named.len() == instance.students.len() => Disclosure::Nothing,
            None => Disclosure::ByAcceptance,
            Some(_) if !named.is_empty() && named.len() == applicants[project].len() + everywhere => {
                Disclosure::ByOrder
            }
            Some(_) => Disclosure::Nothing,
        });
    }
    found
}

impl Instance {
    /// Whether projects accept none but their applicants.
    pub fn ranks_only_applicants(&self) -> bool {
        self.disclosure() == Disclosure::ByAcceptance
    }

    /// As [`Self::with_list`], with the rankings that projects would then give: she leaves those of the projects
    /// that she drops, and comes last in those of the projects that she adds.
    pub fn with_application(&self, student: StudentId, list: &[Choice]) -> Instance {
        let (circles, old) = (circles(self), self.all_lists());
        let applied = |list: &[Choice]| HashSet::<_>::from_iter(list.iter().map(|choice| circles[choice.project]));
        let (before, after) = (applied(old.list(student)), applied(list));
        let (mut facts, mut made) = (self.copy(), HashMap::new());
        for (project, circle) in self.projects.ids().zip(circles.iter().copied()) {
            let changes = before.contains(&circle) != after.contains(&circle);
            let Some(ranking) = self.ranking(project).filter(|ranking| changes && ranking.others.is_none()) else {
                continue;
            };
            facts.terms[project].ranking = Some(*made.entry(circle).or_insert_with(|| {
                let mut named = ranking.named.clone();
                named.retain(|entry| entry.0 != student);
                named.extend(after.contains(&circle).then_some((student, u32::MAX)));
                let tiers = named.chunk_by(|a, b| a.1 == b.1).zip(0..);
                let named = tiers.flat_map(|(entries, tier)| entries.iter().map(move |entry| (entry.0, tier)));
                facts.rankings.push(Ranking { named: named.collect(), others: None });
                RankingId::new(facts.rankings.len() - 1)
            }));
        }
        self.with_list(student, list).with_facts(facts)
    }
}
