//! Assertions. One that fails ends a run with status 1.

use crate::error::{Error, ErrorKind, Result};
use crate::runtime::host::errors;
use crate::runtime::host::signature::natives;
use crate::runtime::host::values::{Verdict, describe};
use crate::runtime::objects::display;
use crate::runtime::objects::results::Checks;
use rhai::{Dynamic, ImmutableString};

/// Columns for each side of a failed comparison.
const SHOWN: usize = 400;

fn failure(message: Option<ImmutableString>, details: &str) -> Result<()> {
    let message = message.map_or(String::new(), |message| format!(": {message}"));
    Err(Error::of_kind(ErrorKind::Property, format!("assertion failed{message}{details}")))
}

natives! {
    /// Fails unless the condition is true. `spr test FILE.spr` runs each function whose name starts with `test_`.
    ///
    /// spr> assert(check(run(acda, campus)).fair.holds, "acda is fair");
    fn assert(_, condition: Dynamic, message: Option<ImmutableString>) -> () {
        match condition.as_bool() {
            Ok(true) => Ok(()),
            Ok(false) => failure(message, ""),
            Err(_) if condition.is::<Checks>() || condition.is::<Verdict>() => Err(errors::not_a_bool()),
            Err(_) => Err(Error::new(format!("`condition` must be true or false, not {}", describe(&condition)))),
        }
    }

    /// Fails, showing both, unless the values are equal as by `==`.
    ///
    /// spr> assert_eq(project_of(run(sd, campus), "s4"), "p1");
    fn assert_eq(call, left: Dynamic, right: Dynamic, message: Option<ImmutableString>) -> () {
        let same = call.context.call_native_fn_raw("==", false, &mut [&mut left.clone(), &mut right.clone()]);
        match same.map_err(|error| errors::from_rhai(call.host, *error))?.as_bool() {
            Ok(true) => Ok(()),
            _ => failure(message, &format!("\n   left: {}\n  right: {}", display::line(&left, SHOWN), display::line(&right, SHOWN))),
        }
    }
}
