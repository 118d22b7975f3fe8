//! One value of a document, read as what the caller expects there.

use super::{Document, Shape, Slot};
use crate::error::{Error, Result};
use crate::model::{Mention, Place, whole_number};
use hashbrown::HashSet;
use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub document: &'a Document,
    pub(super) index: usize,
}

impl<'a> Node<'a> {
    fn slot(self) -> Slot {
        self.document.slots[self.index]
    }

    pub fn shape(self) -> Shape {
        self.slot().shape
    }

    pub fn place(self) -> Place {
        Place(self.slot().place as usize)
    }

    pub fn locate(self, error: Error) -> Error {
        self.document.locate(error, self.place())
    }

    fn scalar(self) -> Option<&'a str> {
        let (Slot { shape, start, end, .. }, text) = (self.slot(), &self.document.source.text);
        let (start, end) = (start as usize, end as usize);
        (!matches!(shape, Shape::List | Shape::Map)).then(|| match start.checked_sub(text.len()) {
            Some(spelled) => &self.document.spelled[spelled..end - text.len()],
            None => &text[start..end],
        })
    }

    pub fn expected(self, what: &str) -> Error {
        let found = match (self.shape(), self.scalar()) {
            (Shape::List, _) => "a list".to_owned(),
            (_, None) => "a map".to_owned(),
            (_, Some("")) => "nothing".to_owned(),
            (_, Some(text)) => format!("`{}`", crate::text::abridge(text, 40)),
        };
        self.locate(Error::new(format!("expected {what}, found {found}")))
    }

    pub fn text(self) -> Result<&'a str> {
        self.scalar().ok_or_else(|| self.expected("text"))
    }

    pub fn mention(self) -> Result<Mention<'a>> {
        let name = self.scalar().filter(|name| !name.is_empty()).ok_or_else(|| self.expected("a name"))?;
        Ok(Mention { name, place: self.place() })
    }

    pub fn number(self, what: &str) -> Result<u32> {
        let text = self
            .scalar()
            .filter(|text| !text.is_empty())
            .ok_or_else(|| self.expected(&format!("a whole number for {what}")))?;
        whole_number(what, text).map_err(|error| self.locate(error))
    }

    fn children(self) -> impl Iterator<Item = Node<'a>> {
        let after = |node: Node| if node.scalar().is_some() { node.index + 1 } else { node.slot().end as usize };
        let (end, at) = (after(self), move |index| Node { index, ..self });
        std::iter::successors(Some(self.index + 1).filter(|&first| first < end), move |&index| {
            Some(after(at(index))).filter(|&next| next < end)
        })
        .map(at)
    }

    /// The items of a list, or else the one value, unless that is nothing.
    pub fn one_or_more(self) -> Result<Vec<Self>> {
        Ok(match self.shape() {
            Shape::Null => vec![],
            Shape::List => self.items("")?.collect(),
            _ => vec![self],
        })
    }

    /// The items of a list; nothing counts as an empty one.
    pub fn items(self, what: &str) -> Result<impl Iterator<Item = Node<'a>> + use<'a>> {
        if matches!(self.shape(), Shape::List | Shape::Null) { Ok(self.children()) } else { Err(self.expected(what)) }
    }

    fn pairs(self) -> impl Iterator<Item = (Node<'a>, Node<'a>)> {
        let mut children = self.children();
        std::iter::from_fn(move || children.next().zip(children.next()))
    }

    /// The maps that this key merges into its own, if it is a bare `<<` before a map or a list of maps.
    fn merged_maps(self, value: Self) -> Option<Vec<Self>> {
        let before =
            self.document.source.text.get(..self.slot().start as usize).filter(|_| self.scalar() == Some("<<"))?;
        let maps = if value.shape() == Shape::List { value.children().collect() } else { vec![value] };
        let are_maps = !maps.is_empty() && maps.iter().all(|map| map.shape() == Shape::Map);
        (are_maps && !before.ends_with(['"', '\''])).then_some(maps)
    }

    /// The pairs with those of merged maps. A map's own key wins, and then the first merged.
    fn merged_pairs(self) -> Vec<(Self, Self)> {
        let (mut keys, mut pairs) = (self.pairs().map(|(key, _)| key.scalar()).collect::<HashSet<_>>(), vec![]);
        for (key, value) in self.pairs() {
            let Some(maps) = key.merged_maps(value) else {
                pairs.push((key, value));
                continue;
            };
            for map in maps {
                let new: Vec<_> =
                    map.merged_pairs().into_iter().filter(|(key, _)| !keys.contains(&key.scalar())).collect();
                keys.extend(new.iter().map(|(key, _)| key.scalar()));
                pairs.extend(new);
            }
        }
        pairs
    }

    /// The keys and values of a map; nothing counts as an empty one. The caller refuses repeated keys.
    pub fn entries(self, what: &str) -> Result<impl Iterator<Item = (Node<'a>, Node<'a>)> + use<'a>> {
        if !matches!(self.shape(), Shape::Map | Shape::Null) {
            return Err(self.expected(what));
        }
        let merged = self.document.may_merge.then(|| self.merged_pairs());
        let plain = merged.is_none().then(|| self.pairs());
        Ok(plain.into_iter().flatten().chain(merged.into_iter().flatten()))
    }

    pub fn get(self, key: &str) -> Option<Node<'a>> {
        (self.shape() == Shape::Map)
            .then(|| self.entries("").ok()?.find(|(other, _)| other.scalar() == Some(key)))?
            .map(|entry| entry.1)
    }

    /// The values of a map with fixed keys, none repeated. Other keys are refused if `closed`.
    pub fn fields<const N: usize>(self, keys: [&str; N], closed: bool) -> Result<[Option<Node<'a>>; N]> {
        let mut values = [None; N];
        for (key, value) in self.entries(&format!("a map with keys such as `{}`", keys[0]))? {
            let name = key.text()?;
            match keys.iter().position(|&known| known == name) {
                Some(at) if values[at].replace(value).is_some() => {
                    return Err(key.locate(Error::new(format!("the key `{name}` is repeated"))));
                }
                None if closed => return Err(key.locate(Error::unknown("key", name, &keys))),
                _ => {}
            }
        }
        Ok(values)
    }

    pub fn to_value(self) -> Result<Value> {
        Ok(match self.shape() {
            Shape::Null => Value::Null,
            Shape::Bool => self.text()?.eq_ignore_ascii_case("true").into(),
            Shape::Number => serde_json::from_str(self.text()?).map_err(|_| self.expected("a decimal number"))?,
            Shape::Text => self.text()?.into(),
            Shape::List => self.children().map(Node::to_value).collect::<Result<_>>()?,
            Shape::Map => {
                self.entries("")?.map(|(key, value)| Ok((key.text()?, value.to_value()?))).collect::<Result<_>>()?
            }
        })
    }
}
