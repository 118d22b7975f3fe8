//! Applicants' options as claims on fixed seats.

use crate::mechanism::Standing;
use crate::model::{Applicant, Commitments, ProjectId};

/// For each applicant the index of its bid, or the number of its bids if it has none.
pub type Choices = Vec<usize>;

/// A student's seat in a bid.
pub type Seat = (ProjectId, Standing);

/// One option.
pub struct Bid {
    pub rank: u32,
    /// By project, and then best first.
    pub seats: Vec<Seat>,
}

impl Bid {
    /// Its seats at each of its projects. The last of each is that of its lowest member there.
    pub fn parts(&self) -> impl Iterator<Item = &[Seat]> {
        self.seats.chunk_by(|a, b| a.0 == b.0)
    }

    pub fn at(&self, project: ProjectId) -> &[Seat] {
        self.parts().find(|part| part[0].0 == project).unwrap_or_default()
    }
}

pub struct Contest {
    pub capacities: Vec<u64>,
    pub bids: Vec<Vec<Bid>>,
    pub is_team: Vec<bool>,
    /// Whether each applicant has a place already, and so always gets one of its bids.
    pub is_placed: Vec<bool>,
    /// The applicant of each turn.
    pub owners: Vec<usize>,
    /// For each project, the applicants and bids that need it, best first by their lowest member there.
    pub wanting: Vec<Vec<(usize, usize)>>,
}

impl Contest {
    pub fn new(applicants: &[Applicant], commitments: &Commitments, capacities: Vec<u64>) -> Self {
        let (mut bids, mut owners, mut wanting) = (vec![], vec![], vec![vec![]; capacities.len()]);
        for (index, applicant) in applicants.iter().enumerate() {
            let turn = |student| owners.len() + applicant.members().take_while(|&member| member != student).count();
            let own = Vec::from_iter(applicant.options().map(|option| {
                let mut seats: Vec<_> =
                    option.seats().map(|(student, c)| (c.project, Standing::new(&c, turn(student)))).collect();
                seats.sort_unstable();
                Bid { rank: option.rank, seats }
            }));
            for (at, bid) in own.iter().enumerate() {
                bid.parts().for_each(|part| wanting[part[0].0].push((part[part.len() - 1].1, index, at)));
            }
            bids.push(own);
            owners.extend(applicant.members().map(|_| index));
        }
        let sorted = |mut all: Vec<(Standing, usize, usize)>| {
            all.sort_unstable();
            all.into_iter().map(|(_, applicant, bid)| (applicant, bid)).collect()
        };
        let is_placed = |applicant: &Applicant| applicant.members().any(|member| commitments.place(member).is_some());
        Self {
            capacities,
            bids,
            is_team: applicants.iter().map(|applicant| applicant.is_team()).collect(),
            is_placed: applicants.iter().map(is_placed).collect(),
            owners,
            wanting: wanting.into_iter().map(sorted).collect(),
        }
    }

    pub fn size(&self) -> usize {
        self.wanting.iter().map(Vec::len).sum()
    }

    pub fn seats(&self, applicant: usize, choice: usize) -> &[Seat] {
        self.bids[applicant].get(choice).map_or(&[], |bid| &bid.seats)
    }

    pub fn rank(&self, applicant: usize, choice: usize) -> u32 {
        self.bids[applicant].get(choice).map_or(u32::MAX, |bid| bid.rank)
    }

    /// The applicants that block, ascending. A tie in a ranking counts for the one who has the seat.
    pub fn blocking(&self, choices: &Choices) -> Vec<usize> {
        let mut seated = vec![vec![]; self.capacities.len()];
        for (applicant, &choice) in choices.iter().enumerate() {
            self.seats(applicant, choice).iter().for_each(|seat| seated[seat.0].push(seat.1.priority()));
        }
        seated.iter_mut().for_each(|priorities| priorities.sort_unstable());
        let blocks = |&applicant: &usize| {
            let fits = |part: &[Seat]| {
                let (project, lowest) = (part[0].0, part[part.len() - 1].1.priority());
                let own = self
                    .seats(applicant, choices[applicant])
                    .iter()
                    .filter(|seat| seat.0 == project && seat.1.priority() <= lowest);
                (seated[project].partition_point(|&other| other <= lowest) - own.count() + part.len()) as u64
                    <= self.capacities[project]
            };
            let own = self.rank(applicant, choices[applicant]);
            self.bids[applicant].iter().take_while(|bid| bid.rank < own).any(|bid| bid.parts().all(fits))
        };
        (0..choices.len()).filter(blocks).collect()
    }
}
