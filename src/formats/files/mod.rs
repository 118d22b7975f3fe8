//! All access to files: limits, the sandbox, and writes that are whole or not at all.

mod streams;
mod writing;

use super::encoding;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::reads;
use crate::source::Source;
use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use writing::{Target, folder_of};

#[derive(Clone, Default)]
pub enum Reach {
    #[default]
    Anywhere,
    /// Reads within one folder, and no writes.
    Sandbox(PathBuf),
    Nowhere,
}

/// Clones share what has been read and written.
#[derive(Clone, Default)]
pub struct Files {
    reach: Reach,
    /// The encoding of text that is not Unicode, if the user has named it.
    encoding: Option<&'static encoding_rs::Encoding>,
    /// Whether CSV starts with a byte-order mark.
    pub bom: bool,
    /// A CSV file just written that Excel will not show rightly.
    unmarked: Arc<Mutex<Option<PathBuf>>>,
    /// For each file met, whether it was first met as an input.
    met: Arc<Mutex<HashMap<PathBuf, bool>>>,
}

fn failure(verb: &str, path: &Path, error: &std::io::Error) -> Error {
    if let Err(interrupted) = crate::activity::poll() {
        return interrupted;
    }
    let cause = error.to_string();
    Error::new(format!("cannot {verb} {}: {}", path.display(), cause.split(" (os error").next().unwrap_or(&cause)))
}

impl Files {
    pub fn new(reach: Reach) -> Self {
        Self { reach, ..Self::default() }
    }

    pub fn with_encoding(&self, label: &str) -> Result<Self> {
        let unknown = || {
            Error::new(format!("unknown encoding `{label}`")).hint("common ones are windows-1252, shift_jis and gbk")
        };
        let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(unknown)?;
        Ok(Self { encoding: Some(encoding), ..self.clone() })
    }

    /// Notes a file, and says whether it is an input.
    fn meet(&self, path: &Path, as_input: bool) -> bool {
        let (Ok(real), Ok(mut met)) = (path.canonicalize(), self.met.lock()) else { return false };
        *met.entry(real).or_insert(as_input)
    }

    /// Fails unless the file or folder may be read.
    pub fn allow_reading(&self, path: &Path) -> Result<()> {
        reads::note_outside("loads a file");
        // Links are followed first, and a missing file outside looks the same as one that exists.
        let real = || path.ancestors().chain([Path::new(".")]).find_map(|ancestor| ancestor.canonicalize().ok());
        match &self.reach {
            Reach::Nowhere => bail!("cannot read {}: a recorded policy runs with no access to files", path.display()),
            Reach::Sandbox(folder) if !real().is_some_and(|real| real.starts_with(folder)) => {
                bail!("cannot read {}: the sandbox allows only files in the script's folder", path.display())
            }
            _ => Ok(()),
        }
    }

    pub fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.allow_reading(path)?;
        let file = streams::open(path).map_err(|error| {
            let neighbours = std::fs::read_dir(folder_of(path)).into_iter().flatten().flatten().take(2000);
            let names: Vec<String> = neighbours.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            failure("read", path, &error)
                .suggest(&name, names.iter().map(String::as_str).filter(|&other| other != name))
        })?;
        let (length, mut bytes) = (file.metadata().map_or(0, |metadata| metadata.len()), vec![]);
        if length <= limits::FILE_BYTES {
            bytes.reserve_exact(length as usize + 1);
            streams::read(&file, limits::FILE_BYTES, &mut bytes).map_err(|error| failure("read", path, &error))?;
        }
        if length.max(bytes.len() as u64) > limits::FILE_BYTES {
            bail!("{} is larger than the limit of {} MiB", path.display(), limits::FILE_BYTES >> 20);
        }
        self.meet(path, true);
        Ok(bytes)
    }

    /// The text in the bytes of the file `path`.
    pub fn decode(&self, path: &Path, bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String> {
        let (text, guessed) = encoding::decode(bytes, self.encoding).map_err(|error| error.within(path.display()))?;
        notes.extend(guessed.map(|encoding| {
            format!("{} is not UTF-8, and was read as {encoding}; --encoding names another", path.display())
        }));
        Ok(text)
    }

    pub fn read_text(&self, path: &Path, notes: &mut Vec<String>) -> Result<Arc<Source>> {
        Ok(Source::new(path.display().to_string(), self.decode(path, self.read(path)?, notes)?))
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &Path) -> Result<Vec<String>> {
        self.allow_reading(folder)?;
        let entries = std::fs::read_dir(folder).map_err(|error| failure("read", folder, &error))?;
        let mut names: Vec<String> =
            entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.sort();
        Ok(names)
    }

    /// Fails if writing would be refused, so that no long run is wasted.
    pub fn allow_writing(&self, path: &Path) -> Result<()> {
        if !matches!(self.reach, Reach::Anywhere) {
            bail!("cannot write {}: this run may write no file", path.display());
        }
        if path.is_file() && self.meet(path, false) {
            return Err(Error::new(format!("will not replace {}, which is an input", path.display()))
                .hint("choose another name"));
        }
        Target::of(path).map(drop).map_err(|error| failure("write", path, &error))
    }

    /// CSV text as it is to be written to `path`, or else to stdout.
    pub fn csv<'a>(&self, path: Option<&Path>, text: &'a [u8]) -> Cow<'a, [u8]> {
        const MARK: &[u8] = "\u{feff}".as_bytes();
        match (self.bom, self.unmarked.lock()) {
            _ if text.starts_with(MARK) => {}
            (true, _) => return [MARK, text].concat().into(),
            (false, Ok(mut unmarked)) if !text.is_ascii() => *unmarked = path.map(Path::to_owned),
            _ => {}
        }
        text.into()
    }

    /// What the user should know about the file written last.
    pub fn take_note(&self) -> Option<String> {
        let path = self.unmarked.lock().ok()?.take()?;
        Some(format!("Excel will garble the non-ASCII text in {}; for Excel, add --bom or write .xlsx", path.display()))
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.allow_writing(path)?;
        let is_csv = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
        Self::replace(path, &if is_csv { self.csv(Some(path), bytes) } else { bytes.into() })?;
        self.meet(path, false);
        Ok(())
    }

    /// Makes a folder of CSV files, whole or not at all. Old files in it would be read with the new, so it has none.
    pub fn write_folder(&self, folder: &Path, files: &[(String, String)]) -> Result<()> {
        self.allow_writing(folder)?;
        if std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
            return Err(Error::new(format!("the folder {} is not empty", folder.display())).hint("choose a new one"));
        }
        let files: Vec<_> = files
            .iter()
            .map(|(name, text)| (name.as_str(), self.csv(Some(folder), text.as_bytes()).into_owned()))
            .collect();
        let _writing = crate::activity::WRITING.lock();
        crate::activity::poll()?;
        let write = |target| match target {
            Target::Entry(real, old) if old.as_ref().is_none_or(|old| old.is_dir()) => {
                writing::folder(&real, old.is_some(), &files)
            }
            _ => Err(std::io::Error::other("it is not a folder")),
        };
        Target::of(folder).and_then(write).map_err(|error| failure("write", folder, &error))
    }

    /// Writes a file, even over an input.
    pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
        let write = |target| match target {
            Target::Stream => streams::write(path, bytes),
            Target::Entry(_, None) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                Err(std::io::Error::other("that is the name of a folder"))
            }
            Target::Entry(real, old) => {
                let _writing = crate::activity::WRITING.lock();
                crate::activity::poll().map_err(std::io::Error::other)?;
                writing::file(&real, old.as_ref(), bytes)
            }
        };
        Target::of(path).and_then(write).map_err(|error| failure("write", path, &error))
    }
}
