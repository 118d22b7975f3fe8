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
    RankingOf,
    Projects,
    Count,
    Group,
    Ignore,
}

/// Each field with its name in `--column`.
const NAMES: [(Field, &str); 17] = [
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
    (Field::RankingOf, "ranking_of"),
    (Field::Projects, "projects"),
    (Field::Count, "count"),
    (Field::Group, "group"),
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
