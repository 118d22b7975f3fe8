//! Native functions, each declared once for Rhai, for `:help` and for the function reference.

use super::arguments::FromValue;
use super::native_call::Call;
use super::values::describe;
use crate::error::{Error, Result};
use rhai::Dynamic;

pub struct Parameter {
    pub name: &'static str,
    pub kind: &'static str,
    pub optional: bool,
}

pub struct Native {
    pub name: &'static str,
    pub doc: &'static str,
    pub parameters: &'static [Parameter],
    pub run: fn(&mut Arguments) -> Result<Dynamic>,
}

impl Native {
    pub fn signature(&self) -> String {
        let show = |parameter: &Parameter| {
            format!("{}{}: {}", parameter.name, if parameter.optional { "?" } else { "" }, parameter.kind)
        };
        format!("{}({})", self.name, self.parameters.iter().map(show).collect::<Vec<_>>().join(", "))
    }

    pub fn arities(&self) -> std::ops::RangeInclusive<usize> {
        self.parameters.iter().filter(|parameter| !parameter.optional).count()..=self.parameters.len()
    }
}

/// Hands out a call's arguments one by one, each as the type that the function declares.
pub struct Arguments<'a> {
    pub call: &'a Call<'a>,
    pub native: &'static Native,
    pub values: &'a [&'a mut Dynamic],
    pub taken: usize,
}

impl Arguments<'_> {
    pub fn take<T: FromValue>(&mut self) -> Result<T> {
        let value = self.values.get(self.taken).map_or(&Dynamic::UNIT, |value| &**value);
        let (function, parameter) = (self.native.name, &self.native.parameters[self.taken]);
        self.taken += 1;
        T::from_value(value, self.call)?.ok_or_else(|| {
            let error = Error::new(format!("`{}` must be {}, not {}", parameter.name, T::WANTED, describe(value)));
            match function.starts_with("__") {
                true => error,
                false => error.hint(format!("the function is {}", self.native.signature())),
            }
        })
    }
}

/// Declares `NATIVES`. The first parameter of each function is its [`Call`].
macro_rules! natives {
    ($($(#[doc = $doc:literal])* fn $name:ident($call:pat_param $(, $parameter:ident: $type:ty)*) -> $result:ty $body:block)*) => {
        pub const NATIVES: &[$crate::runtime::host::signature::Native] = &[$($crate::runtime::host::signature::Native {
            name: stringify!($name),
            doc: concat!($($doc, "\n"),*),
            parameters: &[$($crate::runtime::host::signature::Parameter {
                name: stringify!($parameter),
                kind: <$type as $crate::runtime::host::arguments::FromValue>::KIND,
                optional: <$type as $crate::runtime::host::arguments::FromValue>::OPTIONAL,
            }),*],
            run: |arguments| {
                fn $name($call: &$crate::runtime::host::native_call::Call $(, $parameter: $type)*) -> $crate::error::Result<$result> $body
                $name(arguments.call $(, arguments.take::<$type>()?)*).map(rhai::Dynamic::from)
            },
        }),*];
    };
}
pub(crate) use natives;
