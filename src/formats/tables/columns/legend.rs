//! The use of each column of a table, for `spr validate`.

use super::column::{Column, Use};
use super::table::Table;
use crate::formats::tables::options::Role;
use crate::formats::tables::sheets::Lie;
use crate::formats::tables::words::field::Field;
use hashbrown::HashMap;

pub struct Legend {
    pub origin: String,
    pub role: Role,
    pub columns: Vec<Entry>,
}

pub struct Entry {
    /// As in `column B`.
    pub place: String,
    pub heading: String,
    pub purpose: String,
}

fn purpose(column: &Column, key: Option<&str>) -> String {
    match column.used.get() {
        Some(Use::Field(Field::Ignore) | Use::Echo) => "ignored".to_owned(),
        Some(Use::Field(field)) if column.inferred.get().is_some() => format!("{} (inferred)", field.name()),
        Some(Use::Field(field)) => field.name().to_owned(),
        Some(Use::NamePart) => "part of the name".to_owned(),
        Some(Use::Choice(number)) => format!("choice {number}"),
        Some(Use::Grid) => "in the grid".to_owned(),
        None => match (key, column.is_alias.get()) {
            (Some(key), _) if crate::model::SUPERVISORS_LIMITS.contains(&key) => key.to_owned(),
            (Some(key), _) if let Some(rule) = column.rule() => format!("{}, and the attribute {key}", rule.name()),
            (Some(key), true) => format!("another name, and the attribute {key}"),
            (Some(key), false) => format!("attribute {key}"),
            (None, _) => "not used".to_owned(),
        },
    }
}

impl Table<'_> {
    /// Nothing for a dictionary, which has no columns of its own.
    pub fn legend(&self) -> Option<Legend> {
        let keys: HashMap<_, _> = self.role.owner().into_iter().flat_map(|owner| self.keys(owner.terms())).collect();
        let entry = |column: &Column| Entry {
            place: self.sheet.column_name(column.index),
            heading: column.heading.clone(),
            purpose: purpose(column, keys.get(&column.index).map(String::as_str)),
        };
        let columns = self.columns.iter().filter(|column| column.is_filled || !column.heading.is_empty()).map(entry);
        let (origin, role) = (self.sheet.origin.clone(), self.role);
        (!matches!(self.sheet.lie, Lie::Lines(_))).then(|| Legend { origin, role, columns: columns.collect() })
    }
}
