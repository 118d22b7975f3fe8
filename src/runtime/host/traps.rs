//! Rhai's own functions where they would mislead, ignore Ctrl-C or hide a read.

use super::errors::{Thrown, thrown};
use super::state::Host;
use crate::error::Error;
use crate::model::reads;
use rhai::{AST, ASTNode, Dynamic, Engine, EvalAltResult, Expr, NativeCallContext, Stmt};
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
            host.note(&format!("{span}: {a}/{b} is {} between whole numbers; write {a}.0/{b} for a fraction", a / b));
        }
        true
    });
}

pub fn register(engine: &mut Engine, host: &Rc<Host>) {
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
    engine.register_fn("exit", move |context: NativeCallContext, status: i64| -> Thrown<()> {
        let status =
            u8::try_from(status).map_err(|_| Error::new(format!("an exit status is from 0 to 255, not {status}")));
        own.exit_status.set(Some(thrown(&own, &context, status)?));
        Err(EvalAltResult::Exit(Dynamic::UNIT, context.call_position()).into())
    });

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
