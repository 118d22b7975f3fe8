//! Example and random markets.

use crate::generate::{self, Settings};
use crate::memory;
use crate::model::Instance;
use crate::runtime::host::signature::natives;
use crate::runtime::host::stdlib;
use crate::runtime::host::values::to_json;
use rhai::{ImmutableString, Map};

natives! {
    /// A built-in market: "campus" (the paper's worked example), "town" (two nurseries), "paper"
    /// (200 students, as in its experiment), "nursery" (400 children) or "week" (a school's project week).
    ///
    /// spr> projects(example("town"))
    fn example(call, name: ImmutableString) -> Instance {
        stdlib::example(&name, &call.host.context())
    }

    /// A random market. The settings are those of `spr generate`: `model` ("paper", "nursery" or "week"),
    /// `seed`, `students`, `projects`, `resources`, `phi`, `compatibility`, `sizes`, `list_length`,
    /// `types`, `correlation`, `nurseries`, `siblings`, `transfers`, `priority` and `periods`.
    /// The seed defaults to the command line's.
    ///
    /// spr> let market = generate(#{ students: 50, projects: 4, phi: 0.3, seed: 7 });
    /// spr> ranking(market, "s1")
    fn generate(call, settings: Option<Map>) -> Instance {
        let mut all = Settings::default();
        all.seed = call.host.options.borrow().seed.clone();
        settings.iter().flatten().try_for_each(|(name, value)| all.set(name, &to_json(value)?))?;
        memory::for_market(|| generate::generate(&all, &call.host.context()))
    }
}
