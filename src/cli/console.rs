//! Results go to stdout; notes and errors go to stderr.

use super::{Status, progress};
use crate::api::{Session, json_text};
use crate::context::Stream;
use crate::error::Error;
use crate::report::{self, Block, Layout};
use crate::text::printable_lines;
use std::io::{IsTerminal, Write};

pub fn allows_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal() && !is_refused && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
        // An old Windows console shows escape codes as text unless it is told otherwise.
 && anstyle_query::windows::enable_ansi_colors().unwrap_or(true)
}

/// Everything is shown, within the terminal's width if there is one.
pub fn layout() -> Layout {
    Layout { width: terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into()), rows: None }
}

pub fn exit(status: Status) -> ! {
    progress::clear();
    std::process::exit(status.0.into())
}

/// Nothing can be done without stdout, so a failure ends the process.
pub fn write(bytes: &[u8]) {
    let mut stdout = std::io::stdout();
    match progress::aside(|| stdout.write_all(bytes).and_then(|()| stdout.flush())) {
        Ok(()) => {}
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => exit(Status::CLOSED_PIPE),
        Err(error) => exit(report(&Error::new(format!("cannot write the result: {error}")))),
    }
}

pub fn print(text: &str) {
    write(format!("{}\n", printable_lines(text)).as_bytes());
}

pub fn json(value: &serde_json::Value) {
    write(json_text(value).as_bytes());
}

pub fn show(blocks: &[Block]) {
    print(&report::terminal(blocks, layout()));
}

fn to_stderr(text: &str) {
    // There is nowhere to report that stderr has failed.
    let _ = progress::aside(|| writeln!(std::io::stderr(), "{text}"));
}

pub fn remark(text: &str) {
    to_stderr(&printable_lines(text));
}

pub fn note(text: &str) {
    remark(&format!("note: {text}"));
}

pub fn say(stream: Stream, text: &str) {
    match stream {
        Stream::Result => print(text),
        Stream::Note => note(text),
        Stream::Trace => remark(text),
    }
}

/// Sends what scripts print to stderr.
pub fn keep_stdout_clear(session: &Session) {
    session.context_mut().listen(std::sync::Arc::new(|stream, text| match stream {
        Stream::Result => remark(text),
        _ => say(stream, text),
    }));
}

pub fn report(error: &Error) -> Status {
    to_stderr(&error.render(allows_colour(&std::io::stderr())));
    Status::of(error.kind())
}
