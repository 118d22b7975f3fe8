//! Rhai's own functions where they would mislead, ignore Ctrl-C or hide a read.

use super::errors::{Thrown, thrown};
use super::native_call::Call;
use super::state::{Host, Stream};
use super::values::{describe, number};
use crate::error::{Error, Result};
use crate::model::reads;
use rhai::{AST, ASTNode, Array, Dynamic, Engine, Expr, FnPtr, NativeCallContext, Stmt};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Says where two whole numbers are divided with a rest, since `1/2` is 0.
pub fn note_divisions(host: &Host, ast: &AST) {
    ast.walk(&mut |path| {
        let (Some(ASTNode::Expr(Expr::FnCall(call, position))) | Some(ASTNode::Stmt(Stmt::FnCall(call, position)))) =
            path.last()
        else {
            return true;
        };
        if let ("/", [Expr::IntegerConstant(a, _), Expr::IntegerConstant(b, _)]) = (call.name.as_str(), &call.args[..])
            && a.checked_rem(*b).is_some_and(|rest| rest != 0)
            && let Some(span) = host.locate(*position)
        {
            host.say(
                Stream::Note,
                &format!("{span}: {a}/{b} is {} between whole numbers; write {a}.0/{b} for a fraction", a / b),
            );
        }
        true
    });
}

/// A stable merge sort, which no answer of `before` can upset.
fn merge_sort(mut items: Array, before: &mut impl FnMut(&Dynamic, &Dynamic) -> Result<bool>) -> Result<Array> {
    if items.len() < 2 {
        return Ok(items);
    }
    let (mut sorted, second) = (Array::with_capacity(items.len()), items.split_off(items.len() / 2));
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

pub fn register(engine: &mut Engine, host: &Rc<Host>) {
    for name in ["sort", "sort_by"] {
        let host = host.clone();
        engine.register_fn(name, move |context: NativeCallContext, items: &mut Array, comparator: FnPtr| {
            let sorted = sort(&Call { host: &host, context: &context }, items, &comparator);
            thrown(&host, &context, sorted).map(|sorted| *items = sorted)
        });
    }
    let read_clock = |context: &NativeCallContext| {
        super::native_call::note_site(context.call_position());
        reads::note_outside("reads the clock");
        Instant::now()
    };
    engine.register_fn("timestamp", move |context: NativeCallContext| read_clock(&context));
    let elapsed = move |context: NativeCallContext, since: &mut Instant| {
        read_clock(&context).duration_since(*since).as_secs_f64()
    };
    engine.register_fn("elapsed", elapsed).register_get("elapsed", elapsed);

    let own = host.clone();
    let sleep = move |context: NativeCallContext, seconds: f64| -> Thrown<()> {
        let start = Instant::now();
        while start.elapsed().as_secs_f64() < seconds {
            thrown(&own, &context, own.watch(1))?;
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    };
    engine.register_fn("sleep", sleep.clone());
    engine.register_fn("sleep", move |context: NativeCallContext, seconds: i64| sleep(context, seconds as f64));
}
