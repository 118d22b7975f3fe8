//! Pipes, devices and the standard streams. They can keep us waiting, so Ctrl-C is heeded meanwhile.

use crate::context::Context;
use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

#[cfg(unix)]
mod system {
    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
    use std::fs::{File, Metadata, OpenOptions};
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};

    pub fn without_blocking(options: &mut OpenOptions) -> &mut OpenOptions {
        options.custom_flags(nix::fcntl::OFlag::O_NONBLOCK.bits())
    }

    pub fn is_pipe(metadata: &Metadata) -> bool {
        metadata.file_type().is_fifo()
    }

    pub fn has_no_reader(error: &std::io::Error) -> bool {
        error.raw_os_error() == Some(nix::errno::Errno::ENXIO as i32)
    }

    /// Waits briefly, and says whether something happened.
    pub fn wait(file: &File, to_write: bool) -> bool {
        let event = if to_write { PollFlags::POLLOUT } else { PollFlags::POLLIN };
        poll(&mut [PollFd::new(file.as_fd(), event)], PollTimeout::from(50u8)).is_ok_and(|ready| ready > 0)
    }

    pub fn standard_stream(target: &Metadata) -> Option<File> {
        let same = |stream: BorrowedFd| {
            let file = File::from(stream.try_clone_to_owned().ok()?);
            file.metadata().is_ok_and(|own| (own.dev(), own.ino()) == (target.dev(), target.ino())).then_some(file)
        };
        same(std::io::stdout().as_fd()).or_else(|| same(std::io::stderr().as_fd()))
    }
}

#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata, OpenOptions};

    pub fn without_blocking(options: &mut OpenOptions) -> &mut OpenOptions {
        options
    }

    pub fn is_pipe(_: &Metadata) -> bool {
        false
    }

    pub fn has_no_reader(_: &std::io::Error) -> bool {
        false
    }

    pub fn wait(_: &File, _: bool) -> bool {
        true
    }

    pub fn standard_stream(_: &Metadata) -> Option<File> {
        None
    }
}

/// Our own stdout or stderr, if that is the file.
pub fn standard_stream(target: &Metadata) -> Option<File> {
    system::standard_stream(target)
}

pub fn open(path: &Path) -> io::Result<File> {
    system::without_blocking(OpenOptions::new().read(true)).open(path)
}

/// Reads to the end, or to one byte more than `most`.
pub fn read(file: &File, most: u64, bytes: &mut Vec<u8>, context: &Context) -> io::Result<()> {
    // A named pipe looks empty until its writer comes.
    let (mut rest, mut has_begun) = (file.take(most + 1), !system::is_pipe(&file.metadata()?));
    loop {
        match rest.read_to_end(bytes) {
            Ok(_) if has_begun || !bytes.is_empty() => return Ok(()),
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
            _ => has_begun |= system::wait(file, false),
        }
        context.poll().map_err(io::Error::other)?;
    }
}

/// Adds to whatever the path leads to, and replaces nothing.
pub fn write(path: &Path, mut bytes: &[u8], context: &Context) -> io::Result<()> {
    let metadata = path.metadata()?;
    let mut file = loop {
        let open = || system::without_blocking(OpenOptions::new().append(true)).open(path);
        match standard_stream(&metadata).map_or_else(open, Ok) {
            Err(error) if system::is_pipe(&metadata) && system::has_no_reader(&error) => {
                std::thread::sleep(std::time::Duration::from_millis(20));
            }
            opened => break opened?,
        }
        context.poll().map_err(io::Error::other)?;
    };
    while !bytes.is_empty() {
        match file.write(bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => bytes = &bytes[written..],
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                system::wait(&file, true);
            }
            Err(error) => return Err(error),
        }
        context.poll().map_err(io::Error::other)?;
    }
    Ok(())
}
