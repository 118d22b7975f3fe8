//! A ranking in words, to show how a table was read.

use super::lists::{List, OTHERS};
use crate::formats::tables::columns::roster::Roster;
use crate::text::abridge;

/// As in `Ann wants Bio, then Art or Chem`, for the first owner who ranks several, or else any.
pub fn example<'a>(lists: impl Iterator<Item = (&'a str, &'a List)>, verb: &str, items: &Roster) -> Option<String> {
    let (owner, list) = lists.filter(|(_, list)| !list.is_empty()).take(50).min_by_key(|(_, list)| list.len() < 2)?;
    let mut text = format!("{} {verb} ", abridge(owner, 40));
    for (at, ranked) in list.iter().enumerate().take(3) {
        if at > 0 {
            text.push_str(if ranked.value == list[at - 1].value { " or " } else { ", then " });
        }
        text.push_str(&abridge(if ranked.item() == OTHERS { "the rest" } else { &items.names[ranked.item()] }, 40));
    }
    Some(if list.len() > 3 { text + ", …" } else { text })
}
