//! Three tables with fixed headings, which hold what no column beside a name can: joint lists, and attributes of
//! mixed types. They are known by their name and their whole header, since a `teams` sheet may be anybody's.

use crate::formats::tables::sheets::Sheet;

#[derive(Clone, Copy)]
pub struct Annex {
    pub name: &'static str,
    pub header: &'static [&'static str],
}

/// A row without an option names a member. The option 0 gives a team a joint list that is empty.
pub const TEAMS: Annex = Annex { name: "teams", header: &["team", "student", "option", "rank", "project"] };
pub const HOLDERS: Annex = Annex { name: "holders", header: &["student", "holds", "assigned"] };
pub const ATTRIBUTES: Annex = Annex { name: "attributes", header: &["table", "name", "key", "type", "value"] };
pub const ALL: [Annex; 3] = [TEAMS, HOLDERS, ATTRIBUTES];

pub const TYPES: [&str; 3] = ["text", "number", "boolean"];

impl Annex {
    pub fn heads(self, sheet: &Sheet) -> bool {
        sheet.len() > 0 && sheet.row(0).cells().map(|(_, cell)| cell.text).eq(self.header.iter().copied())
    }
}
