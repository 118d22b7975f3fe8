//! `spr test`.

use super::options::Lottery;
use super::{Status, console};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{Options, Runtime};
use crate::text::counted;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

#[derive(clap::Args)]
#[command(
    after_help = "A test is a function `fn test_NAME()`, which fails by an error, as from `assert` or `assert_eq`.
The files' other statements are not run. The status is 1 if a test fails.

Examples:
  spr test mine.spr
  spr test tests/*.spr --filter reserve"
)]
pub struct Arguments {
    /// The files that hold tests
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run only the tests whose names hold this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    #[command(flatten)]
    lottery: Lottery,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    filtered: usize,
    /// Each with what it printed.
    failures: Vec<(String, String, Error)>,
}

impl Arguments {
    fn run_file(&self, path: &Path, options: Options, tally: &mut Tally) -> Result<()> {
        let (runtime, printed) = (Runtime::new(options), Arc::new(Mutex::new(String::new())));
        let (tests, filtered): (Vec<_>, _) = runtime
            .tests(path)?
            .into_iter()
            .partition(|name| self.filter.as_ref().is_none_or(|text| name.contains(text)));
        tally.filtered += filtered.len();
        let kept = printed.clone();
        runtime.options().console =
            Some(Arc::new(move |_, text| kept.lock().into_iter().for_each(|mut all| all.extend([text, "\n"]))));
        console::print(&format!("running {} in {}", counted(tests.len(), "test"), path.display()));
        for name in tests {
            let result = runtime.run_test(&name);
            let output = printed.lock().map(|mut all| std::mem::take(&mut *all)).unwrap_or_default();
            let verdict = match result.as_ref().map_err(Error::kind) {
                Ok(()) => "ok",
                Err(ErrorKind::Interrupted) => return result,
                Err(ErrorKind::Undecided) => "UNDECIDED",
                Err(_) => "FAILED",
            };
            console::print(&format!("test {name} ... {verdict}"));
            match result {
                Ok(()) => tally.passed += 1,
                Err(error) => tally.failures.push((name, output, error)),
            }
        }
        console::print("");
        Ok(())
    }

    pub fn run(self, runtime: &Runtime) -> Result<Status> {
        self.lottery.apply(runtime)?;
        let (options, mut tally) = (runtime.options().clone(), Tally::default());
        self.files.iter().try_for_each(|path| self.run_file(path, options.clone(), &mut tally))?;
        let Tally { passed, filtered, failures } = tally;
        if passed + failures.len() == 0 {
            return Err(Error::new("there is no test to run")
                .hint("a test is a function such as `fn test_fair() { assert(…); }`"));
        }
        if !failures.is_empty() {
            console::print("failures:\n");
        }
        for (name, output, error) in &failures {
            console::print(&format!("---- {name} ----\n{output}{}\n", error.render(false)));
        }
        let undecided = failures.iter().filter(|failure| failure.2.kind() == ErrorKind::Undecided).count();
        let (failed, verdict) = (failures.len() - undecided, if failures.is_empty() { "ok" } else { "FAILED" });
        let counts = [(undecided, "undecided"), (filtered, "filtered out")].into_iter().filter(|count| count.0 > 0);
        let more: String = counts.map(|(count, word)| format!("; {count} {word}")).collect();
        console::print(&format!("test result: {verdict}. {passed} passed; {failed} failed{more}"));
        Ok(match (failed, undecided) {
            (0, 0) => Status::Done,
            (0, _) => Status::Undecided,
            _ => Status::Unmet,
        })
    }
}
