//! Dense ids: positions in declared order.

use std::ops::{Index, IndexMut};

pub trait Id: Copy {
    /// What the id stands for, in messages.
    const NOUN: &'static str;
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident, $noun:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl Id for $name {
            const NOUN: &'static str = $noun;

            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;

            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
}

id!(StudentId, "student");
id!(ProjectId, "project");
id!(PeriodId, "period");
id!(TeamId, "team");
id!(LimitId, "limit");
id!(
    /// One resource; each copy has its own id.
    ResourceId, "resource"
);
id!(
    /// A resource as declared, standing for all its copies.
    KindId, "resource"
);
id!(
    /// A ranking of students, which several projects may share.
    RankingId, "ranking"
);
