//! `spr test`.

use super::options::Lottery;
use super::{Status, console};
use crate::api::{Session, TestEvent};
use crate::error::{ErrorKind, Result};
use crate::text::counted;
use std::path::PathBuf;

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

fn tell(event: TestEvent) {
    console::print(&match event {
        TestEvent::FileBegins { path, tests } => format!("running {} in {}", counted(tests, "test"), path.display()),
        TestEvent::TestEnds { name, failure: None } => format!("test {name} ... ok"),
        TestEvent::TestEnds { name, failure: Some(ErrorKind::Undecided) } => format!("test {name} ... UNDECIDED"),
        TestEvent::TestEnds { name, .. } => format!("test {name} ... FAILED"),
        TestEvent::FileEnds => String::new(),
    });
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Status> {
        let filter = self.filter.unwrap_or_default();
        let summary = session.test(&self.files, &filter, &self.lottery.options()?, tell)?.value;
        let failures = &summary.failures;
        if !failures.is_empty() {
            console::print("failures:\n");
        }
        for failure in failures {
            console::print(&format!("---- {} ----\n{}{}\n", failure.name, failure.printed, failure.error));
        }
        let undecided = failures.iter().filter(|failure| failure.error.kind() == ErrorKind::Undecided).count();
        let failed = failures.len() - undecided;
        let verdict = if failures.is_empty() { "ok" } else { "FAILED" };
        let mut line = format!("test result: {verdict}. {} passed; {failed} failed", summary.passed);
        for (count, word) in [(undecided, "undecided"), (summary.filtered_out, "filtered out")] {
            if count > 0 {
                line += &format!("; {count} {word}");
            }
        }
        console::print(&line);
        Ok(Status::of((failed > 0).then_some(ErrorKind::Property).or((undecided > 0).then_some(ErrorKind::Undecided))))
    }
}
