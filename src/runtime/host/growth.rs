//! Rhai's functions that can take any amount of memory in one operation, made to ask first.

use super::errors::{Thrown, thrown};
use super::state::Host;
use crate::memory;
use rhai::{Array, Blob, Dynamic, Engine, ImmutableString, NativeCallContext};
use std::rc::Rc;

pub fn register(engine: &mut Engine, host: &Rc<Host>) {
    let own = host.clone();
    let room = move |context: &NativeCallContext, count: i64, each: usize| -> Thrown<usize> {
        let count = count.max(0) as usize;
        thrown(&own, context, memory::require(count.saturating_mul(each))).map(|()| count)
    };
    let ask = room.clone();
    engine.register_fn(
        "pad",
        move |context: NativeCallContext, items: &mut Array, length: i64, item: Dynamic| -> Thrown<()> {
            for _ in items.len()..ask(&context, length, size_of::<Dynamic>())? {
                items.push(item.clone());
                ask(&context, 0, 0)?;
            }
            Ok(())
        },
    );
    let ask = room.clone();
    let pad = move |context: NativeCallContext, text: &mut ImmutableString, length: i64, padding: &str| -> Thrown<()> {
        let missing = ask(&context, length, 4)?.saturating_sub(text.chars().count());
        *text += padding.chars().cycle().take(missing).collect::<String>();
        Ok(())
    };
    engine.register_fn("pad", pad.clone());
    engine.register_fn(
        "pad",
        move |context: NativeCallContext, text: &mut ImmutableString, length: i64, padding: char| {
            pad(context, text, length, &padding.to_string())
        },
    );
    let ask = room.clone();
    let replace = move |context: NativeCallContext, text: &mut ImmutableString, old: &str, new: &str| -> Thrown<()> {
        ask(&context, text.matches(old).count() as i64, new.len())?;
        *text = text.replace(old, new).into();
        Ok(())
    };
    engine.register_fn("replace", replace.clone());
    engine.register_fn(
        "replace",
        move |context: NativeCallContext, text: &mut ImmutableString, old: char, new: &str| {
            replace(context, text, &old.to_string(), new)
        },
    );
    let fill = move |context: NativeCallContext, bytes: &mut Blob, length: i64, byte: i64| -> Thrown<()> {
        bytes.resize(room(&context, length, 1)?.max(bytes.len()), byte as u8);
        Ok(())
    };
    engine.register_fn("pad", fill.clone());
    let blob = move |context: NativeCallContext, length: i64, byte: i64| {
        let mut bytes = Blob::new();
        fill(context, &mut bytes, length, byte).map(|()| bytes)
    };
    engine.register_fn("blob", blob.clone());
    engine.register_fn("blob", move |context: NativeCallContext, length: i64| blob(context, length, 0));
    register_splitters(engine, host);
}

/// Each piece of a text takes far more memory than its letters did.
fn register_splitters(engine: &mut Engine, host: &Rc<Host>) {
    let own = host.clone();
    let gather = move |context: &NativeCallContext, items: &mut dyn Iterator<Item = Dynamic>| -> Thrown<Array> {
        thrown(&own, context, items.map(|item| memory::require(0).map(|()| item)).collect())
    };
    // To Rhai, empty text is one piece.
    let pieces = |text: &str, most: i64| if text.is_empty() { 1 } else { most.max(1) as usize };
    for (name, backwards) in [("split", false), ("split_rev", true)] {
        let gather = gather.clone();
        let split = move |context: NativeCallContext, text: &str, delimiter: &str, most: i64| match backwards {
            false => gather(&context, &mut text.splitn(pieces(text, most), delimiter).map(Into::into)),
            true => gather(&context, &mut text.rsplitn(pieces(text, most), delimiter).map(Into::into)),
        };
        let (by_text, by_char) = (split.clone(), split.clone());
        let by_char = move |context: NativeCallContext, text: &str, delimiter: char, most: i64| {
            by_char(context, text, &delimiter.to_string(), most)
        };
        engine.register_fn(name, split).register_fn(name, by_char.clone());
        engine.register_fn(name, move |context: NativeCallContext, text: &str, delimiter: &str| {
            by_text(context, text, delimiter, i64::MAX)
        });
        engine.register_fn(name, move |context: NativeCallContext, text: &str, delimiter: char| {
            by_char(context, text, delimiter, i64::MAX)
        });
    }
    let (words, letters) = (gather.clone(), gather.clone());
    engine.register_fn("split", move |context: NativeCallContext, text: &str| {
        words(&context, &mut text.split_whitespace().chain(text.is_empty().then_some("")).map(Into::into))
    });
    engine.register_fn("to_chars", move |context: NativeCallContext, text: &str| {
        letters(&context, &mut text.chars().map(Into::into))
    });
    engine.register_fn("to_array", move |context: NativeCallContext, bytes: Blob| {
        gather(&context, &mut bytes.iter().map(|&byte| i64::from(byte).into()))
    });
}
