//! Placement and choices by group.

use super::{Block, Layout, NOTHING, Table};
use crate::analysis::{Group, Split};
use crate::text::ordinal;

/// Ranks that have a column of their own.
const RANKS: usize = 3;

pub fn view(split: &Split, layout: Layout) -> Block {
    Block::Table(table(split, layout))
}

pub fn table(split: &Split, layout: Layout) -> Table {
    let ranks = split.groups.iter().map(|group| group.rank_profile.len()).max().unwrap_or(0);
    let choices = (1..=ranks.min(RANKS + 1))
        .map(|rank| if rank > RANKS { "#lower".to_owned() } else { format!("#{}", ordinal(rank)) });
    let titles = [String::new(), "#students".to_owned(), "#matched".to_owned()].into_iter().chain(choices);
    let unlisted = |group: &Group| group.matched - group.rank_profile.iter().sum::<usize>();
    let has_unlisted = split.groups.iter().any(|group| unlisted(group) > 0);
    let titles = titles.chain(has_unlisted.then(|| "#not listed".to_owned()));
    let mut table = Table::new(titles.chain(["#mean choice".to_owned()]));
    table.header[0] = split.key.clone();
    table.filled(layout, &split.groups, |group| {
        let share = |count: usize| format!("{count} ({:.0}%)", 100.0 * count as f64 / group.places.max(1) as f64);
        let at = |rank| group.rank_profile.iter().skip(rank).take(if rank < RANKS { 1 } else { ranks }).sum();
        let counts = [group.matched].into_iter().chain((0..ranks.min(RANKS + 1)).map(at));
        let counts = counts.chain(has_unlisted.then(|| unlisted(group))).map(share);
        let mean = group.mean_choice().map_or(NOTHING.to_owned(), |mean| format!("{mean:.2}"));
        [group.label(), group.students.to_string()].into_iter().chain(counts).chain([mean]).collect()
    })
}
