//! Names as a reader hands them over.

/// Where a name stands, in the reader's own numbering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(pub usize);

#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub name: &'a str,
    pub place: Place,
}

/// A name in a list.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub mention: Mention<'a>,
    /// Whether it ties with the entry before it.
    pub tied: bool,
}

/// An entry of a joint list, with a project or `None` for each member.
pub struct JointEntry<'a> {
    pub projects: Vec<Option<Mention<'a>>>,
    pub place: Place,
    /// Whether it ties with the entry before it.
    pub tied: bool,
}
