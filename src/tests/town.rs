//! A small market with minimums, teams, holders and assigned students, and the definitions by brute force.

use super::market::Places;
use crate::context::Context;
use crate::formats::market_of;
use crate::generate::Random;
use crate::model::{Basis, Outcome, Seed};
use serde_json::{Map, Value, json};

#[derive(Clone, Debug)]
pub struct Party {
    pub members: Vec<usize>,
    /// Strict, with a place for each member.
    pub list: Vec<Places>,
}

/// Its order is the declared one, and a party's members are next to each other.
#[derive(Clone, Debug)]
pub struct Town {
    pub parties: Vec<Party>,
    pub rankings: Vec<Vec<usize>>,
    pub seats: Vec<usize>,
    pub minimums: Vec<usize>,
    /// Seats, and compatible projects.
    pub rooms: Vec<(usize, Vec<usize>)>,
    pub present: Places,
    pub is_assigned: Vec<bool>,
}

#[derive(Clone, Copy)]
pub struct Features {
    pub teams: bool,
    pub holders: bool,
    pub rooms: bool,
    pub minimums: bool,
}

/// Every way of picking one from each.
pub fn product<T: Clone>(choices: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let extend = |all: Vec<Vec<T>>, next: Vec<T>| {
        all.iter()
            .flat_map(|start| next.iter().map(move |last| [&start[..], std::slice::from_ref(last)].concat()))
            .collect()
    };
    choices.into_iter().fold(vec![vec![]], extend)
}

impl Town {
    pub fn random(random: &mut Random, features: Features) -> Self {
        let (projects, mut parties, mut students) = (2 + random.below(2), vec![], 0);
        for _ in 0..2 + random.below(3) {
            let size = if features.teams && random.chance(0.5) { 2 } else { 1 };
            let mut list = random.shuffled(Self::entries(size, projects));
            list.truncate(1 + random.below(3));
            parties.push(Party { members: (students..students + size).collect(), list });
            students += size;
        }
        let some = |random: &mut Random, count, chance| {
            Vec::from_iter(random.shuffled(0..count).into_iter().filter(|_| random.chance(chance)))
        };
        let rooms = if features.rooms { random.below(3) } else { 0 };
        let mut town = Self {
            rankings: (0..projects).map(|_| some(random, students, 0.9)).collect(),
            seats: (0..projects).map(|_| usize::from(rooms == 0) + random.below(2)).collect(),
            minimums: vec![0; projects],
            rooms: (0..rooms).map(|_| (1 + random.below(2), some(random, projects, 0.7))).collect(),
            present: vec![None; students],
            is_assigned: vec![false; students],
            parties,
        };
        for project in (0..projects).filter(|_| features.minimums) {
            town.minimums[project] = random.below(4).min(if rooms == 0 { town.seats[project] } else { 3 });
        }
        for student in (0..students).filter(|_| features.holders) {
            town.present[student] = random.chance(0.5).then(|| random.below(projects));
            town.present[student] = town.present[student].filter(|_| town.is_seatable(&town.present));
            let is_alone = town.parties.iter().any(|party| party.members == [student]);
            town.is_assigned[student] = town.present[student].is_some() && is_alone && random.chance(0.2);
        }
        town
    }

    /// All that a party of this size can list.
    pub fn entries(size: usize, projects: usize) -> Vec<Places> {
        let mut all = product(vec![(0..projects).map(Some).chain([None]).collect(); size]);
        all.retain(|places| places.iter().any(Option::is_some));
        all
    }

    pub fn to_json(&self) -> Value {
        let (student, project) = (|id: &usize| format!("s{id}"), |id: &usize| format!("p{id}"));
        let (mut students, mut teams) = (Map::new(), vec![]);
        for Party { members, list } in &self.parties {
            let named = |places: &Places| Vec::from_iter(places.iter().map(|place| place.as_ref().map(project)));
            let list: Vec<_> = list.iter().map(named).collect();
            let own = if members.len() == 1 { json!(list.concat()) } else { json!([]) };
            students.extend(members.iter().map(|member| (student(member), own.clone())));
            let members = Vec::from_iter(members.iter().map(student));
            teams.extend((members.len() > 1).then(|| json!({ "members": members, "ranking": list })));
        }
        let terms = |id: usize| {
            let ranking = Vec::from_iter(self.rankings[id].iter().map(student));
            (project(&id), json!({ "ranking": ranking, "seats": self.seats[id], "min_students": self.minimums[id] }))
        };
        let room = |(id, (seats, suits)): (usize, &(usize, Vec<usize>))| {
            (format!("r{id}"), json!({ "seats": seats, "projects": Vec::from_iter(suits.iter().map(project)) }))
        };
        let tenures = |is_assigned: bool| {
            let own = (0..self.present.len()).filter(|&id| self.is_assigned[id] == is_assigned);
            Value::from_iter(own.filter_map(|id| Some((student(&id), project(&self.present[id]?)))))
        };
        json!({
            "students": students,
            "projects": Value::from_iter((0..self.seats.len()).map(terms)),
            "resources": Value::from_iter(self.rooms.iter().enumerate().map(room)),
            "teams": teams,
            "holds": tenures(false),
            "assigned": tenures(true),
        })
    }

    pub fn start(&self) -> Outcome {
        Outcome::start(
            &market_of("town", &self.to_json(), &Context::default()).unwrap(),
            Seed::default(),
            Basis::Declared,
        )
        .unwrap()
    }

    pub fn count(matching: &Places, project: usize) -> usize {
        matching.iter().filter(|&&place| place == Some(project)).count()
    }

    pub fn is_seatable(&self, matching: &Places) -> bool {
        let homes = self.rooms.iter().map(|room| room.1.iter().copied().map(Some).chain([None]).collect());
        product(homes).iter().any(|homes| {
            let added =
                |project| self.rooms.iter().zip(homes).filter(move |own| *own.1 == Some(project)).map(|own| own.0.0);
            (0..self.seats.len()).all(|p| Self::count(matching, p) <= self.seats[p] + added(p).sum::<usize>())
        })
    }

    pub fn meets_minimums(&self, matching: &Places) -> bool {
        (0..self.seats.len()).all(|project| !(1..self.minimums[project]).contains(&Self::count(matching, project)))
    }

    /// Lower is better, and a holder is first at her own project.
    pub fn standing(&self, project: usize, student: usize) -> Option<usize> {
        let ranked = self.rankings[project].iter().position(|&other| other == student).map(|at| at + 1);
        if self.present[student] == Some(project) { Some(0) } else { ranked }
    }

    pub fn places(party: &Party, matching: &Places) -> Places {
        party.members.iter().map(|&member| matching[member]).collect()
    }

    fn meant(&self, party: &Party, entry: &Places) -> Places {
        entry.iter().zip(&party.members).map(|(place, &member)| place.or(self.present[member])).collect()
    }

    /// The entries strictly above these places.
    pub fn rank(&self, party: &Party, matching: &Places) -> usize {
        let own = Self::places(party, matching);
        party.list.iter().position(|entry| self.meant(party, entry) == own).unwrap_or(party.list.len())
    }

    /// What it could be given, best first. The last is that everybody stays.
    pub fn options(&self, party: &Party) -> Vec<Places> {
        let staying = Self::places(party, &self.present);
        let is_accepted = |places: &Places| {
            places.iter().zip(&party.members).all(|(place, &s)| place.is_none_or(|p| self.standing(p, s).is_some()))
        };
        let listed = party.list.iter().map(|entry| self.meant(party, entry)).take_while(|places| *places != staying);
        let mut options: Vec<_> =
            listed.filter(|places| !self.is_assigned[party.members[0]] && is_accepted(places)).collect();
        options.push(staying);
        options
    }

    pub fn with(party: &Party, places: &Places, matching: &Places) -> Places {
        let mut next = matching.clone();
        party.members.iter().zip(places).for_each(|(&member, &place)| next[member] = place);
        next
    }

    /// All that can be seated, whatever the minimums.
    pub fn matchings(&self) -> Vec<Places> {
        let all = product(self.parties.iter().map(|party| self.options(party)));
        all.into_iter().map(|places| places.concat()).filter(|matching| self.is_seatable(matching)).collect()
    }

    pub fn serial_dictatorship(&self) -> Places {
        self.parties.iter().fold(self.present.clone(), |matching, party| {
            let tried = self.options(party).into_iter().map(|places| Self::with(party, &places, &matching));
            tried.into_iter().find(|next| self.is_seatable(next)).unwrap()
        })
    }

    /// The parties that block, in a town without rooms.
    pub fn blocking(&self, matching: &Places) -> usize {
        let blocks = |party: &&Party| {
            let fits = |places: &Places| {
                places.iter().flatten().all(|&project| {
                    let going = party.members.iter().zip(places).filter(|own| *own.1 == Some(project));
                    let lowest = going.clone().map(|own| self.standing(project, *own.0)).max().unwrap();
                    let stays = |s: &usize| {
                        matching[*s] == Some(project)
                            && !party.members.contains(s)
                            && self.standing(project, *s) <= lowest
                    };
                    going.count() + (0..matching.len()).filter(stays).count() <= self.seats[project]
                })
            };
            self.options(party).iter().take_while(|places| **places != Self::places(party, matching)).any(fits)
        };
        self.parties.iter().filter(blocks).count()
    }
}

pub fn towns(key: &str, count: usize, features: Features) -> impl Iterator<Item = (Town, Random)> {
    (0..count).map(move |index| {
        let mut random = Random::new(&format!("{key} {index}"));
        (Town::random(&mut random, features), random)
    })
}
