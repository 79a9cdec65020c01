//! The process in which one file's code runs. Its standard input and output belong to the protocol: the
//! program reads nothing, and prints into memory.

use std::io::{self, BufRead, Read, Write};
use std::process::exit;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use tvm::internals::grading::load_submission;
use tvm::internals::size_text;
use tvm::{Entry, Error, Io, Language, Limits};

use super::protocol::{Attachment, Attempt, Job};
use super::suite::Suite;
use crate::json::{LIMIT_REACHED, Limit, Message, Status};
use crate::last_resort::{GRACE, out_of_time};
use crate::threads::{lock, spawn};

/// The one argument that makes `tvm` a worker.
pub const FLAG: &str = "--test-worker";

/// How often the watchdog looks at the clock and the memory.
const WATCH_INTERVAL: Duration = Duration::from_millis(4);
/// What the process takes beside the data that the machine counts.
const MEMORY_OVERHEAD: usize = 28 << 20;

/// When the run at hand began. Whoever takes this reports the run.
static STARTED: Mutex<Option<Instant>> = Mutex::new(None);
static PRINTED: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub fn serve() -> Result<(), Box<dyn std::error::Error>> {
    let (mut input, mut line) = (io::stdin().lock(), String::new());
    input.read_line(&mut line)?;
    let job: Job = serde_json::from_str(&line)?;
    let mut read = |file: &Attachment| {
        let mut bytes = vec![0; file.size];
        input.read_exact(&mut bytes).map(|()| bytes)
    };
    let (tests, submission) = (read(&job.tests)?, job.submission.as_ref().map(read).transpose()?);
    drop(input);

    let language = Language::from_name(&job.language).ok_or("unknown language")?;
    let (suite, limits) =
        (Suite::read(job.tests.name, tests, job.compile.compiler(language))?, job.limits.limits());
    let watched = limits.clone();
    if !(spawn(end_with_the_parent) && spawn(move || watch(&watched))) {
        return Err("the system refused a thread".into());
    }

    let mut session = suite.script.session(limits);
    if let (Some(file), Some(source)) = (&job.submission, submission) {
        report(|io| {
            let loaded = load_submission(&mut session, &file.name, &source, &job.defines, io)?;
            Ok(Attempt { shadowed: loaded.shadowed, ..succeeded(&loaded.entry) })
        });
    }
    // In Source, a program that only declares things has a value all the same.
    let no_value = (language == Language::Source).then_some("undefined");
    for (index, part) in suite.parts.iter().enumerate() {
        let has_succeeded = job.parts.binary_search(&index).is_ok()
            && report(|io| {
                let entry = suite.script.run(part.code, &mut session, io)?;
                Ok(Attempt { value: entry.value().or(no_value).map(String::from), ..succeeded(&entry) })
            });
        if !has_succeeded && part.status() == Status::Ok {
            suite.script.rescue_definitions(part.code, &mut session);
        }
    }
    // Quicker than freeing the session piece by piece.
    exit(0)
}

fn succeeded(entry: &Entry) -> Attempt {
    Attempt {
        fuel_used: Some(entry.statistics().fuel_used),
        warnings: Message::all(entry.warnings()),
        ..Attempt::default()
    }
}

/// Says whether the work succeeded.
fn report(work: impl FnOnce(Io) -> Result<Attempt, Error>) -> bool {
    *lock(&STARTED) = Some(Instant::now());
    let run = work(Io::default().kept_output(&mut Printed)).unwrap_or_else(|error| Attempt::failed(&error));
    let mut started = lock(&STARTED);
    *started = None;
    let has_succeeded = run.status == Status::Ok;
    send(run);
    has_succeeded
}

fn send(run: Attempt) {
    let output = String::from_utf8_lossy(&std::mem::take(&mut *lock(&PRINTED))).into_owned();
    let mut line = serde_json::to_vec(&Attempt { output, ..run }).expect("a run is plain data");
    line.push(b'\n');
    if io::stdout().write_all(&line).is_err() {
        exit(Status::Usage as i32);
    }
}

/// The parent keeps this pipe open for as long as it lives, however it dies.
fn end_with_the_parent() {
    let _closed = io::copy(&mut io::stdin(), &mut io::sink());
    exit(Status::Usage as i32);
}

/// Holds the compiler, and whatever else the machine cannot interrupt, to the limits.
fn watch(limits: &Limits) {
    loop {
        thread::sleep(WATCH_INTERVAL);
        let started = lock(&STARTED);
        let Some(elapsed) = started.map(|started| started.elapsed()) else { continue };
        let resident = memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem);
        let run = match limits.timeout {
            Some(timeout) if elapsed > timeout.saturating_add(GRACE) => {
                Attempt::cut_short(Limit::Time, &out_of_time(timeout))
            }
            _ if resident > limits.max_memory.saturating_add(MEMORY_OVERHEAD) => {
                let limit = size_text(limits.max_memory);
                let message = format!(
                    "{LIMIT_REACHED}out of memory: the limit is {limit}, the compiler included (--max-memory)"
                );
                Attempt::cut_short(Limit::Memory, &message)
            }
            _ => continue,
        };
        send(run);
        exit(Status::Limit as i32);
    }
}

/// The program's output, where the watchdog can reach it too.
struct Printed;

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&PRINTED).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
