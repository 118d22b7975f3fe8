//! Tables of any data. The other functions of this topic are in `stdlib/helpers.spr`.

use crate::error::{Error, Result, bail};
use crate::report::{Block, Table};
use crate::runtime::host::arguments::NameList;
use crate::runtime::host::signature::natives;
use crate::runtime::host::sorting;
use crate::runtime::host::values::{Verdict, cloned, describe, map_of, number};
use crate::runtime::objects::display;
use indexmap::IndexSet;
use rhai::{Array, Dynamic, FnPtr, ImmutableString, Map};

/// Rows under a header.
pub struct Grid {
    pub header: Vec<String>,
    pub rows: Vec<Array>,
}

impl Grid {
    /// Maps under the named `columns`, or else under all their keys. Arrays need the columns.
    pub fn new(rows: &Array, columns: Option<&NameList>) -> Result<Self> {
        let named = columns.map(|columns| Vec::from_iter(columns.0.iter().map(ToString::to_string)));
        let Some(maps) = rows.iter().map(map_of).collect::<Option<Vec<Map>>>() else {
            let header = named.ok_or_else(|| Error::new("rows must be maps, or arrays under given columns"))?;
            let row = |row: &Dynamic| match cloned::<Array>(row).filter(|cells| cells.len() == header.len()) {
                Some(cells) => Ok(cells),
                None => bail!("each row must be a map, or an array of {} cells, not {}", header.len(), describe(row)),
            };
            return Ok(Self { rows: rows.iter().map(row).collect::<Result<_>>()?, header });
        };
        let keys: IndexSet<&str> = maps.iter().flat_map(Map::keys).map(|key| key.as_str()).collect();
        if let Some(unknown) = named.iter().flatten().find(|column| !maps.is_empty() && !keys.contains(column.as_str()))
        {
            return Err(Error::unknown("column", unknown, &Vec::from_iter(keys)));
        }
        let header = named.unwrap_or_else(|| keys.iter().map(|&key| key.to_owned()).collect());
        let row =
            |map: &Map| header.iter().map(|column| map.get(column.as_str()).cloned().unwrap_or_default()).collect();
        Ok(Self { rows: maps.iter().map(row).collect(), header })
    }

    /// A column's fractions have the same places: as few as show them all, up to three, or more if they are small.
    fn into_table(self) -> Table {
        let column = |index: usize| self.rows.iter().map(move |row| &row[index]).filter(|cell| !cell.is_unit());
        let places = |index: usize| {
            let fractions =
                || column(index).filter_map(|cell| cell.as_float().ok()).filter(|number| number.is_finite());
            let largest = fractions().map(f64::abs).fold(0.0, f64::max);
            let needed = |number: f64| number.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
            fractions().map(needed).max().unwrap_or(0).min((2.0 - largest.log10().floor()).clamp(3.0, 12.0) as usize)
        };
        let places: Vec<usize> = (0..self.header.len()).map(places).collect();
        let text = |(cell, &places): (&Dynamic, &usize)| match (cloned::<ImmutableString>(cell), cell.as_float()) {
            (Some(text), _) => text.to_string(),
            (_, Ok(number)) => format!("{number:.places$}"),
            _ if cell.is_unit() => "-".to_owned(),
            _ => display::line(cell, 200),
        };
        Table {
            numeric: (0..self.header.len()).map(|index| column(index).all(|cell| number(cell).is_some())).collect(),
            keys: self.header.len().min(1),
            rows: self.rows.iter().map(|row| row.iter().zip(&places).map(text).collect()).collect(),
            omitted: 0,
            header: self.header,
        }
    }
}

natives! {
    /// Rows as a table that prints aligned. Each is a map, and `columns` picks and orders their keys; or
    /// each is an array, and `columns` names its cells.
    ///
    /// spr> table([#{ policy: "acda", share: 0.7925 }, #{ policy: "sd", share: 0.865 }])
    fn table(_, rows: Array, columns: Option<NameList>) -> Verdict {
        Ok(Verdict::new(vec![Block::Table(Grid::new(&rows, columns.as_ref())?.into_table())], [("rows", rows.into())]))
    }

    /// Sorts an array by a function's keys, keeping equal ones in order, and gives it back; `order_by`
    /// leaves the array as it was. Keys are numbers, text, bools or arrays of those, and `()` comes last.
    /// A function of two parameters is a comparator.
    ///
    /// spr> ["willow", "oak", "ash"].sort_by(|name| [name.len(), name])
    fn sort_by(call, items: Array, key: FnPtr) -> Array {
        sorting::sorted(call, &items, &key)
    }
}
