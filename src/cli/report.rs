//! How a command ends: the message or the JSON object, and the exit status.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Serialize, Serializer};
use tvm::{Error, ErrorKind};

use crate::output::{self, Kept, Output};

static ANSWERS_IN_JSON: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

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
        let (place, plain) = (error.location(), error.to_string());
        let (file, line, column) =
            (place.map(|at| at.file), place.map(|at| at.line), place.map(|at| at.column));
        fail(
            error.kind(),
            Diagnostic { message: error.message(), file, line, column, rendered: &plain },
            &styled(&error),
        );
    }
    status(error.kind()).0
}

/// Reports a limit without allocating. `rendered` starts with [`LIMIT`].
pub fn fail_abruptly(rendered: &str) {
    let message = rendered.trim_start_matches(LIMIT);
    fail(ErrorKind::Limit, Diagnostic { message, file: None, line: None, column: None, rendered }, rendered);
}

pub const LIMIT: &str = "limit reached: ";

fn fail(kind: ErrorKind, diagnostic: Diagnostic, for_people: &str) {
    let answer = Answer { status: status(kind).1, diagnostics: &[diagnostic], ..Answer::success(None, None) };
    if !ANSWERS_IN_JSON.load(Ordering::Relaxed) || write_json(&answer).is_err() {
        output::tell(for_people);
    }
}

/// The message, in colour on a terminal unless NO_COLOR says otherwise.
pub fn styled(error: &Error) -> String {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    if io::stderr().is_terminal() && !is_refused { error.coloured() } else { error.to_string() }
}

/// What `run` and `check` print with `--json`.
#[derive(Serialize)]
pub struct Answer<'a> {
    status: &'a str,
    value: Option<&'a str>,
    #[serde(rename = "type")]
    type_name: Option<&'a str>,
    output: Kept,
    diagnostics: &'a [Diagnostic<'a>],
}

impl<'a> Answer<'a> {
    pub fn success(value: Option<&'a str>, type_name: Option<&'a str>) -> Self {
        Self { status: "ok", value, type_name, output: Kept, diagnostics: &[] }
    }
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    rendered: &'a str,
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
