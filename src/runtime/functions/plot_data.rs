//! The forms in which a script may hand numbers to a plot. An entry that is `()` is left out.

use crate::error::{Error, Result, bail};
use crate::report::plot::Figure;
use crate::runtime::host::arguments::{Choices, expect};
use crate::runtime::host::native_call::Call;
use crate::runtime::host::values::{cloned, describe, number};
use rhai::{Array, Dynamic, ImmutableString, Map};

/// Beyond this, an axis's arithmetic overflows.
const LARGEST: f64 = 1e100;

pub fn finite(value: &Dynamic) -> Result<f64> {
    let number = number(value).filter(|number| number.abs() < LARGEST);
    number.ok_or_else(|| Error::new(format!("a plot needs finite numbers, not {}", describe(value))))
}

pub struct Data<'a> {
    items: Array,
    pub options: Choices<'a>,
}

impl<'a> Data<'a> {
    /// `more` is a second array, or else the options.
    pub fn read(call: &'a Call, data: Dynamic, more: Option<Dynamic>, options: Option<Map>) -> Result<Self> {
        let pair = |x: Dynamic, y: Dynamic| Dynamic::from_array(vec![x, y]);
        let second = more.as_ref().and_then(cloned::<Array>);
        let options = match more.filter(|_| second.is_none()) {
            Some(more) if options.is_none() => Some(expect(call, &more, "the options")?),
            Some(more) => bail!("the second of three arguments must be an array, not {}", describe(&more)),
            None => options,
        };
        let items = match (cloned::<Map>(&data), second) {
            (Some(map), None) => map.into_iter().map(|(label, value)| pair(label.as_str().into(), value)).collect(),
            (_, None) => expect(call, &data, "`data`, unless it is a map,")?,
            (_, Some(ys)) => match expect::<Array>(call, &data, "`data`")? {
                xs if xs.len() == ys.len() => xs.into_iter().zip(ys).map(|(x, y)| pair(x, y)).collect(),
                xs => bail!("the two arrays have {} and {} entries", xs.len(), ys.len()),
            },
        };
        Ok(Self { items, options: Choices::new(call, options, &["x", "y", "by", "title", "x_label", "y_label"])? })
    }

    pub fn of_values(call: &'a Call, items: Array, options: Option<Map>) -> Result<Self> {
        Ok(Self { items, options: Choices::new(call, options, &["x", "bins", "title", "x_label", "y_label"])? })
    }

    /// The field of a row that an option names.
    fn field(&self, row: &Map, option: &str) -> Result<Dynamic> {
        let keys: Vec<&str> = row.keys().map(|key| key.as_str()).collect();
        let Some(name) = self.options.get::<ImmutableString>(option)? else {
            let example = keys.first().unwrap_or(&"field");
            return Err(Error::new(format!("rows need the option `{option}`"))
                .hint(format!("as in #{{ {option}: \"{example}\" }}")));
        };
        row.get(name.as_str()).cloned().ok_or_else(|| Error::unknown("field", &name, &keys))
    }

    /// Each entry's series, and its two values. Plain numbers are counted from 1.
    pub fn pairs(&self) -> Result<Vec<(String, Dynamic, Dynamic)>> {
        let has_series = self.options.get::<ImmutableString>("by")?.is_some();
        let read = |(item, count): (&Dynamic, i64)| match (
            item.read_lock::<Map>(),
            item.read_lock::<Array>().as_deref().map(Vec::as_slice),
        ) {
            (Some(row), _) => {
                let series = if has_series { self.field(&row, "by")?.to_string() } else { String::new() };
                Ok((series, self.field(&row, "x")?, self.field(&row, "y")?))
            }
            (_, Some([x, y])) => Ok((String::new(), x.clone(), y.clone())),
            (_, Some(other)) => bail!("a pair has two entries, not {}", other.len()),
            _ => Ok((String::new(), count.into(), item.clone())),
        };
        let mut pairs = self.items.iter().zip(1..).map(read).collect::<Result<Vec<_>>>()?;
        pairs.retain(|(_, x, y)| !x.is_unit() && !y.is_unit());
        Some(pairs).filter(|pairs| !pairs.is_empty()).ok_or_else(nothing)
    }

    pub fn values(&self) -> Result<Vec<f64>> {
        let read =
            |item: &Dynamic| item.read_lock::<Map>().map_or_else(|| Ok(item.clone()), |row| self.field(&row, "x"));
        let values = self.items.iter().map(read).filter(|value| !value.as_ref().is_ok_and(Dynamic::is_unit));
        let values = values.map(|value| finite(&value?)).collect::<Result<Vec<_>>>()?;
        Some(values).filter(|values| !values.is_empty()).ok_or_else(nothing)
    }

    /// An axis is named for its field unless told otherwise.
    pub fn labelled(&self, figure: Figure) -> Result<Figure> {
        let text = |key: &str| self.options.get::<ImmutableString>(key);
        let [title, x, y] = [text("title")?, text("x_label")?.or(text("x")?), text("y_label")?.or(text("y")?)];
        let [title, x, y] = [&title, &x, &y].map(|text| text.as_ref().map(|text| text.as_str()));
        Ok(figure.titled(title).with_axes([x, y]))
    }
}

fn nothing() -> Error {
    Error::new("there is nothing to plot")
}
