//! The endings that the library cannot bring about: refused memory, a time-out inside one long operation,
//! and Ctrl-C. Each saves what the program has printed, and exits.

use std::io::Write;
use std::process::exit;
use std::thread;
use std::time::Duration;

use tvm::ErrorKind;

use crate::output::Output;
use crate::report::{self, LIMIT};

/// The machine's own time-out comes with a call trace, so it gets this long to come first.
const GRACE: Duration = Duration::from_millis(300);
/// How long last words may take, should nobody be reading them.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn out_of_memory() -> ! {
    if report::claim_ending() {
        report::fail_abruptly(
            "limit reached: out of memory: the system refused more, below the limit of --max-memory",
        );
    }
    exit(report::status(ErrorKind::Limit).0.into())
}

/// Deep recursion in the compiler maps more stack, and `stacker` panics if the system refuses that.
pub fn catch_refused_stacks() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.location() {
        Some(place) if place.file().contains("stacker") => out_of_memory(),
        _ => usual(panic),
    }));
}

pub fn watch_the_clock(timeout: Duration) {
    let message = format!("{LIMIT}out of time: the limit is {} s (--timeout)", timeout.as_secs_f64());
    spawn(move || {
        thread::sleep(timeout.saturating_add(GRACE));
        if report::claim_ending() {
            exit_after(ErrorKind::Limit, || report::fail_abruptly(&message));
        }
    });
}

/// The signal's default action would lose buffered output.
pub fn flush_on_interrupt() {
    let _left_to_the_default =
        ctrlc::set_handler(|| exit_after(ErrorKind::Interrupted, || _ = Output.flush()));
}

fn exit_after(kind: ErrorKind, last_words: impl FnOnce()) -> ! {
    let status = report::status(kind).0.into();
    spawn(move || {
        thread::sleep(PATIENCE);
        exit(status)
    });
    last_words();
    exit(status)
}

fn spawn(work: impl FnOnce() + Send + 'static) {
    // Without the thread, the machine still looks at its own limits.
    let _best_effort = thread::Builder::new().stack_size(256 << 10).spawn(work);
}
