//! Sorting by a comparator or by a key.

use super::errors::{Thrown, thrown};
use super::native_call::Call;
use super::state::Host;
use super::values::{cloned, describe, number, too_nested};
use crate::error::{Error, Result, bail};
use crate::limits;
use rhai::{Array, Dynamic, Engine, FnPtr, ImmutableString, NativeCallContext};
use std::cmp::Ordering;
use std::rc::Rc;

/// A stable merge sort, which no answer of `before` can upset.
fn merge_sort<T>(mut items: Vec<T>, before: &mut impl FnMut(&T, &T) -> Result<bool>) -> Result<Vec<T>> {
    if items.len() < 2 {
        return Ok(items);
    }
    let (mut sorted, second) = (Vec::with_capacity(items.len()), items.split_off(items.len() / 2));
    let mut first = merge_sort(items, before)?.into_iter().peekable();
    for item in merge_sort(second, before)? {
        while let Some(other) = first.peek()
            && !before(&item, other)?
        {
            sorted.extend(first.next());
        }
        sorted.push(item);
    }
    sorted.extend(first);
    Ok(sorted)
}

/// Rhai's sort swallows errors, and ignores a comparator that gives a fraction.
fn sort(call: &Call, items: &Array, comparator: &FnPtr) -> Result<Array> {
    merge_sort(items.clone(), &mut |a, b| {
        let answer = call.invoke(comparator, vec![a.clone(), b.clone()])?;
        let before =
            number(&answer).filter(|number| !number.is_nan()).map(|number| number < 0.0).or(answer.as_bool().ok());
        before
            .ok_or_else(|| Error::new(format!("a comparator must give a number or a bool, not {}", describe(&answer))))
    })
}

/// Numbers, texts and bools each have their order, and arrays compare entry by entry. `()` comes last.
fn compare(first: &Dynamic, second: &Dynamic, depth: usize) -> Result<Ordering> {
    if depth > limits::NESTING {
        return Err(too_nested());
    }
    if let Some((first, second)) = first.read_lock::<Array>().zip(second.read_lock::<Array>()) {
        let mut orders = first.iter().zip(second.iter()).map(|(first, second)| compare(first, second, depth + 1));
        return orders
            .find(|order| !matches!(order, Ok(Ordering::Equal)))
            .unwrap_or(Ok(first.len().cmp(&second.len())));
    }
    let order = None
        .or_else(|| Some(first.as_int().ok()?.cmp(&second.as_int().ok()?)))
        .or_else(|| number(first)?.partial_cmp(&number(second)?))
        .or_else(|| Some(cloned::<ImmutableString>(first)?.cmp(&cloned(second)?)))
        .or_else(|| Some(first.as_bool().ok()?.cmp(&second.as_bool().ok()?)))
        .or_else(|| Some(first.as_char().ok()?.cmp(&second.as_char().ok()?)))
        .or_else(|| (first.is_unit() || second.is_unit()).then(|| first.is_unit().cmp(&second.is_unit())));
    let Some(order) = order else {
        bail!("the keys {} and {} cannot be put in order", describe(first), describe(second))
    };
    Ok(order)
}

/// A function of one parameter gives keys, and one of two is a comparator.
pub fn sorted(call: &Call, items: &Array, function: &FnPtr) -> Result<Array> {
    if call.parameters_of(function)? != Some(1) {
        return sort(call, items, function);
    }
    let keys = items.iter().map(|item| call.invoke(function, vec![item.clone()])).collect::<Result<Array>>()?;
    let order = merge_sort((0..items.len()).collect(), &mut |&a, &b| Ok(compare(&keys[a], &keys[b], 0)?.is_lt()))?;
    Ok(order.into_iter().map(|index| items[index].clone()).collect())
}

pub fn register(engine: &mut Engine, host: &Rc<Host>) {
    for name in ["sort", "sort_by"] {
        let host = host.clone();
        engine.register_fn(
            name,
            move |context: NativeCallContext, items: &mut Array, function: FnPtr| -> Thrown<Dynamic> {
                let call = Call { host: &host, context: &context };
                *items = thrown(&host, &context, sorted(&call, items, &function))?;
                let is_by_key = thrown(&host, &context, call.parameters_of(&function))? == Some(1);
                Ok(if is_by_key { items.clone().into() } else { Dynamic::UNIT })
            },
        );
    }
    for name in ["order", "order_by"] {
        let host = host.clone();
        engine.register_fn(name, move |context: NativeCallContext, items: Array, function: FnPtr| {
            thrown(&host, &context, sorted(&Call { host: &host, context: &context }, &items, &function))
        });
    }
}
