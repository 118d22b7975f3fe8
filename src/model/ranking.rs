//! A project's ranking of students.

use super::{Id, StudentId};

/// Tiers are numbered from 0, the best.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ranking {
    /// The students named, as written, each with her tier.
    pub named: Vec<(StudentId, u32)>,
    /// The tier of `*`. Without one, everybody else is unacceptable.
    pub others: Option<u32>,
}

impl Ranking {
    pub fn strict(students: impl IntoIterator<Item = StudentId>) -> Self {
        Self { named: students.into_iter().zip(0..).collect(), others: None }
    }

    /// The most points first. Points that differ only by the rounding of binary sums are tied.
    pub fn by_points(mut points: Vec<(StudentId, f64)>) -> Self {
        points.sort_by(|a, b| b.1.total_cmp(&a.1));
        let tiers = points.chunk_by(|a, b| a.1 == b.1 || a.1 - b.1 < 4.0 * f64::EPSILON * b.1.abs()).zip(0..);
        Self {
            named: tiers.flat_map(|(tied, tier)| tied.iter().map(move |entry| (entry.0, tier))).collect(),
            others: None,
        }
    }

    pub fn accepts_all(&self, students: usize) -> bool {
        self.others.is_some() || self.named.len() == students
    }

    /// Each student's tier.
    pub fn tier_by_student(&self, students: usize) -> Vec<Option<u32>> {
        let mut tiers = vec![self.others; students];
        for &(student, tier) in &self.named {
            tiers[student] = Some(tier);
        }
        tiers
    }

    /// Everybody acceptable with her tier, best first.
    pub fn accepted(&self, students: usize) -> Vec<(StudentId, u32)> {
        if self.others.is_none() {
            return self.named.clone();
        }
        let tiers = self.tier_by_student(students).into_iter().enumerate();
        let mut all: Vec<_> = tiers.filter_map(|(s, tier)| Some((StudentId::new(s), tier?))).collect();
        all.sort_by_key(|&(_, tier)| tier);
        all
    }

    /// The entries as written, with `None` for `*`.
    pub fn written(&self) -> Vec<(Option<StudentId>, u32)> {
        let mut entries: Vec<_> = self.named.iter().map(|&(student, tier)| (Some(student), tier)).collect();
        if let Some(others) = self.others {
            entries.insert(entries.partition_point(|&(_, tier)| tier <= others), (None, others));
        }
        entries
    }
}
