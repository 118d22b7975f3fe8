//! The kinds of column.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Student,
    Project,
    Resource,
    Supervisor,
    /// One of several columns, each with one choice.
    Choice,
    /// A whole ranking in one cell.
    Ranking,
    Rank,
    Score,
    Capacity,
    Seats,
    MaxStudents,
    MaxResources,
    MinStudents,
    RankingOf,
    Projects,
    Count,
    Group,
    /// A label that the members of a team share.
    Team,
    /// The names of those with whom a student wishes to apply.
    Partner,
    Holds,
    Assigned,
    Ignore,
}

/// Each field with its name for the user.
const NAMES: [(Field, &str); 22] = [
    (Field::Student, "student"),
    (Field::Project, "project"),
    (Field::Resource, "resource"),
    (Field::Supervisor, "supervisor"),
    (Field::Choice, "choice"),
    (Field::Ranking, "ranking"),
    (Field::Rank, "rank"),
    (Field::Score, "score"),
    (Field::Capacity, "capacity"),
    (Field::Seats, "seats"),
    (Field::MaxStudents, "max_students"),
    (Field::MaxResources, "max_resources"),
    (Field::MinStudents, "min_students"),
    (Field::RankingOf, "ranking_of"),
    (Field::Projects, "projects"),
    (Field::Count, "count"),
    (Field::Group, "group"),
    (Field::Team, "team"),
    (Field::Partner, "partner"),
    (Field::Holds, "holds"),
    (Field::Assigned, "assigned"),
    (Field::Ignore, "ignore"),
];

impl Field {
    pub fn all() -> impl Iterator<Item = (Field, &'static str)> {
        NAMES.into_iter()
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }

    /// Whether its cells each name something.
    pub fn is_name(self) -> bool {
        matches!(self, Self::Student | Self::Project | Self::Resource | Self::Supervisor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_listed_in_order() {
        assert!(Field::all().enumerate().all(|(index, (field, _))| field as usize == index));
    }
}
