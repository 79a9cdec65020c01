//! How a command ends: the message or the JSON object, and the exit status.

use std::collections::LinkedList;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Serialize, Serializer};
use tvm::{Diagnostic, Error, ErrorKind};

use crate::json::{Limit, Message, Status};
use crate::output::{self, Kept, Output};
use crate::threads::lock;

/// The status that a shell gives a process whose reader has gone.
const CLOSED_PIPE: u8 = 141;

static ANSWERS_IN_JSON: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static HIDES_WARNINGS: AtomicBool = AtomicBool::new(false);
/// The warnings for the JSON object, which a last resort may have to write from another thread.
static WARNINGS: Mutex<LinkedList<Message<'static>>> = Mutex::new(LinkedList::new());

pub fn hide_warnings() {
    HIDES_WARNINGS.store(true, Ordering::Relaxed);
}

pub fn hides_warnings() -> bool {
    HIDES_WARNINGS.load(Ordering::Relaxed)
}

/// Shows warnings, or keeps them for the JSON object.
pub fn warn(warnings: &[Diagnostic]) {
    if hides_warnings() {
        return;
    }
    if answers_in_json() {
        // Nothing is allocated under the lock, since a refused allocation would then find it locked.
        let mut messages = warnings.iter().map(Message::from).collect();
        lock(&WARNINGS).append(&mut messages);
        return;
    }
    for warning in warnings {
        let text = if uses_colour(&io::stderr()) { warning.coloured() } else { warning.to_string() };
        output::tell(text + "\n");
    }
}

/// From now on, a failure is reported as a JSON object on standard output.
pub fn answer_in_json() {
    ANSWERS_IN_JSON.store(true, Ordering::Relaxed);
    // Sets the buffer up while there is memory for it.
    let _nothing_to_fail = Output.write(&[]);
}

pub fn answers_in_json() -> bool {
    ANSWERS_IN_JSON.load(Ordering::Relaxed)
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

/// Reports how a command went, and yields its exit status.
pub fn conclude(done: Result<Status, Error>) -> u8 {
    begin_ending();
    let error = match done.and_then(|status| Output.flush().map(|()| status).map_err(output::failed)) {
        Ok(status) => return status as u8,
        Err(error) if error.kind() == ErrorKind::OutputClosed => return CLOSED_PIPE,
        Err(error) => error,
    };
    warn(error.warnings());
    let answer = Answer {
        status: error.kind().into(),
        limit: error.limit().map(Limit::from),
        diagnostics: &Message::all(error.diagnostics()),
        ..Answer::success(None, None, error.fuel_used())
    };
    fail(&answer, &styled(&error));
    answer.status as u8
}

/// Reports a limit without allocating.
pub fn fail_abruptly(limit: Limit, rendered: &str) {
    let answer = Answer {
        status: Status::Limit,
        limit: Some(limit),
        fuel_used: None,
        diagnostics: &[Message::of_limit(rendered)],
        ..Answer::success(None, None, 0)
    };
    fail(&answer, rendered);
}

fn fail(answer: &Answer, for_people: &str) {
    if !answers_in_json() || write_json(answer).is_err() {
        output::tell(for_people);
    }
}

pub fn styled(error: &Error) -> String {
    if uses_colour(&io::stderr()) { error.coloured() } else { error.to_string() }
}

/// A terminal gets colours, unless NO_COLOR says otherwise.
pub fn uses_colour(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    stream.is_terminal() && !is_refused
}

/// What `run` and `check` print with `--json`.
#[derive(Serialize)]
pub struct Answer<'a> {
    status: Status,
    value: Option<&'a str>,
    #[serde(rename = "type")]
    type_name: Option<&'a str>,
    output: Kept,
    limit: Option<Limit>,
    fuel_used: Option<u64>,
    diagnostics: &'a [Message<'a>],
    warnings: Warnings,
}

impl<'a> Answer<'a> {
    pub fn success(value: Option<&'a str>, type_name: Option<&'a str>, fuel_used: u64) -> Self {
        Self {
            status: Status::Ok,
            value,
            type_name,
            output: Kept,
            limit: None,
            fuel_used: Some(fuel_used),
            diagnostics: &[],
            warnings: Warnings,
        }
    }
}

/// Stands in JSON for the warnings so far.
pub struct Warnings;

impl Serialize for Warnings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(lock(&WARNINGS).iter())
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
    // Each escape is a write of its own, so they share one lock.
    let mut output = Output.lock();
    serde_json::to_writer(&mut *output, answer)?;
    writeln!(output).and_then(|()| output.flush())
}
