//! How a command ends: the message or the JSON object, and the exit status.

use std::borrow::Cow;
use std::collections::LinkedList;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use serde::{Serialize, Serializer};
use tvm::{Diagnostic, Error, ErrorKind};

use crate::output::{self, Kept, Output};

static ANSWERS_IN_JSON: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static HIDES_WARNINGS: AtomicBool = AtomicBool::new(false);
/// The warnings for the JSON object, which a last resort may have to write from another thread.
static WARNINGS: Mutex<LinkedList<Message<'static>>> = Mutex::new(LinkedList::new());

pub fn hide_warnings() {
    HIDES_WARNINGS.store(true, Ordering::Relaxed);
}

/// Shows warnings, or keeps them for the JSON object.
pub fn warn(warnings: &[Diagnostic]) {
    if HIDES_WARNINGS.load(Ordering::Relaxed) {
        return;
    }
    if ANSWERS_IN_JSON.load(Ordering::Relaxed) {
        // Nothing is allocated under the lock, since a refused allocation would then find it locked.
        let mut messages = warnings.iter().map(Message::from).collect();
        WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).append(&mut messages);
        return;
    }
    for warning in warnings {
        let text = if uses_colour() { warning.coloured() } else { warning.to_string() };
        output::tell(text + "\n");
    }
}

/// From now on, a failure is reported as a JSON object on standard output.
pub fn answer_in_json() {
    ANSWERS_IN_JSON.store(true, Ordering::Relaxed);
    // Sets the buffer up while there is memory for it.
    let _nothing_to_fail = Output.write(&[]);
}

/// Whether the caller is the first to begin the command's last words. A command and a last resort race for them.
pub fn claim_ending() -> bool {
    !IS_ENDING.swap(true, Ordering::SeqCst)
}

/// Like [`claim_ending`], for the main thread: if it is too late, it waits for the process to end.
pub fn begin_ending() {
    thread_local!(static HAS_CLAIM: bool = claim_ending());
    while !HAS_CLAIM.with(|&has_claim| has_claim) {
        std::thread::park();
    }
}

/// The exit status of a failure, and its name in JSON.
pub fn status(kind: ErrorKind) -> (u8, &'static str) {
    match kind {
        ErrorKind::Runtime => (1, "runtime"),
        ErrorKind::Syntax => (3, "syntax"),
        ErrorKind::Type => (4, "type"),
        ErrorKind::Limit => (5, "limit"),
        ErrorKind::Interrupted => (130, "limit"),
        ErrorKind::OutputClosed => (141, "usage"),
        _ => (2, "usage"),
    }
}

/// Reports how a command went, and yields its exit status.
pub fn conclude(done: Result<(), Error>) -> u8 {
    begin_ending();
    let Err(error) = done.and_then(|()| Output.flush().map_err(output::failed)) else { return 0 };
    if !matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::OutputClosed) {
        warn(error.warnings());
        let messages: Vec<_> = error.diagnostics().iter().map(Message::from).collect();
        fail(error.kind(), &messages, &styled(&error));
    }
    status(error.kind()).0
}

/// Reports a limit without allocating. `rendered` starts with [`LIMIT`].
pub fn fail_abruptly(rendered: &str) {
    let message = rendered.trim_start_matches(LIMIT).into();
    fail(ErrorKind::Limit, &[Message { message, rendered: rendered.into(), ..Message::default() }], rendered);
}

pub const LIMIT: &str = "limit reached: ";

fn fail(kind: ErrorKind, diagnostics: &[Message], for_people: &str) {
    let answer = Answer { status: status(kind).1, diagnostics, ..Answer::success(None, None) };
    if !ANSWERS_IN_JSON.load(Ordering::Relaxed) || write_json(&answer).is_err() {
        output::tell(for_people);
    }
}

pub fn styled(error: &Error) -> String {
    if uses_colour() { error.coloured() } else { error.to_string() }
}

/// Messages are in colour on a terminal, unless NO_COLOR says otherwise.
fn uses_colour() -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    io::stderr().is_terminal() && !is_refused
}

/// What `run` and `check` print with `--json`.
#[derive(Serialize)]
pub struct Answer<'a> {
    status: &'a str,
    value: Option<&'a str>,
    #[serde(rename = "type")]
    type_name: Option<&'a str>,
    output: Kept,
    diagnostics: &'a [Message<'a>],
    warnings: Warnings,
}

impl<'a> Answer<'a> {
    pub fn success(value: Option<&'a str>, type_name: Option<&'a str>) -> Self {
        Self { status: "ok", value, type_name, output: Kept, diagnostics: &[], warnings: Warnings }
    }
}

/// An error or a warning in JSON.
#[derive(Default, Serialize)]
struct Message<'a> {
    message: Cow<'a, str>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    end_line: Option<usize>,
    end_column: Option<usize>,
    rendered: Cow<'a, str>,
}

impl From<&Diagnostic> for Message<'_> {
    fn from(diagnostic: &Diagnostic) -> Self {
        let (start, end) = (diagnostic.location(), diagnostic.end());
        Self {
            message: diagnostic.message().to_owned().into(),
            file: start.map(|at| at.file.into()),
            line: start.map(|at| at.line),
            column: start.map(|at| at.column),
            end_line: end.map(|at| at.line),
            end_column: end.map(|at| at.column),
            rendered: diagnostic.to_string().into(),
        }
    }
}

/// Stands in JSON for the warnings so far.
pub struct Warnings;

impl Serialize for Warnings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).iter())
    }
}

impl Serialize for Kept {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

pub fn print_json(answer: &impl Serialize) -> Result<(), Error> {
    begin_ending();
    write_json(answer).map_err(output::failed)
}

fn write_json(answer: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(Output, answer)?;
    writeln!(Output).and_then(|()| Output.flush())
}
