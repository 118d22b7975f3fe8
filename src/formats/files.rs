//! All access to files: limits, the sandbox, and writes that are whole or not at all.

use super::encoding;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::reads;
use crate::source::Source;
use std::collections::HashMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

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
    /// For each file met, whether it was first met as an input.
    met: Arc<Mutex<HashMap<PathBuf, bool>>>,
}

fn failure(verb: &str, path: &Path, error: &std::io::Error) -> Error {
    let cause = error.to_string();
    Error::new(format!("cannot {verb} {}: {}", path.display(), cause.split(" (os error").next().unwrap_or(&cause)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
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
        let file = std::fs::File::open(path).map_err(|error| {
            let neighbours = std::fs::read_dir(folder_of(path)).into_iter().flatten().flatten().take(2000);
            let names: Vec<String> = neighbours.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            failure("read", path, &error)
                .suggest(&name, names.iter().map(String::as_str).filter(|&other| other != name))
        })?;
        let (length, mut bytes) = (file.metadata().map_or(0, |metadata| metadata.len()), vec![]);
        if length <= limits::FILE_BYTES {
            bytes.reserve_exact(length as usize + 1);
            file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| failure("read", path, &error))?;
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
        folder_of(path).metadata().map(|_| ()).map_err(|error| failure("write", path, &error))
    }

    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        self.allow_writing(path)?;
        Self::replace(path, bytes)?;
        self.meet(path, false);
        Ok(())
    }

    /// Makes a folder of text files, whole or not at all. Old files in it would be read with the new, so it has none.
    pub fn write_folder(&self, folder: &Path, files: &[(String, String)]) -> Result<()> {
        self.allow_writing(folder)?;
        if std::fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
            return Err(Error::new(format!("the folder {} is not empty", folder.display())).hint("choose a new one"));
        }
        let write = || -> std::io::Result<()> {
            let staged = tempfile::Builder::new().prefix(".spr-").tempdir_in(folder_of(folder))?;
            files.iter().try_for_each(|(name, text)| std::fs::write(staged.path().join(name), text))?;
            // Not every system renames over an empty folder.
            _ = std::fs::remove_dir(folder);
            std::fs::rename(staged.path(), folder)
        };
        let _writing = crate::activity::WRITING.lock();
        crate::activity::poll()?;
        write().map_err(|error| failure("write", folder, &error))
    }

    /// Writes beside the file and renames, so that a full disk or an interrupt leaves the old one whole.
    pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
        let write = || -> std::io::Result<()> {
            let old = path.metadata().ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return std::fs::write(path, bytes);
            }
            let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let create = |path: &Path| std::fs::File::create_new(path);
            let mut file = tempfile::Builder::new().prefix(".spr-").make_in(folder_of(&real), create)?;
            old.into_iter().try_for_each(|old| file.as_file().set_permissions(old.permissions()))?;
            file.as_file_mut().write_all(bytes)?;
            file.as_file().sync_all()?;
            file.persist(real).map(|_| ()).map_err(|error| error.error)
        };
        let _writing = crate::activity::WRITING.lock();
        crate::activity::poll()?;
        write().map_err(|error| failure("write", path, &error))
    }
}
