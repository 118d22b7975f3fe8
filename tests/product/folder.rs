//! A scratch folder in which the program runs.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_spr");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder of the project that have this ending.
pub fn files_in(folder: &str, ending: &str) -> Vec<PathBuf> {
    let mut all: Vec<_> = root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    all.retain(|path| path.extension().is_some_and(|own| own == ending));
    all.sort();
    assert!(!all.is_empty());
    all
}

pub fn external_data() -> PathBuf {
    std::env::var_os("SPR_EXTERNAL_DATA").expect("SPR_EXTERNAL_DATA names the data folder").into()
}

pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    pub fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    pub fn with_status(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// It holds a copy of `scripts/`.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for script in files_in("scripts", "spr").into_iter().chain(files_in("scripts", "csv")) {
            folder
                .write(&format!("scripts/{}", script.file_name().unwrap().display()), std::fs::read(&script).unwrap());
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let others = std::env::var_os("PATH").unwrap_or_default();
        let own = Path::new(PROGRAM).parent().map(Path::to_owned);
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("PATH", std::env::join_paths(own.into_iter().chain(std::env::split_paths(&others))).unwrap());
        command
    }

    /// Runs spr with these words.
    pub fn spr(&self, words: &str) -> Ended {
        Ended::of(assert_cmd::Command::from(self.command(PROGRAM)).args(words.split_whitespace()))
    }

    pub fn script(&self, code: &str) -> Ended {
        self.write("script.spr", code).spr("run script.spr")
    }

    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Ended {
        Ended::of(assert_cmd::Command::from(self.command("sh")).args(["-c", line]))
    }

    pub fn repl(&self, input: &str) -> Ended {
        Ended::of(assert_cmd::Command::from(self.command(PROGRAM)).write_stdin(input))
    }
}

/// Seeded numbers for property tests.
pub struct Dice(rand_chacha::ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(rand::SeedableRng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        rand::Rng::next_u32(&mut self.0) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}
