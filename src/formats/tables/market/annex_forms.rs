//! Tables with fixed headings, which hold what no column beside a name can: joint lists, attributes of mixed types,
//! and rules. They are known by their name and their whole header, since a `teams` sheet may be anybody's.

use crate::formats::tables::columns::attributes::attribute_key;
use crate::formats::tables::sheets::{Row, Sheet};

#[derive(Clone, Copy)]
pub struct Annex {
    pub name: &'static str,
    pub header: &'static [&'static str],
}

/// A row without an option names a member. The option 0 gives a team a joint list that is empty.
pub const TEAMS: Annex = Annex { name: "teams", header: &["team", "student", "option", "rank", "project"] };
pub const HOLDERS: Annex = Annex { name: "holders", header: &["student", "holds", "assigned"] };
pub const ATTRIBUTES: Annex = Annex { name: "attributes", header: &["table", "name", "key", "type", "value"] };
/// The rules other than limits.
pub const RULES: Annex = Annex { name: "rules", header: &["rule", "name", "value"] };
/// People write this one too, so it may have any of its columns, in any order.
pub const LIMITS: Annex = Annex {
    name: "limits",
    header: &[
        "name",
        "students",
        "projects",
        "each",
        "weight",
        "shares",
        "at_least",
        "at_most",
        "open_at_most",
        "budget",
        "note",
    ],
};
pub const ALL: [Annex; 5] = [TEAMS, HOLDERS, ATTRIBUTES, RULES, LIMITS];

pub const TYPES: [&str; 3] = ["text", "number", "boolean"];

impl Annex {
    pub fn is_named(self, name: &str) -> bool {
        name == self.name || self.name == LIMITS.name && name.eq_ignore_ascii_case(self.name)
    }

    pub fn heads(self, sheet: &Sheet) -> bool {
        let headings = || sheet.rows().take(1).flat_map(Row::cells).map(|(_, cell)| cell.text);
        if self.name != LIMITS.name {
            return headings().eq(self.header.iter().copied());
        }
        // A table of capacities may be called `limits` too, and has none of these pairs.
        let has = |keys: &[&str]| headings().any(|heading| keys.contains(&attribute_key(heading).as_str()));
        has(&["budget"]) && headings().count() == 1
            || has(&["name"])
                && has(&["students", "projects", "each", "budget"])
                && has(&["at_most", "at_least", "open_at_most", "budget"])
    }
}
