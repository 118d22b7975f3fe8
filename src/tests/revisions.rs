//! A revision gives what making the changed market from nothing gives, and refuses what that refuses.

use crate::generate::Random;
use crate::model::{Edit, Id, Project, RankingId, Revision, Tiers};

const STUDENTS: [&str; 5] = ["a", "b", "c", "d", "r#2"];
const PROJECTS: [&str; 4] = ["p", "q", "s", "r#1"];
const RESOURCES: [&str; 3] = ["r", "t", "r#3"];

fn some(random: &mut Random, names: &[&str]) -> Tiers {
    let mut name = || names[random.below(names.len())].to_owned();
    let all: Vec<String> = (0..3).map(|_| name()).collect();
    all[..random.below(4)].chunks(1 + random.below(2)).map(<[_]>::to_vec).collect()
}

fn strike(lists: &mut dyn Iterator<Item = &mut Tiers>, name: &str) {
    lists.flatten().for_each(|tier| tier.retain(|other| other != name));
}

fn set<T>(all: &mut Vec<T>, is_it: impl Fn(&T) -> bool, new: T) {
    match all.iter_mut().find(|old| is_it(old)) {
        Some(old) => *old = new,
        None => all.push(new),
    }
}

/// Makes one change to both. Says whether the revision took it, and whether the plain data had what it names.
fn change(random: &mut Random, revision: &mut Revision, plain: &mut Edit) -> (bool, bool) {
    let mut pick = |names: &[&'static str]| names[random.below(names.len())];
    let (student, project, resource) = (pick(&STUDENTS), pick(&PROJECTS), pick(&RESOURCES));
    let (list, count) = (some(random, &PROJECTS), random.chance(0.7).then(|| random.below(4) as u32));
    let has_student = plain.students.iter().any(|old| old.0 == student);
    match random.below(9) {
        0 | 1 => {
            plain.students.push((student.into(), list.clone()));
            (revision.add_student(student, &list).is_ok(), true)
        }
        2 => {
            set(&mut plain.students, |old| old.0 == student, (student.into(), list.clone()));
            (revision.find_student(student).and_then(|s| revision.set_list(s, &list)).is_ok(), has_student)
        }
        3 | 4 => {
            plain.rankings.push(some(random, &["a", "b", "c", "*"]));
            let terms = |id| Project { ranking: Some(id), max_students: count, ..Project::default() };
            set(
                &mut plain.projects,
                |old| old.0 == project,
                (project.into(), terms(RankingId::new(plain.rankings.len() - 1))),
            );
            let ranking = revision.add_ranking(plain.rankings.last().unwrap());
            (ranking.and_then(|id| revision.set_project(project, terms(id))).is_ok(), true)
        }
        5 => {
            let seats: Vec<_> = list.iter().flatten().map(|name| (name.as_str(), random.below(6) as u32)).collect();
            let owned = seats.iter().map(|&(name, seats)| (name.to_owned(), seats)).collect();
            set(&mut plain.resources, |old| old.0 == resource, (resource.into(), count, owned));
            (revision.set_resource(resource, count, &seats).is_ok(), true)
        }
        6 => {
            plain.students.retain(|old| old.0 != student);
            strike(&mut plain.rankings.iter_mut().chain(&mut plain.priority), student);
            (revision.find_student(student).map(|s| revision.remove_student(s)).is_ok(), has_student)
        }
        7 => {
            let had = plain.projects.extract_if(.., |old| old.0 == project).count() > 0;
            strike(&mut plain.students.iter_mut().map(|old| &mut old.1), project);
            plain.resources.iter_mut().for_each(|old| old.2.retain(|offer| offer.0 != project));
            (revision.find_project(project).map(|p| revision.remove_project(p)).is_ok(), had)
        }
        _ => {
            let had = plain.resources.extract_if(.., |old| old.0 == resource).count() > 0;
            (revision.find_kind(resource).map(|kind| revision.remove_resource(kind)).is_ok(), had)
        }
    }
}

/// Empty tiers are no tiers.
fn tidy(plain: &mut Edit) {
    let lists = plain.students.iter_mut().map(|student| &mut student.1);
    lists.chain(&mut plain.rankings).chain(&mut plain.priority).for_each(|list| list.retain(|tier| !tier.is_empty()));
}

#[test]
fn any_run_of_changes_agrees_with_plain_data() {
    let (mut random, mut answers) = (Random::new("revisions"), [0; 2]);
    for _ in 0..150 {
        let mut plain = Edit {
            students: vec![("a".into(), vec![vec!["p".into()]]), ("b".into(), vec![])],
            projects: vec![("p".into(), Project::default())],
            rankings: vec![],
            priority: Some(["b", "*", "a"].map(|name| vec![name.to_owned()]).into()),
            resources: vec![],
        };
        let mut revision = plain.finish().unwrap().revise();
        for _ in 0..60 {
            let (mut next, mut changed) = (revision.clone(), plain.clone());
            let (is_taken, is_known) = change(&mut random, &mut next, &mut changed);
            tidy(&mut changed);
            let expected = changed.finish().ok().filter(|_| is_known).map(|market| market.fingerprint());
            assert_eq!(is_taken.then(|| next.finish().fingerprint()), expected);
            answers[usize::from(is_taken)] += 1;
            if is_taken {
                (revision, plain) = (if random.chance(0.1) { next.finish().revise() } else { next }, changed);
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 2000), "{answers:?}");
}
